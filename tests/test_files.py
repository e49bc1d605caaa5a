"""Files as people save them, and files that are no price list."""

import shutil
import unicodedata

import pytest

import ingest
from ingest import limits
from ingest.errors import RefusedError
from tests.lists import POWER, POWER_HEAD, POWER_ID, SAMPLES, changed, nets, power_rows, read
from tests.office import workbook, zipped

NETS = nets(read(POWER))
ROWS = power_rows()


def html(rows):
    body = "".join("<tr>" + "".join(cell if cell.startswith("<td") else f"<td>{cell}" for cell in row) for row in rows)
    return "<style>.old{display:none}</style><p>" + POWER_HEAD.replace("\n", "<p>") + f"<table>{body}</table>"


FORMS = {
    **{name: POWER.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso8859_2")},
    "crlf": POWER.replace("\n", "\r\n"),
    "cr": POWER.replace("\n", "\r"),
    "empty rows": POWER.replace("\n", "\n\t\t\n"),
    "no-break spaces": POWER.replace(" ", "\u00a0"),
    "narrow thousands": POWER.replace("3000,", "3\u202f000,"),
    "decomposed": unicodedata.normalize("NFD", POWER),
    "no accents": unicodedata.normalize("NFD", POWER).encode("ascii", "ignore"),
    "upper case": POWER.upper(),
    "decimal points": POWER.replace(",00", ".00"),
    "semicolons": POWER.replace("\t", ";"),
    "commas": POWER_HEAD + "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
    "markdown": POWER_HEAD + "".join(f"| **{row[0]}** | {row[1]} | {row[2]} |\n" for row in ROWS),
    "aligned": POWER_HEAD + "".join(f"{row[0]:<50}{row[1]:>20}{row[2]:>20}\n" for row in ROWS),
    "single spaces": POWER.replace("\t", " "),
    "one cell a line": POWER.replace("\t", "\n"),
    "html": html(ROWS),
    "html with hidden prices": changed(html(ROWS), "3000,00", "<s>9,00</s><b class=old>8,00</b><i hidden>7</i>3000,00"),
    "html with a merged cell": changed(html(ROWS), "<td>100,00 (121,00)<td>", "<td colspan=2>"),
    "xlsx": workbook(),
    "xlsx with a hidden row": workbook(
        lambda sheet: (
            sheet.append(["Silová elektřina VT", 900, 900]),
            setattr(sheet.row_dimensions[25], "hidden", True),
        )
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_list(form):
    found = read(FORMS[form])
    assert (found.status, found.list_id, nets(found)) == ("ok", POWER_ID, NETS)


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859_2"])
def test_code_pages_are_told_apart(encoding):
    assert read(POWER.replace("Klid", "Šťastný").encode(encoding)).header.product == "Šťastný"


BAD = {
    "empty": (b"", "empty"),
    "cut short": ((SAMPLES / "gas.pdf").read_bytes()[:3000], "cut short"),
    "damaged": (b"%PDF-1.4 nothing %%EOF", "damaged"),
    "binary": (bytes(range(256)) * 9, "not a PDF"),
    "letter": ("Dobrý den, ceník pošleme zítra.".encode(), "not an energy price list"),
    "json": (b'{"text": "' + POWER.encode() + b'"}', "JSON data"),
    "broken text": (POWER.encode() + b"\xff", "is not valid utf-8"),
    "half a workbook": (workbook()[:-90], "damaged"),
    "old Word file": (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "save it as PDF, DOCX"),
    "other archive": (b"7z\xbc\xaf\x27\x1c" + bytes(99), "7Z archives are not read"),
    "password": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
    "bomb": (zipped({"xl/workbook.xml": bytes(limits.UNPACKED_BYTES + 1)}), "bytes unpacked"),
    "long": (b"a" * (limits.TEXT_BYTES + 1), "too large"),
    "wide": (b"1\t" * 600, "columns"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_with_its_reason(name):
    data, reason = BAD[name]
    with pytest.raises(RefusedError, match=reason):
        read(data)


def test_bad_files_do_not_stop_a_batch(put, tmp_path):
    good = tmp_path / "ceník č. 1 (nový).xlsx"  # a PDF, whatever its name says
    shutil.copy(SAMPLES / "gas.pdf", good)
    result = ingest.check([tmp_path / "absent.pdf", put("empty.pdf", b""), good])
    assert [file.refused for file in result.files] == ["no such file", "the file is empty", None]
    assert (result.ok, len(result.prices())) == (False, 42)
