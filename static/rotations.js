// The three demonstrations on the page about rotations.

import { column, degreesOf, equals, formula, givens, matrix, shown, symbol, times } from "./matrices.js";

const byId = (id) => document.getElementById(id);
const read = (id) => Math.max(Number(byId(id).min), Math.min(Number(byId(id).max), byId(id).valueAsNumber || 0));
const inPlane = (p, q) => (i, j) => ([i, j].every((k) => k === p || k === q) ? "changed" : "");
const cleared = (i, _, value) => (i > 0 && Math.abs(value) < 1e-9 ? "zero" : "");

let typedIn = null;

function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
}

// An angle has a slider and a box. The box follows the slider, except while it is typed in.
function angle(id) {
  const box = byId(`${id}-typed`);
  if (box !== typedIn) box.value = Number(read(id).toFixed(2));
  byId(id).ariaValueText = `${shown(read(id), 1)}°`;
  return read(id);
}

// Moves the slider to a typed angle, less any whole turns.
function followBox(box) {
  const degrees = box.valueAsNumber || 0;
  byId(box.id.replace("-typed", "")).value = Math.abs(degrees) > 180 ? (((degrees % 360) + 540) % 360) - 180 : degrees;
}

// Says which number is drawn in place of one that is out of range.
function noteRanges(section) {
  const boxes = [...section.querySelectorAll(".fields input")];
  section.querySelector(".out-of-range").textContent = boxes
    .filter((box) => box.value !== "" && box.valueAsNumber !== read(box.id))
    .map((box) => `${box.labels[0].textContent} can be from ${box.min} to ${box.max}, so ${read(box.id)} is used.`)
    .join(" ");
}

// Redraws a section on any input, and after its button has chosen the angles.
function demonstrate(name, draw, chooseAngles) {
  const button = byId(`${name}-clear`);
  const section = button.closest("section");
  section.addEventListener("input", ({ target }) => {
    typedIn = target.id.endsWith("-typed") ? target : null;
    if (typedIn) followBox(typedIn);
    noteRanges(section);
    draw();
    typedIn = null;
  });
  button.addEventListener("click", () => {
    for (const [id, degrees] of Object.entries(chooseAngles())) byId(id).value = degrees;
    draw();
  });
  draw();
}

let planeScale = 25;
let dragged = null;

function drawPlane() {
  const [x, y, phi] = [read("x2"), read("y2"), angle("phi2")];
  const u = givens(2, 0, 1, phi);
  const turned = times(u, column([x, y]));
  if (!dragged) planeScale = Math.min(25, 145 / Math.hypot(x, y));
  const [from, to] = [[x, y], turned.flat()].map(([across, up]) => [across * planeScale, -up * planeScale]);
  const radius = Math.hypot(...from);
  const near = (point) => point.map((value) => 0.35 * value).join(" ");
  set(byId("plane-circle"), { r: radius });
  set(byId("plane-before"), { d: `M0 0L${from}` });
  set(byId("plane-after"), { d: `M0 0L${to}` });
  set(byId("plane-arc"), { d: `M${near(from)}A${near([radius, radius])} 0 0 ${Number(phi > 0)} ${near(to)}` });
  set(byId("plane-vector"), { cx: from[0], cy: from[1] });
  set(byId("plane-angle"), { cx: to[0], cy: to[1] });
  byId("plane-product").replaceChildren(formula(matrix(u), matrix(column([x, y])), equals(), matrix(turned, cleared)));
}

function drag(event) {
  if (!dragged) return;
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("plane").getScreenCTM().inverse());
  const [x, y] = [point.x, -point.y].map((value) => Math.max(-150, Math.min(150, value)) / planeScale);
  if (dragged.id === "plane-vector") [byId("x2").value, byId("y2").value] = [x.toFixed(1), y.toFixed(1)];
  else byId("phi2").value = ((degreesOf(read("x2"), read("y2")) - degreesOf(x, y) + 540) % 360) - 180;
  drawPlane();
}

for (const handle of document.querySelectorAll(".handle")) {
  handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  handle.addEventListener("pointerdown", (event) => {
    dragged = handle;
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", drag);
  handle.addEventListener("lostpointercapture", () => {
    dragged = null;
    noteRanges(handle.closest("section"));
    drawPlane();
  });
}

const PLANES = { xy: [0, 1], xz: [0, 2], yz: [1, 2] };

function ray([x, y, z], kind, label = "") {
  const [across, down] = [0.92 * y - 0.42 * x, 0.32 * x + 0.14 * y - 0.94 * z];
  const [path, text] = ["path", "text"].map((name) => document.createElementNS("http://www.w3.org/2000/svg", name));
  set(path, { class: kind, d: `M0 0L${across} ${down}` });
  set(text, { x: 1.08 * across, y: 1.08 * down + 4, "text-anchor": "middle" });
  text.textContent = label;
  return [path, text];
}

function drawSpace() {
  const vector = ["x3", "y3", "z3"].map(read);
  const factors = Object.entries(PLANES).map(([id, plane]) => ({ id, plane, u: givens(3, ...plane, angle(id)) }));
  const product = factors.reduce((sofar, { u }) => times(u, sofar), givens(3, 0, 1, 0));
  const turned = times(product, column(vector));
  const scaled = (values) => values.map((value) => (value * 115) / (Math.hypot(...vector) || 1));
  const axes = (frame, length, kind, mark) =>
    [..."xyz"].flatMap((name, j) =>
      ray(
        frame.map((row) => length * row[j]),
        kind,
        name + mark,
      ),
    );
  byId("space").replaceChildren(
    ...axes(givens(3, 0, 1, 0), 145, "line thin before", ""),
    ...ray(scaled(vector), "line before vector"),
    ...axes(product, 100, "line thin", "′"),
    ...ray(scaled(turned.flat()), "line vector"),
  );
  byId("space-product").replaceChildren(
    formula(matrix(product), matrix(column(vector)), equals(), matrix(turned, cleared)),
  );
  byId("space-factors").replaceChildren(
    ...factors.map(({ id, plane, u }) => formula(symbol("U", id), equals(), matrix(u, inPlane(...plane)))),
    formula(...factors.map(({ id }) => symbol("U", id)).reverse(), equals(), matrix(product)),
  );
}

const VECTOR = [3, 1, -2, 4, 5, -1, 2, 6, -3, 1];

function choice() {
  const [n, p, q] = ["n", "p", "q"].map((id) => Math.round(read(id)));
  const isValid = p !== q && Math.max(p, q) <= n;
  byId("any-problem").textContent = isValid ? "" : `Choose two different axes from 1 to ${n}.`;
  return isValid && { n, p: p - 1, q: q - 1, vector: VECTOR.slice(0, n) };
}

function drawAny() {
  const phi = angle("phi");
  if (!choice()) return byId("any-product").replaceChildren();
  const { n, p, q, vector } = choice();
  const u = givens(n, p, q, phi);
  const marks = (i, _, value) => (i === q && Math.abs(value) < 1e-9 ? "zero" : inPlane(p, q)(i, i));
  byId("any-product").replaceChildren(
    formula(matrix(u, inPlane(p, q)), matrix(column(vector)), equals(), matrix(times(u, column(vector)), marks)),
  );
  const rows = vector.map((first, i) =>
    [first, ...vector.slice(1).map((_, j) => (i === j + 1 ? 2 : 0)), "|", i + 1].join(" "),
  );
  byId("to-solver").href = `./?${new URLSearchParams({ system: rows.join("\n") })}#steps`;
}

demonstrate("plane", drawPlane, () => ({ phi2: degreesOf(read("x2"), read("y2")) }));
demonstrate("space", drawSpace, () => {
  const [x, y, z] = ["x3", "y3", "z3"].map(read);
  return { xy: degreesOf(x, y), xz: degreesOf(Math.hypot(x, y), z), yz: 0 };
});
demonstrate("any", drawAny, () => {
  const { p, q } = choice();
  return choice() ? { phi: degreesOf(VECTOR[p], VECTOR[q]) } : {};
});
