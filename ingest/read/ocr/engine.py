"""Tesseract, asked to read many pictures of one line each in a single call."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import cv2

from cenik_schemas.messages import Message
from ingest.errors import PassingError
from ingest.read.ocr.page import DPI, Pixels

LINE = "7"  # Tesseract's mode for a picture of one line
RAW_LINE = "13"  # the same without its search for the baseline: worse, but it never passes over a lone sign
WORD_LEVEL = "5"
UNCOMPRESSED = (cv2.IMWRITE_TIFF_COMPRESSION, 1)


class Token(NamedTuple):
    """A word as Tesseract gives it. Its place is a rough one."""

    text: str
    left: float
    right: float
    confidence: float  # 0 to 100


@cache
def tesseract(path: str | None) -> str:
    """The program, looked for on `path`. Raises PassingError, which says what to install."""
    program = shutil.which("tesseract", path=path)
    if not program or "ces" not in _languages(program):
        raise PassingError(
            Message("OCR needs Tesseract with Czech data (on Debian: apt install tesseract-ocr tesseract-ocr-ces)")
        )
    return program


@cache
def _languages(program: str) -> list[str]:
    return subprocess.run([program, "--list-langs"], capture_output=True).stdout.decode(errors="replace").split()


def knows(language: str) -> bool:
    return language in _languages(tesseract(os.environ.get("PATH")))


def recognise(strips: Sequence[Pixels], alphabet: str, language: str) -> list[list[Token]]:
    """The words on each strip, made only of the characters of `alphabet` if there is one."""
    lines = _run(strips, alphabet, language, LINE)
    retried = iter(
        _run([strip for strip, line in zip(strips, lines, strict=True) if not line], alphabet, language, RAW_LINE)
    )
    return [line or next(retried) for line in lines]


def _run(strips: Sequence[Pixels], alphabet: str, language: str, mode: str) -> list[list[Token]]:
    if not strips:
        return []
    pages = cv2.imencodemulti(".tif", strips, UNCOMPRESSED)[1]  # Pillow's time grows with the square of the pages
    settings = ["tessedit_do_invert=0", "tessedit_create_tsv=1"]
    if alphabet:
        settings.append(f"tessedit_char_whitelist={alphabet}")
    command = [tesseract(os.environ.get("PATH")), "stdin", "stdout", "-l", language, "--psm", mode]
    command += ["--dpi", str(DPI)]
    command += [part for setting in settings for part in ("-c", setting)]
    run = subprocess.run(
        command, input=pages.tobytes(), capture_output=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"}
    )
    if run.returncode:
        said = run.stderr.decode(errors="replace").strip()[-200:]
        raise PassingError(Message("Tesseract failed: {error}", error=said))
    lines: list[list[Token]] = [[] for _ in strips]
    for record in run.stdout.decode(errors="replace").splitlines():
        fields = record.split("\t")
        if fields[0] == WORD_LEVEL and (text := fields[-1].strip()):
            left, width = int(fields[6]), int(fields[8])
            lines[int(fields[1]) - 1].append(Token(text, left, left + width, float(fields[10])))
    return lines
