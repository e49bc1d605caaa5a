"""Czech: the catalogues are whole, and pages in it hold no English and no internal name."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest

import ingest
from cenik_schemas.domain import UNITS
from cenik_schemas.messages import Message, plural
from cenik_schemas.records import Key
from ingest.language import catalogues, language, names
from ingest.language.translations import as_tuple
from ingest.model import WARNINGS, Finding
from tests.lists import GAS, POWER, POWER_ID, SAMPLES, changed
from tests.test_advice import GREEN, page, words
from tests.test_checks import without
from tests.test_store import MISPRINTED, edition

CZECH = language("cs")
FOREIGN = re.compile(
    r"\b(?:the|and|is|of|with|prices?|row|page|line|cell|held|published|ladder|camelot|CZK|VAT|breaker|energy|none)\b"
    r"|\b[a-z]+_[a-z]+\b(?![-_.])|\d{4}-\d\d-\d\d|\d\.\d\d\b",
    re.IGNORECASE,
)


def foreign(text):
    return FOREIGN.findall(re.sub(r"Mlýn Energy|\S+\.(?:txt|pdf|html)\b", "", text))


def prose(markup):
    """Without the commands and ids, which are the same in every language."""
    return words(re.sub(r"(?s)<pre>.*?</pre>|<code>.*?</code>", "", markup))


@pytest.mark.parametrize("domain", catalogues.DOMAINS, ids=lambda domain: domain.name)
def test_every_message_is_translated(domain):
    assert list(catalogues.problems(domain, "cs")) == [], "run `make catalogues`, and translate what it lists"


def test_a_missing_or_ill_fitting_translation_is_noticed(tmp_path, monkeypatch):
    domain = catalogues.Domain("own", tmp_path)
    monkeypatch.setattr(catalogues, "templates", lambda _: {"a {thing}", "b {thing}"})
    catalogues.update(domain, "cs")
    path = domain.path("cs")
    path.write_text(changed(path.read_text(), 'b {thing}"\nmsgstr ""', 'b {thing}"\nmsgstr "b {vec}"'))
    assert list(catalogues.problems(domain, "cs")) == ["not translated: a {thing}", "the fields differ: b {thing}"]


@pytest.mark.parametrize("domain", catalogues.DOMAINS, ids=lambda domain: domain.name)
def test_translations_hold_no_internal_name(domain):
    texts = [text for entry in domain.read("cs") if entry.id for text in as_tuple(entry.string)]
    internal = re.compile("|".join(("ladder", "camelot", "žebřík", *(code for code in names.TOPICS if "_" in code))))
    assert [text for text in texts if internal.search(text)] == []


def test_every_component_and_warning_has_a_name():
    assert (set(names.COMPONENTS), set(WARNINGS) <= set(names.TOPICS)) == (set(UNITS), True)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (Decimal("-1234.5"), "−1 234,50"),
        (date(2026, 3, 1), "1. 3. 2026"),
        (Key(None, "capacity", band_from=Decimal("1.89"), band_to=Decimal("7.56")), "1,89–7,56 MWh, kapacita"),
        *(
            (plural("{count} price", "{count} prices", n), text)
            for n, text in ((1, "1 cena"), (3, "3 ceny"), (5, "5 cen"))
        ),
    ],
)
def test_czech_figures_dates_and_plurals(value, shown):
    assert CZECH.show(value).replace("\u00a0", " ") == shown


@pytest.mark.parametrize("message", ["stored as English text", Message("from another release")])
def test_a_finding_with_no_translation_is_told_by_its_kind(message):
    assert CZECH.finding(Finding("vat_mismatch", message)) == "cena s DPH neodpovídá ceně bez DPH"


def test_reports_are_czech_and_stay_so_while_json_stays_english(put, out, cenik):
    texts = {
        "a.txt": MISPRINTED,
        "b.txt": edition(3, 3300),
        "c.txt": without(edition(5, 3400), "nad 3x20 A") + GREEN,
        "d.txt": changed(GAS, ", platný od 1. 1. 2024", ""),
        "e.txt": "Dobrý den",
    }
    cenik("ingest", *(put(*each) for each in texts.items()), SAMPLES / "misprint.pdf", "--out", out, "--lang", "cs")
    ingest.accept(POWER_ID, out, reason="překlep", by="Jana", suggestions=True, header={"valid_to": date(2024, 6, 1)})
    pages = {path.name: prose(path.read_text(encoding="utf-8")) for path in out.glob("reports/*.html")}
    assert {name: found for name, text in pages.items() if (found := foreign(text))} == {}
    assert "D02d, jistič do 3×25 A: 150,00 (191,50) → 150,00 (181,50)" in pages[f"{POWER_ID}.html"]
    assert "Proti ceníku platnému od 1. 1. 2024 vzrostla 1 cena." in pages["index.html"]
    later = POWER_ID.replace("01-01", "03-01")
    assert foreign(re.sub("`.*?`", "", page(out, f"{later}.md"))) == []
    assert json.loads(page(out, f"{later}.json"))["summary"].startswith("Against the list of 2024-01-01, 1 price rose.")


def test_another_language_rewrites_the_reports(put, out):
    path = put("a.txt", POWER)
    for code, heading in ((None, "All prices"), ("cs", "Všechny ceny"), (None, "Všechny ceny"), ("en", "All prices")):
        ingest.ingest(path, out, options=ingest.Options(lang=code))
        assert heading in page(out, f"{POWER_ID}.html")


def test_a_diff_and_offers_are_written_in_czech(out, tmp_path, cenik):
    old, new = ingest.ingest([SAMPLES / "electricity.pdf", SAMPLES / "electricity_next.pdf"], out).lists
    usage = "--distributor", "CEZ", "--rate", "D02d", "--breaker", "3x25", "--vt", "2.5", "--on", "1.8.2026"
    for command in (("diff", old.list_id, new.list_id), ("compare", *usage)):
        cenik(*command, "--out", out, "--html", tmp_path / "page.html", "--lang", "cs")
        text = prose((tmp_path / "page.html").read_text(encoding="utf-8"))
        assert ("Kč" in text, foreign(text)) == (True, [])
