import { describe, expect, test } from "vitest";
import { writeAllocation } from "../../src/formats/problem/allocation.js";
import { gfwProblem, readFleet, resultReport, solve, sweep, syntheticFleet } from "../../src/index.js";
import { layOut } from "../../src/report/html/layout.js";
import { csvHeader, csvRow } from "../../src/report/rows.js";
import { pagesWith, problemNamed } from "./pages.js";

describe.each(Object.entries(pagesWith(`<zz a="1" b='2'>&zz;`)))("the report: %s", (_, page) => {
  test("holds users' text as text", () => {
    expect(page).toContain("&#60;zz");
    expect(page).not.toMatch(/<zz|a="1"|b='2'|&zz/i);
  });

  test("refers to nothing outside itself", () => {
    expect(page).toContain("default-src 'none'");
    expect(page).not.toMatch(/https?:|@import|\bsrc=|href="(?!#|data:)|url\((?!#)/);
  });

  test("has no figure that failed, and says what an allocation is not", () => {
    expect(page).not.toMatch(/\bNaN|undefined|Infinity|\[object/);
    expect(page).toContain("no evidence against");
  });
});

test("a fleet's report is light, and says that its data is synthetic", () => {
  const problem = gfwProblem(readFleet(syntheticFleet()).vessels(), { bias: "hpi", scenarios: 100 });
  const page = resultReport(problem, solve(problem, { gap: 0.01 }));
  expect(page.length).toBeLessThan(60_000);
  expect(page).toContain("Synthetic data.");
});

test.each(["=1+1", "+1+1", "-1+1", "@SUM(A1)"])("%s is no formula in any CSV", (text) => {
  const problem = problemNamed(text);
  const [row] = sweep(() => problem, { [text]: [text] });
  const csv = [...writeAllocation(row.allocation, problem), csvHeader([text]), csvRow([text], row)].join("");
  expect(csv).toContain(`'${text}`);
  expect(csv).not.toMatch(/(?:^|,)"?[=+\-@]/m);
});

test("a place with no route does not squeeze the rest of the graph", () => {
  const xs = layOut(5, [
    [0, 1],
    [1, 2],
    [2, 3],
  ])
    .slice(0, 4)
    .map(([x]) => x);
  expect(Math.max(...xs) - Math.min(...xs)).toBeGreaterThan(0.6);
});
