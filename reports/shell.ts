/** A word as a POSIX shell must see it, so that it stays one word and nothing in it runs. */
const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

export const shellLine = (words: readonly string[]): string => words.map(quoted).join(" ");
