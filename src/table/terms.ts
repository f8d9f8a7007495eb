// Model terms: a column, or a product of columns such as "age:a1" or "x:x".
import { indicatorsOf } from "./codes.ts";
import { cellsOf, findColumn, isEmpty, numbersOf } from "./columns.ts";
import { rowCount, type Table } from "./table.ts";

/** The columns that a term multiplies. Given a table, a column whose own name holds a colon is taken whole. */
export function factorsOf(term: string, table?: Table): string[] {
  if (!term.includes(":") || (table && findColumn(table, term) !== undefined)) return [term];
  const pieces = term.split(":");
  if (!table) return pieces.map((name) => name.trim());
  const factors: string[] = [];
  for (let start = 0, end; start < pieces.length; start = end) {
    const isColumn = (to: number): boolean => findColumn(table, pieces.slice(start, to).join(":")) !== undefined;
    for (end = pieces.length; end > start + 1 && !isColumn(end);) end--;
    factors.push(pieces.slice(start, end).join(":").trim());
  }
  return factors;
}

/** A column of numbers, or of yes and no as 1 and 0. */
function factorValues(table: Table, name: string): Float64Array {
  const cells = cellsOf(table, name);
  if (cells instanceof Float64Array) return cells;
  const first: unknown = Array.prototype.find.call(cells, (cell: string | number | null) => !isEmpty(cell));
  const isWorded = typeof first === "string" && /^\s*(y|yes|n|no|true|false)\s*$/i.test(first);
  return isWorded ? indicatorsOf(table, name) : numbersOf(table, name);
}

/** A term's value in each row, with NaN where a factor is empty. It may be the table's own array: do not write to it. */
export function termValues(table: Table, term: string): Float64Array {
  const [first, ...others] = factorsOf(term, table).map((name) => factorValues(table, name));
  if (others.length === 0) return first;
  const product = first.slice();
  for (const factor of others) for (let row = 0; row < product.length; row++) product[row] *= factor[row];
  return product;
}

const remembered = new WeakMap<Table, Map<string, Float64Array>>();

/** As `termValues`, worked out once for a table that never changes and is read many times. */
export function lastingTermValues(table: Table, term: string): Float64Array {
  let known = remembered.get(table);
  if (!known) remembered.set(table, (known = new Map<string, Float64Array>()));
  let values = known.get(term);
  if (!values) known.set(term, (values = termValues(table, term)));
  return values;
}

/** An intercept, and then a column for each term. */
export const modelColumns = (table: Table, terms: readonly string[]): Float64Array[] => [
  new Float64Array(rowCount(table)).fill(1),
  ...terms.map((term) => termValues(table, term)),
];
