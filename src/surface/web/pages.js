// The list of pages, and the page that is shown. A project's mixer is the page after the last of its plugins.

const MOST_TABS = 24;
let shown = { nodes: [], controls: [] };
let pageCount = 0, page;

function showChain({ plugins, pages, project }) {
  byId("chain").textContent = project ?? plugins.join(" › ");
  document.title = `${byId("chain").textContent} · trimpot`;
  byId("mixer").hidden = project === undefined;
  pageCount = pages.length;
  const isLong = pages.length > MOST_TABS;
  const tabs = [], options = document.createDocumentFragment();
  let before = [], parent = options;
  pages.forEach(([plugin, section, name, firstTitle], index) => {
    const owner = plugins.length > 1 || project ? plugins[plugin] : "", part = section === name ? "" : section;
    if (plugin !== before[0] || part !== before[1]) {
      const label = [owner, part].filter(Boolean).join(": ");
      parent = label ? options.appendChild(html("optgroup", { label })) : options;
      if (label || index) tabs.push(html("span", {}, plugin === before[0] ? part : label));
    }
    before = [plugin, part];
    // Among hundreds of pages, "Main 212" alone says nothing.
    parent.append(html("option", {}, isLong && firstTitle ? `${name} · ${firstTitle} …` : name));
    if (isLong) return;
    tabs.push(key(name, () => turnPage("open", { page: index })));
  });
  options.append(html("option", { hidden: "" }, "Plugins"));
  byId("tabs").replaceChildren(...(isLong ? [] : tabs));
  byId("list").replaceChildren(options);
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
  const focused = focusable().indexOf(document.activeElement), controls = [];
  const adopt = (description) => (controls[description.index] = new Control(description, view.serial, connection));
  shown = { nodes: view.mixer ? tracksOf(view.mixer, adopt) : cellsOf(view.cells, adopt), controls };
  byId("panel").classList.toggle("mixer", Boolean(view.mixer));
  byId("panel").replaceChildren(...shown.nodes);
  byId("plugin").replaceChildren(...(view.insert ? pluginBar(view.insert, view.serial, adopt) : []));
  focusable()[view.page === page ? focused : Math.min(focused, 0)]?.focus({ preventScroll: true });
  if (page !== undefined && page !== view.page) scrollTo(0, 0);
  page = view.page;
  if (connection.isOnline) history.replaceState(null, "", `#${page}`);
  byId("list").selectedIndex = Math.min(page, pageCount);
  [...byId("tabs").querySelectorAll("button"), byId("mixer")].forEach((tab, index) => {
    const isCurrent = tab === byId("mixer") ? view.mixer : index === page && !view.query;
    isCurrent ? tab.setAttribute("aria-current", "page") : tab.removeAttribute("aria-current");
  });
  const none = view.query ? `No parameter matches “${view.query}”.` : pageCount ? "This page is empty." : "There is nothing to control.";
  byId("note").textContent = view.more ? "More parameters match. Type more to narrow them down." : shown.nodes.length ? "" : none;
  byId("note").hidden = !byId("note").textContent;
  alignRows(shown.nodes);
}

const search = () => connection.send("search", { text: byId("search").value });

function wirePages() {
  byId("search").addEventListener("input", search);
  byId("previous").addEventListener("click", () => turnPage("previous"));
  byId("next").addEventListener("click", () => turnPage("next"));
  byId("mixer").addEventListener("click", () => turnPage("open", { page: pageCount }));
  byId("list").addEventListener("change", () => turnPage("open", { page: byId("list").selectedIndex }));
  addEventListener("resize", () => alignRows(shown.nodes));
  addEventListener("resize", fitPages);
}

