// Shows the document, and marks in it the place of whatever is chosen: a finding or a price.
const ZOOM = { least: 0.5, most: 5 };
const LEGIBLE_SCALE = 1.5; // pixels to a point; a page is enlarged to this when a spot is first marked on it

export async function startDocument(paper) {
  const reply = await fetch(paper.dataset.source);
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  paper.replaceChildren(...(reply.ok ? page.body.childNodes : page.querySelectorAll("#trouble")));

  let chosen = null;
  const choose = (event) => {
    const thing = event.target.closest("[data-place], [data-spot]");
    if (thing) mark(paper, (chosen = thing).dataset);
  };
  document.addEventListener("click", choose);
  document.addEventListener("focusin", choose);
  for (const button of document.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => {
      zoom(paper, Number(button.dataset.zoom));
      if (chosen) centre(paper, paper.querySelector(".marked"));
    });
  }
  chosen = document.activeElement.closest("[data-place]") ?? document.querySelector(".finding[data-place]");
  if (chosen) mark(paper, chosen.dataset);
  paper.dataset.ready = "";
}

function zoom(paper, factor) {
  const wanted = Number(getComputedStyle(paper).getPropertyValue("--zoom")) * factor;
  paper.style.setProperty("--zoom", Math.min(Math.max(wanted, ZOOM.least), ZOOM.most));
}

function mark(paper, { spot, place, figure }) {
  unmark(paper);
  const target = (spot && markSpot(paper, spot)) || (place && markPlace(paper, place, figure));
  if (!target) return;
  target.classList.add("marked");
  centre(paper, target);
}

function unmark(paper) {
  for (const old of paper.querySelectorAll("mark")) {
    const parent = old.parentNode;
    old.replaceWith(...old.childNodes);
    parent.normalize();
  }
  for (const old of paper.querySelectorAll(".marked, .near")) old.classList.remove("marked", "near");
}

// `spot` is "page left top right bottom", in the points of the page's box.
function markSpot(paper, spot) {
  const [number, left, top, right, bottom] = spot.split(" ").map(Number);
  const page = paper.querySelector(`[data-page="${number}"]`);
  if (!page) return null;
  const [x0, y0, x1, y1] = page.dataset.box.split(" ").map(Number);
  const across = (points) => `${(100 * points) / (x1 - x0)}%`;
  const down = (points) => `${(100 * points) / (y1 - y0)}%`;
  const frame = page.appendChild(document.createElement("mark"));
  frame.className = "marked";
  Object.assign(frame.style, {
    left: across(left - x0), top: down(top - y0), width: across(right - left), height: down(bottom - top),
  });
  const scale = page.clientWidth / (x1 - x0);
  const untouched = !paper.style.getPropertyValue("--zoom");
  if (untouched && scale && scale < LEGIBLE_SCALE) zoom(paper, LEGIBLE_SCALE / scale);
  return frame;
}

// `place` is such as "line 37, row 8, cell 7, C27d", perhaps after the name of an archive's member and a colon.
function markPlace(paper, place, figure) {
  const parts = `, ${place.replaceAll(": ", ", ")}, `;
  const position = (name) => parts.indexOf(`, ${name}, `);
  const rows = [...paper.querySelectorAll("[data-row]")].filter((row) => position(row.dataset.row) >= 0);
  const [row] = rows.sort((one, other) => position(one.dataset.row) - position(other.dataset.row));
  if (!row) return null;
  row.classList.add("near");
  const cell = [...row.querySelectorAll("[data-cell]")].find((each) => position(each.dataset.cell) >= 0);
  return cell ?? (figure && markFigure(row, figure)) ?? row;
}

// A figure that the row has more than once stays unmarked: the wrong one would mislead.
function markFigure(row, figure) {
  const [whole, fraction = ""] = figure.replace("-", "").split(".");
  const decimals = fraction.replace(/0+$/, "");
  const tail = decimals ? `[,.]${decimals}0*` : "(?:[,.]0+)?";
  const pattern = new RegExp(`(?<![\\d,.])${[...whole].join("[\\s.]?")}${tail}(?![,.]?\\d)`, "g");
  const texts = [...row.querySelectorAll("td, td div")].map((each) => each.firstChild).filter((node) => node?.data);
  const found = texts.flatMap((node) => [...node.data.matchAll(pattern)].map((match) => [node, match]));
  if (found.length !== 1) return null;
  const [[node, match]] = found;
  const range = new Range();
  range.setStart(node, match.index);
  range.setEnd(node, match.index + match[0].length);
  const frame = document.createElement("mark");
  range.surroundContents(frame);
  return frame;
}

// Only the document moves; `scrollIntoView` would move the page around it too.
function centre(paper, target) {
  if (!target) return;
  const [outer, inner] = [paper, target].map((each) => each.getBoundingClientRect());
  const offset = (start, size) => inner[start] - outer[start] - Math.max(outer[size] - inner[size], 0) / 2;
  const inSight = inner.left >= outer.left && inner.right <= outer.right;
  paper.scrollBy({ top: offset("top", "height"), left: inSight ? 0 : offset("left", "width") });
}
