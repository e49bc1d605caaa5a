"""Pictures of pages, read by Tesseract."""

import io
import os
import re
import shutil
import subprocess
from functools import cache
from statistics import median
from typing import Any

import numpy as np
from PIL import Image, ImageSequence

from ingest import limits
from ingest.errors import RefusedError
from ingest.read.document import Document, Line
from ingest.read.layout import Box, Word, lay_out, turned

DPI = 300
BLOCK, SPARSE = "6", "11"  # Tesseract's ways to find lines, for the first reading and the second
PAGE_INCHES = 11.7  # a picture file is taken to be an A4 page
INK = 150  # darker than this, of 255
FAINT = 215  # rules are often lighter than letters
RULE_POINTS = 22  # a straight run of ink this long is a rule, not a letter
CONFIDENT = 60  # Tesseract's mean confidence below which the page may be lying on its side
CAPITAL_HEIGHT = 0.73  # ems
INSTALL = "OCR needs Tesseract with Czech data (on Debian: apt install tesseract-ocr tesseract-ocr-ces)"


def read_image(data: bytes, again: bool) -> Document:
    document = Document([])
    try:
        with Image.open(io.BytesIO(data)) as image:
            limits.enforce(getattr(image, "n_frames", 1), limits.SCANNED_PAGES, "scanned pages")
            frames = [frame.convert("L") for frame in ImageSequence.Iterator(image)]
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise RefusedError(f"the image is damaged or too large ({error})") from error
    for number, frame in enumerate(frames, 1):
        zoom = DPI * PAGE_INCHES / max(frame.size)
        size = max(round(frame.width * zoom), 1), max(round(frame.height * zoom), 1)
        document.lines += read_picture(frame.resize(size, Image.Resampling.LANCZOS), DPI / 72, number, again)
        document.scanned.append(number)
    return document


def read_picture(
    picture: Image.Image, scale: float, number: int, again: bool, shown: int = 0, paper: Box = (0, 0, 0, 0)
) -> list[Line]:
    """`scale` is in pixels a point. The picture shows the PDF page `paper`, turned by `shown`."""
    program = tesseract(os.environ.get("PATH"))
    best: tuple[float, int, list[Word], list[Box]] = (-1.0, 0, [], [])
    for turn in (0, 90, 270, 180):
        clean, rules = _lift_rules(_straighten(picture.convert("L").rotate(-turn, expand=True)), scale)
        words, confidence = _recognise(program, clean, scale, SPARSE if again else BLOCK)
        if confidence > best[0]:
            best = confidence, (shown + turn) % 360, words, rules
        if confidence >= CONFIDENT or not words:
            break
    _, turn, words, rules = best
    x, y = turned(paper, turn)[:2]
    placed = [Word(word.text, word.x0 + x, word.x1 + x, word.base + y, word.size, turn) for word in words]
    return lay_out(placed, [turned((r[0] + x, r[1] + y, r[2] + x, r[3] + y), -turn) for r in rules], number)


@cache
def tesseract(path: str | None) -> str:
    program = shutil.which("tesseract", path=path)
    if not program or b"ces" not in subprocess.run([program, "--list-langs"], capture_output=True).stdout.split():
        raise RefusedError(INSTALL)
    return program


def _straighten(picture: Image.Image) -> Image.Image:
    """Turn a scan by the small angle at which its ink falls into the sharpest rows."""
    ys, xs = np.nonzero(np.asarray(picture)[::2, ::4] < INK)
    if not len(xs):
        return picture

    def sharpness(degrees: float) -> float:
        rows = np.rint(ys - 2 * xs * np.tan(np.radians(degrees))).astype(int)
        return float(np.square(np.bincount(rows - rows.min())).sum())

    rough = max((step / 4 for step in range(-16, 17)), key=sharpness)
    angle = max((rough + step / 40 for step in range(-10, 11)), key=sharpness)
    return picture.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255) if abs(angle) > 0.03 else picture


def _lift_rules(picture: Image.Image, scale: float) -> tuple[Image.Image, list[Box]]:
    """Take the rules out of a picture, where they would be read as letters, and return them in points."""
    import cv2

    pixels = np.array(picture)
    # Dividing by the lightest tone nearby turns grey paper and shaded cells white.
    paper = cv2.morphologyEx(cv2.medianBlur(pixels, 3), cv2.MORPH_CLOSE, np.ones((int(4 * scale) + 1,) * 2, np.uint8))
    pixels = np.where(paper > INK, cv2.divide(pixels, paper, scale=255), pixels)
    ink = (cv2.GaussianBlur(pixels, (3, 3), 0) < FAINT).astype(np.uint8)
    length = int(RULE_POINTS * scale)
    rules: list[Box] = []
    for shape in ((1, length), (length, 1)):
        runs = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        stats: Any = cv2.connectedComponentsWithStats(runs)[2]
        for left, top, width, height, _ in stats[1:].tolist():
            if min(width, height) < 4 * scale:
                rules.append((left / scale, top / scale, (left + width) / scale, (top + height) / scale))
                pixels[max(top - 2, 0) : top + height + 2, max(left - 2, 0) : left + width + 2] = 255
    pixels[pixels > FAINT] = 255
    return Image.fromarray(pixels), rules


def _recognise(program: str, picture: Image.Image, scale: float, mode: str) -> tuple[list[Word], float]:
    image = io.BytesIO()
    picture.save(image, "PPM")
    command = [program, "stdin", "stdout", "-l", "ces", "--psm", mode, "--dpi", str(max(round(scale * 72), 70)), "tsv"]
    environment = {**os.environ, "OMP_THREAD_LIMIT": "1"}
    run = subprocess.run(command, input=image.getvalue(), capture_output=True, env=environment)
    if run.returncode:
        raise RefusedError(f"Tesseract failed: {run.stderr.decode(errors='replace').strip()[-200:]}")
    rows: dict[tuple[str, ...], list[tuple[str, list[float]]]] = {}
    confidences = []
    for record in run.stdout.decode(errors="replace").splitlines()[1:]:
        fields = record.split("\t")
        if len(fields) == 12 and fields[11].strip(" |©"):
            rows.setdefault(tuple(fields[2:5]), []).append((fields[11], [int(at) / scale for at in fields[6:10]]))
            confidences.append(float(fields[10]))
    words = [word for row in rows.values() for word in _row_words(row)]
    return words, sum(confidences) / max(len(confidences), 1)


def _row_words(row: list[tuple[str, list[float]]]) -> list[Word]:
    """Words on one baseline. Tesseract's boxes hug the ink, so they are widened to the letters' own margins."""
    solid = [box for text, box in row if any(char.isalnum() for char in text)] or [box for _, box in row]
    top = median(box[1] for box in solid)
    height = median(box[3] for box in solid)
    size = max(height / 0.85, 3.0)
    base = top + CAPITAL_HEIGHT * size
    words: list[Word] = []
    for text, (left, _, width, _) in row:
        x0 = left - 0.08 * size
        if words:
            x0 = max(x0, words[-1].x1 + 0.15 * size)
        words.append(Word(_mend(text), x0, max(x0, left + width + 0.08 * size), base, size))
    return words


def _mend(text: str) -> str:
    """Undo confusions of shape where the position admits no letter: a rate code, a breaker size, a lone dash."""
    if code := re.fullmatch(r"([CD])([OlI0-9]{2,3})(d,?)\.?", text):
        digits = code[2].translate(str.maketrans("OlI", "011"))
        return code[1] + (re.sub(r"(.)\1", r"\1", digits, count=1) if len(digits) == 3 else digits) + code[3]
    if re.fullmatch(r"[-–—=_~]{1,2}", text):
        return "–"
    return re.sub(r"^[lI](?=[x×]\d)", "1", text)
