// The page around the controls, and what each part of an update does to it.

const MOST_TABS = 24;
let shown = { nodes: [], controls: [] };
let pageCount = 0, page = 0, errorTimer;

function showChain({ plugins, pages }) {
  byId("chain").textContent = plugins.join(" › ");
  document.title = `${plugins.join(" › ")} · trimpot`;
  pageCount = pages.length;
  const isLong = pages.length > MOST_TABS;
  const tabs = [], list = document.createDocumentFragment();
  let before = [], parent = list;
  pages.forEach(([plugin, section, name, firstTitle], index) => {
    const owner = plugins.length > 1 ? plugins[plugin] : "", part = section === name ? "" : section;
    if (plugin !== before[0] || part !== before[1]) {
      const label = [owner, part].filter(Boolean).join(": ");
      parent = label ? list.appendChild(html("optgroup", { label })) : list;
      if (label || index) tabs.push(html("span", {}, plugin === before[0] ? part : label));
    }
    before = [plugin, part];
    // Among hundreds of pages, "Main 212" alone says nothing.
    parent.append(html("option", {}, isLong && firstTitle ? `${name} · ${firstTitle} …` : name));
    if (isLong) return;
    tabs.push(html("button", { class: "key" }, name));
    tabs.at(-1).addEventListener("click", () => turnPage("open", { page: index }));
  });
  byId("tabs").replaceChildren(...(isLong ? [] : tabs));
  byId("list").replaceChildren(list);
  fitPages();
}

/** Tabs where they all fit, else a list. */
function fitPages() {
  const tabs = byId("tabs"), hadFocus = document.activeElement === byId("list");
  [tabs.hidden, byId("list").hidden] = [false, true];
  if (pageCount <= MOST_TABS && tabs.scrollWidth <= tabs.clientWidth) return;
  [tabs.hidden, byId("list").hidden] = [true, false];
  if (hadFocus) byId("list").focus();
}

function turnPage(verb, fields) {
  byId("search").value = "";
  connection.send(verb, fields);
}

function showView(view) {
  const focusable = () => [...byId("panel").querySelectorAll("[tabindex], button")];
  const focused = focusable().indexOf(document.activeElement);
  shown = buildView(view, connection);
  byId("panel").replaceChildren(...shown.nodes);
  focusable()[view.page === page ? focused : Math.min(focused, 0)]?.focus({ preventScroll: true });
  page = view.page;
  byId("list").selectedIndex = view.page;
  byId("tabs").querySelectorAll("button").forEach((tab, index) => {
    if (index !== view.page || view.query) return tab.removeAttribute("aria-current");
    tab.setAttribute("aria-current", "page");
  });
  const none = view.query ? `No parameter matches “${view.query}”.` : pageCount ? "This page is empty." : "There is nothing to control.";
  byId("note").textContent = view.more ? "More parameters match. Type more to narrow them down." : view.cells.length ? "" : none;
  byId("note").hidden = !byId("note").textContent;
  refit();
}

function refit() {
  alignRows(shown.nodes);
  for (const control of shown.controls) {
    control.refit?.();
    control.paint();
  }
}

function showPeaks(peaks) {
  const FLOOR = -60;
  const bars = byId("levels").children;
  peaks = peaks.slice(0, 4);
  if (bars.length !== peaks.length) {
    const range = { role: "meter", "aria-valuemin": FLOOR, "aria-valuemax": 0 };
    byId("levels").replaceChildren(...peaks.map((_, i) => html("div", { ...range, "aria-label": `Output ${i + 1}, dB` })));
  }
  peaks.forEach((peak, i) => {
    const level = clamp(1 - (20 * Math.log10(peak ?? 1)) / FLOOR);
    bars[i].style.setProperty("--level", `${100 * level}%`);
    bars[i].setAttribute("aria-valuenow", Math.round(FLOOR * (1 - level)));
  });
}

function showError(text) {
  byId("error").textContent = text;
  clearTimeout(errorTimer);
  errorTimer = setTimeout(() => (byId("error").textContent = ""), 8000);
}

function receive({ chain, view, values = [], peaks, recording, error }) {
  if (chain) showChain(chain);
  if (view) showView(view);
  for (const change of values) shown.controls[change.index].update(change);
  if (peaks) showPeaks(peaks);
  if (recording) showRecording(recording);
  if (error) showError(error);
}

const search = () => connection.send("search", { text: byId("search").value });
const connection = new Link(receive, (isOnline) => {
  document.body.classList.toggle("online", isOnline);
  byId("status").textContent = isOnline ? "Live" : "Offline";
  byId("panel").inert = !isOnline;
  if (isOnline && page) connection.send("open", { page });
  if (isOnline && byId("search").value) search();
});

byId("search").addEventListener("input", search);
byId("previous").addEventListener("click", () => turnPage("previous"));
byId("next").addEventListener("click", () => turnPage("next"));
byId("list").addEventListener("change", () => turnPage("open", { page: byId("list").selectedIndex }));
byId("error").addEventListener("click", () => showError(""));
addEventListener("resize", refit);
addEventListener("resize", fitPages);
addEventListener("keydown", (event) => {
  if (event.target.matches("input, select") || event.ctrlKey || event.metaKey) return;
  if (event.key === "/") byId("search").focus();
  else if (event.key === "[" || event.key === "]") turnPage(event.key === "]" ? "next" : "previous");
  else return;
  event.preventDefault();
});
