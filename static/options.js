// The controls beside the system, as a view of the state's options.

const controls = (form) => [...form.querySelectorAll('#task, details [name]:not([type="file"])')];

export function readOptions(form) {
  const options = {};
  for (const { name, type, checked, value } of controls(form)) {
    options[name] ??= [];
    if (type !== "checkbox" || checked) options[name].push(value);
  }
  return options;
}

// Returns the options with a reply's fields in them. A control that is no checkbox holds a list as one text.
export function withFields(form, options, fields) {
  const changed = controls(form)
    .filter(({ name }) => name in fields)
    .map(({ name, type, dataset }) => [
      name,
      type === "checkbox" ? fields[name] : [fields[name].join(dataset.joint ?? ", ")],
    ]);
  return { ...options, ...Object.fromEntries(changed) };
}

export function bindOptions(form, store) {
  for (const control of controls(form)) {
    if (control.type === "text")
      control.addEventListener("input", (event) => store.type({ options: readOptions(form) }, event));
    else control.addEventListener("change", () => store.change({ options: readOptions(form) }, "typing"));
  }
  store.listen(({ options }, before, cause) => {
    for (const control of controls(form)) {
      const values = options[control.name] ?? [];
      if (control.type === "checkbox") control.checked = values.includes(control.value);
      else if (control.value !== (values[0] ?? "")) control.value = values[0] ?? "";
      const group = control.closest(cause === "reply" ? "#fit, #constrain" : "details");
      const isNew = values.some(Boolean) && String(values) !== String(before.options[control.name]);
      if (group && isNew && (cause === "reply" || cause === "history")) group.open = true;
    }
  });
}
