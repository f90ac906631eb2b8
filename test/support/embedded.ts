/** Problems for the tests of embedding. Each function stands alone, so that its text can run in a page or a process. */

/** Solved in a moment, after some branching. */
export function smallProblem(seed = 1, count = 30) {
  const sites = Array.from({ length: count }, (_, k) => ({
    id: `site-${k}`,
    population: 10 + ((k * 37) % 23),
    cost: 1 + (k % 4),
    proportion: 0.2 + ((k * 13) % 29) / 60,
    tpr: 0.5 + ((k * 7) % 17) / 40,
    tnr: 0.4 + ((k * 11) % 19) / 40,
  }));
  return { sites, minDetected: 1.5 * count, budget: count, scenarios: 40, seed };
}

/** So many nearly equal sites that a gap of 0 is never proved. */
export function endlessProblem() {
  const sites = Array.from({ length: 400 }, (_, k) => ({
    id: `site-${k}`,
    population: 10 + ((k * 0.618034) % 1),
    cost: 1,
    proportion: 0.6,
    tpr: 0.5,
    tnr: 0.5,
  }));
  return { sites, minDetected: 300, scenarios: 300 };
}
