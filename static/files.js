// The files for A and b, as a view of the state: chosen or dropped, each in its place, and removable.

const PLACES = ["a", "b"];
const SIDE_NAME = /(^|[^a-z])(b|rhs)([^a-z]|$)/i;
const byId = (id) => document.getElementById(id);

// Returns how many numbers stand in each of a file's first rows, or [] if that cannot be told from here.
async function widths(file) {
  const start = await file
    .slice(0, 8192)
    .text()
    .catch(() => "");
  const shape = start.match(/NUMPY.*'shape': \(\d+, ?(\d*)\)/s) ?? start.match(/^%%MatrixMarket.*?\n\s*\d+\s+(\d+)/s);
  if (shape) return [Number(shape[1] || 1), Number(shape[1] || 1)];
  if (/[=\0]/.test(start)) return [];
  const rows = start.split(/[\r\n]+/).filter((line) => /^\s*[-+]?[\d.]/.test(line));
  return rows.slice(0, 5).map((line) => line.trim().split(/[\s,;]+/).length);
}

const isColumn = (rows) => rows.length > 0 && rows.every((width) => width === 1);

// Returns the places of dropped files. Their shapes decide, then their names, then their sizes.
async function placed(dropped, files) {
  const shapes = await Promise.all(dropped.map(widths));
  if (dropped.length === 1) {
    const [[file], [rows]] = [dropped, shapes];
    const isAwaited = files.a && !files.b && (rows.length === 1 || SIDE_NAME.test(file.name));
    const isNamed = /^(b|rhs)([^a-z]|$)/i.test(file.name) || file.name === files.b?.name;
    const isSide = isNamed || isAwaited || (isColumn(rows) && !/^a([^a-z]|$)/i.test(file.name));
    return isSide && file.name !== files.a?.name ? { b: file } : { a: file };
  }
  const [one, other] = dropped;
  const order =
    isColumn(shapes[0]) - isColumn(shapes[1]) ||
    SIDE_NAME.test(one.name) - SIDE_NAME.test(other.name) ||
    shapes[1][0] - shapes[0][0] ||
    other.size - one.size;
  return order > 0 ? { a: other, b: one } : { a: one, b: other };
}

// A browser will not read a file that has changed since it was chosen.
async function isReadable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}

export class Files {
  constructor(form, store, { onChosen, showError }) {
    Object.assign(this, { store, onChosen, showError });
    store.listen(({ files }, before) => files !== before.files && this.render(files));
    for (const place of PLACES) {
      byId(place).addEventListener("change", ({ target }) => {
        if (target.files.length) this.take({ [place]: target.files[0] });
        else this.render(store.state.files);
      });
      byId(`remove-${place}`).addEventListener("click", () => {
        store.change({ files: { ...store.state.files, [place]: null } });
        byId(place).focus();
      });
    }
    for (const kind of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(kind, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        form.classList.toggle("dropping", kind === "dragover");
        if (kind === "drop") this.drop([...event.dataTransfer.files], event.target.closest?.("#files .field"));
      });
    }
  }

  async drop(dropped, field) {
    if (dropped.length > 2) this.showError("Drop one file with the whole system, or two with A and b.");
    else if (field && dropped.length === 1) this.take({ [field.querySelector("input").name]: dropped[0] });
    else if (dropped.length) this.take(await placed(dropped, this.store.state.files));
  }

  // A b belongs to its A, and goes when a file of another name replaces that.
  take(chosen) {
    const { a, b } = this.store.state.files;
    const isOther = a && chosen.a && chosen.a.name !== a.name;
    this.store.change({ files: { a, b: isOther ? null : b, ...chosen } });
    this.onChosen();
  }

  // Returns why the files cannot be sent, if so.
  async objection() {
    const { files } = this.store.state;
    for (const place of PLACES) {
      const file = files[place];
      if (!file || (await isReadable(file))) continue;
      if (files === this.store.state.files)
        this.store.set({ files: { ...files, [place]: { name: file.name } } }, "reply");
      return `“${file.name}” has changed, or is no longer at hand. Choose the file again.`;
    }
    return "";
  }

  render(files) {
    for (const place of PLACES) {
      const transfer = new DataTransfer();
      if (files[place] instanceof File) transfer.items.add(files[place]);
      byId(place).files = transfer.files;
      byId(`remove-${place}`).hidden = !files[place];
    }
    const note = (file) =>
      file.isCopy ? " (as it was when chosen)" : file instanceof File ? "" : " (choose it again)";
    const named = (file, role) => file && `${files.b ? role : ""}${file.name}${note(file)}`;
    byId("chosen").textContent = [named(files.a, "A: "), named(files.b, "b: ")].filter(Boolean).join(", ");
    if (files.a || files.b) byId("files").open = true;
  }
}
