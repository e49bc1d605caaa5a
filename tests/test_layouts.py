"""Whole documents: the model-labelled ones in tests/layouts, and a sample of the generator's."""

import json
from collections import Counter
from decimal import Decimal

import pytest

from benchmarks.generality import verdicts
from ingest.model import to_json
from ingest.text import fold
from tests.lists import ROOT, codes, read_all

DOCUMENTS = sorted(path for path in (ROOT / "tests" / "layouts").iterdir() if path.suffix != ".json")


def as_line(fields):
    return ",".join(
        "" if each is None else f"{each.normalize():f}" if isinstance(each, Decimal) else str(each) for each in fields
    )


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_a_document_is_read_as_labelled(path):
    expected = json.loads(path.with_name(f"{path.name}.expected.json").read_text(encoding="utf-8"))
    found = read_all(path.read_bytes())
    if expected.get("held_for"):
        assert expected["held_for"] in codes(found[0])
        return
    for each, wanted in zip(found, expected["lists"], strict=True):
        assert each.status == "ok"
        assert {as_line((*price.key, price.net)) for price in each.prices} == {
            line.rpartition(",")[0] for line in wanted["prices"]
        }
        for name, value in each.header._asdict().items():
            if name in ("supplier", "product"):
                assert fold(wanted.get(name) or "") in fold(value or "")
            elif name in wanted:
                assert to_json(value) == wanted[name]


def test_generated_layouts_are_exact_or_held():
    found = list(verdicts(range(150)))
    tally = Counter(verdict for _, verdict, _ in found)
    assert [each for each in found if each[1] == "WRONG"] == []
    assert tally["exact"] >= 145
