// Lays out a cell: its title, its main controls side by side, its value, and any further controls below.

function widgetFor(control, hasCaption) {
  if (control.type === "link") return link(control, hasCaption);
  if (control.type === "switch" || control.type === "switchKnob") return pad(control, hasCaption);
  if (control.type === "fader") return fader(control);
  if (control.type === "LED") return meter(control);
  return control.type === "display" ? "" : knob(control);
}

function extra(control) {
  const isKey = ["link", "switch", "switchKnob"].includes(control.type);
  const parts = isKey ? [widgetFor(control, true)] : [title(control), widgetFor(control), value(control)];
  return html("div", { class: "extra" }, ...parts);
}

function cellOf(controls, face, heading) {
  const node = html("div", { class: "cell" }, ...(heading ? [heading] : []));
  const withRole = (role) => controls.find((control) => control.role === role);
  if (!face) {
    node.classList.add("gap");
    return node;
  }
  let primary = ["knob", "fader", "meter"].map(withRole).filter(Boolean);
  if (!primary.length) primary = controls.filter((control) => control.type !== "display").slice(0, 1);
  if (!primary.includes(face) && face.type !== "display") primary = [face];
  const widgets = primary.map((control) =>
    control.role === "knob" ? knob(control, withRole("ring"), withRole("switchKnob")) : widgetFor(control, false));

  // A display that shows the main control's parameter, or none, leaves the value to that control.
  const showsPrimary = face.id === undefined || face.id === primary[0]?.id;
  const valued = showsPrimary ? primary[0] : face;
  node.append(title(face), html("div", { class: "primary" }, ...widgets));
  if (valued?.id !== undefined) node.append(value(valued));
  for (const control of primary) {
    if (control.id !== valued.id) node.append(html("div", { class: "extra" }, title(control), value(control)));
  }
  const isShown = (control) => control === face || primary.includes(control) || control.role === "ring";
  const isBlank = (control) => control.type === "display" && control.id === undefined;
  node.append(...controls.filter((control) => !isShown(control) && !isBlank(control)).map(extra));
  return node;
}

/** Gives the view's cells as elements, and its controls by index. */
function buildView(view, connection) {
  const all = [];
  const hasGroups = view.cells.some((cell) => cell.group);
  const nodes = view.cells.map(({ group, face, controls }, i) => {
    const own = controls.map((description) => (all[description.index] = new Control(description, view.serial, connection)));
    const isFirst = view.cells[i - 1]?.group !== group, isLast = view.cells[i + 1]?.group !== group;
    const classes = `group ${group && "named"} ${isFirst ? "first" : ""} ${isLast ? "last" : ""}`;
    const node = cellOf(own, all[face], hasGroups && html("div", { class: classes, title: group }, isFirst ? group : ""));
    return group ? filled(node, { role: "group", "aria-label": group }, []) : node;
  });
  return { nodes, controls: all };
}

/** A row with a fader is as tall as that all along, so that its values line up. */
function alignRows(nodes) {
  const shown = nodes.filter((node) => node.offsetParent);
  const columns = getComputedStyle(byId("panel")).gridTemplateColumns.split(" ").length;
  for (let first = 0; first < shown.length; first += columns) {
    const row = shown.slice(first, first + columns);
    const isTall = row.some((node) => node.querySelector(".primary .fader"));
    for (const node of row) node.classList.toggle("tall", isTall);
  }
}

