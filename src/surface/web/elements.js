// Plugins' and users' words only ever become text nodes and attribute values, never markup.

const byId = (id) => document.getElementById(id);
const clamp = (position) => Math.min(1, Math.max(0, position));

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Shows the first of `texts`, which are longest first, that the node has room for. */
function showFitting(node, texts) {
  node.textContent = texts[0] ?? "";
  for (let i = 1; i < texts.length && node.scrollWidth > node.clientWidth; ++i) node.textContent = texts[i];
}

