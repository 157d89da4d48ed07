// What mouse, fingers and keys do to controls. Each pointer has its own drag, so several fingers can play at once.

const PIXELS_PER_TURN = 200;
const FINE = 0.1;
// A finger that has gone this far has shown whether it scrolls.
const SLOP_PIXELS = 10;

const fineness = (event) => (event.shiftKey || isPressed(byId("fine")) ? FINE : 1);

/** `pixels()` is the drag that covers the whole range. A press without a drag calls `clicked`. A finger moves a control
 *  only sideways, since up and down it scrolls. */
function makeDraggable(node, control, { pixels, isRotary, isUpright, clicked }) {
  let drag;
  const grab = () => {
    Object.assign(drag, { holds: true, position: control.position });
    node.classList.add("held");
    control.isHeld = true;
    control.send("touch");
  };
  node.addEventListener("pointerdown", (event) => {
    if (drag || event.button !== 0 || !control.live) return;
    drag = { id: event.pointerId, x: event.clientX, y: event.clientY, distance: 0, isFinger: event.pointerType !== "mouse" };
    node.setPointerCapture(event.pointerId);
    if (!drag.isFinger) grab();
  });
  node.addEventListener("pointermove", (event) => {
    if (event.pointerId !== drag?.id || drag.scrolls) return;
    const right = event.clientX - drag.x, up = drag.y - event.clientY;
    if (!drag.holds) {
      if (Math.hypot(right, up) < SLOP_PIXELS) return;
      if ((drag.scrolls = Math.abs(right) < 2 * Math.abs(up))) return;
      grab();
    }
    const moved = drag.isFinger ? right : isRotary ? up + right : isUpright?.() ? up : right;
    Object.assign(drag, { x: event.clientX, y: event.clientY, distance: drag.distance + Math.abs(moved) });
    if (!moved) return;
    const position = drag.position + (moved * fineness(event)) / pixels();
    drag.position = control.endless && isRotary ? position - Math.floor(position) : clamp(position);
    control.moveTo(drag.position);
  });
  node.addEventListener("pointercancel", (event) => event.pointerId === drag?.id && (drag.scrolls = true));
  node.addEventListener("lostpointercapture", (event) => {
    if (event.pointerId !== drag?.id) return;
    const { holds, scrolls, distance } = drag;
    drag = undefined;
    node.classList.remove("held");
    control.isHeld = false;
    if (holds) control.send("release");
    if (distance < 3 && !scrolls) clicked?.();
  });
  if (!clicked) node.addEventListener("dblclick", () => control.send("reset"));

  // Only with Alt, or scrolling the page would turn whatever passes under the pointer.
  node.addEventListener("wheel", (event) => {
    if (!event.altKey) return;
    event.preventDefault();
    control.send("turn", { by: -Math.sign(event.deltaY || event.deltaX) * fineness(event) });
  }, { passive: false });

  node.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !control.live) return;
    const ticks = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (ticks) control.send("turn", { by: ticks * fineness(event) });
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

/** A switch needs to know how long it is held, which a click does not tell. A finger may have come to scroll, so it
 *  works a switch as it lifts, or one that springs back once it has rested. */
function makePressable(node, control) {
  const REST_MILLISECONDS = 200;
  let isDown = false, finger;
  const setDown = (down) => {
    clearTimeout(finger?.timer);
    finger = undefined;
    if (down === isDown) return;
    isDown = down;
    node.classList.toggle("down", down);
    control.send(down ? "press" : "release");
  };
  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    if (event.pointerType === "mouse") return setDown(true);
    finger = { x: event.clientX, y: event.clientY, timer: control.switch === "push" && setTimeout(setDown, REST_MILLISECONDS, true) };
  });
  node.addEventListener("pointermove", (event) => {
    if (finger && Math.hypot(event.clientX - finger.x, event.clientY - finger.y) >= SLOP_PIXELS) setDown(false);
  });
  node.addEventListener("pointerup", () => finger && setDown(true));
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
  field.value = start ?? control.texts[0] ?? "";
  let isOpen = true, isTyped = start !== undefined;
  const close = (keeps) => {
    if (!isOpen) return;
    isOpen = false;
    if (keeps && field.value.trim()) control.send("type", { text: field.value });
    field.replaceWith(node);
  };
  field.addEventListener("input", () => (isTyped = true));
  field.addEventListener("blur", () => close(isTyped));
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

