// A small picture of each design. Class "a" is treatment, "b" control, and "c" a second treatment or event.
import { html, svg, type SVGTemplateResult } from "lit";

type Part = SVGTemplateResult | readonly Part[];

const line = (path: string, kind = "link"): Part => svg`<path d=${path} class="line ${kind}" />`;
const person = (x: number, y: number, kind: string, radius = 4): Part =>
  svg`<circle cx=${x} cy=${y} r=${radius} class=${kind} />`;
const block = (x: number, y: number, width: number, height: number, kind: string): Part =>
  svg`<rect x=${x} y=${y} width=${width} height=${height} rx="2" class=${kind} />`;
const cluster = (x: number, y: number, kind: string): Part => [
  person(x, y, `line ${kind}`, 7),
  [person(x - 2.5, y + 1.5, kind, 1.8), person(x + 2.5, y + 1.5, kind, 1.8), person(x, y - 2.7, kind, 1.8)],
];
const fork = (x: number, y: number, to: number, spread: number): Part => [
  line(`M${to} ${y - spread}L${x} ${y}L${to} ${y + spread}`),
  person(x, y, "link", 3),
];
const axes = line("M8 6V58H90");

const arms = (unit: typeof cluster, places: readonly number[]): Part => [
  fork(10, 32, 30, 15),
  places.map((x) => [unit(x, 16, "a"), unit(x, 48, "b")]),
];
const twoStages = (unit: typeof cluster): Part => [
  fork(6, 32, 26, 15),
  [17, 48].map((y) => fork(48, y, 72, 8)),
  [unit(35, 17, "a"), unit(35, 48, "b"), unit(82, 8, "a"), unit(82, 24, "c"), unit(82, 41, "b"), unit(82, 57, "c")],
];
const rows = [0, 1, 2, 3];

const pictures: Readonly<Record<string, Part | undefined>> = {
  "two-arm": arms(person, [40, 52, 64, 76, 88]),
  "cluster-parallel": arms(cluster, [42, 62, 82]),
  "stepped-wedge": rows.map((row) =>
    [...rows, 4].map((period) => block(6 + 17 * period, 5 + 14 * row, 15, 12, period > row ? "a" : "b")),
  ),
  "win-statistics": [0, 1, 2].map((row) => {
    const [top, left, won, lost] = [8 + 18 * row, 6 + 12 * row, 20 - 4 * row, 12 - 2 * row];
    return [
      block(left, top, 84 - 24 * row, 12, "b"),
      block(left, top, won, 12, "a"),
      block(96 - left - lost, top, lost, 12, "c"),
    ];
  }),
  smart: twoStages(person),
  "cluster-smart": twoStages(cluster),
  "optimal-regime": [
    fork(6, 32, 35, 15),
    [17, 47].map((y) => fork(35, y, 80, 8)),
    line("M6 32L35 17L80 25", "a"),
    person(84, 25, "a", 6),
    [9, 39, 55].map((y) => person(84, y, "b")),
  ],
  "dynamic-regime": [axes, line("M8 12H90"), line("M12 52Q24 18 88 16", "a"), line("M12 56Q36 30 88 27", "c")],
  "noncompliance-survival": [
    line("M8 16H88", "a"),
    line("M8 48H88", "b"),
    line("M24 16L44 42H88", "a"),
    line("M48 48L66 22H88", "b"),
  ],
  "multicentre-competing-risks": [
    [14, 32, 50].map((y) => cluster(14, y, "b")),
    fork(34, 32, 74, 16),
    person(82, 14, "a", 7),
    person(82, 50, "c", 7),
  ],
  "competing-mixture": [axes, line("M8 58Q24 18 88 16", "a"), line("M8 58Q44 40 88 38", "c")],
  "qol-survival": [axes, line("M8 10Q40 14 88 30", "a"), line("M8 10Q30 34 88 46", "b"), line("M66 6V58", "c")],
  "transition-regimes": [
    line("M12 32L40 14H66L86 32M12 32L50 50L86 32"),
    person(12, 32, "a", 6),
    person(40, 14, "a", 5),
    person(66, 14, "c", 5),
    person(50, 50, "c", 5),
    person(86, 32, "b", 6),
  ],
  "treatment-length": [20, 44, 30, 48].map((start, row) => [
    block(6, 7 + 14 * row, 84 - 8 * row, 9, "b"),
    block(start, 7 + 14 * row, 90 - 8 * row - start, 9, "a"),
  ]),
};

export const pictureOf = (design: string): unknown =>
  html`<svg class="picture" viewBox="0 0 96 66" aria-hidden="true">${pictures[design] ?? pictures["two-arm"]}</svg>`;
