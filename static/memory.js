// Keeps a state for each entry in the browser's history, so that a reload, Back and Forward lose nothing.
// The edits that follow a solve share one entry, the draft, and Solve makes it final. It all ends with the tab.

const PREFIX = "givens:";
const LARGEST_KEPT_FILE = 1_000_000;

const newEntry = (isDraft) => ({ id: `${Date.now()}-${Math.random()}`, isDraft });
const eachFile = (files, convert) => ({ a: files.a && convert(files.a), b: files.b && convert(files.b) });

// A full storage gives up its oldest entries. If it is still full, or forbidden, an entry lasts until the reload.
function write(key, text) {
  try {
    const older = Object.keys(sessionStorage).filter((each) => each.startsWith(PREFIX) && each !== key);
    sessionStorage.removeItem(key);
    for (const spare of [...older.sort(), null]) {
      try {
        return sessionStorage.setItem(key, text);
      } catch {
        if (spare) sessionStorage.removeItem(spare);
      }
    }
  } catch {}
}

function read(key) {
  try {
    const saved = JSON.parse(sessionStorage.getItem(key));
    return { ...saved, state: { ...saved.state, files: eachFile(saved.state.files, unpacked) } };
  } catch {
    return null;
  }
}

function unpacked({ name, data }) {
  if (data === undefined) return { name };
  const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  return Object.assign(new File([bytes], name), { isCopy: true });
}

export class Memory {
  // `current` returns { state, choices }.
  constructor(current) {
    Object.assign(this, { current, entries: new Map(), contents: new WeakMap() });
  }

  recall() {
    const id = history.state?.id;
    return id ? (this.entries.get(id) ?? read(PREFIX + id)) : null;
  }

  save() {
    if (!history.state?.id) history.replaceState(newEntry(false), "");
    const saved = this.current();
    const files = eachFile(saved.state.files, (file) => this.packed(file));
    this.entries.set(history.state.id, saved);
    write(PREFIX + history.state.id, JSON.stringify({ ...saved, state: { ...saved.state, files } }));
  }

  packed(file) {
    if (file.size <= LARGEST_KEPT_FILE && !this.contents.has(file)) {
      this.contents.set(file, undefined);
      const reader = new FileReader();
      reader.onload = () => {
        this.contents.set(file, reader.result.slice(reader.result.lastIndexOf(",") + 1));
        this.save();
      };
      reader.readAsDataURL(file);
    }
    return { name: file.name, data: this.contents.get(file) };
  }

  edited() {
    if (!history.state?.isDraft) history.pushState(newEntry(true), "");
    this.save();
  }

  // The next answer is the present entry's own, however its link is spelled.
  revisit() {
    this.revisited = history.state.id;
  }

  answered(link, isFinal) {
    const { id, isDraft } = history.state ?? newEntry(false);
    const isNew = isFinal && !isDraft && id !== this.revisited;
    this.revisited = null;
    if (isNew && link !== location.href) history.pushState(newEntry(false), "", link);
    else history.replaceState({ id, isDraft: isDraft && !isFinal }, "", link);
    this.save();
  }
}
