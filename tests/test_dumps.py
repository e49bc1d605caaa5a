"""Text that has lost its table is read by its arithmetic, or held in a few findings."""

import random
import shutil
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.damage import DAMAGES, outcome
from benchmarks.dumps import WAYS, read_text
from ingest.book.book import Book
from ingest.extract.streams import solving
from ingest.validate.floods import FLOOD
from tests.conftest import unavailable
from tests.lists import POWER, SAMPLES, changed, codes, nets, read, warnings

SOLVED = [("electricity", "one_line"), ("electricity", "pdftotext"), ("electricity", "pdfminer")]
SOLVED += [("gas", way) for way in ("copied", "one_line", "pdftotext", "pdfminer")]
LOW_TOTALS = "2 774,04 (3 356,59) 2 774,04 (3 356,59) 2 774,04 (3 356,59) 2 809,04 (3 398,94)"


@cache
def dump(name, way):
    if way in ("layout", "pdftotext") and not shutil.which("pdftotext"):
        unavailable("pdftotext is not installed (on Debian: apt install poppler-utils)")
    return WAYS[way]((SAMPLES / f"{name}.pdf").read_bytes())


@cache
def lists_of(text):
    return read_text(text, Book.shipped())


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["electricity", "gas"])
def test_a_dump_gives_its_pdfs_list(name, way):
    (found,), original = lists_of(dump(name, way)), read((SAMPLES / f"{name}.pdf").read_bytes())
    assert (found.errors, found.header, nets(found)) == ([], original.header, nets(original))
    assert ("solved" in warnings(found)) == ((name, way) in SOLVED)


@pytest.mark.parametrize("name", ["electricity", "gas"])
def test_a_year_that_the_book_lacks_is_solved_from_the_text_alone(name):
    text = dump(name, "one_line")
    (found,) = lists_of(text.replace("1. 1. 2026", "1. 1. 2031"))
    assert (found.errors, found.header.valid_from.year, nets(found)) == ([], 2031, nets(lists_of(text)[0]))


@pytest.mark.parametrize(("name", "way"), SOLVED)
@settings(max_examples=25)
@given(damage=st.sampled_from(DAMAGES), seed=st.integers(0, 10**6))
def test_damage_is_never_published_as_another_price(name, way, damage, seed):
    text = dump(name, way)
    assert outcome(lists_of(text), damage(text, random.Random(seed)), Book.shipped())[0] != "WRONG"


def test_a_total_out_of_its_place_does_not_shift_its_row():
    text = dump("electricity", "one_line")
    moved = changed(text, LOW_TOTALS, LOW_TOTALS.replace("2 774,04 (3 356,59)", "3 356,59 (2 774,04)", 1))
    assert [each.status for each in lists_of(moved)] == ["held"]


@pytest.mark.parametrize("pages", [2, 12])
def test_a_text_that_was_cut_short_is_held(pages):
    text = dump("gas", "pdftotext")
    begun = f"Strana 1 z {pages}\n{text}"
    (whole,), (cut,) = lists_of(f"{begun}\nStrana {pages} z {pages}"), lists_of(begun)
    assert (whole.status, cut.status) == ("ok", "held")
    assert f"the text lacks its last page, page {pages}" in [each.message for each in cut.errors]


def test_a_search_that_runs_out_is_a_finding(monkeypatch):
    monkeypatch.setattr(solving, "STEPS", 10)
    (found,) = read_text(dump("electricity", "one_line"), Book.shipped())
    assert (found.prices, any("too many ways" in each.message for each in found.errors)) == ((), True)


def test_shuffled_lines_are_held_in_a_few_findings():
    lines = dump("electricity", "pdftotext").splitlines()
    head, rest = lines[:30], lines[30:]
    random.Random(1).shuffle(rest)
    (found,) = lists_of("\n".join(head + rest))
    assert 0 < len(found.errors) <= 5
    assert not any(each.suggestion for each in found.errors)


def test_a_text_that_runs_backwards_is_held_and_not_refused():
    (found,) = lists_of("\n".join(dump("electricity", "copied")[::-1]))
    assert "runs backwards" in found.errors[0].message


def test_a_flood_of_one_fault_is_one_finding_that_marks_every_cell():
    found = read(POWER.replace("(1", "(7").replace("(2", "(7").replace("(3", "(7"))
    (flood,) = [each for each in found.errors if each.code == "vat_mismatch"]
    assert (len(flood.keys) > FLOOD, flood.suggestion, "vat_mismatch" in codes(found)) == (True, {}, True)
