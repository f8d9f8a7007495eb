import type { Alternatives, Design } from "../../calculators/core/design.ts";
import { formatVersion, migrated } from "../../calculators/core/format.ts";
import { alternativesOf, defaultSolveFor, fieldsOf, markersOf, readStudy } from "../../calculators/core/read-study.ts";
import { InputError, type Problem } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import { borrowed, formerAnswer, restated, type LastValid } from "./carried.ts";
import { derive, nameOf, type Choices, type Derived } from "./derive.ts";
import { featuresOf } from "./features.ts";
import { isEmpty, without } from "./resolve.ts";
import { FormValues, type Entered } from "./values.ts";

export interface StudyEntered extends Entered {
  readonly format: number;
  readonly choices: Choices;
  /** The keys whose values the form supplied, and the user has not touched. */
  readonly carried: readonly string[];
}

/** A study's form: its entries, and the choices that say which of them make up the study. */
export class StudyValues extends FormValues {
  lastValid: LastValid | undefined;
  choices: Choices = { ways: {}, leading: [], beside: {}, features: [] };
  private carried: readonly string[] = [];
  private cache: { values: Draft; choices: Choices; derived: Derived } | undefined;

  constructor(public design: Design) {
    super(fieldsOf(design));
  }

  /** Takes the same design with more keys. The entries stay as they are. */
  extend(design: Design): void {
    [this.design, this.declared, this.cache] = [design, fieldsOf(design), undefined];
  }

  get solveFor(): string {
    return this.resolve().solveFor;
  }

  /** As a file or a link holds it: what is in use, without defaults. */
  get stored(): Draft {
    return { version: formatVersion, design: this.design.id, ...this.resolve().input };
  }

  get alternatives(): Alternatives[] {
    return [...this.resolve().ways.keys()];
  }

  /** Replaces every entry. A study of an earlier format shows the choices of its day. */
  open(study: Draft): void {
    const { design, fields } = this;
    const given = without(migrated(design, study), ["version"]);
    const solveFor = given.solveFor ?? defaultSolveFor(design, given);
    const [ways, beside]: [Record<string, string>, Record<string, string[]>] = [{}, {}];
    for (const alternatives of alternativesOf(design, given)) {
      const markers = markersOf(alternatives);
      const taken = markers.find((key) => key === solveFor) ?? markers.find((key) => key in given) ?? markers[0];
      const others = alternatives.ways.flatMap(({ keys }) => (keys[0] === taken ? [] : keys));
      [ways[markers[0]], beside[taken]] = [taken, others.filter((key) => key in given)];
    }
    const isSet = (key: string): boolean => key in given && given[key] !== fields[key].default;
    const features = featuresOf(design).flatMap(({ id, keys, ways: names = [] }) =>
      keys.some(isSet) || names.some((name) => (ways[name] ?? name) !== name) ? id : [],
    );
    super.restore({ values: { design: design.id, ...given, solveFor } });
    [this.choices, this.carried] = [{ ways, beside, leading: [], features }, []];
  }

  override resolve(): Derived {
    const { design, fields, values, choices } = this;
    if (this.cache?.values !== values || this.cache.choices !== choices)
      this.cache = { values, choices, derived: derive(design, fields, without(values, []), choices) };
    return this.cache.derived;
  }

  /** The checked study. An empty box is blamed on the way that is showing. */
  read(): Study {
    const { input, keys, ways } = this.resolve();
    const empty = [...ways.values()].map((way) => way.keys[0]).filter((key) => keys.includes(key) && !(key in input));
    const problems: Problem[] = empty.map((key) => ({ key, message: `\`${key}\` is missing.` }));
    try {
      const study = readStudy(this.design, input);
      if (problems.length === 0) return study;
    } catch (error) {
      if (!(error instanceof InputError) || problems.length === 0) throw error;
      problems.push(...error.problems.filter(({ key = "" }) => key.split(/[.[]/)[0] in input));
    }
    throw new InputError(problems);
  }

  override set(key: string, value: unknown): void {
    const before = this.resolve();
    super.set(key, value);
    this.carried = this.carried.filter((other) => other !== key);
    const feature = featuresOf(this.design).find(({ keys }) => keys.includes(key));
    if (feature) this.setFeature(feature.id, true);
    if (key === "solveFor") this.choose({ leading: [] });
    else if (this.fields[key].kind !== "choice") this.dropStale(before);
    const isExample = ({ study }: { study: Draft }): boolean =>
      this.fields[key].kind === "choice"
        ? (study[key] ?? this.fields[key].default) === value
        : !isEmpty(value) && key in study;
    this.settle(before, this.design.examples.find(isExample)?.study);
  }

  setWay(alternatives: Alternatives, index: number): void {
    const [before, name] = [this.resolve(), nameOf(alternatives)];
    const feature = featuresOf(this.design).find((each) => each.ways?.includes(name));
    if (feature) this.setFeature(feature.id, true);
    const { ways, leading } = this.choices;
    this.choose({
      ways: { ...ways, [name]: markersOf(alternatives)[index] },
      leading: [...new Set([...leading, name])],
    });
    this.settle(before);
  }

  /** A feature that is added for the first time gets its first values, so that there is an answer to change. */
  addFeature(id: string): void {
    const { design } = this;
    const [before, { keys = [], start } = {}] = [this.resolve(), featuresOf(design).find((each) => each.id === id)];
    this.setFeature(id, true);
    const starts = Object.entries(start?.({ ...this.lastValid?.study, ...without(before.draft, []) }) ?? {});
    if (starts.length === 0 || keys.some((key) => !isEmpty(this.values[key]))) return;
    this.carry(Object.fromEntries(starts.filter(([key]) => key in design.fields)));
    this.settle(before);
  }

  /** A feature that is removed keeps its values, for when it is added again. */
  setFeature(id: string, isAdded: boolean): void {
    const { features } = this.choices;
    if (features.includes(id) !== isAdded)
      this.choose({ features: isAdded ? [...features, id] : features.filter((other) => other !== id) });
  }

  /** Sets inputs from elsewhere, such as estimates from data, turning to whichever ways they use. */
  apply(inputs: Draft): void {
    for (const [key, value] of Object.entries(inputs)) {
      if (key === this.solveFor && key !== "power") this.set("solveFor", "power");
      for (const [alternatives, { keys }] of this.resolve().ways) {
        const index = markersOf(alternatives).indexOf(key);
        if (index >= 0 && key !== keys[0]) this.setWay(alternatives, index);
      }
      this.set(key, value);
    }
  }

  override snapshot(): StudyEntered {
    return { ...super.snapshot(), format: formatVersion, choices: this.choices, carried: this.carried };
  }

  override restore(state: unknown): void {
    const { values, format = 1, choices, carried = [] } = state as Entered & Partial<StudyEntered>;
    if (choices) {
      this.values = without(migrated(this.design, { ...values, version: format }), ["version"]);
      [this.choices, this.carried] = [choices, carried];
    } else this.open({ ...values, version: format });
    super.restore({ ...(state as Entered), values: this.values });
  }

  private choose(change: Partial<Choices>): void {
    this.choices = { ...this.choices, ...change };
  }

  /** A carried answer, or another way's restatement, is of the trial as it was. Once that changes, it is carried anew. */
  private dropStale({ solveFor, ways, keys, input: { direction } }: Derived): void {
    const spare = [solveFor, ...[...ways.keys()].flatMap(markersOf)];
    const stale = this.carried.filter((key) => spare.includes(key) && !keys.includes(key));
    this.values = without(this.values, stale);
    this.carried = this.carried.filter((key) => !stale.includes(key));
    if (stale.length > 0) this.choose({ direction });
  }

  private carry(starts: Draft): void {
    const isUntouched = (key: string): boolean => isEmpty(this.values[key]) && !this.typed.has(key);
    const fresh = Object.entries(without(starts, [])).filter(([key]) => isUntouched(key));
    this.values = { ...this.values, ...Object.fromEntries(fresh) };
    this.carried = [...this.carried, ...fresh.map(([key]) => key)];
  }

  /** Gives first values to what an edit has called for. `example` has made the same choice as that edit. */
  private settle(before: Derived, example: Draft = {}): void {
    const { design, lastValid } = this;
    if (lastValid) {
      const former = before.solveFor;
      if (former !== "power" && former !== this.solveFor)
        this.carry({ [former]: formerAnswer(design, lastValid, former) });
      this.carry(restated(before, this.resolve(), lastValid));
    }
    // A set of ways that applies for the first time takes the example's way, and keeps it.
    for (const [alternatives, { keys }] of this.resolve().ways) {
      const taken = markersOf(alternatives).find((key) => key in example) ?? keys[0];
      this.choose({ ways: { [nameOf(alternatives)]: taken, ...this.choices.ways } });
    }
    this.carry(borrowed(design, example, before, this.resolve()));
  }
}
