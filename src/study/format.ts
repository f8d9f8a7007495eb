/** "a, b and c". */
export function listed(items: readonly string[], conjunction = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** A figure for people: at most `digits` significant digits, but never fewer than its whole part has. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-6 || size >= 1e15)) return value.toExponential(digits - 1).replace(/^-/, "−");
  const options = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value + 0 || 0).toLocaleString("en-US", options).replace(/^-/, "−");
}

/** An input, with every digit that its author is likely to have typed. */
export const formatInput = (value: number): string => formatNumber(value, 6);

/** An input as a protocol states it. */
export const formatStated = (value: number): string => formatNumber(value, 4);

/** A computed value that is to become an input. */
export const forEditing = (value: number): number => Number(value.toPrecision(6));

/** An assumed share, such as "20%" or "2.5%". */
export const formatShare = (share: number): string => `${formatNumber(100 * share, 4)}%`;

/** A computed chance to one decimal, never rounded to certainty. */
export function formatChance(chance: number): string {
  if (chance > 0.999) return ">99.9%";
  return chance > 0 && chance < 0.0005 ? "<0.1%" : `${(100 * chance).toFixed(1)}%`;
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatInput(count)} ${count === 1 ? noun : plural}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
