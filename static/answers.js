// The choices that the user has taken. The server keeps their account in a hidden field; the form's controls follow it.
// A draft, which answers a text while it is typed, changes neither until one of its choices is taken. So a slip of the
// hand loses no answer and no model.

const account = (name) => JSON.parse(document.getElementById("answers").dataset[name]);

export class Answers {
  constructor(form) {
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

  // Sets the controls that the last reply changed, and tells whether the text is among them.
  // A text that was edited while the reply was on its way is left as it is.
  follow(sentText) {
    this.draft = null;
    const { system, ...options } = account("changes");
    for (const [name, values] of Object.entries(options)) {
      for (const control of this.form.querySelectorAll(`[name="${name}"]`)) {
        if (control.type === "checkbox") control.checked = values.includes(control.value);
        else control.value = values.join(control.dataset.joint ?? ", ");
      }
    }
    for (const [name, values] of Object.entries(options)) {
      const group = this.form.querySelector(`:is(#fit, #constrain):has([name="${name}"])`);
      if (group && values.length) group.open = true;
    }
    const box = this.form.elements.system;
    const isRewritten = Boolean(system) && box.value === sentText;
    this.text = system ? system.join("") : sentText;
    if (isRewritten) box.value = this.text;
    return isRewritten;
  }

  // Returns the options to read a text with. Answers hold only for the text that they were given for.
  reading(text) {
    this.acceptDraft();
    const { assume = [], decimal: answered = [], parameters: chosen } = account("fields");
    const decimal = this.form.elements.decimal.value || null;
    const isOfFiles = JSON.parse(document.getElementById("answers").value).about.startsWith("files:");
    const parameters = this.form.elements.parameters.value.split(/[\s,]+/).filter(Boolean);
    if (text === this.text && !isOfFiles) return { decimal, assume, parameters };
    return { decimal: answered.includes(decimal) ? null : decimal, parameters: chosen ? [] : parameters };
  }
}
