"""Raised digits, and the marks for decimals and thousands, are decided from the whole document."""

import re
import subprocess
import sys

import pytest

from ingest.read.formats import read_document
from tests.lists import GAS, POWER, POWER_NET, ROOT, changed, nets, read
from tests.office import workbook


def settled(text):
    document = read_document(text.encode())
    return "\n".join("\t".join(cell.text for cell in line.cells) for line in document.lines), document.unread


RAISED = {
    "89¹": "89",
    "89³\t89¹⁾\t89¹²)\t89¹,²\t89,00¹²": "89\t89\t89\t89\t89,00",
    "89⁹⁰ (108⁷⁸)\t1 340⁰⁰ Kč\t89¹⁰": "89,90 (108,78)\t1 340,00 Kč\t89,10",
    "Kč/m³\tKč/m³¹\t(Kč/m³)\tcelkem³\tD25d¹²": "Kč/m3\tKč/m3\t(Kč/m3)\tcelkem\tD25d",
    "cena 2050⁹⁰/2481⁵⁹\t89⁹⁰,¹": "cena 2050,90/2481,59\t89,90",
    "od 1. 3. 2026¹²": "od 1. 3. 2026",
    "¹ Platí do odvolání": "Platí do odvolání",
    "89<sup>90</sup>\t89^1^\t89$^{1}$\t89[^1]": "89,90\t89\t89\t89",
}


@pytest.mark.parametrize("text", RAISED)
def test_raised_digits(text):
    assert settled(text) == (RAISED[text], [])


@pytest.mark.parametrize("fee", ["50¹²", "50¹²³", "50²⁵\t600,00\t90,00\t-\n²⁵ Platí do odvolání"])
def test_raised_digits_that_can_be_either_hold_the_list(fee):
    found = read(changed(GAS, "\t50,00", f"\t{fee}"))
    assert any("can be hellers or the mark of a footnote" in finding.message for finding in found.errors)


def test_words_keep_their_positions():
    rows = "Plat¹ za 1.000 dnů   1.854,71   2,50\n" * 3
    cell = read_document(rows.encode()).lines[0].cells[0]
    assert [(cell.text[at:].split()[0], left) for at, left, _ in cell.words] == [
        ("Plat", 0),
        ("za", 30),
        ("1000", 45),
        ("dnů", 75),
    ]


NOTATIONS = {
    "2.700\t1.854,71\t2,700": "2700\t1854,71\t2,700",
    "2,700\t1,854.71\t2.700": "2700\t1854,71\t2,700",
    "a\t2.700,-": "a\t2700,-",
    "a\t2’700.50": "a\t2700,50",
    "a\t2.700\t0.125": "a\t2,700\t0,125",
    "do 1,89\t2,700\t28.30\nnad 1,890\t5.5": "do 1,89\t2700\t28,30\nnad 1,890\t5,5",
    "do 63.000 kWh\t28,30": "do 63000 kWh\t28,30",
    "1.1\tod 1.3.2026 do 31.12. v 22.00, čl. 2.1\t28.30": "1.1\tod 1.3.2026 do 31.12. v 22.00, čl. 2.1\t28,30",
    "2.1\tčl. 3.2\t2.700\t28,30": "2.1\tčl. 3.2\t2700\t28,30",
    "Pokuta je 1.000 Kč.": "Pokuta je 1.000 Kč.",
}


@pytest.mark.parametrize("text", NOTATIONS)
def test_the_figures_decide_the_notation(text):
    assert settled(text) == (NOTATIONS[text], [])


@pytest.mark.parametrize("text", ["a\t2.700\t119", "a\t2,700", "a\t2.700\t1,50\t1.50", "a\t2.700\t1.854.71\t28.3"])
def test_figures_that_do_not_decide_are_named_as_the_cause(text):
    (reason,) = settled(text)[1]
    assert re.match(r'the notation of figures is unclear: .*"2.700" \(line 1\)', reason)


@pytest.mark.parametrize("marks", [".,", ",.", " ,", " ."])
def test_numbers_stored_as_text(marks):
    def edit(sheet):
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, float)):
            cell.value = f"{cell.value:,g}".translate(str.maketrans(",.", marks))

    found = read(workbook(edit))
    assert (found.errors, nets(found)) == ([], nets(read(POWER_NET)))


def test_a_number_is_not_taken_for_text_in_another_notation():
    def edit(sheet):
        sheet["B5"], sheet["C5"], sheet["C5"].number_format = "3,000.00", 3.1, "0.000"

    assert [cell.text for cell in read_document(workbook(edit)).lines[4].cells[1:]] == ["3000,00", "3,100"]


def test_text_and_pdfs_load_no_library_of_another_format():
    script = (
        "import sys; from ingest.read.formats import read_document as read;"
        "read(open('samples/gas.pdf', 'rb').read()); read(b'a');"
        "print({'lxml', 'openpyxl', 'xlrd', 'olefile', 'tinycss2', 'tinyhtml5'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "set()"


def test_the_noise_of_binary_fractions_is_no_part_of_a_price():
    noisy = changed(
        POWER, "60,00 (72,60)", "60,00 (72,59999999999999)", "28,30 (34,24)\n", "28,300000000000004 (34,24)\n"
    )
    found = read(noisy)
    assert (found.errors, nets(found)) == ([], nets(read(POWER)))


def test_a_space_after_each_separator():
    assert nets(read(GAS.replace("\t", "; "))) == nets(read(GAS))
