// A system as cells, and the text that says the same. A sheet is { a, b, names, size, hasSide, letters }, where
// `letters` are the parameters that it was read with. Shrinking it, or dropping b, only hides cells.

export const MOST = 50;
const BAR = "\t|\t";
const NAME = /(?<![\p{L}_]|[\d.](?=[eE][-+]?\d))\p{L}[\p{L}\d_]*(?![\p{L}\d_(])/gu;

export const count = (length) => [...Array(length).keys()];
const isWord = (text) => /^(?!(?:[eij]|pi|π|j\d+)$)\p{L}[\p{L}\d_ :]*$/u.test(text.trim()) || /[|=#]/.test(text);
const namesIn = (text) => (/[|=#:;[\]]/.test(text) ? [] : (text.match(NAME) ?? []));
// A parameter is a letter that stands alone and is no constant, or a name that is known for one.
const parametersIn = (text, known) =>
  namesIn(text).filter((name) => known.includes(name) || /^(?![eEijπ]|j\d)\p{L}(_?\d+)?$/u.test(name));
const quoted = (text) => (/[, ;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

export const blank = (hasSide) => ({
  a: [],
  b: [],
  names: [],
  size: { row: 3, column: 3, side: 1 },
  hasSide,
  letters: [],
});

// The server has worked out the constant e, so any name that is left in an entry is a parameter.
export function sheetOf(a, b, unknowns, hasSide) {
  const names = unknowns.every((name, j) => name === `x${j + 1}`) ? [] : unknowns;
  const letters = [...new Set([a, b].flat(2).flatMap(namesIn))].filter((name) => !/^([ijπ]|pi)$/.test(name));
  return { a, b, names, size: { row: a.length, column: a[0].length, side: b[0]?.length ?? 1 }, hasSide, letters };
}

export const widthOf = ({ size, hasSide }) => size.column + (hasSide ? size.side : 0);
const slot = ({ size }, j) => (j < size.column ? ["a", j] : ["b", j - size.column]);

export function entry(sheet, i, j) {
  const [block, k] = slot(sheet, j);
  return sheet[block][i]?.[k] ?? "";
}

// A sign with a space only before it could start another entry, so it gets one after it too.
const entries = (sheet) =>
  count(sheet.size.row).map((i) =>
    count(widthOf(sheet)).map((j) =>
      entry(sheet, i, j)
        .replace(/[\s\0]+/g, " ")
        .replace(/([\p{L}\d.)] [-+−])(?=\S)/gu, "$1 ")
        .trim(),
    ),
  );

export const isEmpty = ({ a, b, hasSide }) => ![a, hasSide ? b : []].flat(2).some(Boolean);
export const isNoEntry = (text, known) =>
  isWord(text) && (/\p{L} \p{L}/u.test(text) || !parametersIn(text, known).length);

export function resized(sheet, part, by) {
  const length = Math.max(1, Math.min(Math.max(MOST, sheet.size[part]), sheet.size[part] + by));
  return { ...sheet, size: { ...sheet.size, [part]: length } };
}

// Returns the sheet with a block written from the cell (i, j) on, and grown to hold it.
export function filled(sheet, i, j, block) {
  const next = structuredClone(sheet);
  const width = Math.max(...block.map((row) => row.length));
  next.size.row = Math.max(next.size.row, i + block.length);
  next.size[j < next.size.column ? "column" : "side"] += Math.max(0, j + width - widthOf(next));
  for (const [down, row] of block.entries()) {
    for (const [across, value] of row.entries()) {
      const [part, k] = slot(next, j + across);
      next[part][i + down] ??= [];
      next[part][i + down][k] = value;
    }
  }
  return next;
}

// An empty sheet takes the shape of a block. One that is wider than it is high ends with b, if the sheet has one.
export function fitted(sheet, height, width) {
  if (!sheet.hasSide) return { ...sheet, size: { ...sheet.size, row: height, column: width } };
  if (width < height) return sheet;
  return { ...sheet, size: { row: height, column: width > height ? width - 1 : width, side: 1 } };
}

// Returns the cells of a pasted block of entries, or null for a text that only the server can read.
export function blockOf(text) {
  const isBracketed = /^\s*\[/.test(text);
  const lines = isBracketed
    ? text.split(/\]\s*,?\s*\[|[;\n]/).map((line) => line.replace(/[[\]]/g, ""))
    : text.split("\n");
  const isList = isBracketed ? /,/.test(text) : /,.*,|,[^\d]|\..*,|,.*\./.test(text) && !/\d +[-\d]/.test(text);
  const separator = text.includes("\t") ? "\t" : lines.some((line) => line.includes(";")) ? ";" : isList && ",";
  const block = lines
    .filter((line) => !isBracketed || line.trim())
    .map((line) =>
      separator ? line.split(separator) : line.trim().split(/(?<![-+*/] *) +(?! |[-+*/] |\d+\/\d+$(?<=^-?\d+ \S+))/),
    )
    .map((row) => row.map((cell) => cell.trim()));
  const isForeign = (cell) => isNoEntry(cell, []) || /[\\&[\]{}]/.test(cell);
  const hasHeader =
    block.length > 1 && block[0]?.length > 1 && block[0].every((cell) => /^\p{L}/u.test(cell) && isWord(cell));
  return !block.length || hasHeader || block.flat().some(isForeign) ? null : block;
}

export const headings = (sheet) => [
  ...count(sheet.size.column).map((j) => sheet.names[j] ?? `x${j + 1}`),
  ...count(widthOf(sheet) - sheet.size.column).map((k) => `rhs${k || ""}`),
];

// Returns the text, and the letters that must be named as parameters for it to be read so. `mark` may add to each cell.
// Between brackets a letter is a parameter by itself, but a comma or a space parts two numbers, and not every name fits.
export function written(sheet, known, mark = (cell) => cell) {
  const rows = entries(sheet).map((row) => row.map((cell) => cell || "0"));
  const letters = [...new Set(rows.flat().flatMap((cell) => parametersIn(cell, [...known, ...sheet.letters])))];
  const cells = (write) => rows.map((row, i) => row.map((cell, j) => mark(write(cell), i, j)));
  const names = sheet.names.length ? headings(sheet).slice(0, sheet.size.column) : [];
  const namesFit =
    !names.length || (widthOf(sheet) === names.length + 1 && names.every((name) => /^\p{L}\d*$/u.test(name)));
  const arePlain = letters.every((name) => /^(?![eEij])\p{L}$/u.test(name));
  if (letters.length && arePlain && namesFit && !rows.flat().some((cell) => /,|\d [\d.]/.test(cell))) {
    const grouped = cells((cell) => (cell.includes(" ") ? `(${cell})` : cell));
    return { text: asMatrices(sheet, grouped, names), letters: [] };
  }
  const table = [...(names.length || letters.length ? [headings(sheet).map(quoted)] : []), ...cells(quoted)];
  const { column } = sheet.size;
  const line = (row) =>
    sheet.hasSide ? row.slice(0, column).join("\t") + BAR + row.slice(column).join("\t") : row.join("\t");
  return { text: table.map(line).join("\n"), letters };
}

function asMatrices({ size, hasSide }, rows, names) {
  const bracketed = (...range) => `[${rows.map((row) => row.slice(...range).join(", ")).join("; ")}]`;
  const [a, b] = [bracketed(0, size.column), bracketed(size.column)];
  if (!hasSide) return `A = ${a}`;
  return names.length ? `${a} [${names.join("; ")}] = ${b}` : `A = ${a}\nb = ${b}`;
}

// Returns the cell that an offset in the sheet's own text came from: the last one that starts at or before it.
export function placeAt(sheet, known, offset) {
  const [lead, ...cells] = written(sheet, known, (cell, i, j) => `\0${i} ${j}\n${cell}`).text.split("\0");
  let [start, found] = [lead.length, null];
  for (const cell of cells) {
    if (start > offset) break;
    const [place] = cell.split("\n");
    found = place.split(" ");
    start += cell.length - place.length - 1;
  }
  return found;
}
