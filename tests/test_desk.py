"""The desk's guards and its answers to bad input, without a browser."""

import io
import re
import socket
from contextlib import closing

import pytest

import ingest
from ingest.desk.app import create_app
from ingest.desk.guard import Guard
from ingest.desk.work import REQUEST_BYTES
from ingest.store import refusals
from ingest.store.files import Folder
from ingest.store.ledger import find
from tests.lists import GAS, GAS_ID, POWER, POWER_ID, changed, nets
from tests.test_advice import GREEN, words
from tests.test_store import MISPRINTED, edition, snapshot

TOKEN = "the-token"
OWN = {"Origin": "http://localhost"}
EDIT = f"/lists/{POWER_ID}/1/edit"
SIGNED = {"by": "Jana", "reason": "checked"}


@pytest.fixture
def app(out):
    app = create_app(out, ingest.Options(), Guard(token=TOKEN))
    with closing(app.extensions["desk"].previews):
        yield app


@pytest.fixture
def client(app):
    client = app.test_client()
    assert client.get(f"/?token={TOKEN}").status_code == 200
    return client


@pytest.fixture
def held(put, out):
    ingest.ingest(put("a.txt", MISPRINTED), out)
    (error,) = ingest.load(POWER_ID, out).errors
    return {"seen": find(Folder(out), POWER_ID).stamp, "take": f"{error.id} {error.code}"}


def post(client, path, **form):
    """With the stamp that the page has now, unless another is given."""
    seen = re.search('name="seen" value="(.*?)"', client.get(path, follow_redirects=True).text)[1]
    return client.post(path, data={"seen": seen, **form}, headers=OWN)


def verdict(response):
    return words(re.search(r'(?s)id="verdict".*?>(.*?)</p>', response.text)[1])


def test_every_address_needs_the_token(app):
    paths = {re.sub(r"<.*?>", "1", rule.rule) for rule in app.url_map.iter_rules()}
    stranger = app.test_client()
    stranger.set_cookie(Guard(token=TOKEN).cookie, "guess")
    answers = [call(f"{path}?token=žádný", headers=OWN) for path in paths for call in (stranger.get, stranger.post)]
    assert {(each.status_code, "Set-Cookie" in each.headers) for each in answers} == {(403, False)}


def test_the_cookie_is_kept_from_scripts_and_other_sites(app):
    response = app.test_client().get(f"/?token={TOKEN}")
    assert {"HttpOnly", "SameSite=Strict"} <= set(response.headers["Set-Cookie"].split("; "))
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("host", "status"),
    [("127.0.0.1:8000", 200), ("localhost:8000", 200), ("other.example", 403), ("localhost.example:8000", 403)],
)
def test_other_host_names_are_refused(host, status, app):
    assert app.test_client().get(f"/?token={TOKEN}", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {**OWN, "Sec-Fetch-Site": "cross-site"},
        {},
    ],
)
def test_a_post_from_elsewhere_decides_nothing(headers, client, held, out):
    response = client.post(EDIT, data={**held, **SIGNED, "action": "accept"}, headers=headers)
    assert (response.status_code, ingest.lists(out).status.tolist()) == (403, ["held"])


def test_an_upload_over_the_limit_is_refused(client, out):
    response = client.post("/files", data={"files": (io.BytesIO(bytes(REQUEST_BYTES)), "big.pdf")}, headers=OWN)
    assert (response.status_code, "MB can be sent" in response.text, out.exists()) == (413, True, False)


def test_an_upload_keeps_only_the_last_part_of_its_name(client, out):
    files = [(io.BytesIO(POWER.encode()), "../../ceník <b>.txt"), (io.BytesIO(b""), "C:\\mail\\..")]
    text = words(client.post("/files", data={"files": files}, headers=OWN).text)
    assert ("Klid published" in text, "The file is empty" in text) == (True, True)
    assert ingest.lists(out).source_name.tolist() == ["ceník _b_.txt"]


def test_a_source_is_only_ever_a_download(client, put, out):
    (file,) = ingest.ingest(put("page.html", "<html><script>alert(1)</script><p>Dopis</p></html>"), out).files
    response = client.get(f"/documents/{file.sha256}.txt/download?called=page.html")
    assert (response.mimetype, response.headers["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")
    assert response.headers["Content-Disposition"].startswith("attachment")
    assert "<script" not in client.get(f"/documents/{file.sha256}.txt/view").text


def test_a_documents_text_stays_text_on_every_page(client, put, out):
    markup = "<i>x</i>"
    texts = changed(POWER, "Klid ", "") + f"Zelená {markup} (Kč/MWh)\t50,00\t50,00\n", changed(GAS, "Teplo ", "")
    files = [put(f"{number}.txt", text) for number, text in enumerate(texts)]
    one, other = ingest.ingest(files, out, options=ingest.Options(product=markup)).lists
    ingest.correct(other.list_id, out, reason=markup, by=markup, header={"supplier": markup})
    for path in ("/", "/lists?status=", *(f"/lists/{each.list_id}" for each in (one, other))):
        text = client.get(path, follow_redirects=True).text
        assert (markup in text, "&lt;i&gt;x" in text) == (False, True), path


@pytest.mark.parametrize(
    "path",
    [
        "/lists/nothing", f"/lists/{POWER_ID}/0", f"/lists/{POWER_ID}/2/edit", "/lists/..", "/refused/abc",
        "/documents/..%2Fstore.json/download", "/documents/store.json/view", "/changes?old=a&new=b",
    ],
)  # fmt: skip
def test_what_is_not_there_is_not_found(path, client, held):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize(
    ("asked", "heading"), [("cs-CZ,en;q=0.8", "K vyřízení"), ("sk", "K vyřízení"), ("de,en;q=0.5,cs;q=0.1", "To do")]
)
def test_the_language_is_the_browsers_until_one_is_chosen(asked, heading, client):
    headers = {"Accept-Language": asked}
    assert f"<h1>{heading}" in client.get("/", headers=headers).text
    assert "<h1>K vyřízení" in client.get("/language/cs", headers=headers, follow_redirects=True).text


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ({"by": " "}, "needs your name and a reason"),
        ({"reason": ""}, "needs your name and a reason"),
        ({"take": "another finding"}, "1 error is left"),
        ({"valid_from": "31. 2. 2024"}, '"31. 2. 2024" is no date'),
        ({"supplier": ""}, "not left empty"),
        ({"price|D02d energy VT|CZK/MWh": "1e99"}, "is no price"),
        ({"price|D99d tax|CZK/MWh": "1"}, "names no price"),
    ],
)
def test_a_faulty_form_is_explained_and_publishes_nothing(form, said, client, held, out):
    before = snapshot(out)
    response = client.post(EDIT, data={**held, **SIGNED, "action": "accept", **form}, headers=OWN)
    assert (response.status_code, said in verdict(response), snapshot(out)) == (422, True, before)


def test_pages_and_trials_do_not_wait_for_the_nightly_run(client, held, out):
    with Folder(out).locked():
        assert "Klid" in client.get("/").text
        assert "No error remains" in verdict(client.post(EDIT, data=held, headers=OWN))


@pytest.mark.parametrize(
    ("path", "form"),
    [
        (EDIT, {"action": "accept"}),
        (EDIT, {"action": "reject"}),
        (f"/lists/{POWER_ID}/1/teach", {"finding": "1"}),
        (f"/lists/{POWER_ID}/withdraw", {}),
    ],
)
def test_no_decision_is_taken_on_a_stale_view(path, form, client, held, put, out):
    ingest.ingest(put("b.txt", edition(1, 3050)), out)
    before = snapshot(out)
    response = client.post(path, data={**held, **SIGNED, **form}, headers=OWN)
    assert (response.status_code, snapshot(out)) == (409, before)


@pytest.mark.parametrize("decide", [ingest.reject, lambda *given, **more: ingest.enter(*given, prices={}, **more)])
def test_a_refused_file_that_was_decided_on_meanwhile_is_stale(decide, put, out):
    ingest.ingest(put("letter.txt", "Dobrý den"), out)
    (refusal,) = refusals.waiting(Folder(out))
    ingest.reject("letter.txt", out, reason="a letter")
    with pytest.raises(ingest.StaleError):
        decide("letter.txt", out, reason="again", seen=refusal.stamp)


def test_a_held_list_and_a_refused_file_are_rejected(client, held, put, out):
    _, letter = ingest.ingest([put("a.txt", MISPRINTED), put("letter.txt", "Dobrý den")], out).files
    for path in (EDIT, f"/refused/{letter.sha256}"):
        assert post(client, path, action="reject", **SIGNED).status_code == 303
    assert "Nothing waits" in client.get("/").text
    assert "Rejected by Jana" in client.get(f"/lists/{POWER_ID}").text


def test_the_first_page_shows_ages_and_the_last_run(client, put, out, cenik, monkeypatch):
    monkeypatch.setattr(refusals, "now", lambda: "2020-01-01T12:00:00+00:00")
    put("inbox/a.txt", MISPRINTED)
    cenik("watch", put("inbox/letter.txt", "Dobrý den").parent, "--once", "--settle", "0", "--out", out)
    text = words(client.get("/").text)
    assert re.search(r"Klid since today .* letter.txt for \d{4} days .* 0 published, 0 unchanged, 1 held, 1 ref", text)


def test_a_date_filled_in_at_the_desk_does_not_replace_a_list_unasked(client, put, out):
    undated = changed(edition(1, 3050), ", platný od 1. 1. 2024", "")
    _, waiting = ingest.ingest([put("a.txt", POWER), put("b.txt", undated)], out).lists
    path, form = f"/lists/{waiting.list_id}/1/edit", {"valid_from": "1.1.2024", "action": "accept", **SIGNED}
    refused = post(client, path, **form)
    assert (refused.status_code, nets(ingest.load(POWER_ID, out))["D02d energy VT"]) == (422, 3000)
    post(client, path, waive=re.search('name="waive" value="(.*?)"', refused.text)[1], **form)
    assert nets(ingest.load(POWER_ID, out))["D02d energy VT"] == 3050


def test_a_badly_read_gas_list_is_typed_in(client, put, out):
    ingest.ingest(put("a.txt", changed(GAS, "2024", "2026", "1 400,00", "1,40")), out)
    list_id = GAS_ID.replace("2024", "2026")
    typed = {"typed|all|energy|0": "1300", "typed|0-1.89 MWh|energy|0": "1500", "typed|all|supplier_fee|0": "80"}
    path = f"/lists/{list_id}/1/type"
    trial = post(client, path, **typed).text
    assert "the book has only one source for some" in trial
    post(client, path, action="accept", take=re.search('name="take" value="(.*?)"', trial)[1], **typed, **SIGNED)
    published = nets(ingest.load(list_id, out))
    assert [published[f"{band} MWh energy"] for band in ("0-1.89", "1.89-7.56")] == [1500, 1300]


def test_a_sentence_is_taught(client, put, out):
    (waiting,) = ingest.ingest(put("a.txt", POWER + "Za každou MWh přidáváme 40 Kč bez DPH na stromy.\n"), out).lists
    name, seen = waiting.errors[0].id, find(Folder(out), POWER_ID).stamp
    form = {"seen": seen, "finding": name, f"meaning|{name}": "surcharge", **SIGNED}
    assert client.post(f"/lists/{POWER_ID}/1/teach", data=form, headers=OWN).status_code == 303
    assert nets(ingest.load(POWER_ID, out))["D02d surcharge"] == 40


def test_teaching_leaves_other_errors_to_be_settled(client, put, out):
    (waiting,) = ingest.ingest(put("a.txt", MISPRINTED + GREEN), out).lists
    name = next(each.id for each in waiting.errors if each.quote)
    form = {"seen": find(Folder(out), POWER_ID).stamp, "finding": name, f"meaning|{name}": "ignore", **SIGNED}
    response = client.post(f"/lists/{POWER_ID}/1/teach", data=form, headers=OWN, follow_redirects=True)
    assert verdict(response) == "1 error is left to settle."


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ("rate=D02d&breaker=3x25&vt=2,5", "The cheapest of 2 offers is Lípa Energie, s.r.o. – Mír"),
        ("rate=D02d&breaker=3x25&vt=hodně", '"hodně" is no number'),
        ("rate=D02d&breaker=velký&vt=2", "Give the main breaker"),
        ("rate=D57d&breaker=3x25&vt=1&nt=9", "it does not offer the rate D57d"),
    ],
)
def test_offers_are_compared_from_the_form(asked, said, client, put, out):
    ingest.ingest([put("a.txt", POWER), put("b.txt", changed(edition(1, 2900), "Klid", "Mír"))], out)
    assert said in words(client.get(f"/offers?distributor=CEZ&on=1.2.2024&{asked}").text)


def test_a_port_in_use_is_explained(cenik, out):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, printed = cenik("review", "--port", taken.getsockname()[1], "--no-browser", "--out", out)
    assert (status, "cannot listen on 127.0.0.1" in printed) == (2, True)
