"""The commands, the Makefile, and the docs that describe them."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import ingest
from benchmarks.generator.samples import SAMPLES as MAKERS
from cenik_schemas.arrow import TARIFF
from cenik_schemas.frames import RULES
from ingest.cli.app import COMMANDS
from ingest.model import WARNINGS
from tests.lists import GAS, POWER, POWER_ID, ROOT, SAMPLES
from tests.test_store import MISPRINTED


def doc(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_check_prints_the_contracts_json_and_writes_nothing(put, cenik, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, printed = cenik("check", put("a", MISPRINTED), "absent", "--json")
    (held,), refused = printed["files"][0]["lists"], printed["files"][1]
    assert (status, held["status"], held["valid_from"], held["valid_to"], held["vat_rate"]) == (
        1,
        "held",
        "2024-01-01",
        None,
        "0.21",
    )
    assert {*held, *held["prices"][0]} == {*TARIFF.names, "status", "findings", "prices"}
    assert (held["findings"][0]["price"]["band_to"], held["findings"][0]["suggestion"]) == ("25", {"gross": "181.50"})
    assert refused == {"path": "absent", "refused": "no such file", "lists": []}
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_list_show_and_bill(put, out, cenik):
    cenik("ingest", put("a", POWER), "--out", out)
    assert re.search(rf"published +{POWER_ID}", cenik("list", "--out", out)[1])
    assert re.search(r"Energy NT +CZK/MWh +2\s400.00", cenik("show", "klid", "--out", out)[1])
    for path in out.glob("lists/*"):
        path.unlink()  # a bill needs the Parquet file alone
    arguments = ["bill", POWER_ID, "--rate", "d02d", "--breaker", "3x25", "--vt", "2,0", "--out", out]
    assert cenik(*arguments, "--json")[1]["gross"] == "17538.47"
    assert re.search(r"With VAT +17\s538.47", cenik(*arguments)[1])


@pytest.mark.parametrize(
    "arguments",
    [
        ["check"],
        ["check", "a", "--reader", "eyes"],
        ["check", "a", "--valid-from", "soon"],
        ["show", "x"],
        ["watch", "absent", "--once"],
    ],
)
def test_a_wrong_call_exits_with_2(arguments, cenik, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cenik(*arguments)[0] == 2


def test_the_line_that_an_unknown_row_prints_teaches_the_wording(put, cenik):
    path = put("a", POWER.replace("Systémové služby", 'Rovnováha "sítě"'))
    message = cenik("check", path, "--json")[1]["files"][0]["lists"][0]["findings"][0]["message"]
    line = message[message.rindex(': "') + 2 :].replace("ignore", "system_services")
    status, printed = cenik("check", path, "--explain", "--wordings", put("own.toml", f"[labels]\n{line}"))
    assert (status, "= system_services [CZK/MWh], 2 values" in printed) == (0, True)
    assert "must be one of" in cenik("check", path, "--wordings", put("bad.toml", '[labels]\na = "b"'))[1]


def test_the_documented_wordings_file_loads(put, cenik):
    own = put("own.toml", re.search(r"```toml\n(.*?)```", doc("docs/wordings.md"), re.DOTALL)[1])
    assert cenik("check", put("a", POWER.replace("Systémové služby", "Rovnováha soustavy")), "--wordings", own)[0] == 0


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_takes_any_file_name(put, tmp_path):
    path = put("ceník 'nový' $HOME `x` (1).txt", GAS)
    command = ["make", "-s", "-o", "install", "ingest", f"FILE={path}", f"OUT={tmp_path / 'vý stup'}", "ARGS=--json"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    assert json.loads(printed)["files"][0]["path"] == str(path)
    assert (tmp_path / "vý stup" / "price_lists.parquet").exists()


def test_help_and_a_quiet_night_load_no_heavy_library(tmp_path, out):
    (tmp_path / "in").mkdir()
    night = ["watch", str(tmp_path / "in"), "--once", "--out", str(out)]
    heavy = "{'pandas', 'pyarrow', 'pypdfium2', 'jinja2'} & set(sys.modules)"
    code = f"import sys; from ingest.cli import run; print(run(['--help']), run({night}), {heavy})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.endswith("0 0 set()\n")


def test_the_walk_through_in_the_docs_runs(cenik, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES, "samples")
    lines = re.findall(r"^cenik (.*?)(?: +# exits with (\d))?$", doc("docs/commands.md"), re.MULTILINE)
    assert len(lines) > 8
    assert [cenik(*shlex.split(line))[0] for line, _ in lines] == [int(status or 0) for _, status in lines]
    scope = {}
    exec(re.search(r"```python\n(.*?)```", doc("docs/python.md"), re.DOTALL)[1], scope)
    assert scope["year"].gross > 0


def test_the_docs_name_every_command_option_finding_column_and_function(cenik):
    options = {option for name in COMMANDS for option in re.findall(r"--[a-z][a-z0-9-]+", cenik(name, "--help")[1])}
    wanted = {
        "docs/commands.md": [f"`{name}" for name in COMMANDS],
        "docs/checks.md": [f"`{code}`" for code in (*dict(RULES), *WARNINGS, "unknown_row", "unread_term", "reissued")],
        "docs/tariffs.md": [f"`{name}`" for name in TARIFF.names],
        "docs/python.md": [f"`{name}" for name in ingest.__all__ if getattr(ingest, name)],
    }
    assert [(page, name) for page, names in wanted.items() for name in names if name not in doc(page)] == []
    manual = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md"))
    assert options - {"--help", *re.findall(r"--[a-z][a-z0-9-]+", manual)} == set()


def test_every_link_in_the_docs_leads_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)]+)\)", doc(page))]

    def exists(page, link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", doc(target), re.MULTILINE) if anchor else []
        anchors = ["", *(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)]
        return target.exists() and anchor in anchors

    assert [(page.name, link) for page, link in links if not exists(page, link)] == []


@pytest.mark.parametrize("name", ["business_dump.txt", "gas_dump.txt"])
def test_the_committed_dumps_are_what_the_script_makes(name):
    assert (SAMPLES / name).read_bytes() == MAKERS[name]().data
