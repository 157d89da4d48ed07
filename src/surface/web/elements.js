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

/** A button that calls `act`. */
function key(caption, act, attributes = {}) {
  const node = html("button", { class: "key", ...attributes }, caption);
  node.addEventListener("click", act);
  return node;
}

/** A list that calls `act` with the index that was chosen. */
function list(texts, act, attributes) {
  const node = html("select", attributes);
  for (const text of texts) node.append(html("option", {}, text));
  node.addEventListener("change", () => act(node.selectedIndex));
  return node;
}

const isPressed = (node) => node.getAttribute("aria-pressed") === "true";
const setPressed = (node, isOn) => node.setAttribute("aria-pressed", isOn);

function clockOf(seconds, digits = 0) {
  const scale = 10 ** digits, rest = (Math.floor(seconds * scale + 1e-6) % (60 * scale)) / scale;
  return `${Math.floor(seconds / 60)}:${rest < 10 ? "0" : ""}${rest.toFixed(digits)}`;
}

