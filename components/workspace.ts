import { loadDesign, loadPlainDesign } from "../calculators/core/catalogue.ts";
import { overlaid } from "../calculators/core/changes.ts";
import type { Design, Narrative } from "../calculators/core/design.ts";
import { migrated } from "../calculators/core/format.ts";
import { fieldsOf, readStudy } from "../calculators/core/read-study.ts";
import { loadFigures, type ResultFigures } from "../reports/figures/catalogue.ts";
import { settingFields } from "../simulations/engine/run-fields.ts";
import { aboutOf, type About } from "../src/study/about.ts";
import { unlessRefused, type Problem } from "../src/study/errors.ts";
import type { Draft } from "../src/study/fields.ts";
import { namer } from "../src/study/names.ts";
import type { Calculation, Simulation } from "../src/study/results.ts";
import { Answer } from "./answer.ts";
import { Check } from "./check.ts";
import { Confirmation } from "./confirmation.ts";
import { DataFile } from "./form/data-file.ts";
import { loadEditors } from "./form/editor.ts";
import { inFormWords, plainProblems } from "./form/problems.ts";
import { without } from "./form/resolve.ts";
import { StudyValues, type StudyEntered } from "./form/study-values.ts";
import { History } from "./history.ts";
import { restoreAll, snapshotAll, type Kept } from "./kept.ts";
import type { Pinned } from "./shell.ts";
import type { Shown } from "./shown.ts";
import { Toolbox } from "./tools/toolbox.ts";

export interface WorkspaceHost {
  readonly root: ShadowRoot;
  readonly redraw: () => void;
  readonly onResult: (result: Calculation) => void;
  readonly onSimulation: (result: Simulation) => void;
  /** The keys that the user cannot change. */
  readonly locked: () => readonly string[];
  readonly shown: () => Shown;
  /** Where a share link opens, if anywhere. */
  readonly site: () => string | undefined;
  /** Opens a study beside this one, and says whether it could. */
  readonly openElsewhere: (study: Draft) => boolean;
  /** Undefined where there is no site to pin scenarios on. */
  readonly pinned: () => Promise<readonly Pinned[]> | undefined;
}

/** An example may set these, which must not reach a study of format 1 that is laid over it. */
const newInFormat2 = ["randomisation", "blockSize"];

/** The old choices of an earlier format outrank the example's. Null takes one of the example's keys away. */
function overExample(design: Design, index: number, laidOver: Draft): Draft {
  const upper = { ...migrated(design, laidOver), version: laidOver.version };
  return overlaid(design, without(design.examples[index].study, laidOver.version === 1 ? newInFormat2 : []), upper);
}

/** Milliseconds after which a design's additions are fetched, if nobody has reached for the form by then. */
const beforeAdditions = 800;

/** All that the study is derived from, as plain data. Undo goes from one of these to another. */
interface Moment {
  readonly values: StudyEntered;
  readonly pilot: unknown;
  readonly example?: number;
}

/** One design's form, its answer and its simulation, kept in step. */
export class Workspace {
  readonly values: StudyValues;
  /** The example that the form still holds unchanged, if any. */
  example: number | undefined;
  /** The user's own values, while an example is shown in their place. */
  own: Moment | undefined;
  readonly history = new History<Moment>();
  readonly answer: Answer;
  readonly check: Check;
  readonly confirmation: Confirmation;
  readonly pilot: DataFile;
  readonly tools = new Toolbox(this);
  /** What the answer was worked out from. */
  private answered: readonly [study: string, data: unknown] | undefined;

  /** Fetches the design's additions, while it is still without them. */
  private fetchAdditions: (() => Promise<readonly [Design, ResultFigures]>) | undefined;

  private constructor(
    public design: Design,
    figures: ResultFigures,
    readonly host: WorkspaceHost,
  ) {
    this.values = new StudyValues(design);
    this.confirmation = new Confirmation(this);
    this.check = new Check(host.redraw, host.onSimulation);
    this.pilot = new DataFile("pilot", this.changed);
    this.answer = new Answer(design, figures, host.redraw, (result) => {
      this.values.lastValid = result;
      // A slow answer comes after the tools have heard of its study.
      if (this.answer.slow.isRunning) void this.answer.slow.ended.then(() => this.tools.refresh());
      this.confirmation.follow();
      host.onResult(result);
    });
  }

  /**
   * Fetches a design's code. The form is empty until a study or an example is opened. `given` is what will be laid over
   * the first example, and only what that needs is waited for. Without it, entries are to be restored, and need it all.
   */
  static async load(
    id: unknown,
    host: WorkspaceHost,
    given: Draft | undefined,
    present = (design: Design): Design => design,
  ): Promise<Workspace> {
    const fetchWhole = async (): Promise<readonly [Design, ResultFigures]> => {
      const [whole, figures] = await Promise.all([loadDesign(id), loadFigures(String(id))]);
      return [present(whole), figures];
    };
    const [plain, plainFigures] = await Promise.all([loadPlainDesign(id), loadFigures(String(id), true)]);
    const isEnough =
      given &&
      [...host.locked(), ...(host.shown().inputs ?? [])].every((key) => key in fieldsOf(plain)) &&
      unlessRefused(() => readStudy(present(plain), { ...overExample(plain, 0, given), design: plain.id }));
    const [design, figures] = isEnough ? [present(plain), plainFigures] : await fetchWhole();
    const first = Object.entries(design.fields).filter(([key]) => !given || key in design.examples[0].study);
    await loadEditors(first.map(([, field]) => field));
    const workspace = new Workspace(design, figures, host);
    if (isEnough) workspace.fetchAdditions = fetchWhole;
    if (isEnough && !host.shown().inputs) setTimeout(workspace.extend, beforeAdditions);
    return workspace;
  }

  /** Gives the design its additions. They change no answer that it has given without them. */
  readonly extend = async (): Promise<void> => {
    const fetching = this.fetchAdditions;
    this.fetchAdditions = undefined;
    // A fetch that fails is tried again when the form is next used.
    const fetched = await fetching?.().catch(() => void (this.fetchAdditions = fetching));
    if (!fetched) return;
    [this.design, this.answer.figuresOf] = fetched;
    this.values.extend((this.answer.design = this.design));
    this.derive();
  };

  /** The answer in words: the formula's, until a simulation has had its say. */
  get narrative(): Narrative | undefined {
    return this.confirmation.result?.narrative ?? this.answer.solution?.narrative;
  }

  /** What is wrong with the inputs, in the form's words. */
  get problems(): Problem[] {
    const { values, design, answer } = this;
    const named = namer(this.about);
    return plainProblems(values.fields, values.resolve().input, answer.problems, design).map((problem) => ({
      ...problem,
      message: named(problem.message),
    }));
  }

  openExample(index: number, laidOver: Draft = {}): void {
    const { data } = this.design.examples[index];
    if (this.example === undefined) this.own = this.history.present;
    if (data) this.pilot.use(data(), "Example pilot");
    this.values.open(overExample(this.design, index, laidOver));
    this.record(Object.keys(laidOver).every((key) => key === "design") ? index : undefined);
  }

  open(study: Draft): void {
    this.values.open(study);
    this.changed();
  }

  /** Goes back from an example to the values that it replaced. */
  openOwn(): void {
    if (this.own) this.goTo(this.own);
    this.changed();
  }

  /** To be called after any change to the inputs. */
  readonly changed = (): void => this.record();

  /** Sets some inputs, as if they had been typed. */
  apply(inputs: Draft): void {
    this.values.apply(inputs);
    this.changed();
  }

  get about(): About {
    return aboutOf(this.values.values);
  }

  /** `path` is a name, or "sources." and a key. No text takes it away. */
  setAbout(path: string, text: string): void {
    const [[name, key], { about }] = [path.split("."), this];
    const pruned = (entries: Draft): Draft | undefined =>
      Object.values(entries).some(Boolean) ? without(entries, []) : undefined;
    const value = text || undefined;
    this.values.values = {
      ...this.values.values,
      about: pruned({ ...about, [name]: key ? pruned({ ...about.sources, [key]: value }) : value }),
    };
    this.changed();
  }

  /** −1 is undo, and 1 redo. */
  travel(step: number): void {
    const moment = this.history.move(step);
    if (moment) this.goTo(moment);
  }

  /** All that has been entered and worked out, as plain data. */
  snapshot(): Draft {
    return { ...this.history.present, own: this.own, ...snapshotAll(this.kept) };
  }

  restore(state: Draft): void {
    this.goTo(state as unknown as Moment);
    this.record(this.example);
    this.own = state.own as Moment | undefined;
    // What an earlier release worked out may not be what this one would.
    if ((state.values as StudyEntered).format === this.values.snapshot().format) restoreAll(this.kept, state);
  }

  /** A message with the form's labels in place of keys, and the button's in place of the function's name. */
  readonly worded = (message: string): string =>
    namer(this.about)(inFormWords({ ...settingFields, ...this.values.fields }, message, this.design));

  /** Ends all background work. */
  stop(): void {
    this.check.activity.cancel();
    this.confirmation.cancel();
    this.answer.slow.cancel();
    this.tools.stop();
  }

  private get kept(): Kept {
    return { history: this.history, settings: this.check.settings, check: this.check, tools: this.tools };
  }

  private record(example?: number): void {
    const before = new Map(this.history.present?.values.typed);
    const [typingIn] = [...this.values.typed].find(([path, text]) => before.get(path) !== text) ?? [];
    this.example = example;
    this.history.record({ values: this.values.snapshot(), pilot: this.pilot.snapshot(), example }, typingIn);
    this.derive();
  }

  private goTo({ values, pilot, example }: Moment): void {
    this.values.restore(values);
    if (pilot) this.pilot.restore(pilot);
    this.example = example;
    this.derive();
  }

  /** An edit that leaves the study as it was, such as adding an empty section, leaves its results standing. */
  private derive(): void {
    const { values, answer, pilot, answered } = this;
    const { about, ...input } = values.resolve().input;
    const study = JSON.stringify(input);
    if (answered?.[0] !== study || answered[1] !== pilot.table || answer.problems.length > 0) {
      this.answered = [study, pilot.table];
      this.check.activity.reset();
      this.confirmation.reset();
      answer.update(() => values.read(), pilot.table);
      if (answer.noFormula && answer.study) values.lastValid = { study: answer.study };
      this.tools.studyChanged();
    } else answer.rename(about as About | undefined);
    this.host.redraw();
  }
}
