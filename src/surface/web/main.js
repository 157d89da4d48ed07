// What each part of an update does to the page, and what the page says of its connection.

function showPeaks(peaks) {
  const bars = byId("levels").children;
  peaks = peaks.slice(0, 4);
  if (bars.length !== peaks.length) byId("levels").replaceChildren(...peaks.map((_, i) => levelBar(`Output ${i + 1}, dB`)));
  peaks.forEach((peak, i) => showLevel(bars[i], 20 * Math.log10(peak ?? 1)));
}

const showError = (text) => (byId("error").textContent = text);
const showNotice = (text) => (byId("notice").textContent = text);

function showStatus(status) {
  document.body.classList.toggle("online", status === "Live");
  byId("status").textContent = status;
  byId("controls").inert = status !== "Live";
  if (status === "Live") return;
  byId("tape-clock").textContent = status === "Ended" ? "The recording has ended" : "No word of the recording";
  for (const bar of document.querySelectorAll(".levels div")) showLevel(bar, METER_FLOOR);
}

function showEnd(text) {
  const lost = connection.deeds().filter((deed) => deed !== "done");
  showStatus("Ended");
  showError(lost.length ? `Not played: ${lost.join(", ")}.` : "");
  showNotice(`The run has ended${text ? `. ${text}` : ""}.`);
}

function receive({ chain, view, values = [], peaks, levels, desk, transport: now, program, recording, error, notice, ended }) {
  if (chain) showChain(chain);
  if (view) showView(view);
  for (const change of values) shown.controls[change.index].update(change);
  if (peaks) showPeaks(peaks);
  if (levels) showTrackLevels(levels);
  if (desk) showDesk(desk);
  if (now) showTransport(now);
  if (program !== undefined && byId("programs")) byId("programs").selectedIndex = program;
  if (recording) showRecording(recording);
  if (error !== undefined) showError(error);
  if (notice) showNotice(`${notice}.`);
  if (ended !== undefined) showEnd(ended);
}

function showConnection(isOnline, deeds) {
  showStatus(isOnline ? "Live" : "Offline");
  showError(deeds.length ? `${isOnline ? "Not played" : "Not confirmed, so perhaps not played"}: ${deeds.join(", ")}.` : "");
  showNotice(isOnline ? "" : "trimpot does not answer, so these values may be old. Trying again …");
  if (!isOnline) return;
  if (location.hash) connection.send("open", { page: Number(location.hash.slice(1)) });
  if (byId("search").value) search();
}

const connection = new Link(receive, showConnection);
wirePages();
wireDesk();
byId("error").addEventListener("click", () => showError(""));
byId("notice").addEventListener("click", () => connection.isOnline && showNotice(""));
addEventListener("keydown", (event) => {
  const hasModifier = event.ctrlKey || event.metaKey;
  if (event.target.matches("input, select")) return;
  if (hasModifier && event.key.toLowerCase() === "z") byId(event.shiftKey ? "redo" : "undo").click();
  else if (!hasModifier && event.key === "/") byId("search").focus();
  else if (!hasModifier && (event.key === "[" || event.key === "]")) turnPage(event.key === "]" ? "next" : "previous");
  else return;
  event.preventDefault();
});
