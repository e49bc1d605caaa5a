"""Workbooks and Word files of the invented list, full of what a person does not see.

`python -m tests.office` has LibreOffice save them again in tests/files, in the formats that no library here writes.
Those files are also seeds for fuzzing.
"""

import io
import subprocess
import tempfile
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font

from tests.compound import compound, outlook
from tests.lists import GAS, POWER, POWER_HEAD, power_rows

FILES = Path(__file__).parent / "files"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TITLE, SUPPLIER, AREA = POWER_HEAD.splitlines()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode("utf-8", "replace") for name in archive.namelist()}


def links(**targets):
    each = (f'<Relationship Id="{kind}" Type="{RELATIONS}/{kind}" Target="{to}"/>' for kind, to in targets.items())
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'


def workbook(edit=None):
    """The head is in rows 1 to 3, the rates in row 4, and the supplier's fee in B7 and C7."""
    book = openpyxl.Workbook()
    for line in POWER_HEAD.splitlines():
        book.active.append([line])
    for row in power_rows(gross=False):
        book.active.append([float(cell.replace(",", ".")) if cell[0].isdigit() else cell for cell in row])
    if edit:
        edit(book.active)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def with_text_box(data, text, row):
    files, sheet = parts(data), "xl/worksheets/sheet1.xml"
    corner = "<col>{}</col><colOff>0</colOff><row>{}</row><rowOff>0</rowOff>".format
    space = "http://schemas.openxmlformats.org/drawingml/2006"
    files["xl/drawings/drawing1.xml"] = (
        f'<wsDr xmlns="{space}/spreadsheetDrawing" xmlns:a="{space}/main"><twoCellAnchor>'
        f"<from>{corner(1, row)}</from><to>{corner(2, row + 1)}</to><sp>"
        '<nvSpPr><cNvPr id="2" name="Box"/><cNvSpPr txBox="1"/></nvSpPr><spPr><a:prstGeom prst="rect"/></spPr>'
        f"<txBody><a:bodyPr/><a:p><a:r><a:t>{text}</a:t></a:r></a:p></txBody></sp><clientData/></twoCellAnchor></wsDr>"
    )
    files["xl/worksheets/_rels/sheet1.xml.rels"] = links(drawing="../drawings/drawing1.xml")
    files[sheet] = files[sheet].replace("</worksheet>", f'<drawing xmlns:r="{RELATIONS}" r:id="drawing"/></worksheet>')
    return zipped(files)


def _disguise(sheet):
    sheet["A1"], sheet["A2"], sheet["A3"] = None, None, date(2024, 1, 1)
    sheet["A3"].number_format = f'"{AREA.partition("1.")[0]}"mm/dd/yy'
    sheet.oddHeader.center.text = SUPPLIER
    sheet.oddFooter.right.text = "Strana &P, tisk &D"
    sheet["B5"] = CellRichText(
        TextBlock(InlineFont(strike=True), "3 500"), "3 000", TextBlock(InlineFont(vertAlign="superscript"), "1")
    )
    sheet["C5"], sheet["C5"].number_format = 3100.004, "#,###.00"
    sheet["B6"], sheet["B6"].number_format = 0, '0.00;-0.00;"-"'
    sheet["B9"], sheet["B9"].number_format = 77, ";;;"
    sheet["C6"].number_format = '#,##0.00\\ "Kč"'
    sheet.merge_cells("B7:C7")
    sheet["B24"] = CellRichText("28", TextBlock(InlineFont(vertAlign="superscript"), "30"))
    sheet["D4"], sheet["D5"], sheet.column_dimensions["D"].hidden = "D26d", 900, True
    for row, font in ((25, Font()), (26, Font(strike=True)), (27, Font(color="FFFFFF"))):
        for column, value in enumerate(["Silová elektřina VT", 900, 900], 1):
            sheet.cell(row, column, value).font = font
    sheet.row_dimensions[25].hidden = True
    old = sheet.parent.copy_worksheet(sheet)
    old["B5"], old.sheet_state = 900, "hidden"


def disguised_workbook():
    """Shows the plain list."""
    return with_text_box(workbook(_disguise), TITLE, 0)


def doubtful_workbook():
    """Has a formula that fails, a rule that strikes out, and a price laid over a cell."""

    def edit(sheet):
        sheet["B23"] = "=1/0"
        sheet.conditional_formatting.add(
            "B7", CellIsRule(operator="greaterThan", formula=["50"], font=Font(strike=True))
        )

    return with_text_box(workbook(edit), "2 900,00", 4)


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(content):
    return f"<w:p>{content if content.startswith('<') else run(content)}</w:p>"


def cell(content, look=""):
    return content if content.startswith("<w:tc>") else f"<w:tc><w:tcPr>{look}</w:tcPr>{paragraph(content)}</w:tc>"


def table(rows):
    body = (row if isinstance(row, str) else f"<w:tr>{''.join(map(cell, row))}</w:tr>" for row in rows)
    grid = '<w:gridCol w:w="3000"/>' * len(rows[0])
    return f"<w:tbl><w:tblPr/><w:tblGrid>{grid}</w:tblGrid>{''.join(body)}</w:tbl>"


def word(body, header="", note=""):
    spaces = f'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{RELATIONS}"'
    spaces += ' xmlns:v="urn:schemas-microsoft-com:vml"'
    section = '<w:sectPr><w:headerReference w:type="default" r:id="header"/></w:sectPr>'
    styles = '<w:style w:type="character" w:styleId="A"><w:name w:val="A"/><w:rPr><w:vanish/></w:rPr></w:style>'
    styles += '<w:style w:type="character" w:styleId="B"><w:name w:val="B"/><w:basedOn w:val="A"/></w:style>'
    media = "application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"
    return zipped(
        {
            "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/word/document.xml" ContentType="{media}"/></Types>',
            "_rels/.rels": links(officeDocument="word/document.xml"),
            "word/_rels/document.xml.rels": links(header="header.xml", styles="styles.xml", footnotes="notes.xml"),
            "word/document.xml": f"<w:document {spaces}><w:body>{body}<w:p/>{section}</w:body></w:document>",
            "word/header.xml": f"<w:hdr {spaces}>{paragraph(header)}</w:hdr>",
            "word/styles.xml": f"<w:styles {spaces}>{styles}</w:styles>",
            "word/notes.xml": f'<w:footnotes {spaces}><w:footnote w:id="2">{paragraph(note)}</w:footnote>'
            "</w:footnotes>",
        }
    )


def disguised_word():
    """Shows the plain list."""
    rows, raised, change = power_rows(gross=False), '<w:vertAlign w:val="superscript"/>', 'w:id="1" w:author="A"'
    deleted = f"<w:del {change}><w:r><w:delText>3500</w:delText></w:r></w:del>"
    rows[1][1] = f'{deleted}<w:ins {change}>{run("3000")}</w:ins><w:r><w:footnoteReference w:id="2"/></w:r>'
    rows[1][2] = run("9", "<w:vanish/>") + run("8", "<w:strike/>") + run("7", '<w:rStyle w:val="B"/>') + run("3100")
    rows[2][2] = f"<w:sdt><w:sdtContent>{run('24')}{run('00', '<w:b/>')}</w:sdtContent></w:sdt>{run('1', raised)}"
    rows[3][1:] = [cell("100,00", '<w:gridSpan w:val="2"/>')]
    rows[4][1] = f"<w:tc>{table([['2000,00']])}<w:p/></w:tc>"
    rows[4][2] = run("1", '<w:color w:val="FFFFFF"/>') + run("2200")
    rows[-1][1] = run("28") + run("30", raised)
    removed = "".join(cell(deleted.replace("3500", text)) for text in ("Silová elektřina VT", "900", "900"))
    rows.append(f"<w:tr><w:trPr><w:del {change}/></w:trPr>{removed}</w:tr>")
    shape = f'<v:rect style="width:400pt;height:30pt"><v:textbox><w:txbxContent>{paragraph(TITLE)}</w:txbxContent>'
    box = paragraph(f"<w:r><w:pict>{shape}</v:textbox></v:rect></w:pict></w:r>")
    framed = table([[f"<w:tc>{table(rows)}<w:p/></w:tc>"]])
    return word(box + framed, header=SUPPLIER, note=AREA)


def main():
    (FILES / "message.msg").write_bytes(compound(outlook(GAS, {"a.zip": zipped({"a.txt": POWER})})))
    made = {"disguised.xlsx": disguised_workbook(), "doubtful.xlsx": doubtful_workbook()}
    for name, data in (made | {"disguised.docx": disguised_word()}).items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_bytes(data)
            for kind in ("xlsx", "xls", "ods") if name in made else ("docx", "odt"):
                command = ["soffice", "--headless", "--convert-to", kind, "--outdir", FILES, Path(folder, name)]
                subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
