// Three shares that sum to 1, as a point in a triangle: dead, alive and unwell, alive and well.
import { formatChance } from "../../src/study/format.ts";
import { box, label, line, polyline, shape, type Drawing, type Figure, type Shape } from "../drawing/svg.ts";

export interface ArmShares {
  readonly joint: number;
  readonly survival: number;
}

const names = ["Control", "Treated"];

/** An adjusted estimate can stray a little outside the triangle, and is drawn on its edge. */
function inside({ joint, survival }: ArmShares): ArmShares {
  const alive = Math.min(1, Math.max(0, survival));
  return { joint: Math.min(alive, Math.max(0, joint)), survival: alive };
}

const marker = (arm: number, x: number, y: number): Shape =>
  arm === 0
    ? box(x - 4.5, y - 4.5, 9, 9, { fill: "second", stroke: "paper" })
    : shape("circle", { cx: x, cy: y, r: 5.5, fill: "accent", stroke: "paper" });

function draw(arms: readonly ArmShares[], available: number): Drawing {
  const width = Math.min(available, 460);
  const [left, top, side] = [12, 26, width - 24];
  const bottom = top + (side * Math.sqrt(3)) / 2;
  const place = (joint: number, survival: number): [number, number] => [
    left + side * (joint + (1 - survival) / 2),
    top + (bottom - top) * survival,
  ];
  const small = { fill: "muted", "font-size": 11 } as const;
  const grid = [0.2, 0.4, 0.6, 0.8].flatMap((share) => {
    const [x, y] = place(0, share);
    return [
      line(x, y, ...place(share, share)),
      line(...place(share, share), ...place(share, 1)),
      label(x - 5, y, `${100 * share}%`, { ...small, "text-anchor": "end" }),
      label(place(share, 1)[0], bottom + 11, `${100 * share}%`, { ...small, "text-anchor": "middle" }),
    ];
  });
  const points = arms.map(inside).map(({ joint, survival }) => place(joint, survival));
  return {
    width,
    height: Math.ceil(bottom + 40),
    shapes: [
      ...grid,
      polyline([place(0, 0), place(0, 1), place(1, 1), place(0, 0)], { stroke: "muted" }),
      label(width / 2, 12, "All dead", { "text-anchor": "middle" }),
      label(0, bottom + 29, "All alive, unwell"),
      label(width, bottom + 29, "All alive and well", { "text-anchor": "end" }),
      line(...points[0], ...points[1], { stroke: "ink" }),
      ...points.map(([x, y], arm) => marker(arm, x, y)),
      ...names.flatMap((name, arm) => [marker(arm, width - 70, 34 + 20 * arm), label(width - 58, 34 + 20 * arm, name)]),
    ],
  };
}

export function simplex(arms: readonly [control: ArmShares, treated: ArmShares]): Figure {
  const rows = arms
    .map(inside)
    .map(({ joint, survival }, arm) => [names[arm], ...[joint, survival - joint, 1 - survival].map(formatChance)]);
  return {
    title: "Where each arm stands at the landmark",
    caption:
      "The nearer a corner, the more participants are in that state. Read the share alive across to the left edge, and the share alive and well down the slanting lines to the base.",
    description: rows
      .map(([name, well, unwell, dead]) => `${name}: ${well} alive and well, ${unwell} alive and unwell, ${dead} dead.`)
      .join(" "),
    draw: (width) => draw(arms, width),
    grid: { header: ["Arm", "Alive and well", "Alive, unwell", "Dead"], rows },
  };
}
