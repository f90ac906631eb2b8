import { describe, expect, test } from "vitest";
import { bestAllocations } from "../../src/dtrap/alternatives.js";
import { evaluate } from "../../src/dtrap/evaluate.js";
import { solve } from "../../src/dtrap/solve.js";
import { enumerate, faultsOf, mostDetected } from "../support/oracle.js";
import { frozen, randomFeatures, randomProblem } from "../support/problems.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);

/** The same problem with K at its largest. A penalty stays on the other thresholds. */
function maximising(problem) {
  const { penalty, maxCleared } = problem;
  const { minDetected: _, ...others } = penalty ?? {};
  const kept = typeof penalty === "number" ? (maxCleared === undefined ? undefined : penalty) : others;
  return { ...problem, minDetected: "max", penalty: kept };
}

describe('minDetected: "max"', () => {
  test("reaches the largest K that enumeration finds, with the fewest errors there, in every variant", () => {
    let answered = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const problem = maximising(randomProblem(seed, [...randomFeatures(seed), "budget"]));
      const result = solve(frozen(problem), { gap: 0 });
      const [least, most] = [0.01, 1.01].map((leeway) => mostDetected(problem, leeway));
      if (!result.mostDetected) {
        expect([result.status, least], `seed ${seed}`).toEqual(["infeasible", undefined]);
        continue;
      }
      answered++;
      const { value, bound, proved } = result.mostDetected;
      const tolerance = 1e-5 + 1e-8 * value;
      expect([proved, value <= most + tolerance, value >= (least ?? 0) - tolerance], `seed ${seed}`).not.toContain(
        false,
      );
      expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual((least ?? 0) - tolerance);
      const fixed = {
        ...problem,
        minDetected: value,
        penalty: typeof problem.penalty === "number" ? { maxCleared: problem.penalty } : problem.penalty,
      };
      expect(
        faultsOf(fixed, result, { best: enumerate(fixed)[0]?.objective ?? result.objective, gap: 0 }),
        `seed ${seed}`,
      ).toEqual([]);
    }
    expect(answered).toBeGreaterThan(0.7 * ROUNDS);
  });

  const site = (id, population, tnr) => ({ id, population, cost: 1, proportion: 0.5, tpr: 1, tnr });
  const tied = {
    sites: [site("a", 10, 0.5), site("b", 10, 0.9), site("c", 4, 1)],
    spread: 0,
    budget: 1,
    minDetected: "max",
  };

  test("breaks a tie in K by errors, and lists only allocations that reach K", () => {
    expect(
      bestAllocations(tied, 3).map(({ allocation, mostDetected }) => [allocation[0].id, mostDetected.value]),
    ).toEqual([
      ["b", 5],
      ["a", 5],
    ]);
  });

  test("is what any allocation reaches, when one is scored", () => {
    const { thresholds, broken } = evaluate(tied, [{ id: "c", units: 1 }]);
    expect([thresholds.minDetected.limit, broken]).toEqual([2, []]);
  });

  test("takes no penalty of its own", () => {
    expect(() => solve({ ...tied, penalty: 3 })).toThrow(/penalty.*no meaning/);
    expect(() => solve({ ...tied, maxCleared: 1, penalty: { minDetected: 3 } })).toThrow(/no meaning/);
  });

  test("is not called optimal while K is unproved", () => {
    const { sites } = randomProblem(3, [], { sites: 200, scenarios: 1 });
    const problem = { sites, scenarios: 100, budget: 100, minDetected: "max" };
    const { mostDetected: whole } = solve(problem);
    const { status, mostDetected: part, statistics } = solve(problem, { nodeLimit: 3, start: [] });
    expect([status, part.proved, statistics.stoppedBy]).toEqual(["feasible", false, "nodes"]);
    expect(part.bound).toBeGreaterThanOrEqual(whole.value);
  });
});
