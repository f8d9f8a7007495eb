/** Keeps the last few results of a pure function of plain data, as a search asks for one model at many sizes. */
export function remembering<Input, Output>(work: (input: Input) => Output): (input: Input) => Output {
  const known = new Map<string, Output>();
  return (input) => {
    const key = JSON.stringify(input);
    if (!known.has(key)) {
      if (known.size >= 16) known.clear();
      known.set(key, work(input));
    }
    return known.get(key) as Output;
  };
}
