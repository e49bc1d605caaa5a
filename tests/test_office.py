"""Workbooks and word-processor files are read as their programs display them."""

import io
from datetime import date

import pytest
import xlwt
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font

from ingest.errors import RefusedError
from ingest.read.formats import read_document
from ingest.read.office.number_formats import show_date, show_number, show_text
from tests import office
from tests.lists import POWER, POWER_HEAD, POWER_ID, changed, nets, power_rows, read
from tests.office import FILES, cell, paragraph, parts, run, table, word, workbook, zipped

NETS = nets(read(POWER))


def texts(data):
    return [[each.text for each in line.cells] for line in read_document(data).lines]


def reasons(data):
    found = read(data)
    assert found.status == "held"
    return " | ".join(finding.message for finding in found.errors)


def sheet_of(rows):
    """An ODS file with these rows."""
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    body = f"<office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet>"
    content = f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


DISGUISED = {
    "xlsx": office.disguised_workbook(),
    "docx": office.disguised_word(),
    **{f"LibreOffice's {path.suffix}": path.read_bytes() for path in sorted(FILES.glob("disguised.*"))},
}


@pytest.mark.parametrize("name", DISGUISED)
def test_only_what_is_displayed_is_read(name):
    found = read(DISGUISED[name])
    assert (found.errors, found.list_id, nets(found)) == ([], POWER_ID, NETS)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_what_cannot_be_read_with_certainty_holds_the_list(kind):
    found = reasons((FILES / f"doubtful.{kind}").read_bytes())
    assert "a formula ends in an error in sheet Sheet, B23" in found
    assert "conditional formatting may strike out, hide or change what is in sheet Sheet, B7" in found
    assert 'a text box with "2 900,00" lies over the cells' in found


def test_a_formula_without_a_result_holds_the_list():
    unsaved = workbook(lambda sheet: sheet.cell(22, 2, "=490+5"))
    files = parts(unsaved)
    files["xl/worksheets/sheet1.xml"] = changed(files["xl/worksheets/sheet1.xml"], "</f><v></v>", "</f><v>0</v>")
    old, stream = xlwt.Workbook(), io.BytesIO()
    sheet = old.add_sheet("Sheet")
    for row, cells in enumerate([[line] for line in POWER_HEAD.splitlines()] + power_rows()):
        for column, text in enumerate(cells):
            sheet.write(row, column, xlwt.Formula("490+5") if (row, column) == (21, 1) else text)
    old.save(stream)
    for data in (unsaved, zipped(files), stream.getvalue()):
        assert "a formula has no saved result in sheet Sheet, B22" in reasons(data)
    open_sheet = sheet_of('<table:table-row><table:table-cell table:formula="of:=1"/></table:table-row>')
    assert "no saved result" in read_document(open_sheet).unread[0]


def test_a_conditional_rule_that_is_not_met_is_harmless():
    rule = CellIsRule(operator="equal", formula=["0"], font=Font(color="FFFFFF"))
    assert read(workbook(lambda sheet: sheet.conditional_formatting.add("B5:C24", rule))).errors == []


def test_strict_open_xml():
    usual, strict = "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"
    assert nets(read(zipped({name: xml.replace(usual, strict) for name, xml in parts(workbook()).items()}))) == NETS


def test_a_merged_cell_shows_while_a_part_of_it_does():
    def edit(sheet):
        sheet.insert_cols(2)
        sheet["B7"], sheet.column_dimensions["B"].hidden = 100, True
        sheet.merge_cells("B7:D7")

    assert nets(read(workbook(edit))) == NETS


def test_a_finding_names_the_cell_as_the_workbook_does():
    def edit(sheet):
        sheet.insert_rows(1)
        sheet.insert_cols(1)
        sheet.row_dimensions[1].hidden = sheet.column_dimensions["A"].hidden = True

    assert "sheet Sheet, cell C6" in read(workbook(edit)).prices[0].location


NUMBERS = [
    (1340.5, "#,###.00", "1340,50"),
    (0.5, "#.##", "0,5"),
    (89, "0.##", "89"),
    (0, "#,###", ""),
    (1.005, "0.00", "1,01"),
    (751.8099999999999, "General", "751,81"),
    (2700, "General", "2700"),
    (1e-05, "General", "0,00001"),
    (2700, "@", "2700"),
    (2700, "0.0,", "2,7"),
    (2700, "#\\ ##0.00", "2700,00"),
    (89.9, "0.00\\ [$Kč-405]", "89,90"),
    (89.9, "[$Kč-405]\\ 0.00", "89,90"),
    (89.9, "0.00\\ [$€-1]", "89,90 €"),
    (89.9, '0.00" Kč/měsíc"', "89,90 Kč/měsíc"),
    (89, '0",-"', "89,-"),
    (25, '"do 3x"0" A"', "do 3x25 A"),
    (0.21, "0%", "21%"),
    (-50, "0.00;(0.00)", "-50,00"),
    (-50, "0.00;[Red]0.00", "-50,00"),
    (-50, '_-* #,##0.00\\ "Kč"_-;\\-* #,##0.00\\ "Kč"_-', "-50,00"),
    (0, '_-* #,##0.00\\ "Kč"_-;\\-* #,##0.00\\ "Kč"_-;_-* "-"??\\ "Kč"_-;_-@_-', "-"),
    (0, '0.00;-0.00;"zdarma"', "zdarma"),
    (0, "0.00;-0.00;", ""),
    (89, ";;;", ""),
    (5, "[<10]0.000;0", "5,000"),
    (50.4, "[<10]0.000;0", "50"),
    (1.5, "# ?/?", "1,5"),
    (1500, "0.00E+00", "1500"),
    (46082, '"Platí od "d/m/yyyy', "Platí od 1. 3. 2026"),
    (46082, "[$-405]mmmm\\ yyyy;@", "1. 3. 2026"),
    (0.25, "h:mm", "6:00"),
]


@pytest.mark.parametrize(("value", "code", "shown"), NUMBERS)
def test_number_formats(value, code, shown):
    assert show_number(value, code) == shown


def test_formats_of_text_and_dates():
    assert [show_text("D02d", code) for code in ("0.00", '"Sazba "@', ";;;")] == ["D02d", "Sazba D02d", ""]
    assert show_date(date(2026, 3, 1), "General") == "1. 3. 2026"


def test_word_cells_merged_downwards_and_rows_that_start_late():
    merged = [cell("100", '<w:vMerge w:val="restart"/>'), cell("stale", "<w:vMerge/>")]
    late = f'<w:tr><w:trPr><w:gridBefore w:val="2"/></w:trPr>{cell("3")}</w:tr>'
    lines = read_document(word(table([["a", merged[0], "1"], ["b", merged[1], "2"], late]))).lines
    assert [[(each.text, each.name) for each in line.cells[-1:]] for line in lines] == [[(n, "cell 3")] for n in "123"]
    assert (lines[0].cells[1].down, len(lines[1].cells)) == ((lines[0].cells[0].top, lines[1].cells[0].bottom), 2)


def test_word_columns_made_with_tabs():
    lines = (paragraph("<w:r><w:tab/></w:r>".join(map(run, line.split("\t")))) for line in POWER.splitlines())
    assert nets(read(word("".join(lines)))) == NETS


def test_white_text_on_a_shaded_cell_is_seen():
    white = run("Sazba", '<w:color w:val="FFFFFF"/>')
    assert texts(word(table([[cell(white, '<w:shd w:val="clear" w:fill="003366"/>'), white]]))) == [["Sazba"]]


def test_an_embedded_workbook_holds_the_list():
    embedded = '<w:r><w:object><o:OLEObject xmlns:o="urn:o" ProgID="Excel.Sheet.12"/></w:object></w:r>'
    assert "embedded file" in reasons(word("".join(map(paragraph, [*POWER.splitlines(), embedded]))))


def test_entities_are_not_expanded():
    files = parts(word(paragraph("a&b;c")))
    files["word/document.xml"] = '<!DOCTYPE d [<!ENTITY b "b">]>' + files["word/document.xml"]
    assert texts(zipped(files)) == [["ac"]]


REPEATED = '<table:table-row table:number-rows-repeated="999999"><table:table-cell table:number-columns-repeated="9999"'
BAD = {
    "repeated cells": (sheet_of(f"{REPEATED}><text:p>1</text:p></table:table-cell></table:table-row>"), "cells"),
    "encrypted": (zipped(parts(sheet_of("")) | {"META-INF/manifest.xml": "<encryption-data/>"}), "password"),
    **{name: (data[: len(data) // 2], "damaged") for name, data in DISGUISED.items() if "Libre" in name},
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_with_its_reason(name):
    data, reason = BAD[name]
    with pytest.raises(RefusedError, match=reason):
        read_document(data)
