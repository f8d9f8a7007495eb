import listings from "virtual:listings";
import "../../components/index.ts";
import { problemsIn } from "../../components/activity.ts";
import { checkOpened } from "../../components/opening.ts";
import { shells } from "../../components/shell.ts";
import { unmarked } from "../../components/views/notices.ts";
import type { Workspace } from "../../components/workspace.ts";
import type { Draft } from "../../src/study/fields.ts";
import { fromLink, isLink, toLink } from "../../src/study/link.ts";
import { addressOf, chosenTheme, siteAddress } from "../frame.ts";
import { beforeLeaving, keep, recall } from "../storage.ts";
import { preserve, resume } from "../work.ts";
import { showHome } from "./home.ts";

function alertWith(text: string): HTMLElement {
  const alert = Object.assign(document.createElement("p"), { className: "alert", textContent: text });
  alert.setAttribute("role", "alert");
  return alert;
}

export async function showCalculator(main: HTMLElement, query: URLSearchParams): Promise<void> {
  let [design, linked]: [string | null, Draft?] = [query.get("design")];
  const hasLink = isLink(location.hash);
  try {
    if (hasLink) linked = (await checkOpened(fromLink(location.hash))).given;
  } catch (error) {
    const reasons = problemsIn(error).map(({ message }) => unmarked(message));
    main.append(alertWith(`The link was not opened, and any work in this tab is as it was. ${reasons.join(" ")}`));
  }
  design =
    (linked?.design as string | undefined) ??
    design ??
    (recall("sessionStorage", "design") as string | undefined) ??
    null;
  const listing = listings.find(({ id }) => id === design);
  if (!listing) {
    if (!hasLink) main.append(alertWith(`There is no calculator named ${JSON.stringify(design)}. Choose one below.`));
    return showHome(main);
  }
  const { id, title, examples } = listing;
  document.title = `${title}: sample size | Trialwright`;
  // The link or example is spent once opened, so that a reload brings back the user's changes to it.
  history.replaceState(null, "", addressOf({ design: id }));
  keep("sessionStorage", "design", id);

  const calculator = Object.assign(document.createElement("trialwright-calculator"), {
    className: "themed",
    design: id,
    site: siteAddress,
    theme: chosenTheme(),
  });
  const example = Number(query.get("example")) - 1;
  const key = `work:${id}`;
  let current: Workspace | undefined;
  shells.set(calculator, {
    start(workspace) {
      const isFirst = current === undefined;
      current = workspace;
      if (!isFirst) workspace.openExample(0, calculator.study);
      else if (linked) workspace.open(linked);
      else if (example in examples) workspace.openExample(example);
      else if (!resume(workspace, key)) workspace.openExample(0);
    },
    open(study) {
      location.assign(toLink(study, addressOf({ design: String(study.design) })));
      return true;
    },
  });
  beforeLeaving(() => current && preserve(current, key));
  main.append(calculator);
}
