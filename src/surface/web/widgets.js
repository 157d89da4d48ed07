// Each of these makes the element for a control, and keeps it showing the control's reading.

const RING_LEDS = 25;
const METER_LEDS = 16;
const SWEEP = 280;

/** Which of `count` LEDs are lit. A meter at rest is dark; a ring always shows where it is. */
function isLit(style, position, index, count, isMeter) {
  const last = count - 1, at = Math.round(position * last), centre = last / 2;
  if (style === "singleDot") return index === at;
  if (style === "spread") return Math.abs(index - centre) <= Math.round(position * centre) + (centre % 1);
  if (style === "boostCut") return index >= Math.min(at, Math.ceil(centre)) && index <= Math.max(at, Math.floor(centre));
  if (style === "wrapRight") return index >= at;
  return isMeter ? index < Math.round(position * count) : index <= at;
}

function showLeds(leds, control, isMeter) {
  control.painters.push(() => {
    leds.forEach((led, i) => led.classList.toggle("on", isLit(control.led, control.position, i, leds.length, isMeter)));
  });
}

function ranged(role, className, control, ...children) {
  const isSlider = role === "slider";
  const node = html("div", {
    class: className, role, "aria-label": control.label, "aria-valuemin": 0, "aria-valuemax": 1,
    "data-parameter": control.id, "data-function": control.function, tabindex: isSlider ? 0 : undefined,
    "aria-disabled": isSlider && !control.live ? true : undefined,
  }, ...children);
  node.control = control;
  control.painters.push(() => {
    node.setAttribute("aria-valuenow", control.position.toFixed(4));
    node.setAttribute("aria-valuetext", control.texts[0] ?? "");
    node.style.setProperty("--position", control.position);
  });
  return node;
}

function knob(control, ring = control, push = undefined) {
  const count = ring.detents > 0 && ring.detents < 12 ? ring.detents + 1 : RING_LEDS;
  const sweep = control.endless ? 360 - 360 / count : SWEEP;
  const angle = (position) => (position - 0.5) * sweep;
  const leds = Array.from({ length: count }, (_, i) =>
    svg("line", { y1: -45, y2: -39.5, transform: `rotate(${angle(i / (count - 1))})` }));
  const cap = html("div", { class: "cap" }, html("i"));
  const node = ranged("slider", "knob", control, svg("svg", { viewBox: "-50 -50 100 100", "aria-hidden": true }, ...leds), cap);
  showLeds(leds, ring, false);
  control.painters.push(() => cap.style.setProperty("--angle", `${angle(control.position)}deg`));
  const pixels = () => PIXELS_PER_TURN * (control.turns || 1);
  makeDraggable(node, control, { pixels, isRotary: true, clicked: push && (() => tap(push)) });
  return node;
}

/** The style sheet stands it up or lays it down. */
function fader(control) {
  const thumb = html("div", { class: "thumb" });
  const node = ranged("slider", "fader", control, thumb);
  const isUpright = () => node.clientHeight > node.clientWidth;
  const pixels = () => isUpright() ? node.clientHeight - thumb.clientHeight : Math.max(node.clientWidth - thumb.clientWidth, 120);
  makeDraggable(node, control, { pixels, isUpright });
  return node;
}

function meter(control) {
  const leds = Array.from({ length: control.detents === 1 ? 1 : METER_LEDS }, () => html("i"));
  if (leds.length === 1) control.led = "wrapLeft";
  showLeds(leds, control, true);
  return ranged("meter", leds.length === 1 ? "meter single" : "meter", control, ...leds);
}

function pad(control, hasCaption) {
  const isToggle = control.switch === "latch" || (control.switch.endsWith("Looped") && control.detents <= 1);
  const node = html("button", {
    class: "key pad", role: isToggle ? "switch" : undefined, "aria-label": control.label, "data-parameter": control.id,
    "data-function": control.function, "aria-disabled": control.live ? undefined : true,
  });
  node.control = control;
  const sign = isToggle ? "" : { pushInc: "+", pushDec: "−", pushIncLooped: "↻", pushDecLooped: "↺" }[control.switch] ?? "";
  control.painters.push(() => {
    const isOn = control.position > 0 && !sign, text = control.texts[0] ?? "";
    node.classList.toggle("lit", isOn);
    node.setAttribute(isToggle ? "aria-checked" : "aria-description", isToggle ? isOn : text);
    node.textContent = !hasCaption ? sign : sign ? `${control.title} ${sign} ${text}` : control.title;
  });
  makePressable(node, control);
  return node;
}

function link(control, hasCaption) {
  const node = html("button", { class: "key pad link", role: "link", "aria-label": control.label }, hasCaption ? `${control.label} →` : "→");
  node.addEventListener("click", () => control.send("press"));
  return node;
}

const title = (control) => html("div", { class: "title", title: control.name ?? control.label }, control.title);

function choice(control) {
  const node = list(control.choices, (index) => control.send("choose", { index }), { "aria-label": `Choose ${control.label}` });
  const text = html("span", { "aria-hidden": true });
  control.painters.push(() => {
    node.selectedIndex = control.choice;
    text.textContent = control.texts[0] ?? "";
  });
  // A list shows one line of its own, so it lies unseen over a text that wraps.
  return html("div", { class: "value choice" }, text, node);
}

function value(control) {
  const isTyped = control.live && !control.choices;
  const node = control.choices ? choice(control) : html(isTyped ? "button" : "div", { class: "value" });
  node.control = control;
  control.painters.push(() => {
    if (!control.choices) node.textContent = control.texts[0] ?? "";
    node.dataset.automation = control.automation;
    node.title = ["", "Automated", "Playing automation", "Recording", "Overriding automation"][control.automation];
    if (isTyped) node.setAttribute("aria-label", `${control.texts[0] ?? ""}: type a value for ${control.label}`);
  });
  if (control.live) control.edit = (start) => editValue(node, control, start);
  if (isTyped) node.addEventListener("click", () => control.edit());
  return node;
}

