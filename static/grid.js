// The grid, which draws a sheet for [A | b] or for A alone, and reports what is done to it. It decides nothing.

import { count, entry, filled, headings, resized, widthOf } from "./sheet.js";

function titlesOf(sheet) {
  const { size, hasSide, names } = sheet;
  const side = (j) => (size.side > 1 ? `b${j - size.column + 1}` : "b");
  const column = (name, j) => (hasSide || names.length ? name : `column ${j + 1}`);
  return headings(sheet).map((name, j) => (j < size.column ? column(name, j) : side(j)));
}

export class Grid {
  constructor(root, { onChange, onPaste }) {
    this.table = root.querySelector("table");
    this.steppers = root.querySelectorAll(".stepper");
    this.table.addEventListener("input", (event) => {
      onChange(filled(this.sheet, ...this.placeOf(event.target), [[event.target.value]]), event);
    });
    this.table.addEventListener("keydown", (event) => this.move(event));
    this.table.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain").replace(/\r\n?/g, "\n").replace(/\n+$/, "");
      if (!/[\t\n=;[]/.test(text)) return;
      event.preventDefault();
      onPaste(text, ...this.placeOf(event.target));
    });
    for (const button of root.querySelectorAll("[data-resize]")) {
      const { resize, by } = button.dataset;
      button.addEventListener("click", () => onChange(resized(this.sheet, resize, Number(by))));
    }
  }

  // The cells are made anew only when their layout changes, so that typing keeps its caret.
  render(sheet) {
    this.sheet = sheet;
    const layout = JSON.stringify([sheet.size, sheet.hasSide, titlesOf(sheet)]);
    const focused = this.table.contains(document.activeElement) && this.placeOf(document.activeElement);
    if (layout !== this.layout) {
      this.layout = layout;
      this.build(sheet);
      if (focused) this.focus(Math.min(focused[0], sheet.size.row - 1), Math.min(focused[1], widthOf(sheet) - 1));
    }
    for (const [k, input] of this.inputs().entries()) {
      const value = entry(sheet, Math.floor(k / widthOf(sheet)), k % widthOf(sheet));
      if (input.value !== value) input.value = value;
    }
  }

  build(sheet) {
    const { hasSide } = sheet;
    this.table.ariaLabel = hasSide ? "Coefficients and right-hand side" : "Entries of the matrix";
    for (const stepper of this.steppers) {
      const [label, fewer, more] = stepper.children;
      const word = hasSide ? stepper.dataset.ofSystem : stepper.dataset.ofMatrix;
      stepper.hidden = !word;
      label.textContent = word;
      fewer.ariaLabel = `Fewer ${word.toLowerCase()}`;
      more.ariaLabel = `More ${word.toLowerCase()}`;
    }
    this.table.replaceChildren();
    const head = this.table.createTHead().insertRow();
    const body = this.table.createTBody();
    const titles = titlesOf(sheet);
    const kind = (j) => (j === sheet.size.column ? "side" : "");
    for (const [j, title] of titles.entries()) {
      head.append(
        Object.assign(document.createElement("th"), { scope: "col", textContent: title, className: kind(j) }),
      );
    }
    for (const i of count(sheet.size.row)) {
      const row = body.insertRow();
      titles.forEach((title, j) => {
        const input = Object.assign(document.createElement("input"), {
          placeholder: "0",
          autocomplete: "off",
          spellcheck: false,
        });
        input.ariaLabel = `Row ${i + 1}, ${title}`;
        input.setAttribute("autocapitalize", "off");
        Object.assign(row.insertCell(), { className: kind(j) }).append(input);
      });
    }
  }

  placeOf(input) {
    return [input.closest("tr").sectionRowIndex, input.closest("td").cellIndex];
  }

  input(i, j) {
    return this.table.tBodies[0].rows[i]?.cells[j]?.firstChild;
  }

  focus(i, j) {
    this.input(i, j)?.focus();
    this.input(i, j)?.select();
  }

  inputs() {
    return [...this.table.querySelectorAll("input")];
  }

  move(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { selectionStart: start, selectionEnd: end, value } = event.target;
    const [i, j] = this.placeOf(event.target);
    const width = widthOf(this.sheet);
    const next = i * width + j + (event.shiftKey ? -1 : 1);
    const target = {
      ArrowUp: [i - 1, j],
      ArrowDown: [i + 1, j],
      ArrowLeft: start === 0 && !event.shiftKey && [i, j - 1],
      ArrowRight: end === value.length && !event.shiftKey && [i, j + 1],
      Enter: [Math.floor(next / width), next % width],
    }[event.key];
    if (!target || (event.key !== "Enter" && !this.input(...target))) return;
    event.preventDefault();
    if (next === this.sheet.size.row * width && event.key === "Enter") event.target.form.requestSubmit();
    else this.focus(...target);
  }
}
