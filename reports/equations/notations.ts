// Typeset mathematics as LaTeX, as MathML and as Word's own equations.
import { shape, type Shape } from "../drawing/svg.ts";
import type { Equation, Typeset } from "./typeset.ts";

const greek =
  "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta κ kappa λ lambda μ mu ν nu π pi ρ rho σ sigma τ tau φ phi χ chi ψ psi ω omega Δ Delta Σ Sigma Φ Phi";

/** The characters that LaTeX takes only in mathematics. */
export const mathCommands: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...greek.matchAll(/(\S) (\w+)/g)].map(([, letter, name]) => [letter, `\\${name} `])),
  ...{ "−": "-", "×": "\\times ", "√": "\\surd ", "≤": "\\le ", "≥": "\\ge ", "≈": "\\approx ", "′": "'" },
};

export function latexMath(math: Typeset): string {
  if ("text" in math) {
    const text = mathCommands[math.text] ?? math.text;
    return math.kind === "function" && text === math.text ? `\\operatorname{${text}}` : text;
  }
  const parts = math.parts.map(latexMath);
  const [a, b] = parts;
  return {
    row: parts.join(""),
    fraction: `\\frac{${a}}{${b}}`,
    power: `{${a}}^{${b}}`,
    subscript: `${a}_{${b}}`,
    root: `\\sqrt{${a}}`,
    brackets: `\\left(${a}\\right)`,
    bars: `\\left\\lvert ${a}\\right\\rvert `,
  }[math.kind];
}

export const latexEquation = ({ left, lines }: Equation): string =>
  `\\begin{aligned}\n${latexMath(left)} ${lines.map((line) => `&= ${latexMath(line)}`).join(" \\\\\n")}\n\\end{aligned}`;

const mathmlTags = {
  number: "mn",
  letter: "mi",
  function: "mi",
  sign: "mo",
  row: "mrow",
  fraction: "mfrac",
  power: "msup",
  subscript: "msub",
  root: "msqrt",
};

function mathml(math: Typeset): Shape {
  if ("text" in math)
    return shape(mathmlTags[math.kind], math.kind === "function" ? { mathvariant: "normal" } : {}, math.text);
  const parts = math.parts.map(mathml);
  if (math.kind !== "brackets" && math.kind !== "bars") return shape(mathmlTags[math.kind], {}, ...parts);
  const [open, close] = math.kind === "bars" ? "||" : "()";
  return shape("mrow", {}, shape("mo", {}, open), ...parts, shape("mo", {}, close));
}

export const mathmlOf = (math: Typeset, isDisplayed = false): Shape =>
  shape("math", isDisplayed ? { displaystyle: "true" } : {}, mathml(math));

const ommlTags = {
  fraction: ["m:f", "m:num", "m:den"],
  power: ["m:sSup", "m:e", "m:sup"],
  subscript: ["m:sSub", "m:e", "m:sub"],
};

function omml(math: Typeset): Shape[] {
  const set = (tag: string, value: string): Shape => shape(tag, { "m:val": value });
  if ("text" in math) {
    const upright = math.kind === "function" ? [shape("m:rPr", {}, set("m:sty", "p"))] : [];
    const font = shape("w:rPr", {}, shape("w:rFonts", { "w:ascii": "Cambria Math", "w:hAnsi": "Cambria Math" }));
    return [shape("m:r", {}, ...upright, font, shape("m:t", {}, math.text))];
  }
  const parts = math.parts.map(omml);
  const inside = shape("m:e", {}, ...parts[0]);
  switch (math.kind) {
    case "row":
      return parts.flat();
    case "root":
      return [shape("m:rad", {}, shape("m:radPr", {}, set("m:degHide", "1")), shape("m:deg", {}), inside)];
    case "brackets":
      return [shape("m:d", {}, inside)];
    case "bars":
      return [shape("m:d", {}, shape("m:dPr", {}, set("m:begChr", "|"), set("m:endChr", "|")), inside)];
    default: {
      const [tag, ...slots] = ommlTags[math.kind];
      return [shape(tag, {}, ...slots.map((slot, at) => shape(slot, {}, ...parts[at])))];
    }
  }
}

export const ommlOf = (math: Typeset): Shape => shape("m:oMath", {}, ...omml(math));
