// Improves the form: answers while the user types, solves without leaving the page,
// and keeps the share link in the address bar.

import { Answers } from "./answers.js";
import { enableCopying } from "./copy.js";
import { Editor } from "./editor.js";
import { Progress } from "./progress.js";
import { enableStepping } from "./stepper.js";
import { Typing } from "./typing.js";

const LONGEST_DRAFT = 2000;
const DRAFT_TIMEOUT = 10_000;
const PAUSE_BEFORE_TELLING = 1500;
const NO_REPLY = "The server did not answer, or is turning requests away. Your input is still here: try again shortly.";

const byId = (id) => document.getElementById(id);
const form = byId("problem");
const status = byId("status");
const fileInputs = [byId("a"), byId("b")];
const answers = new Answers(form);
const editor = new Editor(form, showError, systemEdited, (text) => answers.reading(text));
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

// The drafts of one text share an entry in the history, and Solve makes it final.
function remember(isDraft) {
  const link = new URL(byId("answer").dataset.link ?? "./", location.href).href;
  if (history.state?.isDraft) history.replaceState({ isDraft }, "", link);
  else if (link !== location.href) history.pushState({ isDraft }, "", link);
  document.title = [verdict(), "Givens Solver"].filter(Boolean).join(" – ");
}

function showAnswer(page, sentText, takeFocus) {
  const isCurrent = form.elements.system.value === sentText;
  replaceParts(page, ["error", "answer", "evidence"]);
  if (answers.follow(sentText)) {
    removeFiles();
    editor.show(false);
  }
  editor.followTask();
  enhance();
  editor.unmark();
  if (!isCurrent) return;
  if (byId("error").textContent.trim()) {
    document.title = "Error – Givens Solver";
    if (!hasFiles()) editor.pointAtError();
    if (takeFocus) byId("error").querySelector("button")?.focus();
    return;
  }
  remember(false);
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

function systemEdited() {
  removeFiles();
  edited();
}

function edited() {
  editor.unmark();
  markStale();
  if (!progress.isRunning) setStatus("");
  typing.edited();
}

function isPastDrafts() {
  return hasFiles() || form.elements.system.value.length > LONGEST_DRAFT;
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
    answers.noteDraft(form.elements.system.value);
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
    remember(true);
    if (verdict()) tellLater(summary());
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

async function submit(button) {
  typing.stop();
  if (!hasFiles() && editor.objection()) {
    showError(editor.objection());
    return editor.pointAtError();
  }
  const hasValues = [...form.elements].some(({ name, value }) => name?.startsWith("value:") && value);
  if (button?.name || hasValues) answers.acceptDraft();
  const sentText = form.elements.system.value;
  const body = formData();
  if (button?.name) body.set(button.name, button.value);
  const { edits } = typing;
  if (!body.has("download")) markStale();
  setStatus("Solving…", true);
  const request = await progress.post(body);
  if (!request) return;
  const disposition = request.getResponseHeader("content-disposition");
  const page = !disposition && parse((await request.response?.text()) ?? "");
  if (progress.isRunning) return;
  if (disposition) save(request.response, disposition);
  setStatus("");
  const isEdited = edits !== typing.edits;
  if (page) showAnswer(page, sentText, Boolean(button?.name) && !isEdited);
  else if (!disposition) showError(NO_REPLY);
  if (isEdited) edited();
}

function cancel() {
  progress.stop();
  setStatus("Cancelled. Your input is still here.");
}

function hasFiles() {
  return fileInputs.some((input) => input.files.length);
}

function listFiles() {
  byId("chosen").textContent = fileInputs.flatMap((input) => [...input.files].map((file) => file.name)).join(", ");
  byId("remove-files").hidden = !hasFiles();
}

function removeFiles() {
  for (const input of fileInputs) input.value = "";
  listFiles();
}

function takeDropped(files) {
  const isSide = (file) => /(^|[^a-z])(b|rhs)([^a-z]|$)/i.test(file.name);
  const ordered = [...files].slice(0, 2).sort((one, other) => isSide(one) - isSide(other));
  removeFiles();
  ordered.forEach((file, k) => {
    const transfer = new DataTransfer();
    transfer.items.add(file);
    fileInputs[k].files = transfer.files;
  });
  byId("files").open = true;
  listFiles();
  submit();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submit(event.submitter);
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  submit();
});
form.addEventListener("input", ({ target }) => {
  if (target.type === "text" && target.name) edited();
});
byId("task").addEventListener("change", async () => {
  await editor.followTask();
  if (isPastDrafts()) submit();
  else edited();
});
for (const id of ["options", "fit", "constrain"]) {
  byId(id).addEventListener("change", (event) => {
    if (!byId("answer").matches(".empty") && event.target.type !== "text") submit();
  });
}
byId("files").addEventListener("change", () => {
  listFiles();
  if (byId("a").files.length) submit();
});
byId("remove-files").addEventListener("click", () => {
  systemEdited();
  byId("a").focus();
});
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") takeDropped(event.dataTransfer.files);
  });
}
addEventListener("popstate", () => {
  const shown = new URL(byId("answer").dataset.link ?? "./", location.href);
  if (location.search !== shown.search) location.reload();
});

byId("shortcut").hidden = false;
enhance();
if (byId("answer").dataset.link && byId("answer").offsetTop > innerHeight / 2) byId("answer").scrollIntoView();
