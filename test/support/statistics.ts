// Slow and obvious, to check the source's own versions against.
export const mean = (values) => Array.from(values).reduce((total, value) => total + value, 0) / values.length;

export function covariance(first, second) {
  const [a, b] = [mean(first), mean(second)];
  return mean(Array.from(first, (value, row) => (value - a) * (second[row] - b)));
}

export const variance = (values) => covariance(values, values);

export const correlation = (first, second) => covariance(first, second) / Math.sqrt(variance(first) * variance(second));

/** A table as a list of objects. */
export function rowsOf({ columns }) {
  const names = Object.keys(columns);
  return Array.from(columns[names[0]], (_, row) => Object.fromEntries(names.map((name) => [name, columns[name][row]])));
}

export function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups.values()];
}

/** The correlation of two values from one group, over all such pairs. `groups` is a list of lists of numbers. */
export function pairCorrelation(groups) {
  const all = groups.flat();
  const centre = mean(all);
  let [products, pairs] = [0, 0];
  for (const group of groups) {
    const residuals = group.map((value) => value - centre);
    products += residuals.reduce((a, b) => a + b, 0) ** 2 - residuals.reduce((a, b) => a + b * b, 0);
    pairs += group.length * (group.length - 1);
  }
  return products / pairs / variance(all);
}
