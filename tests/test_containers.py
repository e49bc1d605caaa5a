"""Archives and e-mails."""

import base64
import struct
import subprocess
import sys
import zipfile
import zlib
from email.message import EmailMessage

import pytest

import ingest
from ingest import limits
from ingest.errors import RefusedError
from ingest.read.containers import unpack
from ingest.read.kinds import kind_of
from tests.compound import compound, outlook
from tests.lists import GAS, GAS_ID, POWER, POWER_ID, ROOT, SAMPLES, nets, read
from tests.office import zipped
from tests.test_store import MISPRINTED

PDF = (SAMPLES / "gas.pdf").read_bytes()


def mail(text="Dobrý den, ceník je v příloze.", files=None, html=None, **options):
    message = EmailMessage()
    message["From"], message["Subject"] = "Buk Energie s.r.o. <ceny@buk-energie.example>", "Ceník"
    message.set_content(text, **options)
    if html:
        message.add_alternative(html, subtype="html")
    for name, content in (files or {}).items():
        kind = {} if isinstance(content, EmailMessage) else {"maintype": "application", "subtype": "octet-stream"}
        message.add_attachment(content, filename=name, **kind)
    return message


def in_directory(archive, offset, value):
    """The archive with a field of its first entry overwritten."""
    at = archive.index(b"PK\x01\x02") + offset
    return archive[:at] + value + archive[at + len(value) :]


def encrypted(archive):
    return in_directory(archive, 8, b"\1")


def contents(data):
    return {member.path: member.refused or member.data for member in unpack(data)}


def test_nested_members_are_flattened_in_order():
    inner = mail(files={"ceníky.zip": zipped({"b.pdf": PDF, "a/a.txt": GAS})})
    outer = mail(files={"pošta.eml": inner, "znovu.eml": bytes(inner)})
    leaves = [("ceníky.zip/b.pdf", PDF), ("ceníky.zip/a/a.txt", GAS.encode())]
    expected = [(f"{name}/{path}", data) for name in ("pošta.eml", "znovu.eml") for path, data in leaves]
    assert list(contents(bytes(outer)).items()) == expected


def test_an_outlook_message_gives_its_text_and_attachments():
    data = compound(outlook(GAS, {"ceník.pdf": PDF, "Fwd": outlook("Viz příloha", {"a.zip": zipped({"b": "1"})})}))
    assert (kind_of(data), contents(data)) == ("msg", {"body.txt": GAS.encode(), "ceník.pdf": PDF, "Fwd/a.zip/b": b"1"})


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_every_method_of_packing(method):
    assert contents(zipped({"a.pdf": PDF}, method)) == {"a.pdf": PDF}


def test_a_stored_workbook_does_not_make_its_archive_one():
    book = zipped({"xl/workbook.xml": "<workbook/>"})
    assert contents(zipped({"a.xlsx": book}, zipfile.ZIP_STORED)) == {"a.xlsx": book}


@pytest.mark.parametrize("encoding", ["utf-8", "cp852", "cp1250"])
def test_names_in_an_undeclared_encoding(encoding):
    name = "Ceník elektřiny, žlutý.txt"
    blank = "x" * len(name.encode(encoding))
    assert list(contents(zipped({blank: "1"}).replace(blank.encode(), name.encode(encoding)))) == [name]


def test_a_name_repeated_in_unicode():
    entry = zipfile.ZipInfo("cen_k.txt")
    entry.extra = struct.pack("<HHBI", 0x7075, 15, 1, zlib.crc32(b"cen_k.txt")) + "ceník.txt".encode()
    assert list(contents(zipped({entry: "1"}))) == ["ceník.txt"]


def test_names_are_harmless_and_distinct():
    names = ["../../a.txt", "/a.txt", "C:\\b\\c\x1b\n.txt", "..", "d/", "__MACOSX/._a.txt", "d/Thumbs.db"]
    assert list(contents(zipped(dict.fromkeys(names, "1")))) == ["a.txt", "a (2).txt", "b/c .txt", "_"]


def test_a_bad_member_stops_nothing():
    files = {"crc.txt": "1", "cut.zip": zipped({"a": GAS})[:99], "key.zip": encrypted(zipped({"a": "1"})), "b": "2"}
    assert contents(in_directory(zipped(files), 16, bytes(4))) == {
        "crc.txt": "the file is damaged or cut short",
        "cut.zip": "the file is damaged or cut short",
        "key.zip": "the archive is encrypted; unpack it with its password first",
        "b": b"2",
    }


BODIES = {
    "plain": mail(POWER),
    "quoted-printable": mail(POWER, charset="iso-8859-2", cte="quoted-printable"),
    "base64": mail(POWER, charset="windows-1250", cte="base64"),
    "quoted": mail("".join(f"> > {line}\n" for line in POWER.splitlines())),
    "flowed": mail(POWER.replace("Jistič ", "Jistič \n"), params={"format": "flowed"}),
    "html": mail(POWER, html="<table><tr><td>" + POWER.replace("\t", "<td>").replace("\n", "<tr><td>")),
    "under headers": mail(f"Od: Buk Energie s.r.o.\nOdesláno: 5. 3. 2024\nPředmět: Ceník plynu\n\n{POWER}"),
    "forwarded": mail(files={"a.eml": mail(POWER)}),
}


@pytest.mark.parametrize("form", BODIES)
def test_a_list_in_the_text_of_a_mail(form):
    (member,) = unpack(bytes(BODIES[form]))
    found = read(member.data)
    assert (found.status, found.list_id, nets(found)) == ("ok", POWER_ID, nets(read(POWER)))


def test_a_forwarded_message_in_base64():
    head = b"From: a@example.com\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    (member,) = unpack(head + base64.encodebytes(bytes(mail(GAS))))
    assert (member.path, read(member.data).list_id) == ("message.eml/body.txt", GAS_ID)


QUOTED_HEADERS = [
    "",
    "From: Buk Energie s.r.o. <ceny@buk-energie.cz>\nDate: 5. 3. 2024\nTo: a@example.com\n\n",
    "Předmět:\tCeník Buk Energie s.r.o.\nOd:\tceny@buk-energie.cz\nKomu:\ta@example.com\n\n",
    "Dne 5. 3. 2024 v 9:10 Buk Energie s.r.o. <ceny@buk-energie.cz> napsal(a):\n",
]


@pytest.mark.parametrize("quoted", QUOTED_HEADERS)
def test_the_sender_is_not_the_supplier(quoted):
    (member,) = unpack(bytes(mail("Posílám dál.\n" + quoted + GAS.replace("Dodavatel: Lípa Energie, s.r.o.\n", ""))))
    assert read(member.data).header.supplier is None


def test_a_list_that_opens_with_labels_is_no_mail():
    assert kind_of(b"Dodavatel: Buk\nDate: 1. 1. 2026\n\nCeny") == "txt"


BAD = {
    "encrypted": (encrypted(zipped({"a.pdf": PDF})), "the archive is encrypted"),
    "half an archive": (zipped({"a.pdf": PDF})[:500], "cut short"),
    "half a mail": (bytes(mail(files={"a.txt": POWER.encode()}))[:-200], "cut short"),
    "half of Outlook's": (compound(outlook(GAS, {"a.pdf": PDF}))[:-900], "cut short"),
    "empty": (zipped({}), "is empty"),
    "sealed": (b"From: a@example.com\nContent-Type: application/pkcs7-mime\n\nMIAG", "encrypted"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_container_is_refused_with_its_reason(name):
    data, reason = BAD[name]
    with pytest.raises(RefusedError, match=reason):
        unpack(data)


def nested(depth, wrap, content=b"1"):
    return wrap({"a": nested(depth - 1, wrap, content)}) if depth else content


def test_the_limits_themselves_are_allowed():
    assert len(unpack(nested(limits.NESTING, zipped))) == 1
    assert len(unpack(zipped({str(n): "1" for n in range(limits.MEMBERS)}))) == limits.MEMBERS


def understated(method):
    return in_directory(zipped({"a": bytes(CAP_BYTES)}, method), 24, struct.pack("<I", 9))


CAP_BYTES, CAP_SECONDS = 150_000_000, 10
CAPPED = f"""
import resource, sys
from ingest.errors import RefusedError
from ingest.read.containers import unpack
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + {CAP_BYTES},) * 2)
resource.setrlimit(resource.RLIMIT_CPU, ({CAP_SECONDS},) * 2)
try:
    print(unpack(sys.stdin.buffer.read())[0].refused)
except RefusedError as error:
    print(error)
"""
BOMBS = {
    "large": (lambda: in_directory(zipped({"a": "1"}), 24, struct.pack("<I", 2**31)), "bytes unpacked from one"),
    "large in all": (lambda: zipped(dict.fromkeys("abc", zipped({"a": bytes(40_000_000)}))), "bytes unpacked"),
    "understated": (lambda: understated(zipfile.ZIP_DEFLATED), "damaged"),
    "understated in bzip2": (lambda: understated(zipfile.ZIP_BZIP2), "damaged"),
    "many": (lambda: zipped(dict.fromkeys("abcdef", zipped({str(n): "" for n in range(99)}))), "files in an archive"),
    "many folders": (lambda: zipped({f"{n}/": "" for n in range(limits.ENTRIES + 1)}), "entries"),
    "many parts": (lambda: b"From: a\nContent-Type: multipart/mixed; boundary=-\n\n" + b"---\n\n1\n" * 10**6, "parts"),
    "deep": (lambda: nested(limits.NESTING + 1, zipped), "within one another"),
    "deep mail": (lambda: b"From: a\nContent-Type: message/rfc822\n\n" * 5000, "within one another"),
    "deep mixed": (lambda: bytes(nested(4, lambda files: mail(files=files), nested(2, zipped))), "within one another"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused_under_a_cap_on_memory_and_time(name):
    make, reason = BOMBS[name]
    done = subprocess.run([sys.executable, "-c", CAPPED], input=make(), capture_output=True, cwd=ROOT, check=True)
    assert reason in done.stdout.decode()


def test_each_member_is_a_source_and_one_that_is_no_list_stops_nothing(put, out, cenik):
    files = {"ceníky.zip": zipped({"plyn.txt": GAS, "podpis.txt": "S pozdravem"}), "proud.txt": MISPRINTED.encode()}
    status, printed = cenik("ingest", put("pošta.eml", bytes(mail(files=files))), "--out", out, "--json")
    (file,) = printed["files"]
    gas, power = file["lists"]
    assert (status, file["refused"], gas["action"], power["action"]) == (1, None, "published", "held")
    assert {each["path"]: bool(each["refused"]) for each in file["members"]} == {
        "ceníky.zip/plyn.txt": False,
        "ceníky.zip/podpis.txt": True,
        "proud.txt": False,
    }
    assert power["findings"][0]["location"].startswith("proud.txt")
    assert {GAS.encode(), MISPRINTED.encode()} <= {path.read_bytes() for path in (out / "sources").iterdir()}
    assert ingest.verify(out).ok
