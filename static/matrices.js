// Plane rotations, and matrices typeset in MathML.

const MATHML = "http://www.w3.org/1998/Math/MathML";

export const radians = (degrees) => (degrees * Math.PI) / 180;
export const degreesOf = (f, g) => (Math.atan2(g, f) * 180) / Math.PI;
export const shown = (value, places = 3) => String(Number(value.toFixed(places)) + 0).replace("-", "−");
export const column = (vector) => vector.map((value) => [value]);

// U(p, q, φ), with the axes counted from 0 and φ in degrees.
export function givens(n, p, q, degrees) {
  const u = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));
  u[p][p] = u[q][q] = Math.cos(radians(degrees));
  u[p][q] = Math.sin(radians(degrees));
  u[q][p] = -u[p][q];
  return u;
}

export const times = (a, b) =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, value, k) => sum + value * b[k][j], 0)));

function element(name, ...children) {
  const node = document.createElementNS(MATHML, name);
  node.append(...children);
  return node;
}

export function matrix(rows, kindOf = () => "") {
  const cell = (value, i, j) => {
    const node = element("mtd", element("mn", shown(value)));
    node.setAttribute("class", kindOf(i, j, value));
    return node;
  };
  const node = element(
    "mrow",
    element("mtable", ...rows.map((row, i) => element("mtr", ...row.map((value, j) => cell(value, i, j))))),
  );
  node.setAttribute("class", "matrix");
  return node;
}

export const equals = () => element("mo", "=");
export const symbol = (letter, index) => element("msub", element("mi", letter), element("mtext", index));
export const formula = (...parts) => element("math", element("mrow", ...parts));
