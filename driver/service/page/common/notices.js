// A line near the top of the window. A complaint stays until it is closed, or until the next line.
import { button, el } from "./dom.js";

const SHOWN_MILLISECONDS = 8000;

export function tell(text, ...actions) {
  const notice = show("notice", text, actions);
  setTimeout(() => notice.remove(), SHOWN_MILLISECONDS);
}

export function complain(error) {
  show("notice bad", error.message, []);
}

export function hush() {
  document.getElementById("notices").replaceChildren();
}

function show(kind, text, actions) {
  const close = button("×", () => notice.remove(), { "aria-label": "Close", class: "plain" });
  const notice = el("div", { class: kind }, el("span", { class: "message" }, text), actions, close);
  document.getElementById("notices").replaceChildren(notice);
  return notice;
}
