/** One thing wrong with an input. Messages write keys in backticks, which a form replaces with their labels. */
export interface Problem {
  /** The path of the input at fault, such as `icc` or `cells[2].variance`. */
  readonly key?: string;
  readonly message: string;
}

/** Bad input: the command exits with status 2, and a form marks the fields that `problems` name. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: Problem | readonly Problem[]) {
    const list = "message" in problems ? [problems] : problems;
    super(list.map((problem) => problem.message).join("\n"));
    this.problems = list;
  }
}

/**
 * Data that a model cannot be fitted to. `analyze` reports it as bad input; `simulate` counts the trial as failed
 * under this message, so the message must not hold figures that vary between trials.
 */
export class FitError extends InputError {
  constructor(cause: string) {
    super({ message: cause });
  }
}

/** A valid study that no formula covers. It can still be simulated, and sized with `calibrate`. */
export class NoFormulaError extends InputError {}

export function refuse(key: string, message: string): never {
  throw new InputError({ key, message });
}

/** A value as an error message quotes it. */
export function show(value: unknown): string {
  if (value === undefined) return "missing";
  let text: string;
  try {
    text = typeof value === "object" || typeof value === "string" ? JSON.stringify(value) : String(value);
  } catch {
    text = "an object that is not plain data";
  }
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** For a figure that is worth having only where its inputs allow it. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
