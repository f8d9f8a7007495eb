// When the participants of a trial enter it.
import { changesOf, timeToReach, totalBy, type Piece } from "./pieces.ts";

export interface RecruitmentKeys {
  readonly accrualTime?: number;
  readonly accrualRate?: number;
  /** With an `accrualTime` the rates are relative. Without one they are people, and recruitment lasts until all are in. */
  readonly accrual?: readonly Piece[];
}

export interface Recruitment {
  readonly length: number;
  /** The dates at which the rate changes, ending with the last entry. */
  readonly changes: readonly number[];
  /** F: the share who have entered by a date. */
  shareBy(date: number): number;
  dateOf(share: number): number;
}

export const piecesOfRecruitment = ({ accrual, accrualRate = 1 }: RecruitmentKeys): readonly Piece[] =>
  accrual ?? [{ rate: accrualRate }];

/** A rate rules wherever the size has moved away from what it and the length give, as in a search. */
function lengthOf(keys: RecruitmentKeys, n: number): number {
  const { accrualTime, accrualRate, accrual } = keys;
  if (accrualRate !== undefined)
    return accrualTime && Math.abs(accrualRate * accrualTime - n) <= 1 ? accrualTime : n / accrualRate;
  return accrualTime || (accrual ? timeToReach(accrual, n) : 0);
}

export function recruitmentOf(keys: RecruitmentKeys, n = 0): Recruitment {
  const [pieces, length] = [piecesOfRecruitment(keys), lengthOf(keys, n)];
  const total = totalBy(pieces, length);
  return {
    length,
    changes: [...changesOf(pieces).filter((date) => date < length), length],
    shareBy: (date) => (date >= length ? 1 : date > 0 ? totalBy(pieces, date) / total : 0),
    dateOf: (share) => (length === 0 ? 0 : Math.min(length, timeToReach(pieces, share * total))),
  };
}
