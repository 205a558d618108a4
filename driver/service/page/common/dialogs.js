// Questions in front of the screen.
import { button, el, labelled } from "./dom.js";

// It gives what `submit` does, or null if it is closed. If `submit` fails, it stays open and says why.
export function openDialog({ title, content, action, submit = () => true, kind }) {
  const fault = el("p", { class: "banner bad message", role: "alert", hidden: true });
  const confirm = action ? el("button", { class: "primary" }, action) : null;
  const close = button(action ? "Cancel" : "Close", () => dialog.close());
  const footer = el("footer", {}, fault, el("div", { class: "row end" }, close, confirm));
  const form = el("form", { onsubmit }, el("h2", {}, title), el("div", { class: "content" }, content), footer);
  const dialog = el("dialog", { class: kind, "aria-label": title }, form);
  let answer = null;

  async function onsubmit(event) {
    event.preventDefault();
    confirm.disabled = true;
    fault.hidden = true;
    try {
      answer = await submit();
      dialog.close();
    } catch (error) {
      fault.textContent = error.message;
      fault.hidden = false;
      confirm.disabled = false;
    }
  }

  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(answer);
    });
  });
}

export function askText({ label, hint, input, submit = (text) => text, ...dialog }) {
  const box = el("input", { type: "text", required: true, maxlength: 200, ...input });
  const answer = openDialog({ ...dialog, content: labelled(label, box, hint), submit: () => submit(box.value.trim()) });
  box.select();
  return answer;
}
