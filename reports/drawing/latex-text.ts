import { mathCommands } from "../equations/notations.ts";
import { printable } from "./svg-file.ts";

const commands: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    Object.entries(mathCommands).map(([sign, command]) => [sign, `\\ensuremath{${command.trim()}}`]),
  ),
  ...Object.fromEntries([..."#$%&_{}"].map((sign) => [sign, `\\${sign}`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  '"': "\\textquotedbl{}",
  "`": "\\textasciigrave{}",
  // After a line's end or an item, a bare bracket or star would be read as its argument.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  "\n": " ",
  "\uFFFD": "?",
};

/** Text in which LaTeX finds nothing to act on. Two hyphens are kept from becoming a dash. */
export const latexText = (text: string): string =>
  [...printable(text)]
    .map((sign) => commands[sign] ?? sign)
    .join("")
    .replace(/([-<>,])(?=\1)/g, "$1{}");
