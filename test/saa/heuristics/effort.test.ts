import { expect, test } from "vitest";
import { Effort } from "../../../src/saa/heuristics/effort.js";

/** Local search's work for each unit of a hopeless tree's, where each closes these shares of the gap between runs. */
function shareWhen(byTree, byRun) {
  const effort = new Effort("test", 100);
  let [objective, spent] = [2, 0];
  effort.bound = 1;
  for (let run = 0; run < 12; run++) {
    const before = objective;
    objective -= byRun * (objective - effort.bound);
    effort.record(1000, before, objective);
    spent += 1000;
    effort.bound += byTree * (objective - effort.bound);
  }
  while (!effort.allows(0.05)) effort.searched += 10;
  return spent / effort.searched;
}

test("the work goes to whichever of the tree and local search closes the gap, and neither is starved", () => {
  const [tree, neither, runs] = [shareWhen(0.2, 0), shareWhen(0, 0), shareWhen(0, 0.2)];
  expect(tree).toBeLessThan(neither / 4);
  expect(runs).toBeGreaterThan(3 * neither);
  expect(tree).toBeGreaterThan(0.1);
  expect(runs).toBeLessThan(10);
});
