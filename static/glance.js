// On a narrow screen the answer lies below the form. While the system is typed, its first lines stand above the keyboard.

const byId = (id) => document.getElementById(id);

export class Glance {
  constructor(root) {
    this.root = root;
    for (const kind of ["focusin", "focusout"]) document.addEventListener(kind, () => this.place());
    for (const kind of ["resize", "scroll"]) visualViewport.addEventListener(kind, () => this.place());
    addEventListener("scroll", () => this.place());
    root.addEventListener("mousedown", (event) => event.preventDefault());
    root.addEventListener("click", () => {
      byId("answer").focus();
      byId("answer").scrollIntoView();
    });
  }

  // An answer that waits on a question is not shown without it.
  follow() {
    const answer = byId("answer");
    const verdict = answer.matches(".empty") ? "" : answer.querySelector("h2").textContent;
    const hasQuestion = answer.querySelector(".question");
    const words = Object.assign(document.createElement("strong"), {
      textContent: hasQuestion ? "There is a question about the input." : verdict,
    });
    const results = hasQuestion ? [] : answer.querySelectorAll(".result");
    this.root.replaceChildren(
      ...(verdict ? [words] : []),
      ...(results.length === 1 ? [results[0].cloneNode(true)] : []),
    );
    for (const each of this.root.querySelectorAll("*")) {
      for (const name of ["id", "tabindex"]) each.removeAttribute(name);
    }
    this.place();
  }

  place() {
    const bottom = visualViewport.offsetTop + visualViewport.height;
    const isTyping = document.activeElement?.matches("#system, #grid input");
    const isOutOfSight = byId("answer").getBoundingClientRect().top > bottom - 120;
    this.root.hidden = !(isTyping && isOutOfSight && this.root.firstChild);
    this.root.style.top = `${bottom}px`;
  }
}
