/** Remembers the last few results of a slow function of a study's model, which a search over sizes leaves alone. */
export function ignoringSize<S extends object, Result>(compute: (study: S) => Result): (study: S) => Result {
  const known = new Map<string, Result>();
  return (study) => {
    const key = JSON.stringify({ ...study, n: undefined, analyses: undefined });
    if (known.size > 50) known.clear();
    if (!known.has(key)) known.set(key, compute(study));
    return known.get(key) as Result;
  };
}
