import { expect, test } from "vitest";
import { Run } from "../../src/base/run.js";
import { Incumbent } from "../../src/saa/incumbent.js";

const at = (site, objective, miss) => ({ point: new Map([[site, 1]]), objective, miss });
const siteOf = (point) => point && [...point.keys()][0];
const fresh = (options = {}) => new Incumbent({ columnName: String }, new Run(options));

test("the nearest point is the one with the least miss, until there is a solution, and is never the answer", () => {
  const incumbent = fresh();
  for (const attempt of [at(1, Infinity, 0.2), at(2, Infinity, 0.1), at(3, Infinity, 0.3), at(4, Infinity, 0)])
    incumbent.offer(attempt, "greedy");
  expect([incumbent.point, incumbent.objective, siteOf(incumbent.nearest)]).toEqual([undefined, Infinity, 2]);
  for (const attempt of [at(5, 10), at(6, Infinity, 0.01), at(7, 11, 0)]) incumbent.offer(attempt, "greedy");
  expect([siteOf(incumbent.point), siteOf(incumbent.nearest)]).toEqual([5, 5]);
});

test("a part passes on its solutions at once but not its bound, and ends when the whole is proved", () => {
  const heard = [];
  const whole = fresh({ gap: 0.5, onProgress: ({ objective, bound }) => heard.push([objective, bound]) });
  const part = whole.ofPart(new Run({ gap: 0 }));
  whole.raiseBound(6);
  part.raiseBound(9);
  part.offer(at(1, 20));
  expect([whole.objective, whole.bound, part.isDone]).toEqual([20, 6, false]);
  part.offer(at(2, 10));
  expect([whole.objective, whole.bound, part.isDone]).toEqual([10, 6, true]);
  expect(heard.at(-1)).toEqual([10, 6]);
  expect(heard.map(([, bound]) => bound)).not.toContain(9);
});
