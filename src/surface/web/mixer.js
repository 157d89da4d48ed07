// The tracks of a project, and the bar above a plugin's page.

const METER_FLOOR = -60;

function levelBar(label) {
  return html("div", { role: "meter", "aria-valuemin": METER_FLOOR, "aria-valuemax": 0, "aria-label": label });
}

function showLevel(bar, decibels) {
  const level = clamp(1 - decibels / METER_FLOOR);
  bar.style.setProperty("--level", `${100 * level}%`);
  bar.setAttribute("aria-valuenow", Math.round(METER_FLOOR * (1 - level)));
}

/** One that cannot be moved says why when it is tried. */
function explained(node, control) {
  if (control.fixed) node.addEventListener("click", () => showError(control.fixed));
  return filled(node, { title: control.fixed || undefined }, []);
}

function sliderRow(control, caption = control.title) {
  const row = html("div", { class: "row" }, html("span", {}, caption), fader(control), value(control));
  return explained(row, control);
}

const toggle = (control) => explained(pad(control, true), control);

function insertRows({ name, page, loaded, bypass, mix }, adopt) {
  const opens = page === undefined ? html("span", {}, loaded ? name : `${name} (not loaded)`)
    : key(name, () => turnPage("open", { page }), { class: "key link" });
  const rows = [html("div", { class: "head" }, opens, toggle(adopt(bypass)))];
  const share = adopt(mix);
  return html("div", { class: "insert" }, ...rows, ...(share.live ? [sliderRow(share)] : []));
}

/** The master is the first of `tracks`, and is shown last. */
function tracksOf(tracks, adopt) {
  const nodes = tracks.map(({ name, gain, pan, mute, solo, sends, inserts }, index) => {
    const switches = [mute, solo].map(adopt).filter((control) => control.live).map(toggle);
    const bars = ["left", "right"].map((side) => levelBar(`${name} ${side}, dB`));
    return html("section", { class: index ? "track" : "track master", "aria-label": name, "data-track": index },
      html("div", { class: "head" }, html("h2", {}, name), ...switches),
      html("div", { class: "levels" }, ...bars),
      sliderRow(adopt(gain)), sliderRow(adopt(pan)),
      ...sends.map((send) => sliderRow(adopt(send), `→ ${send.title}`)),
      ...inserts.map((insert) => insertRows(insert, adopt)));
  });
  return [...nodes.slice(1), nodes[0]];
}

function showTrackLevels(levels) {
  for (const track of byId("panel").querySelectorAll(".track")) {
    track.querySelectorAll(".levels div").forEach((bar, side) => showLevel(bar, levels[2 * track.dataset.track + side]));
  }
}

function pluginBar({ name, owner, programs, bypass, mix }, serial, adopt) {
  const choose = (index) => connection.send("program", { view: serial, index }, `the program ${programs[index]}`);
  const [switched, share] = [bypass, mix].map(adopt);
  return [
    ...(owner ? [html("h2", {}, owner)] : []),
    ...(programs ? [html("label", {}, "Program", list(programs, choose, { id: "programs", "aria-label": `${name} program` }))] : []),
    ...(share.live ? [sliderRow(share), toggle(switched)] : []),
  ];
}

