"""PDFs that are full of figures and are no Czech price list for energy."""

import io
import random

from reportlab.pdfgen.canvas import Canvas

from benchmarks.generator.formats.fonts import REGULAR, register_fonts

ROWS, COLUMNS = 36, 9  # somewhat more figures than a list for all household rates has
# The title, the label of a row, and the head of a column. Only the last can be told from a list just by its tables.
KINDS = {
    "a foreign tariff": ("Electricity prices by region, EUR/MWh", "Region", "Quarter"),
    "a Czech list of other goods": ("Ceník hutního materiálu v Kč bez DPH, platný od 1. 1. 2026", "Profil", "Délka"),
    "a Czech report on energy": ("Náklady na elektřinu a plyn v Kč/MWh bez DPH od 1. 1. 2026", "Budova", "Měsíc"),
}


def figures_pdf(kind: str, seed: int) -> bytes:
    title, label, head = KINDS[kind]
    chance = random.Random(seed)
    register_fonts()
    canvas = Canvas(data := io.BytesIO(), invariant=1)
    canvas.setFont(REGULAR, 8)
    canvas.drawString(40, 800, title)
    canvas.grid([40, *range(105, 106 + 50 * COLUMNS, 50)], list(range(780, 779 - 18 * (ROWS + 1), -18)))
    for row in range(ROWS + 1):
        canvas.drawString(43, 767 - 18 * row, f"{label} č. {row}" if row else label)
        for column in range(1, COLUMNS + 1):
            figure = f"{chance.uniform(1, 5000):,.2f}".replace(",", " ").replace(".", ",")
            canvas.drawRightString(102 + 50 * column, 767 - 18 * row, figure if row else f"{head} {column}")
    canvas.save()
    return data.getvalue()
