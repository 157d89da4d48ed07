// The transport, the scenes, the learning of controllers, undo and saving; src/surface/web_desk.cpp is the other end.

const KIND_NAMES = {
  absolute: "Knob or pedal", takeover: "Soft takeover", "14-bit": "14 bits", toggle: "Toggle",
  twos_complement: "Encoder (1, 127)", offset: "Encoder (65, 63)", sign_bit: "Encoder (1, 65)",
};
let transport;

function showTransport(now) {
  transport = now;
  byId("transport").hidden = false;
  setPressed(byId("play"), now.rolls);
  setPressed(byId("stop"), !now.rolls);
  setPressed(byId("loop"), now.loops);
  const times = { position: now.position, "loop-start": now.start, "loop-end": now.end };
  for (const [id, seconds] of Object.entries(times)) {
    if (document.activeElement !== byId(id)) byId(id).value = clockOf(seconds, 1);
  }
  byId("bar").textContent = `bar ${now.bar}.${now.beat}`;
  byId("ends").hidden = !now.loops && now.end > now.start;
  byId("song").hidden = !now.length;
  byId("song").style.setProperty("--position", clamp(now.position / now.length));
  byId("song").style.setProperty("--from", now.loops ? clamp(now.start / now.length) : 0);
  byId("song").style.setProperty("--to", now.loops ? clamp(now.end / now.length) : 0);
}

function sceneRow({ name, program }) {
  const act = (caption, verb, deed) => key(caption, () => connection.send(verb, { name }, deed), { "aria-label": `${caption} ${name}` });
  return html("li", {}, html("span", {}, program === null ? name : `${name} · program ${program}`),
    act("Replace", "store", `storing ${name}`), act("Learn", "teach"), act("Remove", "discard", `removing ${name}`));
}

function mappingRow({ source, target, kind }, index, kinds) {
  const choose = (chosen) => connection.send("kind", { index, kind: kinds[chosen] }, `the kind of ${source}`);
  const choices = list(kinds.map((each) => KIND_NAMES[each]), choose, { "aria-label": `Kind of ${source}` });
  choices.selectedIndex = kinds.indexOf(kind);
  return html("li", {}, html("span", {}, `${source} → ${target}`), ...(kind ? [choices] : []),
    key("Remove", () => connection.send("unmap", { index }, `removing ${source}`), { "aria-label": `Remove ${source}` }));
}

function showDesk({ undo, redo, edit, scenes, mappings, kinds, lesson }) {
  byId("undo").disabled = !undo;
  byId("redo").disabled = !redo;
  byId("done").hidden = !edit;
  byId("setup").hidden = byId("learn").hidden = edit;
  byId("scenes").replaceChildren(...scenes.map(({ name, current }) =>
    key(name, () => connection.send("scene", { name }, `the scene ${name}`), { "aria-pressed": current })));
  byId("scene-list").replaceChildren(...scenes.map(sceneRow));
  byId("mapping-list").replaceChildren(...mappings.map((mapping, index) => mappingRow(mapping, index, kinds)));
  byId("lesson").dataset.subject = lesson ?? "";
  showLesson();
}

function showLesson() {
  const { subject } = byId("lesson").dataset;
  byId("lesson").textContent = subject ? `Move the MIDI controller for ${subject}.`
    : isPressed(byId("learn")) ? "Select the control that a MIDI controller should move." : "";
  byId("panel").classList.toggle("learning", isPressed(byId("learn")));
}

function wireTransport() {
  const seek = (time) => connection.send("seek", { time }, "the position");
  const loop = (on, ends = {}) => connection.send("loop", { on, ...ends }, "the loop");
  const typed = {
    position: seek, "loop-start": (start) => loop(transport.loops, { start }), "loop-end": (end) => loop(transport.loops, { end }),
  };
  for (const [id, act] of Object.entries(typed)) {
    let isTyped = false;
    byId(id).addEventListener("focus", () => byId(id).select());
    byId(id).addEventListener("input", () => (isTyped = true));
    byId(id).addEventListener("keydown", ({ key: name }) => {
      if (name !== "Enter" && name !== "Escape") return;
      isTyped = name === "Enter";
      byId(id).blur();
    });
    byId(id).addEventListener("blur", () => {
      if (isTyped) act(byId(id).value);
      isTyped = false;
      showTransport(transport);
    });
  }
  byId("rewind").addEventListener("click", () => seek("0"));
  byId("loop").addEventListener("click", () => loop(!transport.loops));
  byId("song").addEventListener("click", (event) => seek(`${((event.offsetX / byId("song").clientWidth) * transport.length).toFixed(3)}s`));
}

function wireLearning() {
  byId("learn").addEventListener("click", () => {
    const stops = isPressed(byId("learn")) || byId("lesson").dataset.subject;
    setPressed(byId("learn"), !stops);
    if (stops) connection.send("teach");
    showLesson();
  });
  // While it is on, selecting a control chooses it, and moves nothing.
  for (const type of ["pointerdown", "click", "dblclick"]) {
    for (const area of [byId("panel"), byId("plugin")]) {
      area.addEventListener(type, (event) => {
        const control = event.composedPath().find((node) => node.control)?.control;
        if (!isPressed(byId("learn")) || !control?.live) return;
        event.stopPropagation();
        if (type !== "click") return;
        control.send("learn");
        setPressed(byId("learn"), false);
      }, true);
    }
  }
}

function wireDesk() {
  for (const verb of ["play", "stop", "undo", "redo", "save", "done"]) {
    byId(verb).addEventListener("click", () => connection.send(verb, {}, verb));
  }
  byId("fine").addEventListener("click", () => setPressed(byId("fine"), !isPressed(byId("fine"))));
  byId("store").addEventListener("submit", (event) => {
    event.preventDefault();
    const name = byId("scene-name").value, program = byId("scene-program").valueAsNumber;
    connection.send("store", { name, program: Number.isNaN(program) ? null : program }, `storing ${name}`);
    byId("store").reset();
  });
  wireTransport();
  wireLearning();
}

