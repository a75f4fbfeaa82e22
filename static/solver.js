// Improves the form: answers while the user types, solves without leaving the page,
// and keeps the share link in the address bar and the state in the history.

import { Answers } from "./answers.js";
import { enableCopying } from "./copy.js";
import { Editor } from "./editor.js";
import { Files } from "./files.js";
import { Glance } from "./glance.js";
import { Memory } from "./memory.js";
import { bindOptions, readOptions } from "./options.js";
import { Progress } from "./progress.js";
import { hasFiles, isSameInput, NO_FILES, Store } from "./state.js";
import { enableStepping } from "./stepper.js";
import { Typing } from "./typing.js";
import { enableUndo } from "./undo.js";

const LONGEST_DRAFT = 2000;
const DRAFT_TIMEOUT = 10_000;
const PAUSE_BEFORE_TELLING = 1500;
const NO_REPLY = "The server did not answer, or is turning requests away. Your input is still here: try again shortly.";

const byId = (id) => document.getElementById(id);
const form = byId("problem");
const status = byId("status");
const served = {
  text: byId("system").defaultValue,
  view: "text",
  sheet: null,
  files: NO_FILES,
  options: readOptions(form),
  declared: [],
};
const store = new Store(served);
const answers = new Answers(form, store);
const editor = new Editor(form, store, answers, showError);
const files = new Files(form, store, { onChosen: () => store.state.files.a && submit(), showError });
const memory = new Memory(() => ({ state: store.state, choices: answers.stored() }));
const glance = new Glance(byId("glance"));
const typing = new Typing(askForDraft, (page) => keepingPlace(() => showDraft(page)));
const progress = new Progress(status, cancel);
const telling = { timer: 0, last: "" };

function putError(message) {
  const notice = Object.assign(document.createElement("p"), { className: "notice refusal", textContent: message });
  notice.setAttribute("role", "alert");
  byId("error").replaceChildren(...(message ? [notice] : []));
}

function showError(message) {
  if (message) typing.stop();
  editor.unmark();
  putError(message);
}

function setStatus(text, isWorking = false) {
  clearTimeout(telling.timer);
  status.className = isWorking ? "working" : "quiet";
  status.textContent = text;
}

// A screen reader hears of a draft only in a long pause, and only if there is news.
function tellLater(text) {
  if (text === telling.last) return;
  telling.timer = setTimeout(() => {
    telling.last = text;
    setStatus(text);
  }, PAUSE_BEFORE_TELLING);
}

function markStale() {
  if (byId("answer").matches(".empty")) return;
  for (const id of ["answer", "evidence"]) {
    byId(id).classList.add("stale");
    byId(id).inert = true;
  }
}

function enhance() {
  enableStepping(byId("steps"));
  enableCopying(byId("evidence"));
  glance.follow();
}

// Returns the parts of the page that a reply holds, or null if it is not the solver's.
function parse(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  return page.getElementById("answer") && page;
}

function replaceParts(page, ids) {
  for (const id of ids) byId(id).replaceWith(page.getElementById(id));
}

function verdict() {
  const answer = byId("answer");
  if (answer.matches(".empty")) return "";
  return answer.querySelector("h2").textContent;
}

function summary() {
  return byId("answer").querySelector(".question") ? "There is a question about the input." : `${verdict()}.`;
}

function remember(isFinal) {
  memory.answered(new URL(byId("answer").dataset.link ?? "./", location.href).href, isFinal);
  document.title = [verdict(), "Givens Solver"].filter(Boolean).join(" – ");
}

function showAnswer(page, sentText, takeFocus) {
  const isCurrent = store.state.text === sentText;
  replaceParts(page, ["error", "answer", "evidence"]);
  answers.follow(sentText);
  editor.followTask();
  enhance();
  editor.unmark();
  if (!isCurrent) return;
  if (byId("error").textContent.trim()) {
    document.title = "Error – Givens Solver";
    if (!hasFiles(store.state)) editor.pointAtError();
    if (takeFocus) byId("error").querySelector("button")?.focus();
    return;
  }
  remember(true);
  telling.last = summary();
  setStatus(summary());
  const answer = byId("answer");
  if (takeFocus) answer.focus({ preventScroll: true });
  const { top } = answer.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) answer.scrollIntoView();
}

function formData() {
  const body = new FormData(form);
  body.set("fragment", "1");
  body.set("answers", answers.stored());
  return body;
}

function edited() {
  editor.unmark();
  markStale();
  if (!progress.isRunning) setStatus("");
  typing.edited();
}

function isPastDrafts() {
  return hasFiles(store.state) || store.state.text.length > LONGEST_DRAFT;
}

async function askForDraft() {
  if (progress.isRunning || isPastDrafts()) return null;
  if (editor.objection()) return null;
  const body = formData();
  body.set("draft", "1");
  try {
    const response = await fetch("./", { method: "POST", body, signal: AbortSignal.timeout(DRAFT_TIMEOUT) });
    return parse(await response.text());
  } catch {
    return null;
  }
}

function quieten(root) {
  for (const alert of root.querySelectorAll('[role="alert"]')) alert.removeAttribute("role");
  for (const notice of root.querySelectorAll(".refusal")) notice.classList.replace("refusal", "unfinished");
}

// A note that comes or goes above the field that is typed in would push it about.
function keepingPlace(change) {
  const field = document.activeElement;
  const { top } = field.getBoundingClientRect();
  change();
  if (form.contains(field)) scrollBy(0, field.getBoundingClientRect().top - top);
}

// A draft moves neither the focus nor the page. If it is a refusal, the last answer stays, marked as stale.
function showDraft(page) {
  if (progress.isRunning) return;
  if (page) {
    quieten(page);
    answers.noteDraft(store.state.text);
    const isRefused = page.getElementById("error").textContent.trim();
    replaceParts(page, isRefused ? ["error", "answers"] : ["error", "answer", "evidence"]);
  } else {
    putError(editor.objection());
    quieten(byId("error"));
  }
  if (byId("error").textContent.trim()) {
    editor.hintAtError();
    tellLater("No answer yet.");
  } else if (page) {
    enhance();
    remember(false);
    if (verdict()) tellLater(summary());
  } else if (store.state.files.b && !store.state.files.a) {
    setStatus("Add the file for A.");
  } else {
    telling.last = "";
    tellLater("Press Solve for the answer.");
  }
}

function save(file, disposition) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = disposition.match(/"(.*)"/)[1];
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// `button` has the name and the value of one more field, and `control` is what was pressed.
async function submit(button, control = button) {
  typing.stop();
  if (!hasFiles(store.state) && editor.objection()) {
    showError(editor.objection());
    return editor.pointAtError();
  }
  const fault = hasFiles(store.state) && (await files.objection());
  if (fault) {
    markStale();
    showError(fault);
    return byId("error").scrollIntoView({ block: "nearest" });
  }
  const hasValues = [...form.elements].some(({ name, value }) => name?.startsWith("value:") && value);
  if (button?.name || hasValues) answers.acceptDraft();
  const sentText = store.state.text;
  const body = formData();
  if (button?.name) body.set(button.name, button.value);
  const { edits } = typing;
  if (!body.has("download")) markStale();
  setStatus("Solving…", true);
  const request = await progress.post(body, body.has("download") ? control : null);
  if (!request) return;
  const disposition = request.getResponseHeader("content-disposition");
  const page = !disposition && parse((await request.response?.text()) ?? "");
  if (progress.isRunning) return;
  if (disposition) save(request.response, disposition);
  setStatus("");
  const isEdited = edits !== typing.edits;
  if (page) showAnswer(page, sentText, Boolean(button?.name) && !isEdited);
  else if (!disposition) showError(NO_REPLY);
  if (body.has("download") && !disposition) byId("error").scrollIntoView({ block: "nearest" });
  if (isEdited) edited();
}

function cancel() {
  progress.stop();
  setStatus("Cancelled. Your input is still here.");
}

// Takes up the state of the history's present entry, and answers it unless the page already does.
function resume(isLoading) {
  const saved = memory.recall();
  if (!saved && history.state && !isLoading) return location.reload();
  if (!saved) return memory.save();
  const isShown = isSameInput(saved.state, store.state) && (isLoading || saved.choices === answers.stored());
  store.change(saved.state, "history");
  if (isShown) return;
  progress.stop();
  answers.restore(saved.choices);
  edited();
  if (!saved.state.files.a && (history.state.isDraft || !saved.state.text.trim())) return;
  memory.revisit();
  submit();
}

bindOptions(form, store);
enableUndo(form, store, () => editor.focus());
store.listen((state, before, cause) => {
  if (cause === "history") return;
  const isEdit = !isSameInput(state, before);
  if (isEdit) memory.edited();
  if (cause === "reply") return; // Its choices belong to the entry that its answer is about to make.
  if (isEdit) edited();
  else memory.save();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const { name, value } = event.submitter ?? {};
  const { options } = store.state;
  // A switch beside the answer sets the option of its name.
  if (name in options) store.change({ options: { ...options, [name]: [value] } }, "typing");
  submit(event.submitter);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  submit();
});
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href*="&download="]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  submit({ name: "download", value: new URL(link.href).searchParams.get("download") }, link);
});
byId("task").addEventListener("change", async () => {
  await editor.followTask();
  if (isPastDrafts()) submit();
});
for (const id of ["options", "fit", "constrain"]) {
  byId(id).addEventListener("change", (event) => {
    if (!byId("answer").matches(".empty") && event.target.type !== "text") submit();
  });
}
addEventListener("popstate", () => resume(false));

byId("shortcut").hidden = false;
enhance();
const early = byId("system").value; // It may have been typed before this script arrived.
resume(true);
if (early !== served.text) store.change(editor.retyped(early), "typing");
if (isSameInput(store.state, served) && byId("answer").dataset.link && byId("answer").offsetTop > innerHeight / 2)
  byId("answer").scrollIntoView();
