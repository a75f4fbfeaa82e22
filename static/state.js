// The editor's one state, with undo. A state is never changed in place, and every control is drawn from it.
//
//   text      what is sent, unless there are files
//   view      "text" or "grid"
//   sheet     the text as cells, or null if it has not been read as cells since it was typed
//   files     { a, b }, each a File, null, or only the { name } of a file that must be chosen again
//   options   the values of every other control, by name
//   declared  the letters that the grid put among the parameters

const MOST_STEPS = 200;
const PAUSE_BETWEEN_STEPS = 1000;

export const NO_FILES = { a: null, b: null };
export const hasFiles = ({ files }) => Boolean(files.a || files.b);
export const parametersOf = ({ options }) => (options.parameters[0] ?? "").split(/[\s,]+/).filter(Boolean);
export const isSameInput = (one, other) =>
  one.text === other.text &&
  one.files.a === other.files.a &&
  one.files.b === other.files.b &&
  JSON.stringify(one.options) === JSON.stringify(other.options);

// Returns the change that makes `letters` the grid's parameters, beside those that the user named.
export function declaring(state, letters) {
  if (!letters.length && !state.declared.length) return {};
  const named = parametersOf(state).filter((name) => !state.declared.includes(name));
  const declared = letters.filter((name) => !named.includes(name));
  return { declared, options: { ...state.options, parameters: [[...named, ...declared].join(", ")] } };
}

export class Store {
  constructor(state) {
    Object.assign(this, { state, past: [], future: [], run: null, listeners: [] });
  }

  // A listener gets the state, the one before it, and the cause: "typing", "edit", "undo", "reply" or "history".
  listen(listener) {
    this.listeners.push(listener);
  }

  // Makes no step of undo.
  set(change, cause = "edit") {
    const before = this.state;
    this.state = { ...before, ...change };
    for (const listener of this.listeners) listener(this.state, before, cause);
  }

  change(change, cause = "edit") {
    this.past = [...this.past.slice(1 - MOST_STEPS), this.state];
    this.future = [];
    this.run = null;
    this.set(change, cause);
  }

  // Keys that follow each other closely in one field are one step.
  type(change, { target, inputType = "", timeStamp }) {
    const isKey = /^(insertText|insertComposition|insertLineBreak|deleteContent)/.test(inputType);
    if (isKey && this.run?.target === target && timeStamp - this.run.timeStamp < PAUSE_BETWEEN_STEPS)
      this.set(change, "typing");
    else this.change(change, "typing");
    this.run = isKey ? { target, timeStamp } : null;
  }

  undo() {
    this.step(this.past, this.future);
  }

  redo() {
    this.step(this.future, this.past);
  }

  step(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.run = null;
    this.set(from.pop(), "undo");
  }
}
