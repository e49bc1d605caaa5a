"""The real documents in ../shared. `.ci/run` also scores all of them."""

from decimal import Decimal as D

import pytest

import ingest
from tests.lists import nets


@pytest.fixture(scope="module")
def dumps(corpus, tmp_path_factory):
    out = tmp_path_factory.mktemp("dumps")
    return ingest.ingest(corpus / "dumps", out), out


def test_five_lists_are_published_and_two_held_for_six_misprints(dumps):
    result, out = dumps
    assert len(list((out / "tariffs").iterdir())) == 5
    named = [{str(error.price) for error in each.errors} for each in result.lists if each.errors]
    assert named == [
        {"C27d breaker 3x20"},
        {"C26d breaker 3x80", "C25d breaker 3x100", "C25d breaker 3x125", "C55d breaker 3x100", "C55d breaker 3x125"},
    ]


@pytest.mark.parametrize(
    ("name", "usage", "net", "gross"),
    [
        ("2018", ingest.Usage("D02d", "3x25", D(2)), "8523.00", "10312.83"),
        ("amper", ingest.Usage("C25d", "3x200", D(100), D(50), spot_price=D(2000)), "643631.42", "778794.02"),
        ("_gas_", ingest.Usage(mwh=D(20), spot_price=D(1000)), "33678.88", "40751.44"),
    ],
)
def test_the_worked_bills(dumps, name, usage, net, gross):
    year = ingest.bill(name, usage, dumps[1])
    assert (str(year.net), str(year.gross)) == (net, gross)


def test_each_held_list_is_published_by_one_command(corpus, out, cenik):
    ingest.ingest(next(corpus.glob("dumps/*three_areas.txt")), out)
    assert [
        cenik("accept", area, "--suggestions", "--reason", "misprints", "--out", out)[0] for area in ("cez", "egd")
    ] == [0, 0]
    published = nets(ingest.load("egd", out))
    assert (published["C55d breaker 3x100"], published["C55d breaker 3x125"]) == (3615, 4519)


def test_two_real_editions_differ_in_18_prices(corpus):
    found = ingest.diff(*(next(corpus.glob(f"pdfs/*STA15_{day}_DOM_CEZ.pdf")) for day in ("220819", "221014")))
    assert [change.new > change.old for change in found.changes] == [True] * 18


def test_a_pdf_and_its_dump_are_one_list(corpus):
    pairs = [(text, corpus / "pdfs" / f"{text.stem}.pdf") for text in corpus.glob("pdftotext/*.txt")]
    pairs.append((next(corpus.glob("dumps/*gas*.txt")), corpus / "layouts" / "armex_gas_merged_cells.pdf"))
    texts, pdfs = ([each.list_id for each in ingest.check(paths).lists] for paths in zip(*pairs, strict=True))
    assert texts == pdfs


def test_the_readers_agree(corpus):
    paths = sorted([*corpus.glob("pdfs/*.pdf"), *corpus.glob("layouts/*.pdf")])
    first, second, third = (
        ingest.check(paths, options=ingest.Options(reader=name)) for name in ("pdfium", "pdfplumber", "camelot")
    )
    assert [(e.list_id, e.status, nets(e)) for e in second.lists] == [
        (e.list_id, e.status, nets(e)) for e in first.lists
    ]
    # camelot loses the grid of some pages. Such a list must be held, and every other must be the same.
    by_source = {(each.source_sha256, each.list_id): nets(each) for each in first.lists}
    passed = [each for each in third.lists if each.status == "ok"]
    assert passed
    assert all(nets(each) == by_source[each.source_sha256, each.list_id] for each in passed)


def test_a_person_chooses_between_the_capped_prices_and_the_others(corpus, out):
    (held,) = ingest.ingest(next(corpus.glob("**/*STA12_230120*.pdf")), out).lists
    assert [each.code for each in held.errors] == ["conflict"]
    tried = [ingest.accept(held.list_id, out, reason="chosen", table=table, dry_run=True) for table in (1, 2)]
    fees = [(each.published, nets(each.price_list)["63-630 MWh supplier_fee"]) for each in tried]
    assert fees[0] == (True, 130) != fees[1]
    assert fees[1][0]
