"""Every amount in a list's text is a price, a check, harmless, or a finding.

The files of tests/sentences hold model-labelled sentences, each under the outcome that it must have in a good list.
"""

from pathlib import Path

import pytest

from ingest.extract.ways import extract
from ingest.read.formats import read_document
from tests.lists import GAS, POWER, WORDINGS

SPOT = "".join(line for line in POWER.splitlines(keepends=True) if not line.startswith("Silová"))
LISTS = {"": POWER, "spot": SPOT, "gas": GAS}


def extracted(text, wordings=WORDINGS):
    (only,) = extract(read_document(text.encode(), "pdfium"), wordings, {}).lists
    return only


def labelled(path):
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            kind, _, outcome = line.strip("[]").rpartition(" ")
        elif line:
            yield kind, outcome, line.replace("\\n", "\n").replace("\\t", "\t")


def prices_of(price_list):
    return {price.key: price.net for price in price_list.prices}


def outcome_of(kind, sentence):
    """What a sentence does to a good list: `holds`, `warns`, `passes`, or the prices that it adds."""
    found, plain = extracted(f"{LISTS[kind]}\n{sentence}\n"), prices_of(PLAIN[kind])
    codes = {finding.code for finding in found.findings}
    if codes & {"unread_term", "unknown_row"}:  # a line that is set as a row is held as one
        return "holds"
    added = {f"{each.key.item} {each.net:f}" for each in found.prices if plain.get(each.key) != each.net}
    if added or found.errors:
        return ", ".join(sorted(added | {finding.code for finding in found.errors}))
    return "warns" if "conditional_term" in codes else "passes"


def is_right(kind, label, line):
    sentence, _, prices = line.partition(" => ")
    outcome = outcome_of(kind, sentence)
    if label == "reads":
        return outcome == ", ".join(sorted(prices.split(", ")))
    return outcome == label or (label, outcome) == ("passes", "warns")


PLAIN = {kind: extracted(text) for kind, text in LISTS.items()}


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("sentences").glob("*.txt")), ids=lambda path: path.stem
)
def test_sentences_have_their_outcomes(path):
    cases = list(labelled(path))
    assert cases
    assert [(label, line) for kind, label, line in cases if not is_right(kind, label, line)] == []
