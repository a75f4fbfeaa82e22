// The choices that the user has taken. The server keeps their account in a hidden field; the form's controls follow it.
// A draft, which answers a text while it is typed, changes neither until one of its choices is taken. So a slip of the
// hand loses no answer and no model.

import { withFields } from "./options.js";
import { NO_FILES, parametersOf } from "./state.js";

const account = (name) => JSON.parse(document.getElementById("answers").dataset[name]);

export class Answers {
  constructor(form, store) {
    this.store = store;
    this.form = form;
    this.text = form.elements.system.defaultValue;
    this.draft = null;
  }

  // To be called before a draft's account replaces the one on the page.
  noteDraft(text) {
    this.draft = { text, earlier: this.stored() };
  }

  stored() {
    return this.draft?.earlier ?? document.getElementById("answers").value;
  }

  acceptDraft() {
    if (this.draft) this.follow(this.draft.text);
  }

  restore(stored) {
    this.draft = null;
    document.getElementById("answers").value = stored;
  }

  // Makes a control the user's own, so that it outlasts the text for which a choice set it.
  release(name) {
    const stored = JSON.parse(this.stored());
    this.restore(JSON.stringify({ ...stored, given: stored.given.filter(({ fields }) => !(name in fields)) }));
  }

  // Takes what the last reply changed into the state. A text that was edited meanwhile is left as it is.
  follow(sentText) {
    this.draft = null;
    const { state } = this.store;
    const { system, ...fields } = account("changes");
    const options = withFields(this.form, state.options, fields);
    this.text = system ? system.join("") : sentText;
    if (system && state.text === sentText)
      this.store.change({ options, text: this.text, view: "text", sheet: null, files: NO_FILES }, "reply");
    else this.store.set({ options }, "reply");
  }

  // Returns the options to read a text with. Answers hold only for the text that they were given for.
  reading(text) {
    this.acceptDraft();
    const { assume = [], decimal: answered = [], parameters: chosen } = account("fields");
    const decimal = this.store.state.options.decimal[0] || null;
    const isOfFiles = JSON.parse(document.getElementById("answers").value).about.startsWith("files:");
    const parameters = parametersOf(this.store.state);
    if (text === this.text && !isOfFiles) return { decimal, assume, parameters };
    return { decimal: answered.includes(decimal) ? null : decimal, parameters: chosen ? [] : parameters };
  }
}
