import { expect, test } from "vitest";
import { WORKED_EXAMPLE } from "../../src/cases/worked-example.js";
import { solve, whySites } from "../../src/index.js";
import { reasonSentences } from "../../src/teach/explain/reasons.js";
import { smallProblem } from "../support/embedded.js";
import { enumerate } from "../support/oracle.js";
import { frozen, randomProblem, VARIANTS } from "../support/problems.js";

test.each(VARIANTS)("%s: the cost of forcing the opposite is that of enumeration", (variant) => {
  let forced = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const problem = frozen(randomProblem(seed, [variant]));
    const ranked = enumerate(problem);
    if (ranked.length === 0) continue;
    // The worst allocation is asked about too, since a result need not be the best.
    const { allocation, objective } = ranked.at(seed % 2 ? 0 : -1);
    const reasons = whySites(problem, allocation);
    expect(reasons.map(({ id }) => id)).toEqual(problem.sites.map(({ id }) => id));
    for (const { id, units, forcings } of reasons) {
      const unitsIn = (placements) => placements.find((placement) => placement.id === id)?.units ?? 0;
      expect(units).toBe(unitsIn(allocation));
      for (const { min, max, extra, leastExtra, proved, changes } of forcings) {
        const best = ranked.find((other) => unitsIn(other.allocation) >= min && unitsIn(other.allocation) <= max);
        expect(proved && (units < min || units > max)).toBe(true);
        if (best === undefined) expect([extra, changes]).toEqual([null, []]);
        else {
          expect(extra).toBeCloseTo(best.objective - objective, 5);
          expect(leastExtra).toBeCloseTo(extra, 5);
          expect(changes).toContainEqual(expect.objectContaining({ id, from: units }));
        }
        forced++;
      }
    }
  }
  expect(forced).toBeGreaterThan(5);
});

test("a large problem is asked about its closest calls, or the sites that are named", () => {
  const problem = smallProblem();
  const { allocation } = solve(problem);
  expect(whySites(problem, allocation).map(({ units }) => units)).toEqual([1, 1, 1, 0, 0, 0]);
  expect(whySites(problem, allocation, { sites: ["site-9", "site-9"] })).toMatchObject([{ id: "site-9" }]);
});

test("a figure that there was no time to prove is not called proved", () => {
  const problem = smallProblem();
  const [reason] = whySites(problem, solve(problem).allocation, { sites: ["site-9"], timeLimit: 0 });
  expect(reason.forcings).toMatchObject([{ proved: false }]);
  expect(reasonSentences(reason).join(" ")).toContain("not proved");
});

test("an unknown site and an allocation that breaks a rule are refused", () => {
  const { allocation } = solve(WORKED_EXAMPLE);
  expect(() => whySites(WORKED_EXAMPLE, allocation, { sites: ["9"] })).toThrow(/no site has the id "9"/);
  expect(() => whySites(WORKED_EXAMPLE, [])).toThrow(/allocation.*must be feasible/);
});
