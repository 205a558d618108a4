// Elements are made here alone, and a text only ever becomes a text node. So users' text is never markup.
const SVG = "http://www.w3.org/2000/svg";
const LIVE_PROPERTIES = ["value", "checked"];

export function el(tag, properties, ...children) {
  return filled(document.createElement(tag), properties, children);
}

export function svg(tag, properties, ...children) {
  return filled(document.createElementNS(SVG, tag), properties, children);
}

function filled(element, properties, children) {
  const { data = {}, style = {}, ...others } = properties ?? {};
  element.append(...shown(children));
  Object.assign(element.dataset, data);
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
  for (const [name, value] of Object.entries(others)) {
    if (value === undefined || value === null || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (LIVE_PROPERTIES.includes(name)) element[name] = value;
    else element.setAttribute(name, value === true ? "" : value);
  }
  return element;
}

function shown(children) {
  return children.flat(Infinity).filter((child) => child !== undefined && child !== null && child !== false);
}

export function classes(flags) {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

export function button(text, onclick, properties = {}) {
  return el("button", { type: "button", onclick, ...properties }, text);
}

// `choices` are pairs of a value and its text.
export function select(choices, properties = {}) {
  return el(
    "select",
    properties,
    choices.map(([value, text]) => el("option", { value }, text)),
  );
}

export function labelled(text, control, hint) {
  return el("label", { class: "field" }, el("span", {}, text), control, hint ? el("small", {}, hint) : null);
}

export function table(headers, rows, properties = {}) {
  const head = el(
    "thead",
    {},
    el(
      "tr",
      {},
      headers.map((header) => el("th", {}, header)),
    ),
  );
  return el("table", properties, head, el("tbody", {}, rows));
}

export function row(cells, properties = {}) {
  return el(
    "tr",
    properties,
    cells.map((cell) => el("td", {}, cell)),
  );
}

export function chip(kind, text, title) {
  return el("span", { class: `chip ${kind}`, title }, text);
}

export function stateCard(title, ...children) {
  return el("div", { class: "state" }, el("h2", {}, title), children);
}

// The keyboard's focus, and what is being typed, go to the new element that has the same `data-focus`.
export function refill(container, ...children) {
  const old = container.contains(document.activeElement) ? document.activeElement : null;
  container.replaceChildren(...shown(children));
  if (old?.dataset.focus === undefined) return;
  const heir = container.querySelector(`[data-focus="${CSS.escape(old.dataset.focus)}"]`);
  heir?.focus({ preventScroll: true });
  if (heir !== null && old.type === "text") {
    heir.value = old.value;
    heir.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
}
