import { isLink } from "../src/study/link.ts";
import { drawFrame } from "./frame.ts";
import { showHome } from "./pages/home.ts";

const query = new URLSearchParams(location.search);
const main = document.querySelector("main") as HTMLElement;
const design = query.get("design");

drawFrame(design);
main.replaceChildren();
// A link pasted into a page that is already open changes only the part after the #, which loads nothing by itself.
addEventListener("hashchange", () => isLink(location.hash) && location.reload());

if (query.get("page") === "embed")
  void import("./pages/embed-builder.ts").then(({ showBuilder }) => showBuilder(main, design));
else if (query.get("page") === "validation")
  void import("./pages/validation.ts").then(({ showValidation }) => showValidation(main));
else if (design !== null || isLink(location.hash))
  void import("./pages/calculator.ts").then(({ showCalculator }) => showCalculator(main, query));
else showHome(main);
