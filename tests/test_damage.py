"""Damage to a valid list never changes a published price."""

import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ingest.errors import RefusedError
from tests.lists import SAMPLES, nets, read, read_all

TEXTS = {name: (SAMPLES / name).read_text(encoding="utf-8") for name in ("business_dump.txt", "gas_dump.txt")}
NETS = {name: nets(read(text)) for name, text in TEXTS.items()}
RATE_CODE = re.compile(r"[CD] ?\d\dd")


def cell_of(data, rows):
    row = data.draw(st.sampled_from([row for row in rows if len(row) > 1]))
    return row, data.draw(st.integers(0, len(row) - 1))


def change_a_digit(data, rows):
    row, column = cell_of(data, rows)
    digits = [match.start() for match in re.finditer(r"\d", row[column])]
    assume(digits and not RATE_CODE.search(row[column]))  # one rate's code turned into another's cannot be seen
    at = data.draw(st.sampled_from(digits))
    row[column] = row[column][:at] + data.draw(st.sampled_from("0123456789")) + row[column][at + 1 :]


def drop_a_line(data, rows):
    del rows[data.draw(st.integers(0, len(rows) - 1))]


def drop_a_cell(data, rows):
    row, column = cell_of(data, rows)
    row[column : column + 1] = data.draw(st.sampled_from([[], [""]]))


def swap_two_cells(data, rows):
    (row, column), (other, at) = cell_of(data, rows), cell_of(data, rows)
    assume(not (RATE_CODE.search(row[column]) and RATE_CODE.search(other[at])))  # nor can two codes that trade places
    row[column], other[at] = other[at], row[column]


@pytest.mark.parametrize("damage", [change_a_digit, drop_a_line, drop_a_cell, swap_two_cells])
@pytest.mark.parametrize("name", TEXTS)
@settings(max_examples=30)
@given(data=st.data())
def test_a_damaged_list_is_held_or_unchanged(name, damage, data):
    rows = [line.split("\t") for line in TEXTS[name].splitlines()]
    damage(data, rows)
    try:
        found = read_all("\n".join(map("\t".join, rows)))
    except RefusedError:
        found = []
    assert all(each.status == "held" or nets(each) == NETS[name] for each in found)
