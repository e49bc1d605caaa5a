"""Price lists of invented suppliers in random layouts, wordings and file formats, with their true values."""

from random import Random

from benchmarks.generator.random_style import random_style
from benchmarks.generator.random_tariff import random_tariff
from benchmarks.generator.render import Generated, render

__all__ = ["Generated", "generate"]


def generate(seed: int) -> Generated:
    """One valid price list. The same seed always gives the same bytes."""
    rng = Random(seed)
    tariff = random_tariff(rng)
    return render(f"generated_{seed}", tariff, random_style(rng, tariff))
