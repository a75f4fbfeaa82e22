// The text box and the grid, as two views of one system. The text is what is sent, and the grid rewrites it.

import { Grid } from "./grid.js";
import { Underline } from "./underline.js";

const MOST_CELLS = 2500;
const byId = (id) => document.getElementById(id);

// Returns a row of entries with the letter for the root of -1 that the answer has.
function spelled(row) {
  const unit = byId("answer").dataset.unit ?? "i";
  return [row].flat().map((entry) => entry.replace(/(?<![\p{L}_])i\b/gu, unit));
}

export class Editor {
  constructor(form, showError, onEdit, reading) {
    this.text = form.elements.system;
    this.task = form.elements.task;
    this.written = null;
    this.showError = showError;
    this.reading = reading;
    this.underline = new Underline(this.text);
    this.grid = new Grid(byId("grid"), {
      onChange: () => {
        this.writeGrid();
        onEdit();
      },
      onForeignPaste: (text) => this.openInGrid(text, true),
    });
    this.text.addEventListener("input", onEdit);
    byId("view-text").addEventListener("click", () => this.show(false));
    byId("view-grid").addEventListener("click", () => this.openInGrid(this.text.value, false));
    byId("views").hidden = false;
  }

  show(asGrid) {
    byId("grid").hidden = !asGrid;
    this.text.hidden = asGrid;
    byId("view-grid").setAttribute("aria-pressed", asGrid);
    byId("view-text").setAttribute("aria-pressed", !asGrid);
  }

  writeGrid() {
    this.text.value = this.grid.toText();
    this.written = this.text.value;
  }

  // A task takes A alone. A text that the grid did not write is read anew, since its last column may now be part of A.
  async followTask() {
    if (!this.text.hidden || this.grid.hasSide === !this.task.value) return;
    const isAsTyped = this.text.value.trim() && this.text.value !== this.written;
    this.grid.showSide(!this.task.value);
    if (isAsTyped && this.task.value) {
      if (!(await this.load(this.text.value))) this.show(false);
    } else if (this.text.value.trim() && (!isAsTyped || !this.grid.b.length)) this.writeGrid();
  }

  async openInGrid(text, isPasted) {
    this.showError("");
    const isOwn = text === this.written;
    const hadSide = this.grid.hasSide;
    this.grid.showSide(!this.task.value);
    if (!isOwn && !(await this.load(text))) {
      if (isPasted && this.grid.isEmpty()) {
        this.text.value = text;
        this.show(false);
      }
      return;
    }
    if (isPasted || (isOwn && hadSide !== this.grid.hasSide)) this.grid.onChange();
    this.show(true);
    this.grid.focus(0, 0);
  }

  // Fills the grid, or says why not. The server reads every text but the grid's own, so that both views agree on it.
  async load(text) {
    if (!text.trim()) this.grid.reset();
    else if (!this.grid.loadOwnText(text)) {
      const problem = await this.read(text);
      if (typeof problem === "string") {
        this.showError(problem);
        return false;
      }
      this.grid.load(problem.a.map(spelled), (problem.b ?? []).map(spelled), problem.unknowns);
    }
    this.written = null;
    return true;
  }

  // Returns the system, or a sentence that says why the grid cannot show it.
  async read(text) {
    if (byId("model").value.trim())
      return "A table with a model stays in the text view. Clear the model to use the grid.";
    const body = JSON.stringify({ text, ...this.reading(text), task: this.task.value || null });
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
    const cell = this.text.hidden && this.grid.findWord();
    if (!cell) return "";
    return `${cell.ariaLabel}: “${cell.value}” is not a number. Write entries such as 2, -0.5, 3/4, 1+2i or k.`;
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
    if (!place) return { cell: sentence && this.text.hidden && this.grid.findWord() };
    const lines = this.text.value.split("\n");
    const before = [...(lines[place[1] - 1] ?? "")].slice(0, place[2] - 1).join("");
    const start = lines.slice(0, place[1] - 1).reduce((length, each) => length + each.length + 1, before.length);
    const cell = this.text.hidden && this.text.value === this.grid.toText() && this.grid.cellAt(start);
    if (!cell) return { range: [start, start + (sentence.textContent.match(/“(.*?)…?”/)?.[1].length ?? 0)] };
    sentence.textContent = sentence.textContent
      .replace(place[0], () => cell.ariaLabel)
      .replace(/“[^”]*”(?= is not a number)/, () => `“${cell.value.trim()}”`);
    return { cell };
  }

  // Puts the cursor at that place.
  pointAtError() {
    const { cell, range } = this.locate();
    const field = cell || (range && this.text);
    if (!field) return;
    if (range) this.show(false);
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
