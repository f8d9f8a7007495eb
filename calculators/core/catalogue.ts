import { lookUp } from "../../src/study/validate.ts";
import type { Design } from "./design.ts";

const found = import.meta.glob<Design>(["../*/design.ts", "!../core/*"], { import: "default" });
const loaders = new Map(Object.entries(found).map(([path, load]) => [path.split("/")[1], load]));

/** Fetches one design's code, and no other's. */
export async function loadDesign(id: unknown): Promise<Design> {
  return lookUp(loaders, id, "design")();
}
