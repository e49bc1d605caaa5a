// A table of prices is one stop for the Tab key, and the arrows move within it.
const CONTROL = "input, button";
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export function startGrids() {
  keepOneStop();
  document.addEventListener("focusin", ({ target }) => {
    if (!target.closest(".grid:not(.typed)")) return;
    for (const other of target.closest(".grid").querySelectorAll("[tabindex='0']")) other.tabIndex = -1;
    target.tabIndex = 0;
    target.select?.();
  });
  document.addEventListener("keydown", (event) => {
    const cell = event.target.closest(".grid td");
    const step = STEPS[event.key];
    if (!cell || !step || event.shiftKey || movesCaret(event.target, step[1])) return;
    event.preventDefault();
    neighbour(cell, step)?.focus();
  });
}

export function keepOneStop() {
  for (const grid of document.querySelectorAll(".grid:not(.typed):not(:has([tabindex='0']))")) {
    const first = grid.querySelector(`.faulty :is(${CONTROL})`) ?? grid.querySelector(CONTROL);
    if (first) first.tabIndex = 0;
  }
}

function movesCaret({ selectionStart: start, selectionEnd: end, value }, sideways) {
  if (!sideways || typeof start !== "number" || end - start === value.length) return false;
  return sideways < 0 ? start > 0 : end < value.length;
}

function neighbour(cell, [down, across]) {
  const rows = cell.closest("table").rows;
  const next = rows[cell.parentNode.rowIndex + down]?.cells[cell.cellIndex + across];
  return next && (next.querySelector(CONTROL) ?? neighbour(next, [down, across]));
}
