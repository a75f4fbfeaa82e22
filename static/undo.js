// Undo and redo by the usual keys. A button offers undo after a change that was not typed, such as a pasted block.

export function enableUndo(form, store, focusEditor) {
  const button = document.getElementById("undo");
  store.listen((state, before, cause) => {
    const isChanged = state.text !== before.text || state.files !== before.files;
    const losesFile = ["a", "b"].some((place) => before.files[place] && !state.files[place]);
    if (cause === "history" || !store.past.length) button.hidden = true;
    else if (isChanged && cause !== "undo") button.hidden = cause !== "edit" && !losesFile;
  });
  button.addEventListener("click", () => {
    store.undo();
    if (button.hidden) focusEditor();
  });
  form.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    if (key !== "z" && !(key === "y" && event.ctrlKey)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) store.redo();
    else store.undo();
  });
  form.addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history")) return;
    event.preventDefault();
    if (event.inputType === "historyRedo") store.redo();
    else store.undo();
  });
}
