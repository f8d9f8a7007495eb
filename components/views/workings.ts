// What lies behind the paragraph: the worked formula and its sources.
import { accountOf } from "../../reports/accounts/accounts.ts";
import { citedIn } from "../../reports/references/citing.ts";
import { heading, paragraph, type Block } from "../../reports/report/document.ts";
import { finished } from "../../reports/report/finish.ts";
import { workingBlocks } from "../../reports/report/working.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Workspace } from "../workspace.ts";
import { documentView, namesView } from "./document.ts";

const known = new WeakMap<Calculation, Block[]>();

/** `stated` is the paragraph, whose citations are listed too. */
export function workingsView(workspace: Workspace, stated: string): unknown {
  const { design, answer, about } = workspace;
  const result = answer.solution?.result;
  if (result && result.power !== null && !known.has(result)) {
    const { methods } = accountOf(design, result.study, result);
    known.set(result, [
      heading("The formula"),
      ...workingBlocks(design, result),
      heading("Sources"),
      ...paragraph(...methods),
      { kind: "references", references: citedIn([stated, ...methods].join("\n")) },
    ]);
  }
  return [namesView(workspace), documentView(finished((result && known.get(result)) ?? [], about), workspace)];
}
