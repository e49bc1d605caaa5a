"""Invented suppliers' lists of 2026, which the shipped book completes, and the market files of a few days."""

import json
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal as D
from zoneinfo import ZoneInfo

from cenik_schemas.domain import MONTH, MWH
from cenik_schemas.records import ALWAYS, Header, Key, Price, Sheet
from ingest.billing.contract import Contract
from ingest.model import PriceList

PRAGUE = ZoneInfo("Europe/Prague")
FIXED, STEPS, SPOT = "lipaenergie_klid", "schody", "burza"


def power(product, *rows, supplier="Lípa Energie, s.r.o.", area="ČEZ Distribuce, a.s.", valid="od 1. 1. 2026"):
    head = (
        f"Ceník elektřiny {product} pro domácnosti\nDodavatel: {supplier}\nDistribuční území {area}, platný {valid}\n"
    )
    return head + "Sazba\tD02d\tD25d\n" + "".join(f"{row}\n" for row in rows)


def energy(price, fee=100):
    return (
        f"Silová elektřina VT (Kč/MWh)\t{price},00\t{price + 100},00",
        f"Silová elektřina NT (Kč/MWh)\t-\t{price - 600},00",
        f"Stálý měsíční plat (Kč/měsíc)\t{fee},00\t{fee},00",
    )


LISTS = {
    FIXED: power("Klid", *energy(3000)),
    STEPS: power("Schody", "Cena pro prvních 12 měsíců", *energy(3300), "Cena pro druhých 12 měsíců", *energy(2700)),
    SPOT: power("Burza", "Přirážka ke spotové ceně (Kč/MWh)\t300,00\t300,00", energy(3000)[2]),
}


def price(component, net, period=None, unit=MWH, term=ALWAYS, rate="D02d", band=(None, None)):
    return Price(Key(rate, component, period, None, *band, *term, unit), D(net))


def contract(*prices, commodity="electricity", distributor="CEZ", **header):
    """A list of the supplier's prices alone, with a fee of 100 unless it has its own."""
    if not any(each.key.component == "supplier_fee" for each in prices):
        key = prices[0].key._replace(component="supplier_fee", period=None, unit=MONTH).during(ALWAYS)
        prices += (Price(key, D(100)),)
    fields = {"segment": "household", "valid_from": date(2021, 1, 1)} | header
    return Contract(PriceList(Sheet(Header("Lípa", "Klid", commodity, distributor=distributor, **fields), prices)))


def moments(day, minutes, days=1):
    """The starts of the intervals of some Prague days."""
    start, end = (datetime(d.year, d.month, d.day, tzinfo=PRAGUE).astimezone(UTC) for d in (day, day + timedelta(days)))
    step = timedelta(minutes=minutes)
    return [(start + at * step).astimezone(PRAGUE) for at in range((end - start) // step)]


def series(kind, starts, values):
    return f"start,{kind}\n" + "".join(f"{s.isoformat()},{v}\n" for s, v in zip(starts, values, strict=True))


def reply(name, items):
    body = "".join("<Item>" + "".join(f"<{k}>{v}</{k}>" for k, v in item.items()) + "</Item>" for item in items)
    return f'<Envelope><Body><{name} xmlns="urn:example"><Result>{body}</Result></{name}></Body></Envelope>'


def hourly_reply(day, prices):
    return reply("GetDamPriceEResponse", [{"Date": day, "Hour": n, "Price": p} for n, p in enumerate(prices, 1)])


def quarter_reply(day, prices, hourly):
    items = [
        {"Date": day, "PeriodResolution": "PT15M", "PeriodIndex": n, "Price": p, "HourlyPrice": hourly}
        for n, p in enumerate(prices, 1)
    ]
    return reply("GetDamPricePeriodEResponse", items)


def chart(day, **lines):
    titles = {"volume": "Volume (MWh)", "price": "Price (EUR/MWh)", "quarters": "15min price (EUR/MWh)"}
    titles["hours"] = "60min price reference (EUR/MWh)"
    drawn = [
        {"title": titles[name], "point": [{"x": str(x), "y": y} for x, y in enumerate(values, 1)]}
        for name, values in lines.items()
    ]
    return json.dumps({"data": {"dataLine": drawn}, "graph": {"title": f"Results - {day:%d.%m.%Y}"}})


def rates(**by_day):
    """ČNB's yearly file, from arguments such as d2026_03_27="25,000"."""
    rows = (f"{'.'.join(reversed(day[1:].split('_')))}|1,000|{rate}\n" for day, rate in by_day.items())
    return "Datum|1 DKK|1 EUR\n" + "".join(rows)
