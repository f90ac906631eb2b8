import { expect, test } from "vitest";
import { finish } from "../../../src/base/steps.js";
import { solve } from "../../../src/dtrap/solve.js";
import { objectiveValue } from "../../../src/lp/model.js";
import { CoreSearch } from "../../../src/saa/core/search.js";
import { coreTasks } from "../../../src/saa/core/strategy.js";
import { withoutDominated } from "../../../src/saa/cuts/dominance.js";
import { ScenarioRows } from "../../../src/saa/rows/separation.js";
import { allAllocations, enumerate } from "../../support/oracle.js";
import { randomFeatures, randomProblem } from "../../support/problems.js";
import { breaks, wholeCore } from "../../support/sampled.js";

/** Searches a problem with nothing fixed by cost, and shows `watch` every feasible point, completed. */
function searchWatched(problem, watch) {
  const disable = ["reduced-cost-fixing", "rounding", "local-search"];
  const { run, core, arena, valuesOf } = wholeCore(problem, { disable });
  const points = enumerate(problem).map(({ allocation }) => valuesOf(allocation));
  const settings = { cutting: true, seeking: false };
  const audit = (cut, family) => watch.cut?.(cut, family, points);
  const searcher = new CoreSearch(core.program, arena, run, {}, (each) => coreTasks(core, each, run, settings, audit));
  for (const point of points) expect(searcher.rows.complete(point)).toBe(true);
  const { lp } = searcher.search;
  const addRow = lp.addRow.bind(lp);
  const inBox = (point) => point.every((value, j) => value >= lp.lower[j] - 1e-9 && value <= lp.upper[j] + 1e-9);
  const isWanted = (point) => objectiveValue(core.program.model, point) < searcher.search.cutoff;
  lp.addRow = (row, life) => {
    watch.row?.(row, life, life === "local" ? points.filter((point) => inBox(point) && isWanted(point)) : points);
    addRow(row, life);
  };
  finish(searcher.search.solve());
  searcher.release();
  arena.release();
}

test("no cut of any family removes a feasible allocation, in any variant", () => {
  const made = new Map();
  for (let seed = 0; seed < 400; seed++) {
    searchWatched(randomProblem(seed), {
      cut(cut, family, points) {
        made.set(family, 1 + (made.get(family) ?? 0));
        expect(
          points.filter((point) => breaks(cut, point)),
          `${family}, seed ${seed}`,
        ).toEqual([]);
      },
    });
  }
  for (const family of ["cover", "rounding-cut", "aggregate-cover", "aggregate-rounding", "cardinality"]) {
    expect(made.get(family), family).toBeGreaterThan(10);
  }
});

test("no lazy row removes an allocation below the cutoff from the node that it is made for", () => {
  let local = 0;
  for (let seed = 0; seed < 300; seed++) {
    const features = randomFeatures(seed).filter((name) => seed % 3 === 0 || !name.endsWith("Penalty"));
    searchWatched(randomProblem(seed, [...features, "reliability"]), {
      row(row, life, points) {
        if (life === "local") local++;
        expect(
          points.filter((point) => breaks(row, point)),
          `seed ${seed}`,
        ).toEqual([]);
      },
    });
  }
  expect(local).toBeGreaterThan(100);
});

test("dropping dominated scenarios changes no allocation's verdict or penalty", () => {
  let dropped = 0;
  for (let seed = 0; seed < 150; seed++) {
    const problem = randomProblem(seed);
    const { run, core, arena, valuesOf } = wholeCore(problem);
    const simpler = withoutDominated(core.program, core.guide.point, arena);
    dropped += core.program.probability.length - simpler.probability.length;
    const judges = [core.program, simpler].map((program) => new ScenarioRows(program, arena, run));
    for (const allocation of allAllocations(problem).slice(0, 200)) {
      const [whole, part] = judges.map((rows) => {
        const values = valuesOf(allocation);
        return rows.complete(values) && values;
      });
      if (whole && part) expect(part.every((value, j) => Math.abs(value - whole[j]) < 1e-9)).toBe(true);
      else expect(part).toBe(whole);
    }
    arena.release();
  }
  expect(dropped).toBeGreaterThan(100);
});

test("statistics count what each family adds, and nothing for one that is switched off", () => {
  const families = [
    "cover",
    "aggregate-cover",
    "aggregate-rounding",
    "cardinality",
    "dominance",
    "scenario-separation",
    "quantile",
    "indicator",
  ];
  const counted = (options) => {
    const names = new Set();
    for (let seed = 0; seed < 150; seed++) {
      const { techniques } = solve(randomProblem(seed), { diagnose: false, ...options }).statistics;
      for (const name of families) if (techniques[name]?.count > 0) names.add(name);
    }
    return families.filter((name) => names.has(name));
  };
  expect(counted({})).toEqual(families);
  expect(counted({ disable: families })).toEqual([]);
});
