/** Labels come from users' files, and a control character in one could rewrite what the terminal shows. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

export const complain = (message: string): void => void process.stderr.write(`${printable(message)}\n`);

export const printJson = (value: unknown): void => void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

/** The result itself under --json, else its summary. */
export function printResult(result: unknown, { json }: { readonly json?: boolean }, summary: () => string): void {
  if (json) printJson(result);
  else process.stdout.write(printable(summary()));
}
