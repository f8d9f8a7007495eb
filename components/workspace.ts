import { loadDesign } from "../calculators/core/catalogue.ts";
import { overlaid } from "../calculators/core/changes.ts";
import type { Design } from "../calculators/core/design.ts";
import { loadFigures, type ResultFigures } from "../reports/figures/catalogue.ts";
import { worded } from "../reports/worded.ts";
import type { Draft } from "../src/study/fields.ts";
import type { Calculation, Simulation } from "../src/study/results.ts";
import { Answer } from "./answer.ts";
import { Check } from "./check.ts";
import { DataFile } from "./form/data-file.ts";
import { loadEditors } from "./form/editor.ts";
import { restoreAll, snapshotAll, type Kept } from "./kept.ts";
import { Toolbox } from "./tools/toolbox.ts";
import { StudyValues } from "./form/study-values.ts";

export interface WorkspaceHost {
  readonly root: ShadowRoot;
  readonly redraw: () => void;
  readonly onResult: (result: Calculation) => void;
  readonly onSimulation: (result: Simulation) => void;
  /** The keys that the user cannot change. */
  readonly locked: () => readonly string[];
  /** Where a share link opens, if anywhere. */
  readonly site: () => string | undefined;
  /** Opens a study of another design, and says whether it could. */
  readonly openElsewhere: (study: Draft) => boolean;
}

const searchButton = "“Find the size by simulation”";
const calibrateAdvice = /let `?calibrate`? find the size( by simulation)?|size it (by simulation )?with `?calibrate`?/g;

/** One design's form, its answer and its simulation, kept in step. */
export class Workspace {
  values: StudyValues;
  /** The example that the form still holds unchanged, if any. */
  example: number | undefined;
  readonly answer: Answer;
  readonly check: Check;
  readonly pilot: DataFile;
  readonly tools = new Toolbox(this);

  private constructor(
    readonly design: Design,
    figures: ResultFigures,
    readonly host: WorkspaceHost,
  ) {
    this.values = new StudyValues(design, {});
    this.check = new Check(host.redraw, host.onSimulation);
    this.pilot = new DataFile("pilot", this.changed);
    this.answer = new Answer(design, figures, host.redraw, (result) => {
      this.values.lastValid = result.study;
      host.onResult(result);
    });
  }

  /** Fetches a design's code. The form is empty until a study or an example is opened. */
  static async load(id: unknown, host: WorkspaceHost): Promise<Workspace> {
    const [design, figures] = await Promise.all([loadDesign(id), loadFigures(String(id))]);
    await loadEditors(design.fields, host.root);
    return new Workspace(design, figures, host);
  }

  openExample(index: number, laidOver: Draft = {}): void {
    const { study, data } = this.design.examples[index];
    if (data) this.pilot.use(data(), "Example pilot");
    // Null takes one of the example's keys away.
    this.open(
      Object.fromEntries(Object.entries(overlaid(this.design, study, laidOver)).filter(([, value]) => value !== null)),
    );
    if (Object.keys(laidOver).every((key) => key === "design")) this.example = index;
  }

  open(study: Draft): void {
    this.values = new StudyValues(this.design, study);
    this.changed();
  }

  /** To be called after any change to the inputs. */
  readonly changed = (): void => {
    this.example = undefined;
    this.check.activity.reset();
    this.answer.update(() => this.values.read(), this.pilot.table);
    if (this.answer.noFormula) this.values.lastValid = this.answer.study;
    this.tools.studyChanged();
    this.host.redraw();
  };

  /** Sets some inputs, as if they had been typed. */
  apply(inputs: Draft): void {
    this.values.apply(inputs);
    this.changed();
  }

  /** All that has been entered and worked out, as plain data. */
  snapshot(): Draft {
    return { ...snapshotAll({ ...this.inputs, ...this.outcomes }), example: this.example };
  }

  restore(state: Draft): void {
    this.values = new StudyValues(this.design, {});
    restoreAll(this.inputs, state);
    this.changed();
    restoreAll(this.outcomes, state);
    this.example = typeof state.example === "number" ? state.example : undefined;
  }

  private get inputs(): Kept {
    return { values: this.values, pilot: this.pilot, settings: this.check.settings };
  }

  private get outcomes(): Kept {
    return { check: this.check, tools: this.tools };
  }

  /** A message with the form's labels in place of keys, and the button's in place of the function's name. */
  readonly worded = (message: string): string =>
    worded(
      this.design,
      message.replace(calibrateAdvice, `press ${searchButton}`).replace(/`?\bcalibrate\b`?/g, searchButton),
    );

  /** Ends all background work. */
  stop(): void {
    this.check.activity.cancel();
    this.answer.slow.cancel();
    this.tools.stop();
  }
}
