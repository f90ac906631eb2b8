import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { evaluate } from "../../../src/index.js";
import { Walk } from "../../../src/saa/heuristics/walk.js";
import { wholeCore } from "../../support/sampled.js";

test.each([false, true])(
  "families share a chance constraint's allowance as the evaluator does, weighted: %s",
  (weighted) => {
    const random = seedrandom.alea("allowance");
    const sites = Array.from({ length: 40 }, (_, k) => ({
      id: `site-${k}`,
      population: 10,
      cost: 1,
      tpr: 0.5 + 0.4 * random(),
      tnr: 0.5 + 0.4 * random(),
    }));
    const scenarios = Array.from({ length: 50 }, (_, k) => ({
      probability: (weighted ? [0.5, 1.5][k % 2] : 1) / 50,
      proportions: Object.fromEntries(sites.map(({ id }) => [id, random()])),
    }));
    const problem = { sites, scenarios, minDetected: 62, maxCleared: 78, reliability: 0.8 };
    const { core, arena, valuesOf } = wholeCore(problem);
    const walk = new Walk(core.program, arena);
    const seen = new Set();
    for (let round = 0; round < 400; round++) {
      const chosen = sites.map(({ id }) => ({ id, units: 1, key: random() })).sort((a, b) => a.key - b.key);
      const allocation = chosen.slice(0, 20).map(({ id, units }) => ({ id, units }));
      walk.point.set(valuesOf(allocation));
      walk.measure();
      const isMet = evaluate(problem, allocation).broken.length === 0;
      expect(walk.judge().every((margin) => margin >= 0)).toBe(isMet);
      seen.add(isMet ? "met" : walk.margins.every((own) => own.miss() === 0) ? "met only apart" : "missed");
    }
    expect(seen.size).toBe(3);
  },
);
