// The stored evidence, which `npm run references` and `npm run agreement` rewrite.
import type { AgreementMap } from "../reports/validation/agreement.ts";
import type { Validation } from "../reports/validation/references.ts";

export const agreementMaps = Object.values(
  import.meta.glob<AgreementMap>("./results/*.agreement.json", { eager: true, import: "default" }),
);

export const [references] = Object.values(
  import.meta.glob<Validation>("./results/references.json", { eager: true, import: "default" }),
);
