// What mouse, fingers and keys do to controls. Each pointer has its own drag, so several fingers can play at once.

const PIXELS_PER_TURN = 200;
const FINE = 0.1;

/** `pixels()` is the drag that covers the whole range. A press without a drag calls `clicked`. */
function makeDraggable(node, control, { pixels, isRotary, clicked }) {
  let drag;
  node.addEventListener("pointerdown", (event) => {
    if (drag || event.button !== 0 || !control.live) return;
    drag = { id: event.pointerId, x: event.clientX, y: event.clientY, position: control.position, distance: 0 };
    node.setPointerCapture(event.pointerId);
    node.classList.add("held");
    control.isHeld = true;
    control.send("touch");
  });
  node.addEventListener("pointermove", (event) => {
    if (event.pointerId !== drag?.id) return;
    const moved = drag.y - event.clientY + (isRotary ? event.clientX - drag.x : 0);
    if (!moved) return;
    const position = drag.position + (moved * (event.shiftKey ? FINE : 1)) / pixels();
    drag.position = control.endless && isRotary ? position - Math.floor(position) : clamp(position);
    Object.assign(drag, { x: event.clientX, y: event.clientY, distance: drag.distance + Math.abs(moved) });
    control.moveTo(drag.position);
  });
  node.addEventListener("lostpointercapture", (event) => {
    if (event.pointerId !== drag?.id) return;
    const wasClick = drag.distance < 3;
    drag = undefined;
    node.classList.remove("held");
    control.isHeld = false;
    control.send("release");
    if (wasClick) clicked?.();
  });
  if (!clicked) node.addEventListener("dblclick", () => control.send("reset"));

  // Only once it has the focus, or scrolling the page would turn whatever passes under the pointer.
  node.addEventListener("wheel", (event) => {
    if (document.activeElement !== node) return;
    event.preventDefault();
    control.send("turn", { by: -Math.sign(event.deltaY || event.deltaX) * (event.shiftKey ? FINE : 1) });
  }, { passive: false });

  node.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !control.live) return;
    const ticks = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (ticks) control.send("turn", { by: ticks * (event.shiftKey ? FINE : 1) });
    else if (event.key === "Home" || event.key === "End") control.moveTo(event.key === "End" ? 1 : 0);
    else if (event.key === "Delete" || event.key === "Backspace") control.send("reset");
    else if (event.key === " " && clicked) clicked();
    else if (event.key === "Enter") control.edit?.();
    else if (/^[\d.+-]$/.test(event.key)) control.edit?.(event.key);
    else return;
    event.preventDefault();
  });
}

function tap(control) {
  control.send("press");
  control.send("release");
}

/** A switch needs to know how long it is held, which a click does not tell. */
function makePressable(node, control) {
  let isDown = false;
  const setDown = (down) => {
    if (down === isDown) return;
    isDown = down;
    node.classList.toggle("down", down);
    control.send(down ? "press" : "release");
  };
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    setDown(true);
  });
  for (const type of ["lostpointercapture", "blur"]) node.addEventListener(type, () => setDown(false));
  for (const type of ["keydown", "keyup"]) {
    node.addEventListener(type, (event) => {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      if (!event.repeat) setDown(type === "keydown");
    });
  }
  node.addEventListener("contextmenu", (event) => isDown && event.preventDefault());
  // A screen reader clicks with neither pointer nor key.
  node.addEventListener("click", (event) => event.detail === 0 && !event.pointerType && tap(control));
}

/** Swaps the value's text for a field, until Enter, Escape or a click elsewhere. */
function editValue(node, control, start) {
  const returnTo = document.activeElement;
  const field = html("input", {
    class: "value", "aria-label": `New value of ${control.label}`, maxlength: 200, enterkeyhint: "done",
    autocomplete: "off", autocapitalize: "off", spellcheck: "false",
  });
  const shown = control.texts[0] ?? "";
  field.value = start ?? shown;
  let isOpen = true;
  const close = (keeps) => {
    if (!isOpen) return;
    isOpen = false;
    if (keeps && field.value.trim() && field.value !== shown) control.send("type", { text: field.value });
    field.replaceWith(node);
  };
  field.addEventListener("blur", () => close(true));
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    close(event.key === "Enter");
    returnTo.focus();
  });
  node.replaceWith(field);
  field.focus();
  if (start === undefined) field.select();
}

