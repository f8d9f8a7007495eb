// What a sample-size report says, in order, at each of its lengths.
import { narrativeOf } from "../../calculators/core/evaluate.ts";
import { aboutOf } from "../../src/study/about.ts";
import { formatInput } from "../../src/study/format.ts";
import { accountOf, type FullAccount } from "../accounts/accounts.ts";
import { calibrationFigure } from "../figures/calibration.ts";
import { namedFields } from "../named.ts";
import { citedIn } from "../references/citing.ts";
import { ademp, performanceTables } from "./ademp.ts";
import { answerOf, type Answer } from "./answer.ts";
import { drawn, heading, paragraph, table, type Block } from "./document.ts";
import type { Evidence } from "./evidence.ts";
import { finished } from "./finish.ts";
import { inputsTable } from "./inputs.ts";
import { chosenParts } from "./parts.ts";
import { reproduction } from "./reproduce.ts";
import { workingBlocks } from "./working.ts";

function section(evidence: Evidence, account: FullAccount, { isCorrected }: Answer): Block[] {
  const { design, given, study, plan, atSize, figuresOf } = evidence;
  const pilot = plan.data && Object.values(plan.data.columns)[0].length;
  // The formula's curve would contradict an answer that simulation has corrected.
  const figures = atSize
    ? figuresOf(
        { ...atSize.result, study: { ...atSize.result.study, about: aboutOf(given) } },
        isCorrected ? undefined : atSize.curve,
      )
    : [];
  const tables = (atSize && narrativeOf(design, atSize.result).tables) ?? [];
  return [
    ...paragraph(
      account.estimand && `The estimand is ${account.estimand}.`,
      ...account.sentences,
      pilot && `The pilot data have ${formatInput(pilot)} rows {sources.pilot}.`,
    ),
    inputsTable(design, given, study),
    ...tables.map(({ title, note, ...grid }) => table(`${title}. ${note}`, grid, true)),
    ...figures.flatMap(drawn),
  ];
}

function appendix(evidence: Evidence, account: FullAccount, { chance, isCorrected }: Answer): Block[] {
  const { design, formula, simulation, found } = evidence;
  const hasAnswer = formula && formula.result.power !== null;
  return [
    ...(hasAnswer ? [heading("The calculation"), ...workingBlocks(design, formula.result, chance, isCorrected)] : []),
    ...(simulation
      ? [
          heading("The simulation"),
          ademp(evidence, simulation, account),
          ...performanceTables(evidence, simulation, account, chance),
          ...drawn(found && calibrationFigure(design, found)),
        ]
      : []),
    heading("Sources of the methods"),
    ...paragraph(...account.methods),
    ...reproduction(evidence),
  ];
}

/** The text in which works may be cited. */
export const proseOf = (blocks: readonly Block[]): string =>
  blocks
    .flatMap((block) =>
      block.kind === "paragraph"
        ? block.text
        : block.kind === "table"
          ? [block.caption, ...block.grid.rows.flat()]
          : [],
    )
    .join("\n");

export function composeReport(gathered: Evidence): Block[] {
  const { given, plan, study, atSize, simulation } = gathered;
  const about = aboutOf(given);
  // Charts take their labels from the fields, and lay them out before any name could be put in.
  const evidence = { ...gathered, design: { ...gathered.design, fields: namedFields(gathered.design.fields, about) } };
  const account = accountOf(
    evidence.design,
    study,
    atSize?.result,
    simulation && Object.values(simulation.analyses)[0].analysis,
  );
  const answer = answerOf(evidence, account);
  const subject = plan.length === "appendix" ? "Technical appendix on the sample size" : "Sample size";
  const blocks: Block[] = [
    { kind: "title", text: about.title ? `${subject}: {title}` : subject },
    ...paragraph(answer.text),
    ...(plan.length === "paragraph" ? [] : section(evidence, account, answer)),
    ...chosenParts(evidence, answer),
    ...(plan.length === "appendix" ? appendix(evidence, account, answer) : []),
  ];
  return finished(
    [...blocks, heading("References"), { kind: "references", references: citedIn(proseOf(blocks)) }],
    about,
  );
}
