import type { Control } from "../../form/control.ts";

/** In the grid as it is shown, which with batches is the whole calendar. */
export type Place = readonly [row: number, column: number];

export interface GridState {
  /** The one cell that the Tab key stops at. */
  focus: Place;
  isShaded?: boolean;
  isLarge?: boolean;
  /** The corners of the block that is being painted. */
  drag?: { readonly from: Place; readonly to: Place };
  /** What came of the last file or paste. It is shown for as long as the layout stays as that left it. */
  read?: { readonly message: string; readonly isError: boolean; readonly layout: unknown };
}

/** By the form's typed text, which lasts as long as its values do. */
const states = new WeakMap<object, GridState>();

export function stateOf({ form: { typed } }: Control): GridState {
  const state = states.get(typed) ?? { focus: [0, 0] };
  states.set(typed, state);
  return state;
}
