// The text box and the grid, as two views of the state. The text is what is sent, and an edit of the grid rewrites it.

import { Grid } from "./grid.js";
import { blank, blockOf, filled, fitted, isEmpty, isNoEntry, MOST, placeAt, sheetOf, written } from "./sheet.js";
import { declaring, NO_FILES, parametersOf } from "./state.js";
import { Underline } from "./underline.js";

const MOST_CELLS = 2500;
const byId = (id) => document.getElementById(id);

// Returns a row of entries with the letter for the root of -1 that the answer has.
function spelled(row) {
  const unit = byId("answer").dataset.unit ?? "i";
  return [row].flat().map((entry) => entry.replace(/(?<![\p{L}_])i\b/gu, unit));
}

// Puts a text in the box, with the caret at the end of what differs.
function rewrite(box, text) {
  const old = box.value;
  let [start, same] = [0, 0];
  while (start < text.length && text[start] === old[start]) start += 1;
  while (same < Math.min(text.length, old.length) - start && text.at(-1 - same) === old.at(-1 - same)) same += 1;
  box.value = text;
  box.setSelectionRange(text.length - same, text.length - same);
}

export class Editor {
  constructor(form, store, answers, showError) {
    Object.assign(this, { store, answers, showError, box: form.elements.system });
    this.underline = new Underline(this.box);
    this.grid = new Grid(byId("grid"), {
      onChange: (sheet, event) => this.write(sheet, event),
      onPaste: (text, i, j) => this.paste(text, i, j),
    });
    this.box.addEventListener("input", (event) => store.type(this.retyped(this.box.value), event));
    byId("view-text").addEventListener("click", () => store.set({ view: "text" }));
    byId("view-grid").addEventListener("click", () => this.openGrid());
    byId("views").hidden = false;
    store.listen((state) => this.render(state));
  }

  get state() {
    return this.store.state;
  }

  get task() {
    return this.state.options.task[0];
  }

  get isGrid() {
    return this.state.view === "grid";
  }

  // Whether the text is the sheet's own, and not the one that the sheet was read from.
  get isWritten() {
    const { sheet, text } = this.state;
    return Boolean(sheet) && written(sheet, parametersOf(this.state)).text === text;
  }

  render({ text, sheet }) {
    const { isGrid, box } = this;
    const hadFocus = (isGrid ? box : byId("grid")).contains(document.activeElement);
    if (box.value !== text) rewrite(box, text);
    if (isGrid) this.grid.render(sheet);
    byId("grid").hidden = !isGrid;
    box.hidden = isGrid;
    byId("view-grid").setAttribute("aria-pressed", isGrid);
    byId("view-text").setAttribute("aria-pressed", !isGrid);
    if (hadFocus) this.focus();
  }

  focus() {
    if (this.isGrid) this.grid.focus(0, 0);
    else this.box.focus();
  }

  // Returns the change to a new text. A letter that the grid declared stays a parameter while the text has it.
  retyped(text) {
    const words = new Set(this.state.declared.length ? text.match(/\p{L}[\p{L}\d_]*/gu) : []);
    const kept = this.state.declared.filter((name) => words.has(name));
    return { text, view: "text", sheet: null, files: NO_FILES, ...declaring(this.state, kept) };
  }

  // Returns the change to a new sheet.
  rewritten(sheet) {
    const { text, letters } = written(sheet, parametersOf(this.state));
    if (letters.length) this.answers.release("parameters");
    return { text, view: "grid", sheet, files: NO_FILES, ...declaring(this.state, letters) };
  }

  write(sheet, typing) {
    if (typing) this.store.type(this.rewritten(sheet), typing);
    else this.store.change(this.rewritten(sheet));
  }

  async openGrid() {
    this.showError("");
    const sheet = this.isWritten ? this.state.sheet : await this.sheetFor(this.state.text);
    if (!sheet) return;
    this.store.set({ view: "grid", sheet });
    await this.followTask();
    this.focus();
  }

  // A task takes A alone. A text that the grid did not write is read anew, since its last column may now be part of A.
  async followTask() {
    const { text, sheet } = this.state;
    if (!this.isGrid || sheet.hasSide === !this.task) return;
    const turned = { ...sheet, hasSide: !this.task };
    if (!text.trim()) this.store.set({ sheet: turned });
    else if (this.isWritten || (!this.task && !sheet.b.length)) this.store.set(this.rewritten(turned), "typing");
    else if (!this.task) this.store.set({ sheet: turned });
    else {
      const read = await this.sheetFor(text);
      if (this.state.text === text) this.store.set(read ? { sheet: read } : { view: "text", sheet: null });
    }
  }

  // A block fills the grid from the cell on. Only a whole system, pasted into the first cell, replaces it.
  async paste(text, i, j) {
    const { sheet } = this.state;
    const isFresh = isEmpty(sheet) && !i && !j;
    let block = (!isFresh || text.includes("\t") || !/[ ,;[]/.test(text)) && blockOf(text);
    if (!block) {
      const read = await this.sheetFor(text);
      if (this.state.sheet !== sheet) return;
      if (!read) return isEmpty(sheet) && this.store.change(this.retyped(text));
      if (isEmpty(sheet) || !(i || j)) return this.write(read);
      block = read.a.map((row, k) => [...row, ...(read.b[k] ?? [])]);
    }
    const [height, width] = [block.length, block.reduce((most, row) => Math.max(most, row.length), 0)];
    if (Math.max(i + height, j + width - 1) <= MOST)
      this.write(filled(isFresh ? fitted(sheet, height, width) : sheet, i, j, block));
    else if (isEmpty(sheet)) this.store.change(this.retyped(text));
    else this.showError(`The grid takes a block of up to ${MOST} rows and columns. Paste this one into the text view.`);
  }

  // Returns a text as a sheet, or says why not. The server reads it, so that both views agree on it.
  async sheetFor(text) {
    if (!text.trim()) return blank(!this.task);
    const before = this.state.text;
    const problem = await this.read(text);
    if (this.state.text !== before) return null;
    if (typeof problem !== "string")
      return sheetOf(problem.a.map(spelled), (problem.b ?? []).map(spelled), problem.unknowns, !this.task);
    this.showError(problem);
    return null;
  }

  // Returns the system, or a sentence that says why the grid cannot show it.
  async read(text) {
    if (this.state.options.model[0].trim())
      return "A table with a model stays in the text view. Clear the model to use the grid.";
    const body = JSON.stringify({ text, ...this.answers.reading(text), task: this.task || null });
    try {
      const response = await fetch("api/v1/parse", {
        method: "POST",
        body,
        headers: { "content-type": "application/json" },
      });
      const reply = await response.json();
      const question = response.ok
        ? reply.warnings.find(({ code }) => code === "ambiguous")?.message
        : reply.detail[0].choices && reply.detail[0].msg;
      if (question) return `${question} Solve it as text and answer that first: the grid shows only one reading.`;
      if (!response.ok) return reply.detail[0].msg;
      if (!reply.a) return "A matrix equation has several matrices, so it stays in the text view.";
      if (reply.constraints.length || reply.sigma)
        return "The grid has no place for bounds or ±, so this stays as text.";
      return reply.a.length * reply.a[0].length > MOST_CELLS ? "This system is too large for the grid." : reply;
    } catch {
      return "The server did not answer. Your text is still here: try again shortly.";
    }
  }

  // Returns why the grid may not be sent, if so. In a table, words at the edge would pass for labels.
  objection() {
    const cell = this.findWord();
    if (!cell) return "";
    return `${cell.ariaLabel}: “${cell.value}” is not a number. Write entries such as 2, -0.5, 3/4, 1+2i or k.`;
  }

  findWord() {
    if (!this.isGrid) return null;
    const known = [...parametersOf(this.state), ...this.state.sheet.letters];
    return this.grid.inputs().find((input) => isNoEntry(input.value, known));
  }

  unmark() {
    for (const marked of document.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    byId("grid").querySelector(".unfinished")?.classList.remove("unfinished");
    this.underline.clear();
  }

  // Returns the place that the refusal on the page names: a cell, or a range of the text. A cell is then named in it.
  locate() {
    const sentence = byId("error").querySelector("p");
    const place = sentence?.textContent.trim().match(/^Line (\d+), column (\d+)/);
    if (!place) return { cell: sentence && this.findWord() };
    const lines = this.state.text.split("\n");
    const before = [...(lines[place[1] - 1] ?? "")].slice(0, place[2] - 1).join("");
    const start = lines.slice(0, place[1] - 1).reduce((length, each) => length + each.length + 1, before.length);
    const at = this.isGrid && this.isWritten && placeAt(this.state.sheet, parametersOf(this.state), start);
    const cell = at && this.grid.input(...at);
    if (!cell) return { range: [start, start + (sentence.textContent.match(/“(.*?)…?”/)?.[1].length ?? 0)] };
    sentence.textContent = sentence.textContent
      .replace(place[0], () => cell.ariaLabel)
      .replace(/“[^”]*”(?= is not a number)/, () => `“${cell.value.trim()}”`);
    return { cell };
  }

  // Puts the cursor at that place.
  pointAtError() {
    const { cell, range } = this.locate();
    const field = cell || (range && this.box);
    if (!field) return;
    if (range) this.store.set({ view: "text" });
    field.setAttribute("aria-invalid", "true");
    field.focus();
    if (range) field.setSelectionRange(...range);
  }

  // Marks that place, and leaves the cursor where it is.
  hintAtError() {
    const { cell, range } = this.locate();
    if (cell) cell.classList.add("unfinished");
    if (range) this.underline.show(range[0], Math.max(range[1], range[0] + 1));
  }
}
