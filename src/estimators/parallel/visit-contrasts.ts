import { choices } from "../../study/fields.ts";

export const visitContrasts = choices({
  "last-visit": "The last visit",
  mean: "The mean of the visits after baseline",
});
