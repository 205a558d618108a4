// The files and choices of a problem that has not been sent yet, and how the server would read them.
import { get, getFile, post } from "../common/api.js";
import { recall, remember } from "../common/memory.js";

const OF_THE_FLEET = "fleet.";
const USUAL_RULES = { allow_unserved: true, depart: "late" };

export const prefixOf = (role) => (role === "fleet" ? OF_THE_FLEET : "");
export const belongsTo = (role, field) => field.startsWith(OF_THE_FLEET) === (role === "fleet");
const withoutBlanks = (rules) => Object.fromEntries(Object.entries(rules).filter(([, value]) => value !== null));
const memoryKey = (cells) => `choices.${JSON.stringify([cells.role, cells.headers])}`;

// Its events are "files" and "rules", when those are replaced, and "reading" as one begins and ends.
export class Draft extends EventTarget {
  files = {};
  rules = { ...USUAL_RULES };
  columns = {};
  edits = [];
  reading = null;
  isReading = false;
  hasRecalled = false;
  #typedRules = {};
  #seen = new Set();
  #trial = new AbortController();

  async takeExample() {
    const [orders, fleet] = await Promise.all(
      ["day.csv", "fleet.csv"].map((name) => getFile(`examples/${name}`, name)),
    );
    this.#replace({ orders, fleet }, { ...USUAL_RULES, speed: 30 }, {}, []);
  }

  async takeProblem(id) {
    const problem = await get(`problems/${id}`);
    const fetched = Object.entries(problem.files).map(async ([role, name]) => [
      role,
      await getFile(`problems/${id}/files/${role}`, name),
    ]);
    const { columns, edits, ...rules } = problem.options;
    const files = Object.fromEntries(await Promise.all(fetched));
    this.#replace(files, withoutBlanks(rules), columns ?? {}, edits ?? []);
  }

  #replace(files, rules, columns, edits) {
    Object.assign(this, { files, rules, columns, edits, reading: null, hasRecalled: false });
    this.#announce("files", "rules");
    this.read({ mayRecall: false });
  }

  // The browser could not send a file that is saved again after it was chosen, so its bytes are taken now.
  async setFile(role, file) {
    const old = this.files[role];
    if (file === null) delete this.files[role];
    else this.files[role] = new File([await file.arrayBuffer()], file.name);
    if (old !== undefined) this.edits = this.edits.filter((edit) => !edit.source.startsWith(old.name));
    if (role === "orders") this.rules.sheet = this.#typedRules.sheet = undefined;
    for (const table of role === "orders" ? ["orders", "fleet"] : [role]) this.#forgetColumns(table);
    this.#seen.clear();
    this.reading = null;
    this.#announce("files", "rules");
    this.read();
  }

  #forgetColumns(role) {
    if (role !== "orders" && role !== "fleet") return;
    this.columns = Object.fromEntries(Object.entries(this.columns).filter(([field]) => !belongsTo(role, field)));
  }

  setRule(name, value) {
    this.rules = withoutBlanks({ ...this.rules, [name]: value });
    this.#typedRules[name] = value;
    this.read();
  }

  // `field` is null for none. A load or a skill that a header names has no field to take away, so its column is dropped.
  chooseColumn(cells, index, field, { takenFor, hasOwnName }) {
    const header = cells.headers[index];
    const name =
      header && cells.headers.indexOf(header) === cells.headers.lastIndexOf(header) ? header : `column ${index + 1}`;
    for (const [each, chosen] of Object.entries(this.columns)) {
      if (chosen === name && belongsTo(cells.role, each)) delete this.columns[each];
    }
    for (const each of takenFor) this.columns[each] = null;
    if (field !== null) this.columns[field] = name;
    this.#setEdit(cells.source, index, null, field === null && hasOwnName ? "" : null);
    this.#remember(cells);
    this.read();
  }

  isDropped(cells, index) {
    return this.editAt(cells.source, index, null) !== undefined;
  }

  hasChosen(cells) {
    const isChosen = Object.keys(this.columns).some((field) => belongsTo(cells.role, field));
    return isChosen || this.#droppedOf(cells).length > 0;
  }

  resetColumns(cells) {
    this.#forgetColumns(cells.role);
    this.edits = this.edits.filter((edit) => edit.source !== cells.source || edit.row !== null);
    this.#remember(cells);
    this.read();
  }

  editAt(source, column, row) {
    return this.edits.find((edit) => edit.source === source && edit.column === column && edit.row === row);
  }

  // `texts` are by column.
  editRow(cells, row, texts) {
    for (const [column, text] of texts)
      this.#setEdit(cells.source, column, row, text === cells.rows[row][column] ? null : text);
    this.read();
  }

  #setEdit(source, column, row, text) {
    const old = this.editAt(source, column, row);
    this.edits = this.edits.filter((edit) => edit !== old);
    if (text !== null) this.edits.push({ source, column, row, text });
  }

  async read({ mayRecall = true } = {}) {
    this.#trial.abort();
    this.#trial = new AbortController();
    const { signal } = this.#trial;
    this.isReading = this.files.orders !== undefined;
    this.#announce("reading");
    if (!this.isReading) return;
    const reading = await post("problems/readings", this.#form(), { signal }).catch((error) => this.#failed(error));
    if (signal.aborted) return;
    const unseen = reading.cells.filter((cells) => !this.#seen.has(memoryKey(cells)));
    for (const cells of unseen) this.#seen.add(memoryKey(cells));
    if (mayRecall && unseen.filter((cells) => this.#recall(cells)).length > 0) return this.read();
    Object.assign(this, { reading, isReading: false });
    this.#announce("reading");
  }

  // The tables stay on the screen, so that what caused it can be put right.
  #failed(error) {
    const { tables = [], cells = [] } = this.reading ?? {};
    return { tables, cells, notes: [], warnings: [], summary: "", error: error.message, faulty_row: null };
  }

  #recall(cells) {
    const kept = recall(memoryKey(cells));
    if (kept === null) return false;
    this.columns = { ...kept.columns, ...this.columns };
    this.rules = withoutBlanks({ ...this.rules, ...kept.rules, ...this.#typedRules });
    for (const column of kept.dropped) this.#setEdit(cells.source, column, null, "");
    this.hasRecalled = true;
    this.#announce("rules");
    return true;
  }

  #remember(cells) {
    const columns = Object.fromEntries(Object.entries(this.columns).filter(([field]) => belongsTo(cells.role, field)));
    // Who is off today, and a sheet's name, do not hold for the next file.
    const { sheet, without, ...rules } = cells.role === "orders" ? this.rules : {};
    remember(memoryKey(cells), { columns, rules, dropped: this.#droppedOf(cells) });
  }

  #droppedOf(cells) {
    return this.edits.filter((edit) => edit.source === cells.source && edit.row === null).map((edit) => edit.column);
  }

  async send() {
    const problem = await post("problems/files", this.#form());
    for (const cells of this.reading.cells) this.#remember(cells);
    return problem;
  }

  #form() {
    const form = new FormData();
    for (const [role, file] of Object.entries(this.files)) form.append(role, file);
    const columns = Object.keys(this.columns).length > 0 ? this.columns : null;
    form.append("options", JSON.stringify({ ...this.rules, columns, edits: this.edits }));
    form.append("spelling", "words");
    return form;
  }

  #announce(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
  }
}
