import { describe, expect, test } from "vitest";
import { writeAllocation } from "../../src/formats/problem/allocation.js";
import {
  evaluate,
  gfwProblem,
  ljiProblem,
  readFleet,
  readStations,
  resultReport,
  solve,
  sweep,
  syntheticFleet,
  syntheticStations,
} from "../../src/index.js";
import { layOut } from "../../src/report/html/layout.js";
import { csvHeader, csvRow } from "../../src/report/rows.js";
import { resultText } from "../../src/report/text.js";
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

describe("a report and a summary", () => {
  const site = (id, population, proportion) => ({ id, population, proportion, cost: 1, tpr: 0.8, tnr: 0.9, min: 1 });
  const clamped = { sites: [site("a", 1_234_567_890, 0.0013), site("b", 9e8, 0.02)], minDetected: 0, scenarios: 50 };

  test("add up to their headline under clamping, and open with the warning", () => {
    const result = solve(clamped);
    const page = resultReport(clamped, result);
    const rows = [...page.matchAll(/<tr><td class="text">[ab]<\/td>(.*?)<\/tr>/g)].map(([, cells]) =>
      [...cells.matchAll(/<td>([\d,.]+)</g)].map(([, cell]) => Number(cell.replaceAll(",", ""))),
    );
    expect(Math.abs(rows[0].at(-2) + rows[1].at(-2) - result.evaluation.detected.mean)).toBeLessThan(1);
    expect(Math.abs(rows[0].at(-1) + rows[1].at(-1) - result.objective)).toBeLessThan(1);
    expect(page).toMatch(/<main><p class="notice"><b>Warning/);
    for (const text of [page, resultText(clamped, result)]) {
      expect(text).toContain("0.0013");
      expect(text).not.toMatch(/\d,\d{3},\d{3}\.\d/);
    }
  });

  test("of stations compare with today's staffing, and count no people", () => {
    const problem = ljiProblem(readStations(syntheticStations()), { scenarios: 20 });
    const result = solve(problem);
    const today = evaluate(problem, problem.current).objective.toFixed(1);
    for (const text of [resultReport(problem, result), resultText(problem, result)]) {
      expect(text).toMatch(new RegExp(`staffing detects [\\d.]+ and makes ${Number(today)} errors`));
      expect(text).not.toMatch(/people/i);
    }
  });
});
