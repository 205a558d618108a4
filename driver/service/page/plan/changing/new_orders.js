// Orders that come in during the day: typed under the first orders' headers, or taken from a file.
import { post } from "../../common/api.js";
import { button, el, labelled } from "../../common/dom.js";
import { counted, sentence } from "../../common/words.js";

export function newOrders(problem) {
  const columns = problem.reading.tables.find((table) => table.role === "orders")?.columns;
  if (columns === undefined) return { element: null, rows: () => [] };
  const sources = new Map(); // for each part of the form, what gives its rows
  const parts = el("div");
  const fault = el("p", { class: "bad message", role: "alert" });
  const file = el("input", { type: "file", hidden: true, name: "added", onchange: takeFile });

  function addPart(title, content, rows) {
    const drop = () => {
      sources.delete(part);
      part.remove();
    };
    const heading = el(
      "div",
      { class: "row" },
      el("b", {}, title),
      button("×", drop, { class: "plain", "aria-label": `Remove ${title}` }),
    );
    const part = el("div", { class: "chosen" }, heading, content);
    sources.set(part, rows);
    parts.append(part);
  }

  function addForm() {
    const inputs = columns.map(({ samples }) =>
      el("input", { type: "text", placeholder: samples.length > 0 && `Like ${samples.at(-1)}` }),
    );
    const fields = el(
      "div",
      { class: "fields" },
      columns.map(({ header }, index) => labelled(header, inputs[index])),
    );
    addPart("A new order", fields, () => [
      Object.fromEntries(columns.map(({ header }, index) => [header, inputs[index].value.trim()])),
    ]);
    inputs[0].focus();
  }

  async function takeFile() {
    const [chosen] = file.files;
    fault.textContent = "";
    try {
      const { rows, warnings } = await tableIn(chosen, problem);
      const doubts = warnings.map((warning) => el("p", { class: "warn" }, warning));
      addPart(`${counted(rows.length, "order")} from ${chosen.name}`, doubts, () => rows);
    } catch (error) {
      fault.textContent = error.message;
    }
    file.value = "";
  }

  const ways = el(
    "div",
    { class: "row" },
    button("Type an order", addForm),
    button("From a file…", () => file.click()),
    file,
  );
  const element = el("div", { class: "field" }, el("span", {}, "Add orders"), parts, ways, fault);
  return { element, rows: () => [...sources.values()].flatMap((rows) => rows()) };
}

// Only the cells are wanted. Such a file has no depot, so it could not be planned by itself.
async function tableIn(file, problem) {
  const form = new FormData();
  const { encoding, columns } = problem.options;
  form.append("orders", file);
  form.append("options", JSON.stringify({ encoding, columns }));
  form.append("spelling", "words");
  const {
    cells: [cells],
    error,
  } = await post("problems/readings", form);
  if (cells === undefined) throw new Error(sentence(error ?? `${file.name} holds no table of orders`));
  const named = (texts) =>
    cells.headers.map((header, index) => [header, texts[index]]).filter(([header]) => header !== "");
  const rows = Object.values(cells.rows).map((texts) => Object.fromEntries(named(texts)));
  return { rows, warnings: cells.warnings };
}
