// A search asks for one model at many sizes, so the slow parts of a formula are remembered.

/** Keeps up to `most` results of a pure function. `keyOf` picks the plain data that the result depends on. */
export function remembering<Input, Output>(
  work: (input: Input) => Output,
  most = 16,
  keyOf = (input: Input): unknown => input,
): (input: Input) => Output {
  const known = new Map<string, Output>();
  return (input) => {
    const key = JSON.stringify(keyOf(input));
    if (!known.has(key)) {
      if (known.size >= most) known.clear();
      known.set(key, work(input));
    }
    return known.get(key) as Output;
  };
}

/** Assurance tries each size on up to 13³ studies in turn, and would find none of them in a smaller memory. */
export const mostUncertainStudies = 2500;

/** For a function of a study's model, which a search over `n` leaves alone. */
export const ignoringSize = <S extends object, Output>(work: (study: S) => Output): ((study: S) => Output) =>
  remembering(work, mostUncertainStudies, (study) => ({ ...study, n: undefined, analyses: undefined }));
