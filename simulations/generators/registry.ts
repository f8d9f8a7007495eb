import { lookUp } from "../../src/study/validate.ts";
import type { Generator } from "./generator.ts";

const found = import.meta.glob<Generator>("./*/generator.ts", { eager: true, import: "default" });
const generators = new Map(Object.entries(found).map(([path, generator]) => [path.split("/")[1], generator]));

export const generatorOf = (design: string): Generator => lookUp(generators, design, "design");
