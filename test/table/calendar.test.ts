import { expect, test } from "vitest";
import { calendarOf } from "../../src/table/calendar.ts";

// Each list holds a period, the next, and the one after a gap of one.
test.each([
  [["2023-12-01", "2024-01-01", "2024-03-01"]],
  [["2023-12-31", "2024-01-31", "2024-03-31"]],
  [["2024-01-31", "2024-02-29", "2024-04-30"]],
  [["2023-12-25", "2024-01-01", "2024-01-15"]],
  [["2023-12-01 00:00:00", "2024-01-01 00:00:00", "2024-03-01 00:00:00"]],
  [[45261, 45292, 45352]],
  [[202312, 202401, 202403]],
  [[20231201, 20240101, 20240301]],
  [["2023-12", "2024-01", "2024-03"]],
  [["2023m12", "2024m1", "2024m3"]],
  [["12/2023", "01/2024", "03/2024"]],
  [["Dec-23", "Jan-24", "Mar-24"]],
  [["December 2023", "January 2024", "March 2024"]],
  [["01DEC2023", "01JAN2024", "01MAR2024"]],
  [["15/12/2023", "15/01/2024", "15/03/2024"]],
  [["12/15/2023", "1/15/2024", "3/15/2024"]],
  [["01.01.2024", "01.02.2024", "01.04.2024"]],
  [["2023Q4", "2024Q1", "2024Q3"]],
  [["Q4 2023", "Q1 2024", "Q3 2024"]],
  [[20234, 20241, 20243]],
  [["2020-W53", "2021-W01", "2021-W03"]],
  [["Period 9", "Period 10", "Period 12"]],
  [["T0", "T1", "T3"]],
])("spaces the periods %j", (labels) => {
  const [first, second, third] = calendarOf(labels).times;
  expect(second).toBeGreaterThan(first);
  expect((third - first) / (second - first)).toBe(3);
});

test("does not choose between days and months where it matters", () => {
  expect(calendarOf(["01/11/2023", "01/12/2023", "01/01/2024"])).toBe("ambiguous");
});

test.each([
  [[1, 2, 3]],
  [[2021, 2022]],
  [[2023.5, 2024.5]],
  [[2023.25, 2023.75]],
  [["before", "after"]],
  [["2023-02-30"]],
])("finds no calendar in %j", (labels) => expect(calendarOf(labels)).toBeUndefined());
