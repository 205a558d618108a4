// The tables' cells, a page at a time, to mend in place. The files themselves stay as they are.
import { button, chip, classes, el, refill, table } from "../common/dom.js";
import { amount, counted, keywordInWords } from "../common/words.js";

const PAGE_ROWS = 12;
const WIDTH = { least: 4, most: 28 }; // in letters

export class CellGrid {
  element = el("section", { class: "card", id: "cells", hidden: true });
  #draft;
  #source = null;
  #page = 0;
  #body = el("div", { class: "wide" });
  #bar = el("div", { class: "row" });
  #filter = el("input", {
    type: "search",
    placeholder: "Find a row",
    "aria-label": "Find a row",
    oninput: () => this.#turnTo(0),
  });
  #isDrawing = false;

  constructor(draft) {
    this.#draft = draft;
    const hint = el("p", { class: "quiet" }, "Type in a cell to mend it. Your file stays as it is.");
    this.element.append(el("h2", {}, "Cells"), hint, el("div", { class: "row" }, this.#filter, this.#bar), this.#body);
    draft.addEventListener("reading", () => {
      if (draft.isReading && draft.reading !== null) return;
      if (!this.element.contains(document.activeElement)) this.#turnToFault();
      this.#draw();
    });
  }

  showFault() {
    this.#turnToFault();
    this.#draw();
    const faulty = this.#body.querySelector(".faulty");
    faulty?.scrollIntoView({ block: "center" });
    (faulty?.querySelector(".suspect") ?? faulty?.querySelector("input"))?.focus();
  }

  get #cells() {
    const tables = this.#draft.reading?.cells ?? [];
    return tables.find((cells) => cells.source === this.#source) ?? tables[0];
  }

  #numbers() {
    const sought = this.#filter.value.trim().toLowerCase();
    const { rows } = this.#cells;
    return Object.keys(rows)
      .map(Number)
      .filter((number) => rows[number].some((text) => text.toLowerCase().includes(sought)));
  }

  #turnToFault() {
    const fault = this.#draft.reading?.faulty_row;
    if (!fault || this.#cells === undefined) return;
    this.#source = fault.source;
    this.#filter.value = "";
    this.#page = Math.floor(Math.max(this.#numbers().indexOf(fault.row), 0) / PAGE_ROWS);
  }

  #turnTo(page, source = this.#source) {
    this.#page = page;
    this.#source = source;
    this.#draw();
  }

  #draw() {
    const cells = this.#cells;
    this.element.hidden = cells === undefined;
    if (cells === undefined) return;
    const numbers = this.#numbers();
    const pages = Math.max(Math.ceil(numbers.length / PAGE_ROWS), 1);
    this.#page = Math.min(this.#page, pages - 1);
    const shown = numbers.slice(this.#page * PAGE_ROWS, (this.#page + 1) * PAGE_ROWS);
    this.#isDrawing = true; // a cell that is taken off the page reports a change
    refill(this.#bar, this.#tabs(cells), this.#pager(pages));
    refill(
      this.#body,
      table(
        ["Row", ...cells.headers, ""],
        shown.map((number) => this.#row(cells, number, shown)),
      ),
    );
    this.#isDrawing = false;
  }

  #tabs(shown) {
    return this.#draft.reading.cells.map((cells) => {
      const properties = { "aria-pressed": String(cells === shown), data: { focus: cells.role } };
      return button(keywordInWords(cells.role), () => this.#turnTo(0, cells.source), properties);
    });
  }

  #pager(pages) {
    const turner = (text, label, page) =>
      button(text, () => this.#turnTo(page), {
        "aria-label": label,
        disabled: page < 0 || page >= pages,
        data: { focus: label },
      });
    const mended = this.#draft.edits.filter((edit) => edit.row !== null).length;
    return [
      turner("‹", "Earlier rows", this.#page - 1),
      el("span", { class: "quiet" }, `Page ${this.#page + 1} of ${amount(pages)}`),
      turner("›", "Later rows", this.#page + 1),
      mended > 0 && chip("", `${counted(mended, "cell")} changed`),
    ];
  }

  #row(cells, number, shown) {
    const draft = this.#draft;
    const { error, faulty_row: fault } = draft.reading;
    const isFaulty = fault?.source === cells.source && fault.row === number;
    const own = cells.rows[number];
    const texts = own.map((text, column) => draft.editAt(cells.source, column, number)?.text ?? text);
    const inputs = texts.map((text, column) => {
      const header = cells.headers[column];
      const longest = Math.max(header.length, ...shown.map((each) => cells.rows[each][column].length));
      const save = () =>
        !this.#isDrawing && input.value !== input.dataset.saved && this.#save(input, cells, number, column);
      const input = el("input", {
        type: "text",
        value: text,
        size: Math.min(Math.max(longest, WIDTH.least), WIDTH.most),
        class: classes({
          mended: text !== own[column],
          suspect: isFaulty && text !== "" && error.includes(`'${text}'`),
        }),
        title: text === own[column] ? null : `In the file: ${own[column] || "empty"}`,
        "aria-label": `${header}, row ${number}`,
        data: { focus: `${cells.role} ${number} ${column}` },
        onblur: save,
        onkeydown: (event) => event.key === "Enter" && save(),
      });
      input.dataset.saved = input.value; // which has lost any line break
      return el("td", {}, input);
    });
    const isChanged = texts.some((text, column) => text !== own[column]);
    const action = isChanged
      ? button("Restore", () => draft.editRow(cells, number, own.entries()), { class: "link" })
      : button("Leave out", () => draft.editRow(cells, number, own.map(() => "").entries()), { class: "link" });
    return el("tr", { class: classes({ faulty: isFaulty }) }, el("th", {}, number), inputs, el("td", {}, action));
  }

  #save(input, cells, number, column) {
    input.dataset.saved = input.value;
    this.#draft.editRow(cells, number, [[column, input.value]]);
  }
}
