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

/** Gives the view's cells as elements. `adopt` makes a control of each description. */
function cellsOf(cells, adopt) {
  const hasGroups = cells.some((cell) => cell.group);
  return cells.map(({ group, face, controls }, i) => {
    const own = controls.map(adopt);
    const isFirst = cells[i - 1]?.group !== group, isLast = cells[i + 1]?.group !== group;
    const classes = `group ${group && "named"} ${isFirst ? "first" : ""} ${isLast ? "last" : ""}`;
    const heading = hasGroups && html("div", { class: classes, title: group }, isFirst ? group : "");
    const node = cellOf(own, own.find((control) => control.index === face), heading);
    return group ? filled(node, { role: "group", "aria-label": group }, []) : node;
  });
}

/** The cells of a row have headings, titles and controls of one height, so that their values line up. */
function alignRows(nodes) {
  const shown = nodes.filter((node) => node.matches(".cell") && node.offsetParent);
  const columns = getComputedStyle(byId("panel")).gridTemplateColumns.split(" ").length;
  const parts = [];
  for (let first = 0; first < shown.length; first += columns) {
    const row = shown.slice(first, first + columns);
    const isTall = row.some((node) => node.querySelector(".primary .fader"));
    for (const node of row) node.classList.toggle("tall", isTall);
    for (const part of [".group", ".title"]) parts.push(row.flatMap((node) => node.querySelector(`:scope > ${part}`) ?? []));
  }
  for (const node of parts.flat()) node.style.minHeight = "";
  const heights = parts.map((row) => Math.max(...row.map((node) => node.offsetHeight)));
  parts.forEach((row, i) => row.forEach((node) => (node.style.minHeight = `${heights[i]}px`)));
}

