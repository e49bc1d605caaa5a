"""Market prices, exchange rates and readings: the weighted price that they give, and the faults that they may have."""

import io
import json
from datetime import UTC, date, timedelta
from decimal import Decimal as D
from fractions import Fraction as F

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from ingest.billing.files.cnb import Rates
from ingest.billing.options import InvoiceOptions, open_market, open_profiles
from ingest.billing.profile import Even
from ingest.errors import CenikError
from tests.offers import chart, hourly_reply, moments, quarter_reply, rates, reply, series

SPRING, AUTUMN, FRIDAY = date(2026, 3, 29), date(2025, 10, 26), date(2026, 3, 27)
RATES = rates(d2025_10_24="24,000", d2026_03_27="25,000", d2026_03_30="20,000")
HOURS, QUARTERS = moments(FRIDAY, 60), moments(FRIDAY, 15)


@pytest.fixture
def mean(put):
    def weighted(day, *prices, profile=None, commodity="electricity", days=1, **options):
        paths = [put(f"market/{at}", content) for at, content in enumerate(prices)]
        market = open_market(InvoiceOptions(market=paths, fx=put("rates.txt", RATES), **options))
        weights = open_profiles(put("profile", profile)).only() if profile else Even()
        return weights.mean_price(market, commodity, day.toordinal(), day.toordinal() + days - 1)

    return weighted


def only_at(position, starts, kind="kwh"):
    return series(kind, starts, [int(at == position) for at in range(len(starts))])


def meter(stamps, values, head="+A/7 [kW]", status="naměřená data OK"):
    rows = "".join(f"{stamp};{value};{status};\r\n" for stamp, value in zip(stamps, values, strict=True))
    return f'"Datum";"{head}";"Status";\r\n{rows}'.encode("cp1250")


def ends(day):
    return [f"{moment:%d.%m.%Y %H:%M}" for moment in moments(day, 15, 2)[1 : len(moments(day, 15)) + 1]]


@pytest.mark.parametrize(("day", "rate"), [(SPRING, 25), (AUTUMN, 24)])
@pytest.mark.parametrize("position", [1, 2, 3, 22])
def test_an_intervals_number_is_no_clock_time(mean, day, rate, position):
    hours, quarters = moments(day, 60), moments(day, 15)
    by_hour, by_quarter = list(range(len(hours))), list(range(len(quarters)))
    hourly = only_at(position, hours)
    assert mean(day, hourly_reply(day, by_hour), profile=hourly, market_currency="czk") == position
    assert mean(day, chart(day, volume=by_hour[::-1], hours=by_hour), profile=hourly) == position * rate
    assert mean(day, quarter_reply(day, by_quarter, 0), profile=hourly) == (4 * position + F(3, 2)) * rate
    assert mean(day, series("czk_mwh", hours, by_hour), profile=only_at(4 * position + 3, quarters)) == position


@pytest.mark.parametrize("day", [SPRING, AUTUMN])
@pytest.mark.parametrize("by_old_time", [False, True])
def test_the_meters_stamps_are_ends_by_the_wall_clock(put, day, by_old_time):
    quarters = moments(day, 15)
    wall = [f"{each.replace(tzinfo=None) + timedelta(minutes=15):%d.%m.%Y %H:%M:%S}" for each in quarters]
    stamps = [*(wall if by_old_time else ends(day))[:-1], f"{day:%d.%m.%Y} 24:00:00"]
    values = [f"{at},2" for at in range(len(quarters))]
    profile = open_profiles(put("meter.csv", meter(stamps, values))).only()
    prices = put("prices.csv", series("czk_mwh", quarters, range(len(quarters))))
    kw = [at + F(1, 5) for at in range(len(quarters))]
    days = day.toordinal(), day.toordinal()
    assert profile.mwh(*days) == sum(kw) / 4000
    expected = sum(at * each for at, each in enumerate(kw)) / sum(kw)
    assert profile.mean_price(open_market(InvoiceOptions(market=prices)), "electricity", *days) == expected


def test_the_user_chooses_quarters_or_hours(mean):
    prices, first = [-8, 0, 0, 0] * 24, only_at(0, QUARTERS)
    files = quarter_reply(FRIDAY, prices, -2), chart(FRIDAY, hours=[-2] * 96, quarters=prices)
    for content in (*files, series("eur_mwh", QUARTERS, prices)):
        assert mean(FRIDAY, content, profile=first) == -200
        assert mean(FRIDAY, content, profile=first, market_interval="hour") == -50
    assert mean(FRIDAY, *files, profile=first) == -200  # two downloads that agree


def test_a_series_may_go_over_from_hours_to_quarters(mean):
    starts = moments(date(2025, 9, 30), 60) + moments(date(2025, 10, 1), 15)
    assert mean(date(2025, 9, 30), series("czk_mwh", starts, [100] * 24 + [300] * 96), days=2) == 200


def test_gas_goes_by_days_at_each_days_rate(mean):
    days = [SPRING, SPRING + timedelta(1)]
    prices = reply("GetImPriceGResponse", [{"Date": day, "Price": 30, "IndexOte": "30.4"} for day in days])
    profile = "start;weight\n2026-03-29T06:00+02:00;0,25\n2026-03-30T06:00+02:00;0,75\n"
    gas = {"commodity": "gas", "days": 2}
    assert mean(SPRING, prices, **gas) == 675
    assert mean(SPRING, prices, profile=profile, gas_index="ote", **gas) == F("30.4") * F("21.25")
    assert mean(SPRING, series("eur_mwh", days, [10, 20]), **gas) == 325


def test_a_plain_series_is_the_same_in_each_kind_of_file(put):
    values = [round(0.1 * at + 0.00001, 5) for at in range(24)]
    workbook, xlsx, parquet = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["Readings"], [], ["Start", "kWh"], *zip(map(str, HOURS), values, strict=True)):
        workbook.active.append(row)
    workbook.save(xlsx)
    pq.write_table(pa.table({"kwh": values[::-1], "start": [each.astimezone(UTC) for each in HOURS[::-1]]}), parquet)
    czech = series("kwh", HOURS, values).replace(",", ";").replace(".", ",").encode("utf-16")
    for content in (series("kwh", HOURS, values), czech, xlsx.getvalue(), parquet.getvalue()):
        assert open_profiles(put("file", content)).only().mwh(*[FRIDAY.toordinal()] * 2) == D("0.02760024")


FLAT = series("czk_mwh", HOURS, [1] * 24)


@pytest.mark.parametrize(
    ("prices", "profile", "message"),
    [
        ([hourly_reply(FRIDAY, [1] * 24)], None, "market/0: the file does not state its currency"),
        ([chart(FRIDAY, hours=[1] * 12)], None, r"market/0: a gap: no price for 2026-03-27 12:00\+01:00"),
        ([quarter_reply(FRIDAY, [1] * 97, 1)], None, "2026-03-27 has 96 intervals"),
        ([quarter_reply(FRIDAY, [1] * 96, 1).replace("Index>9<", "Index>8<")], None, "overlap: interval 8 of"),
        ([quarter_reply(FRIDAY, [1] * 96, 1)[:-30]], None, "market/0: the file is damaged"),
        ([quarter_reply(SPRING, [1] * 92, 1)], None, "no market price of electricity for 2026-03-27"),
        ([FLAT, series("czk_mwh", HOURS, [2] * 24)], None, r"overlap: .*market/0 and .*market/1 .* 2026-03-27"),
        ([FLAT.replace("czk_mwh", "price")], None, "eur_mwh or czk_mwh"),
        ([FLAT.replace("+01:00", "")], None, "row 3: start must be .* with its offset"),
        ([FLAT], series("kwh", QUARTERS[:-1], [1] * 95), "profile: a gap: no value for 2026-03-27 23:45"),
        ([FLAT], series("kwh", [*HOURS, HOURS[5]], [1] * 25), r"row 26: an overlap: 2026-03-27 05:00.* row 7"),
        ([FLAT], series("kwh", HOURS, [1, "", *[1] * 22]), "row 3: a gap at 2026-03-27 01:00.*missing"),
        ([FLAT], series("kwh", HOURS, [1, "1,5", *[1] * 22]), "row 3: .*3 cells"),
        ([FLAT], series("kwh", HOURS, [1, -1, *[1] * 22]), "row 3: .*export"),
        ([FLAT], meter(ends(FRIDAY), [1] * 96, head="-A/7 [kW]"), "'-A/7 .kW.' is export"),
        ([FLAT], meter(ends(FRIDAY), [0] * 96, status="neznámá hodnota"), "row 2: a gap at 2026-03-27 00:00"),
        ([FLAT], meter([*ends(FRIDAY)[:3], *ends(FRIDAY)[2:]], [1] * 97), "row 5: an overlap"),
        ([FLAT], f"point,start,kwh\na,{FRIDAY},1\nb,{FRIDAY},1\n", "readings of 2 points"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 70 else "",
)
def test_a_fault_names_its_place(mean, prices, profile, message):
    with pytest.raises(CenikError, match=message):
        mean(FRIDAY, *prices, profile=profile)


def test_a_rate_is_carried_over_weekends_and_holidays_only(put):
    known = Rates([put("rates.txt", rates(d2026_04_02="24,500", d2026_04_08="24,700"))])
    assert known.on(date(2026, 4, 6)) == F("24.5")  # Easter Monday, after Good Friday
    for day, needed in ((date(2026, 4, 7), "2026-04-07"), (date(2026, 4, 12), "2026-04-10")):
        with pytest.raises(CenikError, match=f"no euro rate for {day}: give ČNB's rates of {needed}"):
            known.on(day)


def test_each_of_the_banks_files(put, tmp_path):
    put("fx/daily.txt", "02.03.2026 #42\nzemě|měna|množství|kód|kurz\nEMU|euro|1|EUR|24,100\n".encode("cp1250"))
    put("fx/english.txt", "03 Mar 2026 #43\nCountry|Currency|Amount|Code|Rate\nEMU|euro|1|EUR|24.200\n")
    put("fx/year.txt", "Datum|1 BGN|1 EUR\n04.03.2026|12,000|24,300\nDatum|100 EUR|1 USD\n05.03.2026|2440,0|21,000\n")
    euro = {"validFor": "2026-03-06", "amount": 1, "currencyCode": "EUR", "rate": 24.5}
    put("fx/api.json", json.dumps({"rates": [euro]}))
    put("fx/readme.txt", "Downloads of March")
    known = Rates([tmp_path / "fx"])
    assert [known.on(date(2026, 3, day)) * 10 for day in range(2, 8)] == [241, 242, 243, 244, 245, 245]
    with pytest.raises(CenikError, match=r"different euro rates in .*daily.txt, .*other.txt"):
        Rates([tmp_path / "fx", put("other.txt", rates(d2026_03_02="25,000"))]).on(date(2026, 3, 2))


def test_the_real_market_files(corpus):
    folder = corpus.parent / "market"
    market = open_market(InvoiceOptions(market=folder, fx=folder, market_currency="CZK"))

    def crowns(commodity, day):
        values, unit = market.on(commodity, day.toordinal())
        return len(values), values[0] * unit

    assert crowns("electricity", date(2024, 3, 31)) == (23, F("1660.77"))
    assert crowns("electricity", AUTUMN) == (100, F("57.77") * F("24.340"))  # a chart and a reply; Friday's rate
    assert crowns("gas", date(2025, 10, 23)) == (1, F("34.31") * F("24.305"))
    with pytest.raises(CenikError, match=r"partial.json: a gap: no price for 2025-07-04 12:00"):
        crowns("electricity", date(2025, 7, 4))
    with pytest.raises(CenikError, match="no euro rate for 2024-10-27: give ČNB's rates of 2024-10-25"):
        crowns("electricity", date(2024, 10, 27))
