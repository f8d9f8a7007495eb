import { lookUp } from "../study/validate.ts";
import type { Estimator } from "./estimator.ts";

const found = import.meta.glob<Estimator>("./**/*.estimator.ts", { eager: true, import: "default" });

/** Every method, by its id and by each alias. */
export const estimators: ReadonlyMap<string, Estimator> = new Map(
  Object.values(found).flatMap((estimator) =>
    [estimator.id, ...(estimator.aliases ?? [])].map((id) => [id, estimator] as const),
  ),
);

/** The method that a checked analysis names, for what it declares. */
export const estimatorOf = (method: string): Estimator => lookUp(estimators, method, "method");
