import { lookUp } from "../../src/study/validate.ts";
import type { Design } from "./design.ts";

const byId = <Module>(found: Record<string, Module>): Map<string, Module> =>
  new Map(Object.entries(found).map(([path, load]) => [path.split("/")[1], load]));

const plain = byId(import.meta.glob<Design>(["../*/design.ts", "!../core/*"], { import: "default" }));
const whole = byId(import.meta.glob<Design>("../*/additions.ts", { import: "default" }));

/** Fetches a design without its additions, which is all that a page needs for most first answers. */
export async function loadPlainDesign(id: unknown): Promise<Design> {
  return lookUp(plain, id, "design")();
}

/** Fetches one design's code, and no other's. */
export async function loadDesign(id: unknown): Promise<Design> {
  return whole.get(String(id))?.() ?? loadPlainDesign(id);
}
