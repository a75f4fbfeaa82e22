// Shows one method, and its steps one at a time. Without this script, and in print, all are shown.

let chosen = "by-rotations"; // Outlives the answer, which is replaced while the system is typed.
let isReturning = false; // A choice among the steps was taken, so the new steps are what the user waits for.

export function enableStepping(section) {
  if (section && isReturning) queueMicrotask(() => goTo(section)); // After the page has turned to the answer.
  isReturning = false;
  if (!section) return;
  for (const method of section.querySelectorAll(".method")) stepThrough(method);
  const switches = section.querySelector(".methods");
  if (!switches) return;
  switches.hidden = false;
  showMethod(section);
}

function showMethod(section) {
  const methods = [...section.querySelectorAll(".method")];
  const shown = methods.find((method) => method.id === chosen) ?? methods[0]; // Each task has its own methods.
  for (const method of methods) method.classList.toggle("away", method !== shown);
  for (const button of section.querySelectorAll(".methods button"))
    button.ariaPressed = button.dataset.method === shown.id;
}

function goTo(section) {
  section.scrollIntoView();
  section.querySelector(".method:not(.away)").focus({ preventScroll: true });
}

document.addEventListener("click", (event) => {
  if (event.target.closest('#steps [name="choose"]')) isReturning = true;
  const control = event.target.closest("[data-method]");
  if (!control) return;
  const section = document.getElementById("steps");
  chosen = control.dataset.method;
  if (section.querySelector(".methods")) showMethod(section);
  if (!control.hash) return;
  event.preventDefault(); // The address holds the system, and should keep it.
  goTo(section);
});

function stepThrough(method) {
  const controls = method.querySelector(".stepping");
  if (!controls) return;
  const steps = [...method.querySelectorAll(".step, .stage")];
  const [back, next, all] = controls.querySelectorAll("button");
  let current = 0;
  let showsAll = false;

  function show() {
    for (const [k, step] of steps.entries()) step.classList.toggle("away", !showsAll && k !== current);
    back.ariaDisabled = current === 0;
    next.ariaDisabled = current === steps.length - 1;
    all.ariaPressed = showsAll;
    controls.querySelector("[role=status]").textContent = showsAll ? "" : `${current + 1} of ${steps.length}`;
  }

  controls.addEventListener("click", ({ target }) => {
    if (!target.dataset.step) return;
    showsAll = target === all && !showsAll;
    if (target !== all) current = Math.max(0, Math.min(steps.length - 1, current + Number(target.dataset.step)));
    show();
  });
  controls.hidden = false;
  show();
}
