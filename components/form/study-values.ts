import { formatVersion } from "../../calculators/core/format.ts";
import type { Alternatives, Design } from "../../calculators/core/design.ts";
import { alternativesOf, defaultSolveFor, fieldsOf, markersOf, readStudy } from "../../calculators/core/read-study.ts";
import { InputError } from "../../src/study/errors.ts";
import { isRequired, validValues, type Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import { FormValues, type Resolved } from "./values.ts";

/** A study's form, which also has a key to solve for and a chosen way for each of the design's alternatives. */
export class StudyValues extends FormValues {
  /** The last study that was valid, with its answer filled in. New values start from it. */
  lastValid: Draft | undefined;
  private readonly ways = new Map<Alternatives, number>();
  private readonly setAside: Record<string, unknown> = {};

  constructor(
    readonly design: Design,
    given: Draft,
  ) {
    super(fieldsOf(design), { design: design.id, ...given });
    this.values.solveFor ??= defaultSolveFor(design, given);
  }

  get solveFor(): string {
    return String(this.values.solveFor);
  }

  /** As a file or a link holds it: what was entered, without defaults. */
  get stored(): Draft {
    return { version: formatVersion, ...this.resolve().input };
  }

  get alternatives(): Alternatives[] {
    return alternativesOf(this.design, this.values);
  }

  wayOf(alternatives: Alternatives): number {
    const inUse = markersOf(alternatives).findIndex((key) => this.values[key] !== undefined || key === this.solveFor);
    if (!this.ways.has(alternatives)) this.ways.set(alternatives, Math.max(0, inUse));
    return this.ways.get(alternatives) ?? 0;
  }

  /** Without the key that is solved for, and without the empty keys of the ways not taken. */
  override resolve(): Resolved {
    const { draft, input, keys } = super.resolve();
    const hidden = this.alternatives.flatMap((alternatives) => {
      const taken = alternatives.ways[this.wayOf(alternatives)].keys;
      return alternatives.ways.flatMap((way) =>
        way.keys.filter((key) => !taken.includes(key) && this.values[key] === undefined),
      );
    });
    const solved = this.solveFor === "power" ? undefined : this.solveFor;
    return {
      draft,
      input: Object.fromEntries(Object.entries(input).filter(([key]) => key !== solved)),
      keys: keys.filter((key) => key !== solved && !hidden.includes(key)),
    };
  }

  /** The checked study. An empty box is blamed on the way that is showing. */
  read(): Study {
    const { input, keys } = this.resolve();
    const empty = this.alternatives
      .map((it) => markersOf(it)[this.wayOf(it)])
      .filter((key) => keys.includes(key) && input[key] === undefined);
    if (empty.length === 0) return readStudy(this.design, input);
    throw new InputError(
      empty.map((key) => ({ key, message: `\`${key}\` is missing. It must be ${validValues(this.fields[key])}.` })),
    );
  }

  override set(key: string, value: unknown): void {
    const before = { solveFor: this.solveFor, keys: this.resolve().keys };
    super.set(key, value);
    this.values.solveFor ??= this.design.solvable(this.values)[0] ?? "power";
    if (this.solveFor !== before.solveFor) this.changeUnknown(before.solveFor);
    if (key !== "solveFor") this.fillNewcomers(before.keys, key);
  }

  setWay(alternatives: Alternatives, index: number): void {
    const { keys, start } = alternatives.ways[index];
    this.takeWay(alternatives, index);
    const starting = this.lastValid && start?.(this.lastValid);
    if (starting && this.values[keys[0]] === undefined) Object.assign(this.values, starting);
    if (markersOf(alternatives).includes(this.solveFor)) {
      const solvable = this.design.solvable(this.values);
      this.values.solveFor = solvable.includes(keys[0]) ? keys[0] : "power";
    }
    this.set(keys[0], this.values[keys[0]]);
  }

  /** Sets inputs from elsewhere, such as estimates from data, turning to whichever ways they use. */
  apply(inputs: Draft): void {
    for (const [key, value] of Object.entries(inputs)) {
      this.turnTo(key);
      if (key === this.solveFor) this.set("solveFor", "power");
      this.set(key, value);
    }
  }

  private turnTo(key: string): void {
    for (const alternatives of this.alternatives) {
      const index = markersOf(alternatives).indexOf(key);
      if (index >= 0 && index !== this.wayOf(alternatives)) this.takeWay(alternatives, index);
    }
  }

  private takeWay(alternatives: Alternatives, index: number): void {
    const taken = alternatives.ways[index].keys;
    for (const key of alternatives.ways.flatMap(({ keys }) => keys)) {
      if (taken.includes(key)) this.values[key] ??= this.setAside[key];
      else if (this.values[key] !== undefined) [this.setAside[key], this.values[key]] = [this.values[key], undefined];
    }
    this.ways.set(alternatives, index);
  }

  /** What was solved for becomes an input, and starts from its last answer. */
  private changeUnknown(former: string): void {
    const answer = this.lastValid?.[former];
    if (former !== "power" && typeof answer === "number")
      this.values[former] = Number.isInteger(answer) ? answer : Number(answer.toPrecision(4));
    this.turnTo(this.solveFor);
  }

  /** Inputs that a choice has just called for start from an example that made the same choice. */
  private fillNewcomers(known: readonly string[], chosen: string): void {
    const example = this.design.examples.find(
      ({ study }) => (study[chosen] ?? this.fields[chosen].default) === this.values[chosen],
    );
    if (!example) return;
    const { draft, keys } = this.resolve();
    const ways = this.alternatives.flatMap((it) => it.ways[this.wayOf(it)].keys);
    for (const key of keys) {
      if (!known.includes(key) && (isRequired(this.fields[key], draft) || ways.includes(key)))
        this.values[key] ??= example.study[key];
    }
  }
}
