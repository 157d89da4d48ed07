// The strip that shows the last half minute of the recording.

const INKS = ["#ffb03a", "#8fe6ff", "#58dd8a", "#ff8fc7", "#ffe14d", "#b9a2ff"];

function showRecording({ file, mode, seconds, span, count, lanes }) {
  byId("recording").hidden = false;
  byId("tape-clock").textContent = `● REC ${clockOf(seconds)}`;
  byId("tape-file").textContent = `${file}, ${mode} mode${count ? "" : ": move a control to record it"}`;

  const start = Math.max(0, seconds - span);
  const x = (time) => ((time - start) / span) * 1000;
  const marks = [], names = [];
  for (let time = Math.ceil(start / 5) * 5; time < start + span; time += 5) {
    marks.push(svg("line", { x1: x(time), x2: x(time), y1: -10, y2: 110 }));
  }
  lanes.forEach(({ name, points }, lane) => {
    const ink = INKS[lane % INKS.length], corners = [];
    points.push(Math.max(seconds, points.at(-2)), points.at(-1));
    for (let i = 0; i < points.length; i += 2) corners.push(`${x(points[i])},${100 - 100 * points[i + 1]}`);
    marks.push(svg("polyline", { points: corners.join(" "), stroke: ink }));
    names.push(html("li", {}, name));
    names.at(-1).style.color = ink;
  });
  if (count > lanes.length) names.push(html("li", {}, `and ${count - lanes.length} more`));
  byId("tape").replaceChildren(...marks);
  byId("tape-lanes").replaceChildren(...names);
}

