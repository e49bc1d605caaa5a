"""Web pages are read as a browser shows them."""

import pytest

from ingest.errors import RefusedError
from ingest.read.formats import read_document
from tests.lists import POWER, POWER_HEAD, nets, power_rows, read

NETS = nets(read(POWER))
HEAD = "<p>" + POWER_HEAD.replace("\n", "<p>") + "</p>"


def texts(page):
    return [[cell.text for cell in line.cells] for line in read_document(f"<html>{page}".encode()).lines]


HIDING = [
    "/* keys */ .k {display: none}",
    "div > .k:first-child, ::-moz-thing {display: none}",
    "[data-x^=a] {visibility: hidden}",
    "#i {display: none} div .k {display: inline}",
    ".k {display: none !important} #i {display: inline}",
    "@media screen and (min-width: 48em) {.k {display: none}}",
    "@media not print {.k {display: none}}",
    "@media print, (600px <= width) {.k {display: none}}",
    "@supports (display: grid) {.k {opacity: 0}}",
    ".k {display: none} @layer base {#i {display: inline}}",
    "div {.k {display: none}}",
    ":root {--d: none} .k {display: var(--d)}",
    ".k {text-decoration: red line-through} b {text-decoration: none}",
    ".k {font: 0/0 a} b {font-size: 2em}",
    ".k {color: #fff}",
    ".k {color: transparent}",
    ".k {position: absolute; left: -9999px}",
    ".k {position: absolute; clip: rect(0, 0, 0, 0)}",
    ".k {display: inline-block; max-height: 0; overflow: hidden}",
]
SHOWING = [
    ".k {display: none} .k.on {display: inline}",
    ".k {display: none} .k {display: inline}",
    "/* .k {display: none} */",
    "p .k, .k:hover, .K {display: none}",
    "@media print {.k {display: none}}",
    "@media (max-width: 600px) {.k {display: none}}",
    ".k {visibility: hidden} b {visibility: visible}",
    ".k {font-size: 0} b {font-size: 1rem}",
    ".k {opacity: 0.5; max-height: 0}",
    "div {background: navy; color: white}",
    "div {background: url(a.png); color: white}",
]


@pytest.mark.parametrize(("sheet", "shown"), [(each, "89") for each in HIDING] + [(each, "189") for each in SHOWING])
def test_the_cascade(sheet, shown):
    assert texts(f'<style>{sheet}</style><div><span id=i class="k on" data-x=ab><b>1</b></span>89</div>') == [[shown]]


PIECES = {
    '<style>i {display: none}</style><i style="display: inline">1</i>89': "189",
    '<style>i {display: none !important}</style><i style="display: inline">1</i>89': "89",
    "<style media=print>i {display: none}</style><i>1</i>89": "189",
    '<style>i::before {content: "-"} i::after {content: attr(u)}</style><i u=" Kč">50</i>': "-50 Kč",
    "8<!-- 1 -->9<template>1</template><script>1</script>": "89",
    "<s>1<b>0</s>89</b>": "89",
    "<input value=89><input type=hidden value=1>": "89",
    "<select><option>79<option selected>89</select>": "89",
    "<link rel=stylesheet href=a.css><i class=d-none>1</i>89": "89",
    "89<sup><a href=#n>12</a></sup>": "89",
    "89<a href=#n>[1]</a>": "89",
    "89<sup>1)</sup> Kč": "89 Kč",
    "89<sup>1, 2</sup>": "89",
    "89<sup>3, 4</sup>": "89",
    "89<sup>90</sup> Kč": "89,90 Kč",
    "89<sup>,90</sup>": "89,90",
    "89,<sup>10</sup>": "89,10",
    "89<sup>90 Kč</sup>": "89,90 Kč",
    "89<small>90</small> (108<sub>78</sub>)": "89,90 (108,78)",
    "89<sup>90 1)</sup>": "89,90",
    "<b>89</b><a href=#n>1</a>": "89",
    '89<i style="position: relative; top: -.4em">90</i>': "89,90",
    "Kč/m<sup>3</sup>, CO<sub>2</sub>": "Kč/m3, CO2",
}


@pytest.mark.parametrize("page", PIECES)
def test_pieces_of_a_figure(page):
    assert texts(page) == [[PIECES[page]]]


def test_a_figure_that_depends_on_an_absent_style_sheet_is_doubted():
    document = read_document(b"<html><link rel=stylesheet href=a.css>\n<p>89<span class=c>90</span>")
    assert "on line 2 is made of pieces" in document.unread[0]


@pytest.mark.parametrize("page", ["12<small>9</small>", "1<small>29</small>"])
def test_digits_of_another_size_are_doubted(page):
    assert "differ in size" in read_document(f"<p>{page}".encode()).unread[0]


def rows(row="<tr>{}</tr>", cell="<td>{}</td>", source=None):
    return "".join(row.format("".join(map(cell.format, cells))) for cells in source or power_rows())


ALL = power_rows()
LAYOUTS = {
    "nested in a frame": f"<table><tr><td>Menu<td><table>{rows()}</table></table>",
    "pairs in tables": f"<table>{rows().replace('<td>100,00 (121,00)', '<td><table><td>100,00<td>(121,00)</table>')}",
    "foot first": f"<table><tfoot>{rows(source=ALL[1:])}</tfoot><thead>{rows(source=ALL[:1])}</thead></table>",
    "hidden cells": f"<table>{rows(cell='<td hidden>1<td>{}')}</table>",
    "collapsed column": f"<table><col style=visibility:collapse>{rows(row='<tr><td>77{}')}</table>",
    "css table": f"<div style=display:table>{rows('<p style=display:table-row>{}', '<i class=c>{}</i>')}</div>",
    "flex": rows("<div style=display:flex>{}</div>", "<div>{}</div>"),
    "floats": rows("<div>{}</div>", "<div style=float:left>{}</div>"),
    "grid": f'<div style="display:grid; grid-template-columns: 2fr repeat(2, 1fr)">{rows("{}", "<p>{}")}</div>',
    "preformatted": "<pre>" + "".join(f"{a:<50}{b:>20}{c:>20}\n" for a, b, c in ALL),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    found = read(f"<style>.c {{display: table-cell}}</style>{HEAD}{LAYOUTS[name]}")
    assert (found.errors, nets(found)) == ([], NETS)


def test_a_merged_cell_ends_with_its_group_of_rows():
    lines = read_document(b"<table><thead><tr><td rowspan=9>a<td>b</thead>\n<tr><td>c<td>d").lines
    assert (lines[1].place, [cell.name for cell in lines[1].cells]) == ("line 2, row 2", ["cell 1", "cell 2"])


@pytest.mark.parametrize("page", ["<div>" * 5000, "<style>" + "a{" * 5000], ids=["elements", "rules"])
def test_endless_nesting_is_refused(page):
    with pytest.raises(RefusedError, match="within one another"):
        texts(page)
