"""Following a report's advice leads to a right tariff, and the reports leave nothing out."""

import html
import re
import shlex
from datetime import date
from decimal import Decimal

import pytest

import ingest
from tests.lists import POWER, POWER_ID, SAMPLES, changed, codes, nets, read
from tests.test_checks import without
from tests.test_store import MISPRINTED, actions, edition

WORKSHOP = (SAMPLES / "business_dump.txt").read_text(encoding="utf-8")
GROSS_FIGURES = re.sub(r"[\d ]+,\d\d \(([\d ]+,\d\d)\)", r"\1", WORKSHOP)
VAT_NOTE = "Ceny uvádíme bez DPH, v závorce pak včetně DPH 21 %."
GREEN = "Zelená energie (Kč/MWh)\t50,00\t50,00\n"


def page(out, name):
    return (out / "reports" / name).read_text(encoding="utf-8")


def words(markup):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", markup)).split())


@pytest.fixture
def held(put, out):
    """Ingests a text that is held, and returns the list and its page."""

    def hold(text):
        result = ingest.ingest(put("held.txt", text), out)
        assert actions(result) == ["held"]
        return result.lists[0], (out / result.files[0].outcomes[0].report).read_text(encoding="utf-8")

    return hold


@pytest.fixture
def follow(cenik, out):
    """Runs the first command on a page, with answers for its blanks."""

    def run(markup, *answers):
        _, verb, *arguments = shlex.split(html.unescape(re.search("<pre>(.*?)</pre>", markup)[1]))
        given = iter((*answers, "as advised"))
        return cenik(verb, "--out", out, *(re.sub("…", lambda _: next(given), each) for each in arguments))

    return run


@pytest.mark.parametrize("note", ["", "Všechny ceny jsou včetně DPH 21 %."])
def test_gross_prices_are_never_published_as_net(note, held, follow, out):
    price_list, markup = held(changed(GROSS_FIGURES, VAT_NOTE, note))
    assert len(price_list.errors) == 1
    with pytest.raises(ingest.CenikError, match="cannot be waived"):
        ingest.accept(price_list.list_id, out, reason="as it is", waive=["1"])
    assert follow(markup)[0] == 0
    assert nets(ingest.load(price_list.list_id, out)) == nets(read(WORKSHOP))


@pytest.mark.parametrize(("year", "book"), [("2026", False), ("2031", True)])
def test_the_tax_gives_gross_prices_away_where_the_book_is_silent(year, book, put, out):
    options = ingest.Options(book=book)
    path = put("a.txt", changed(GROSS_FIGURES, VAT_NOTE, "", "2026", year))
    (price_list,) = ingest.ingest(path, out, options=options).lists
    assert [each.suggestion for each in price_list.errors] == [{"vat": "included"}]
    done = ingest.accept(price_list.list_id, out, reason="gross", suggestions=True, options=options)
    assert (done.published, nets(done.price_list)) == (True, nets(read(WORKSHOP)))


def test_a_printed_surcharge_is_taught_and_billed(held, follow, out):
    _, markup = held(POWER + GREEN)
    assert follow(markup, "surcharge")[0] == 0
    assert nets(ingest.load(POWER_ID, out))["D25d surcharge"] == 50


def test_a_label_stays_one_argument_of_the_advised_command(held, follow, out):
    label = "-Zelená 'energie' $(jméno) (Kč/MWh)"
    _, markup = held(f"{POWER}{label}\t50,00\t50,00\n")
    assert follow(markup, "surcharge")[0] == 0
    assert "'energie' $(jméno)" in (out / "wordings.toml").read_text(encoding="utf-8")


def test_a_lost_breaker_band_is_filled_from_the_book(held, follow, out):
    price_list, markup = held(
        re.sub(r"(?m)^\d+\t", "\t", without(WORKSHOP, "nad 3x20 A do 3x25 A")).split("Celkové")[0]
    )
    assert follow(markup)[0] == 0
    assert nets(ingest.load(price_list.list_id, out)) == nets(read(WORKSHOP))


@pytest.mark.parametrize(
    ("text", "loss"),
    [
        (POWER + GREEN, '"Zelená energie (Kč/MWh)" is printed, but will not be billed'),
        (
            without(POWER, "nad 3x20 A do 3x25 A"),
            "cannot be billed from the tariff: D02d: 3-phase breakers leave a gap",
        ),
    ],
)
def test_a_waiver_is_never_the_advice_and_says_what_billing_loses(text, loss, held, cenik, out):
    price_list, markup = held(text)
    assert not any("--waive" in command for command in re.findall("<pre>(.*?)</pre>", markup))
    assert loss in words(markup)
    (code,) = codes(price_list)
    status, printed = cenik("accept", POWER_ID, "--waive", code, "--reason", "known", "--out", out)
    assert (status, loss in printed, loss in words(page(out, f"{POWER_ID}.html"))) == (0, True, True)
    assert set(ingest.tariffs(POWER_ID, out).waived) == {code}


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (changed(POWER, ", platný od 1. 1. 2024", ""), "1.1.2024"),
        (POWER + "Stálý plat (Kč/měsíc)\t100,00 (121,00)\t110,00 (133,10)\n", "100"),
    ],
)
def test_the_advice_asks_for_what_only_a_person_knows(text, answer, held, follow, out):
    assert follow(held(text)[1], answer)[0] == 0
    assert nets(ingest.load(POWER_ID, out)) == nets(read(POWER))


def test_the_index_counts_and_names_refused_files_until_they_are_decided(put, out):
    ingest.ingest([put("a.txt", POWER), put("dopis.txt", "Dobrý den"), put("empty.pdf", b"")], out)
    index = words(page(out, "index.html"))
    assert "1 published, 0 held and 2 refused." in index
    assert re.search(r"dopis\.txt \S+ Not an energy price list", index)
    ingest.reject("dopis.txt", out, reason="a letter")
    assert "dopis.txt" not in page(out, "index.html")


def test_a_first_edition_shows_its_prices_its_document_and_the_way_back(put, out):
    ingest.ingest(put("a.txt", POWER), out)
    markup = page(out, f"{POWER_ID}.html")
    assert "Energy VT CZK/MWh 3 000.00 3 630.00 3 100.00 3 751.00" in words(markup)
    index, source = (out / "reports" / link for link in re.findall('href="(.*?)"', markup))
    assert (index.name, source.read_text(encoding="utf-8")) == ("index.html", POWER)


def test_no_link_dies_when_a_list_is_decided_on(put, out):
    texts = (
        MISPRINTED,
        changed(edition(3, 3100), ", platný od 1. 3. 2024", ""),
        edition(5, 3200) + GREEN,
        edition(7, 3300),
    )
    result = ingest.ingest([put(str(number), text) for number, text in enumerate(texts)], out)
    _, undated, rejected, withdrawn = (each.list_id for each in result.lists)
    ingest.accept(POWER_ID, out, reason="typo", suggestions=True)
    dated = ingest.accept(undated, out, reason="mail", header={"valid_from": date(2024, 3, 1)}).price_list.list_id
    ingest.reject(rejected, out, reason="asked again")
    ingest.withdraw(withdrawn, out, reason="never offered")
    pages = [(out / file.outcomes[0].report).read_text(encoding="utf-8") for file in result.files]
    assert [re.search(r"is now (\w+)", each)[1] for each in pages] == [
        "published",
        "published",
        "rejected",
        "withdrawn",
    ]
    assert (f'href="{POWER_ID}.html"' in pages[0], f'href="{dated}.html"' in pages[1]) == (True, True)
    for path in out.glob("reports/*.html"):
        links = re.findall('href="([^#"]+)"', path.read_text(encoding="utf-8"))
        assert all((path.parent / link).is_file() for link in links), path


def test_a_published_lists_supplier_is_corrected_and_never_published_twice(put, out, cenik):
    path = put("a.txt", without(POWER, "Dodavatel"))
    (list_id,) = (each.list_id for each in ingest.ingest(path, out).lists)
    status, printed = cenik("ingest", path, "--supplier", "Lípa Energie", "--out", out)
    assert (status, f"cenik correct {list_id}" in printed) == (0, True)
    assert cenik("correct", list_id, "--supplier", "Lípa Energie", "--reason", "from the mail", "--out", out)[0] == 0
    assert actions(ingest.ingest([path, put("b.txt", POWER)], out)) == ["unchanged", "unchanged"]
    table = ingest.tariffs(out=out)
    assert (set(table.list_id), set(table.supplier), ingest.verify(out).ok) == ({list_id}, {"Lípa Energie"}, True)


def test_a_refused_file_is_published_from_typed_prices_and_the_book(put, out, cenik):
    ingest.ingest(put("dopis.txt", "Cenu pošleme poštou."), out)
    header = "--supplier", "Lípa", "--distributor", "PRE", "--valid-from", "1.3.2026", "--rates", "D02d,D25d"
    prices = "--set", "all energy VT=2900", "--set", "all energy NT=2400", "--set", "all supplier_fee=99"
    assert cenik("enter", "dopis.txt", *header, *prices[:4], "--reason", "phone", "--out", out)[0] == 1
    assert cenik("enter", "dopis.txt", *header, *prices, "--reason", "phone", "--out", out)[0] == 0
    table = ingest.tariffs(out=out)
    assert set(zip(table.side, table.origin, strict=True)) >= {("supplier", "person"), ("regulated", "book")}
    assert set(table[table.side == "supplier"].net) == {Decimal(2900), Decimal(2400), Decimal(99)}
    assert ("dopis.txt" in page(out, "index.html"), ingest.verify(out).ok) == (False, True)
