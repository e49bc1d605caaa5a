"""Media queries, answered for a desktop screen."""

import operator
import re

WIDTH, HEIGHT = 1280, 800  # pixels
ROOT_FONT = 16.0  # pixels
_PIXELS = {"px": 1, "": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 37.8, "mm": 3.78, "rem": ROOT_FONT}
_PIXELS |= {"vw": WIDTH / 100, "vh": HEIGHT / 100}
_SIZES = {"width": WIDTH, "device-width": WIDTH, "inline-size": WIDTH, "height": HEIGHT, "device-height": HEIGHT}
_FEATURES = {"orientation": "landscape", "hover": "hover", "any-hover": "hover", "pointer": "fine"}
_FEATURES |= {"any-pointer": "fine", "prefers-color-scheme": "light", "prefers-reduced-motion": "no-preference"}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_INNERMOST = re.compile(r"\(([^()]*)\)")


def pixels(length: str, font: float = ROOT_FONT) -> float | None:
    """A CSS length. Percentages are of the font's size."""
    match = re.fullmatch(r"([-+]?\d*\.?\d+)([a-z%]*)", length.strip())
    unit = (_PIXELS | {"em": font, "ex": font / 2, "ch": font / 2, "%": font / 100}).get(match[2]) if match else None
    return float(match[1]) * unit if match and unit is not None else None


def applies(queries: str) -> bool:
    return not queries.strip() or any(map(_holds, queries.lower().split(",")))


def _holds(query: str) -> bool:
    while _INNERMOST.search(query):
        query = _INNERMOST.sub(lambda match: " all " if _is_true(match[1].strip()) else " none ", query)
    return _evaluate(query.split())


def _evaluate(words: list[str]) -> bool:
    if words[:1] == ["not"]:
        return not _evaluate(words[1:])
    values = [word in ("all", "screen") for word in words if word not in ("only", "and", "or", "not")]
    if "not" in words:  # "screen and not (hover)"
        values[-1] = not values[-1]
    return any(values) if "or" in words else all(values)


def _is_true(condition: str) -> bool:
    name, colon, value = (part.strip() for part in condition.partition(":"))
    if colon and name.removeprefix("min-").removeprefix("max-") in _SIZES:
        sign = {"min-": ">=", "max-": "<="}.get(name[:4], "=")
        return _compare([name.removeprefix("min-").removeprefix("max-"), sign, value])
    if colon:
        return _FEATURES.get(name) == value
    if re.search("[<>=]", condition):
        return _compare(re.split(r"\s*([<>]=?|=)\s*", condition))
    return condition in _FEATURES or condition == "color" or _evaluate(condition.split())


def _compare(terms: list[str]) -> bool:
    """As in "600px <= width < 900px"."""
    sizes = [_SIZES.get(term) or pixels(term) for term in terms[::2]]
    steps = zip(sizes, terms[1::2], sizes[1:], strict=False)
    return all(a is not None and b is not None and _COMPARISONS[sign](a, b) for a, sign, b in steps)
