"""The review desk as `cenik review` serves it, worked in Chromium by a Czech user."""

import re
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

import ingest
from ingest.store.files import Folder
from ingest.store.ledger import find
from tests.lists import GAS, POWER, POWER_ID, ROOT, SAMPLES, changed, nets
from tests.test_advice import GREEN
from tests.test_language import foreign
from tests.test_store import MISPRINTED, edition

PATIENCE_MS = 60_000
MOST_CLICKS = 10
PHONE = {"width": 360, "height": 740}
READY = "Nezbývá žádná chyba"
COUNT_CLICKS = (
    """addEventListener("pointerdown", () => sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1, true)"""
)

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture
def address(out):
    command = [sys.executable, "-c", "from ingest.cli import main; main()", "review", "--no-browser", "--out", out]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()
    assert server.returncode == 0


@pytest.fixture
def page(browser, address):
    """Every test also shows that no script fails, and that nothing is loaded from elsewhere."""
    context = browser.new_context(locale="cs-CZ", viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(COUNT_CLICKS)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(address.partition("?")[0]) or faults.append(request.url))
    page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def opened(page, address, put, out):
    """Ingests documents, and opens the first thing that waits."""

    def open_first(*documents):
        paths = [put(f"cenik{n}.txt", each) if isinstance(each, str) else each for n, each in enumerate(documents)]
        ingest.ingest(paths, out)
        page.goto(address)
        page.locator(":is(#held, #refused) a.name").first.click()
        page.wait_for_selector("#paper[data-ready]")

    return open_first


def type_into(page, label, text):
    """With a click, as a person would."""
    page.get_by_label(label, exact=True).click()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)


def decide(page, button="Schválit a zveřejnit", notice="Ceník je zveřejněný"):
    type_into(page, "Vaše jméno", "Jana Nováková")
    type_into(page, "Důvod", "Ověřeno")
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator(".notice.good")).to_contain_text(notice)


def verdict(page):
    return expect(page.locator("#bench:not([aria-busy]) #verdict"))


def test_the_held_armex_lists_are_settled_in_ten_clicks_each(corpus, page, address, out):
    result = ingest.ingest(corpus / "dumps" / "armex_spot_business_2022_three_areas.txt", out)
    held = [each.list_id for each in result.lists if each.errors]
    assert len(held) == 2
    page.goto(address)
    for _ in held:
        page.evaluate("sessionStorage.clear()")
        page.locator("#held a.name").first.click()
        page.get_by_text(re.compile("Použít (všechny návrhy|návrh:)")).filter(visible=True).first.click()
        verdict(page).to_contain_text(READY)
        decide(page)
        assert 0 < int(page.evaluate("sessionStorage.clicks")) <= MOST_CLICKS
    expect(page.get_by_text("Nic nečeká")).to_be_visible()
    published = nets(ingest.load(held[1], out))
    assert (published["C55d breaker 3x100"], published["C26d breaker 3x80"], ingest.verify(out).ok) == (
        3615,
        2966,
        True,
    )
    assert [find(Folder(out), each).shown.decisions[0].by for each in held] == ["Jana Nováková"] * 2


def test_an_unknown_row_is_taught_once(opened, page, put, out):
    opened(POWER + GREEN)
    expect(page.locator("#paper .near")).to_contain_text("Zelená energie")
    page.get_by_label("Co to znamená?").select_option(label="Příplatek nebo sleva")
    decide(page, "Zapamatovat", "Význam je uložen")
    expect(page.locator("h1")).to_contain_text("zveřejněný")
    expect(page.locator("#history")).to_contain_text(re.compile("Jana Nováková.*Zelená energie.*Příplatek", re.DOTALL))
    assert nets(ingest.load(POWER_ID, out))["D02d surcharge"] == 50
    assert ingest.ingest(put("next.txt", edition(7, 3100) + GREEN), out).ok
    page.get_by_role("link", name="Slovník").click()
    page.get_by_role("listitem").filter(has_text="Zelená energie").get_by_role("button").click()
    expect(page.get_by_text("Zatím nic")).to_be_visible()
    assert not ingest.ingest(put("last.txt", edition(9, 3200) + GREEN), out).ok


def test_a_dropped_file_that_is_refused_is_published_by_typing(page, address, out):
    page.goto(address)
    letter = "Dobrý den, od března je elektřina za dva devět set, v noci za dva čtyři sta."
    page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "nabídka.txt"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        letter,
    )
    page.get_by_role("link", name="Zadat ceny ručně").click()
    expect(page.locator("#paper")).to_contain_text(letter)
    page.get_by_label("Zákazníci").select_option(label="domácnosti")
    for label, text in (("Dodavatel", "Lípa"), ("Distribuční území", "PREdistribuce"), ("Platí od", "1. 3. 2026")):
        type_into(page, label, text)
    type_into(page, "Pro všechny, Cena za dodávku VT, Kč/MWh", "2 900")
    verdict(page).to_contain_text("Zbývá zadat 18 cen")
    type_into(page, "Pro všechny, Cena za dodávku NT, Kč/MWh", "2400,50")
    type_into(page, "Pro všechny, Stálý plat dodavatele, Kč/měsíc", "99")
    type_into(page, "D01d, cena za dodávku VT", "3100")
    page.get_by_label("Nenabízí: D61d").check()
    verdict(page).to_contain_text(READY)
    expect(page.locator("#bills")).to_contain_text("Byt")
    decide(page)
    expect(page.locator("#refused")).to_have_count(0)
    (list_id,) = ingest.lists(out).list_id
    published = ingest.load(list_id, out)
    prices = {str(price.key): (price.net, price.origin) for price in published.prices}
    assert (published.header.distributor, published.header.valid_from) == ("PRE", date(2026, 3, 1))
    assert [prices[f"{name}"] for name in ("D01d energy VT", "D02d energy VT", "D25d energy NT", "D25d tax")] == [
        (3100, "person"), (2900, "person"), (Decimal("2400.50"), "person"), (Decimal("28.30"), "law"),
    ]  # fmt: skip
    assert (prices["D02d distribution VT"][1], "D61d energy VT" in prices) == ("book", False)


def test_a_finding_and_a_cell_are_marked_on_the_page(opened, page, out):
    opened(SAMPLES / "misprint.pdf")
    prices = {str(price.key): price for price in ingest.load("vetrnik", out).prices}

    def marked_point():
        mark, sheet = (page.locator(each).first.bounding_box() for each in ("#paper mark", "#paper .page"))
        left, top, right, _ = map(float, page.locator(".page").first.get_attribute("data-box").split())
        scale = (right - left) / sheet["width"]
        return left + (mark["x"] - sheet["x"]) * scale, top + (mark["y"] - sheet["y"]) * scale

    for control, name in (
        (page.get_by_label("D25d, Distribuce NT"), "D25d distribution NT"),
        (page.locator(".finding h3"), "D02d breaker 3x25"),
    ):
        control.click()
        assert marked_point() == pytest.approx(prices[name].spot[2:4], abs=2)
        expect(page.locator("#paper mark")).to_be_in_viewport()
    page.wait_for_function("() => document.querySelector('.page img').naturalWidth > 1000")


def test_checks_and_bills_follow_each_edit(opened, page):
    opened(MISPRINTED)
    cell = "D02d, Jistič do 3×25 A"
    type_into(page, cell, "sto")
    verdict(page).to_contain_text("„sto“ není cena")
    expect(page.locator("#paper .marked")).to_have_text("150,00 (191,50)")
    type_into(page, cell, "170")
    expect(page.locator(".finding.open")).to_contain_text("Nesedí cena za jistič")
    expect(page.locator("#bills")).to_contain_text("+290 Kč")  # 20 Kč a month, with VAT
    expect(page.get_by_label(cell)).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_label(cell)).to_have_value("150,00")
    expect(page.locator(".finding.open")).to_contain_text("Nesouhlasí DPH")


def test_a_waiver_is_offered_only_with_its_loss(opened, page, out):
    opened(POWER + GREEN)
    page.get_by_text("Přesto zveřejnit").click()
    expect(page.locator(".waive")).to_contain_text("„Zelená energie (Kč/MWh)“ je vytištěno, ale nebude se účtovat")
    page.get_by_label("Rozumím").check()
    verdict(page).to_contain_text(READY)
    decide(page)
    assert set(ingest.tariffs(out=out).waived) == {"unknown_row"}


def test_a_list_is_settled_by_keyboard_alone(page, address, put, out):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    ingest.ingest(put("a.txt", MISPRINTED), out)
    page.goto(address)
    tab_to("#held a")
    page.keyboard.press("Enter")
    page.wait_for_selector("#paper[data-ready]")
    tab_to("[name=take]")
    page.keyboard.press("Space")
    verdict(page).to_contain_text(READY)
    tab_to(".grid input")
    for key in ["ArrowUp"] * 8 + ["ArrowRight"]:
        page.keyboard.press(key)
    page.keyboard.type("3150\n")
    expect(page.locator("#bills")).to_contain_text("+121 Kč")
    tab_to("[name=by]")
    page.keyboard.type("Jana")
    tab_to("[name=reason]")
    page.keyboard.type("Podle dodavatele\n")
    verdict(page).to_contain_text(READY)
    assert ingest.lists(out).status.tolist() == ["held"], "Enter in a field decides nothing"
    tab_to("[value=accept]")
    page.keyboard.press("Enter")
    expect(page.locator(".notice.good")).to_be_visible()
    assert (nets(ingest.load(POWER_ID, out))["D25d energy VT"], page.evaluate("sessionStorage.clicks")) == (3150, None)


def test_a_decision_on_a_stale_view_is_refused(opened, page, put, out):
    opened(MISPRINTED)
    page.get_by_text("Použít návrh").click()
    verdict(page).to_contain_text(READY)
    ingest.ingest(put("night.txt", edition(1, 3050)), out)
    type_into(page, "Vaše jméno", "Jana")
    type_into(page, "Důvod", "Překlep")
    page.get_by_role("button", name="Schválit").click()
    expect(page.locator("h1")).to_have_text("Mezitím se něco změnilo")
    assert nets(ingest.load(POWER_ID, out))["D02d energy VT"] == 3050
    page.get_by_role("link", name="Zobrazit současný stav").click()
    expect(page.locator("h1")).to_contain_text("překonaný")


def test_a_published_list_is_found_corrected_compared_and_withdrawn(page, address, put, out):
    ingest.ingest([put("a.txt", POWER), put("b.txt", GAS)], out)
    page.goto(address)
    page.get_by_role("link", name="Ceníky", exact=True).click()
    page.get_by_role("searchbox").fill("lipa klid")
    page.keyboard.press("Enter")
    expect(page.locator("#found h2")).to_have_text("1 ceník")
    page.locator("#found a").click()
    page.get_by_role("link", name="Opravit").click()
    type_into(page, "Dodavatel", "Lípa Plus, a.s.")
    type_into(page, "D02d, Stálý plat dodavatele", "110")
    expect(page.locator("#replacing")).to_contain_text("vzrostla 1 cena")
    decide(page, "Zveřejnit opravu")
    page.locator(".notice a").click()
    expect(page.locator("#history")).to_contain_text("Dodavatel: Lípa Energie, s.r.o. → Lípa Plus, a.s.")
    page.get_by_role("link", name="Porovnat").click()
    expect(page.locator(".changes")).to_contain_text("+10,00")
    page.go_back()
    page.get_by_text("Stáhnout z fakturace…").click()
    expect(page.get_by_label("Vaše jméno")).to_have_value("Jana Nováková")
    decide(page, "Stáhnout z fakturace", "Ceník je stažený")
    assert ingest.lists(out).query("list_id == @POWER_ID").status.tolist() == ["replaced", "withdrawn"]


def test_every_page_fits_a_phone_and_speaks_czech(page, address, put, out):
    texts = {"a.txt": MISPRINTED + GREEN, "b.txt": changed(GAS, ", platný od 1. 1. 2024", ""), "c.txt": "Dobrý den"}
    samples = (SAMPLES / name for name in ("electricity.pdf", "electricity_next.pdf", "misprint.pdf"))
    old, new, *_ = ingest.ingest([*samples, *(put(*each) for each in texts.items())], out).lists
    page.set_viewport_size(PHONE)
    page.goto(address)
    waiting = page.eval_on_selector_all(":is(#held, #refused) a", "links => links.map(link => link.pathname)")
    others = [
        "/", "/lists", "/wordings", f"/lists/{new.list_id}", f"/changes?old={old.list_id}&new={new.list_id}",
        f"/lists/{POWER_ID}/1/type", "/offers?distributor=CEZ&rate=D02d&breaker=3x25&vt=2,5&on=1.8.2026", "/nowhere",
    ]  # fmt: skip
    for path in (*others, *waiting):
        page.goto(address.partition("/?")[0] + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
        page.evaluate("document.querySelectorAll('#paper, code').forEach(each => each.remove())")
        assert foreign(page.locator("main").text_content()) == [], path
    page.goto(address)
    page.get_by_role("link", name="Větrník").click()
    page.get_by_text("Použít návrh").click()
    decide(page)


def test_a_web_page_as_a_source_stays_text(opened, page):
    script = "<script>document.title = 'spuštěno'</script><img src=x onerror=\"document.title = 'spuštěno'\">"
    opened(f"<html><body>{script}<p>Dopis &lt;xmp&gt; a nic víc</p></body></html>")
    expect(page.locator("#paper")).to_contain_text("Dopis <xmp> a nic víc")
    with page.expect_download() as download:
        page.get_by_role("link", name="cenik0.txt").click()
    assert (script in download.value.path().read_text(encoding="utf-8"), "spuštěno" in page.title()) == (True, False)
