/** Assurance tries each size on up to 13³ studies in turn, and would find none of them in a smaller memory. */
const mostKept = 2500;

/** Remembers the latest results of a slow function of a study's model, which a search over sizes leaves alone. */
export function ignoringSize<S extends object, Result>(compute: (study: S) => Result): (study: S) => Result {
  const known = new Map<string, Result>();
  return (study) => {
    const key = JSON.stringify({ ...study, n: undefined, analyses: undefined });
    if (known.size > mostKept) known.clear();
    if (!known.has(key)) known.set(key, compute(study));
    return known.get(key) as Result;
  };
}
