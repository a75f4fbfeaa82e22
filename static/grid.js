// A grid of entries for [A | b], or for A alone. Shrinking it, or dropping b, only hides cells, so they can come back.

const MOST = 50;
const BAR = "\t|\t";
const isWord = (text) => /^(?!(?:[ij]|pi|π|j\d+)$)\p{L}[\p{L}\d_ :]*$/u.test(text.trim()) || /[|=#]/.test(text);
// A parameter is a letter that stands alone, and is no constant or exponent.
const hasParameter = (text) => /(?<!\p{L})(?![eEijπ])\p{L}(?!\p{L})/u.test(text) && !/[|=#:;[\]]/.test(text);
const bracketed = (rows) => `[${rows.map((row) => row.join(", ")).join("; ")}]`;
// With no tab beside it, an entry would be parted at its comma or its space.
const asOneCell = (text) => (/[, ]/.test(text.replace(/^\0.*\n/, "")) ? `"${text}"` : text);
const count = (length) => [...Array(length).keys()];

export class Grid {
  constructor(root, { onChange, onForeignPaste }) {
    this.table = root.querySelector("table");
    this.steppers = root.querySelectorAll(".stepper");
    Object.assign(this, { onChange, onForeignPaste, hasSide: true });
    this.reset();
    this.table.addEventListener("input", ({ target }) => {
      this.set(...this.placeOf(target), target.value);
      onChange();
    });
    this.table.addEventListener("keydown", (event) => this.move(event));
    this.table.addEventListener("paste", (event) => this.paste(event));
    for (const button of root.querySelectorAll("[data-resize]")) {
      button.addEventListener("click", () => this.resize(button.dataset.resize, Number(button.dataset.by)));
    }
  }

  reset() {
    this.load([[], [], []], [[], [], []], [], { row: 3, column: 3, side: 1 });
  }

  load(a, b, names, size = { row: a.length, column: a[0].length, side: b[0]?.length ?? 1 }) {
    const areDefault = names.every((name, j) => name === `x${j + 1}`);
    Object.assign(this, { a, b, size, names: areDefault ? [] : names });
    this.render();
  }

  loadOwnText(text) {
    const rows = text.split("\n").map((line) => line.split(BAR).map((part) => part.split("\t")));
    const isAlike = (row) => row.length === 2 && row.every((part, k) => part.length === rows[0][k].length);
    if (rows.length > MOST + 1 || !rows.every(isAlike) || rows[0][0].length > MOST) return false;
    const names = rows.length > 1 && rows[0][1][0] === "rhs" ? rows.shift()[0] : [];
    if (rows[0].flat().every(isWord)) return false;
    this.load(
      rows.map((row) => row[0]),
      rows.map((row) => row[1]),
      names,
    );
    return true;
  }

  showSide(hasSide) {
    this.hasSide = hasSide;
    this.table.ariaLabel = hasSide ? "Coefficients and right-hand side" : "Entries of the matrix";
    for (const stepper of this.steppers) {
      const [label, fewer, more] = stepper.children;
      const word = hasSide ? stepper.dataset.ofSystem : stepper.dataset.ofMatrix;
      stepper.hidden = !word;
      label.textContent = word;
      fewer.ariaLabel = `Fewer ${word.toLowerCase()}`;
      more.ariaLabel = `More ${word.toLowerCase()}`;
    }
    this.render();
  }

  get width() {
    return this.size.column + (this.hasSide ? this.size.side : 0);
  }

  slot(j) {
    return j < this.size.column ? [this.a, j] : [this.b, j - this.size.column];
  }

  get(i, j) {
    const [block, k] = this.slot(j);
    return block[i]?.[k] ?? "";
  }

  set(i, j, value) {
    const [block, k] = this.slot(j);
    block[i] ??= [];
    block[i][k] = value;
  }

  isEmpty() {
    return ![this.a, this.hasSide ? this.b : []].flat(2).some(Boolean);
  }

  heads() {
    const unknowns = count(this.size.column).map((j) => this.names[j] ?? `x${j + 1}`);
    return [...unknowns, ...count(this.width - this.size.column).map((k) => `rhs${k || ""}`)];
  }

  // `write` may add to the text of each cell.
  toText(write = (entry) => entry) {
    const entries = count(this.size.row).map((i) =>
      count(this.width).map(
        (j) =>
          this.get(i, j)
            .replace(/[\s\0]+/g, " ")
            .trim() || "0",
      ),
    );
    const rows = entries.map((row, i) => row.map((entry, j) => write(entry, i, j)));
    if (entries.flat().some(hasParameter)) return this.toMatrices(rows);
    if (this.names.length) rows.unshift(this.heads());
    if (!this.hasSide) return rows.map((row) => (row.length > 1 ? row.join("\t") : asOneCell(row[0]))).join("\n");
    return rows
      .map((row) => row.slice(0, this.size.column).join("\t") + BAR + row.slice(this.size.column).join("\t"))
      .join("\n");
  }

  // In a table a letter could be a label. Between brackets it is a parameter.
  toMatrices(rows) {
    if (!this.hasSide) return `A = ${bracketed(rows)}`;
    const { column, side } = this.size;
    const [a, b] = [[0, column], [column]].map((range) => bracketed(rows.map((row) => row.slice(...range))));
    const names = this.heads().slice(0, column);
    const areNamed = this.names.length && side === 1 && names.every((name) => /^\p{L}+\d*$/u.test(name));
    return areNamed ? `${a} [${names.join("; ")}] = ${b}` : `A = ${a}\nb = ${b}`;
  }

  render() {
    this.table.replaceChildren();
    const head = this.table.createTHead().insertRow();
    const body = this.table.createTBody();
    const side = (j) => (this.size.side > 1 ? `b${j - this.size.column + 1}` : "b");
    const column = (name, j) => (this.hasSide || this.names.length ? name : `column ${j + 1}`);
    const titles = this.heads().map((name, j) => (j < this.size.column ? column(name, j) : side(j)));
    const kind = (j) => (j === this.size.column ? "side" : "");
    for (const [j, title] of titles.entries()) {
      head.append(
        Object.assign(document.createElement("th"), { scope: "col", textContent: title, className: kind(j) }),
      );
    }
    for (const i of count(this.size.row)) {
      const row = body.insertRow();
      titles.forEach((title, j) => {
        const input = Object.assign(document.createElement("input"), {
          value: this.get(i, j),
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

  resize(part, by) {
    this.size[part] = Math.max(1, Math.min(Math.max(MOST, this.size[part]), this.size[part] + by));
    this.render();
    this.onChange();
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

  findWord() {
    return [...this.table.querySelectorAll("input")].find((input) => isWord(input.value) && !hasParameter(input.value));
  }

  // Returns the input that an offset in the grid's own text came from: the last one that starts at or before it.
  cellAt(offset) {
    const [lead, ...cells] = this.toText((entry, i, j) => `\0${i} ${j}\n${entry}`).split("\0");
    let [start, found] = [lead.length, null];
    for (const cell of cells) {
      if (start > offset) break;
      const [place] = cell.split("\n");
      found = this.input(...place.split(" "));
      start += cell.length - place.length - 1;
    }
    return found;
  }

  move(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { selectionStart: start, selectionEnd: end, value } = event.target;
    const [i, j] = this.placeOf(event.target);
    const next = i * this.width + j + (event.shiftKey ? -1 : 1);
    const target = {
      ArrowUp: [i - 1, j],
      ArrowDown: [i + 1, j],
      ArrowLeft: start === 0 && !event.shiftKey && [i, j - 1],
      ArrowRight: end === value.length && !event.shiftKey && [i, j + 1],
      Enter: [Math.floor(next / this.width), next % this.width],
    }[event.key];
    if (!target || (event.key !== "Enter" && !this.input(...target))) return;
    event.preventDefault();
    if (next === this.size.row * this.width && event.key === "Enter") event.target.form.requestSubmit();
    else this.focus(...target);
  }

  // A pasted block that is wider than it is high ends with b, if the grid has one.
  fitTo(height, width) {
    if (!this.hasSide) Object.assign(this.size, { row: height, column: width });
    else if (width >= height) this.size = { row: height, column: width > height ? width - 1 : width, side: 1 };
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain").replace(/\r\n?/g, "\n").replace(/\n+$/, "");
    if (!/[\t\n=;[]/.test(text)) return;
    event.preventDefault();
    const block = text.split("\n").map((line) => line.split("\t"));
    const [i, j] = this.placeOf(event.target);
    const [height, width] = [block.length, Math.max(...block.slice(0, MOST).map((row) => row.length))];
    const isTable = text.includes("\t") || !/\S[ ;]+\S|,.*,|,[^\d]/.test(text);
    if (!isTable || block.flat().some(isWord) || Math.max(i + height, j + width) > MOST)
      return this.onForeignPaste(text);
    if (this.isEmpty() && !i && !j) this.fitTo(height, width);
    this.size.row = Math.max(this.size.row, i + height);
    this.size[j < this.size.column ? "column" : "side"] += Math.max(0, j + width - this.width);
    for (const [down, row] of block.entries()) {
      for (const [across, value] of row.entries()) this.set(i + down, j + across, value.trim());
    }
    this.render();
    this.focus(i, j);
    this.onChange();
  }
}
