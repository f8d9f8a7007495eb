import type { Warning } from "../../src/study/results.ts";

export type WarningRule = readonly [holds: boolean, code: string, key: string, message: string];

export const warningsFrom = (rules: readonly WarningRule[]): Warning[] =>
  rules.flatMap(([holds, code, key, message]) => (holds ? [{ code, message, key }] : []));
