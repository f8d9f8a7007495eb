// For people, the first treatments 1 and −1 are A and B, and the second treatments 1 and −1 are C and D.
import type { Regime, Sign, SmartCell } from "./structure.ts";

export const firstName = (a1: Sign): string => (a1 === 1 ? "A" : "B");

export const secondName = (a2: Sign): string => (a2 === 1 ? "C" : "D");

export function describeRegime({ a1, a2: [forNonResponders, forResponders] }: Regime): string {
  if (forNonResponders === undefined) return `${firstName(a1)} throughout`;
  const responders = forResponders === undefined ? "" : `${secondName(forResponders)} for responders and `;
  return `${firstName(a1)}, then ${responders}${secondName(forNonResponders)} for non-responders`;
}

export function describeCell({ a1, response, a2 }: SmartCell): string {
  return `${response ? "responders" : "non-responders"} to ${firstName(a1)}${a2 === undefined ? "" : ` given ${secondName(a2)}`}`;
}
