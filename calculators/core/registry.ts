import { lookUp, readRecord } from "../../src/study/validate.ts";
import type { Design } from "./design.ts";

const found = import.meta.glob<Design>(["../*/design.ts", "!../core/*"], { eager: true, import: "default" });

/** Every design, loaded at once. A page loads them one by one, through `catalogue.ts`. */
export const designs: ReadonlyMap<string, Design> = new Map(Object.values(found).map((design) => [design.id, design]));

export function designOf(study: unknown): Design {
  return lookUp(designs, readRecord(study, "study", '{ "design": "cluster-smart", ... }').design, "design");
}
