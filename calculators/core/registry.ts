import { lookUp, readRecord } from "../../src/study/validate.ts";
import type { Design } from "./design.ts";

const plain = import.meta.glob<Design>(["../*/design.ts", "!../core/*"], { eager: true, import: "default" });
const whole = import.meta.glob<Design>("../*/additions.ts", { eager: true, import: "default" });

// A design with its additions takes the place of the plain one.
const found = [...Object.values(plain), ...Object.values(whole)];

/** Every design, loaded at once. A page loads them one by one, through `catalogue.ts`. */
export const designs: ReadonlyMap<string, Design> = new Map(found.map((design) => [design.id, design]));

export function designOf(study: unknown): Design {
  return lookUp(designs, readRecord(study, "study", '{ "design": "cluster-smart", ... }').design, "design");
}
