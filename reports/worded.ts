import type { Design } from "../calculators/design.ts";
import { fieldsOf } from "../calculators/read-study.ts";
import { runFields } from "../simulations/engine/options.ts";
import { withLabels } from "../src/study/paths.ts";

/** A message about a study or its simulation, with the form's labels in place of keys. */
export const worded = (design: Design, message: string): string =>
  withLabels({ ...runFields, ...fieldsOf(design) }, message);
