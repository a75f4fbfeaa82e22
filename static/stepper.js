// Shows the rotations one at a time. Without this script, and in print, all are shown.

export function enableStepping(section) {
  const controls = section?.querySelector("#stepper");
  if (!controls) return;
  const steps = [...section.querySelectorAll(".step")];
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
