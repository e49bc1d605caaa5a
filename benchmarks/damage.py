"""Damage to the figures of text dumps, and whether a damaged text is ever published with another price."""

import argparse
import random
import re
import sys
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from benchmarks.dumps import read_text
from cenik_schemas.records import Key
from ingest.book.book import Book
from ingest.model import PriceList

FIGURE = re.compile(r"(?<![\d,.])\d{1,3}(?:[ \xa0]?\d{3})?,\d{2,5}(?![\d.]| ?(?:[-–]|[MK]Wh|do\b))", re.IGNORECASE)
LARGE = 7  # characters of a figure
ROW = 20  # figures
Damage = Callable[[str, random.Random], str]


def _figure(text: str, chance: random.Random) -> re.Match[str]:
    return chance.choice(list(FIGURE.finditer(text)))


def _put(text: str, match: re.Match[str], new: str) -> str:
    return text[: match.start()] + new + text[match.end() :]


def change_a_digit(text: str, chance: random.Random) -> str:
    figure = _figure(text, chance)
    at = chance.choice([at for at in range(*figure.span()) if text[at].isdigit()])
    return text[:at] + chance.choice("0123456789".replace(text[at], "")) + text[at + 1 :]


def drop_a_figure(text: str, chance: random.Random) -> str:
    return _put(text, _figure(text, chance), "")


def repeat_a_figure(text: str, chance: random.Random) -> str:
    figure = _figure(text, chance)
    return _put(text, figure, f"{figure[0]} {figure[0]}")


def swap_two_figures(text: str, chance: random.Random) -> str:
    first, second = sorted(chance.sample(list(FIGURE.finditer(text)), 2), key=re.Match.start)
    return _put(_put(text, second, first[0]), first, second[0])


def swap_near_figures(text: str, chance: random.Random) -> str:
    """Within about one row, and of the size of a total or a price of energy where the text has such."""
    figures = list(FIGURE.finditer(text))
    large = [at for at, each in enumerate(figures[:-1]) if len(each[0]) >= LARGE] or range(len(figures) - 1)
    at = chance.choice(large)
    first, second = figures[at], chance.choice(figures[at + 1 : at + ROW])
    return _put(_put(text, second, first[0]), first, second[0])


def drop_a_line(text: str, chance: random.Random) -> str:
    figure = _figure(text, chance)
    return text[: figure.start()].rpartition("\n")[0] + "\n" + text[figure.end() :].partition("\n")[2]


def cut_short(text: str, chance: random.Random) -> str:
    return text[: _figure(text, chance).end() - chance.randrange(2)]


DAMAGES: list[Damage] = [
    change_a_digit,
    drop_a_figure,
    repeat_a_figure,
    swap_two_figures,
    swap_near_figures,
    drop_a_line,
    cut_short,
]


def outcome(sound: list[PriceList], damaged: str, book: Book | None) -> tuple[str, str]:
    """`held`, `unchanged`, `fewer` or `WRONG`, with the first price that differs."""
    passed = [each for each in read_text(damaged, book) if not each.errors]
    for each in passed:
        after = _nets(each)
        before = max(map(_nets, sound), key=lambda nets: len(nets.items() & after.items()))
        if other := [key for key, net in after.items() if before.get(key) != net]:
            return "WRONG", f"{other[0]}: {after[other[0]]}, was {before.get(other[0])}"
        if lost := [key for key in before if key not in after]:
            return "fewer", str(lost[0])
    return "unchanged" if len(passed) == len(sound) else "held", ""


def _nets(price_list: PriceList) -> dict[Key, Decimal]:
    return {price.key: price.net for price in price_list.prices}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path, nargs="+")
    parser.add_argument("--tries", type=int, default=3, help="of each kind of damage on each text")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    book, tally = Book.shipped(), Counter[str]()
    for path in arguments.texts:
        text = path.read_text(encoding="utf-8")
        sound = read_text(text, book)
        if not sound or any(each.errors for each in sound) or len(FIGURE.findall(text)) < 2:
            continue
        for damage in DAMAGES:
            for attempt in range(arguments.tries):
                seed = f"{arguments.seed} {path.name} {attempt}"
                verdict, difference = outcome(sound, damage(text, random.Random(seed)), book)
                tally[verdict] += 1
                if difference:
                    print(f"{verdict} {path} {damage.__name__} {attempt}: {difference}", flush=True)
    print(", ".join(f"{tally[name]} {name}" for name in ("held", "unchanged", "fewer", "WRONG")))
    sys.exit(bool(tally["WRONG"]))


if __name__ == "__main__":
    main()
