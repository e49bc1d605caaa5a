// After every edit the form is sent for a trial, and the page takes on the server's answer. Nothing is stored by that.
import { keepOneStop } from "./grid.js";
import { morph } from "./morph.js";

const PAUSE_MS = 700; // in typing, after which the checks run

export function startBench(form) {
  let edits = 0; // an answer to an older state of the form is dropped
  let timer = null;
  let deciding = false;
  const field = (name) => [...form.querySelectorAll("[data-name]")].find((each) => each.dataset.name === name);

  async function check() {
    clearTimeout(timer);
    const asked = ++edits;
    form.setAttribute("aria-busy", "true");
    const answer = await ask(form);
    if (asked !== edits) return;
    const fresh = answer?.getElementById("bench");
    if (fresh) morph(form, fresh);
    else complain(answer?.getElementById("trouble")?.textContent ?? form.dataset.lost);
    form.removeAttribute("aria-busy");
    keepOneStop();
  }

  // A price or a header field is sent only once it has been edited.
  function edited(control) {
    if (control.dataset.name) control.name = control.dataset.name;
  }

  form.addEventListener("input", ({ target }) => {
    if (target.matches("[data-quiet]")) return;
    edited(target);
    edits++;
    form.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(check, PAUSE_MS);
  });
  form.addEventListener("change", ({ target }) => target.matches("[data-quiet]") || check());
  form.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Escape" || !target.matches("[data-name][name]")) return;
    target.removeAttribute("name");
    check();
  });
  form.addEventListener("submit", (event) => {
    if (deciding || !event.submitter?.name) event.preventDefault();
    if (!event.submitter?.name) return check();
    clearTimeout(timer);
    edits++;
    deciding = true; // a second click would be a decision on a stale view
    form.setAttribute("aria-busy", "true");
  });
  form.addEventListener("click", ({ target }) => {
    const finding = target.closest(".finding");
    const price = finding?.dataset.field && field(finding.dataset.field);
    if (finding) {
      form.querySelector("td.chosen")?.classList.remove("chosen");
      price?.parentNode.classList.add("chosen");
    }
    if (target.dataset.edit) field(target.dataset.edit)?.focus();
    if (target.dataset.choose) {
      price.value = target.dataset.choose;
      edited(price);
      check();
    }
    if (target.id === "take-all") {
      for (const box of form.querySelectorAll(".finding.open [name=take]")) box.checked = true;
      check();
    }
  });
  addEventListener("beforeunload", (event) => edits && !deciding && event.preventDefault());
  addEventListener("pageshow", () => {
    deciding = false;
    form.removeAttribute("aria-busy");
  });
}

async function ask(form) {
  try {
    const body = new URLSearchParams(new FormData(form));
    const reply = await fetch(form.getAttribute("action"), { method: "POST", body });
    return new DOMParser().parseFromString(await reply.text(), "text/html");
  } catch {
    return null;
  }
}

function complain(text) {
  Object.assign(document.getElementById("verdict"), { textContent: text, className: "bad" });
}
