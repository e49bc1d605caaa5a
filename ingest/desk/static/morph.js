// Makes an element's content like another's in place, so that focus, scrolling and open details stay as they are.
const READERS_OWN = new Set(["open", "tabindex"]);

export function morph(old, fresh) {
  let at = old.firstChild;
  for (const node of [...fresh.childNodes]) {
    const match = counterpart(at, node);
    if (!match) {
      old.insertBefore(node, at);
      continue;
    }
    while (at !== match) at = remove(at);
    update(match, node);
    at = match.nextSibling;
  }
  while (at) at = remove(at);
}

const identity = (node) => node.id || node.dataset?.key || "";

// An element with an identity is looked for further on; any other node has to be the next one.
function counterpart(at, node) {
  for (; at; at = identity(node) ? at.nextSibling : null) {
    if (at.nodeName === node.nodeName && identity(at) === identity(node)) return at;
  }
  return null;
}

function remove(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function update(old, fresh) {
  if (!(old instanceof Element)) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  // What is typed here needs no trial, so it may be newer than the answer.
  if (old.matches("[data-quiet]") && old.name === fresh.name) return;
  const { value, checked } = fresh;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const wanted = fresh.getAttribute(name);
    if (READERS_OWN.has(name) || wanted === old.getAttribute(name)) continue;
    if (wanted === null) old.removeAttribute(name);
    else old.setAttribute(name, wanted);
  }
  morph(old, fresh);
  if (!old.matches("input, select")) return;
  if (old.value !== value) old.value = value;
  old.checked = checked;
}
