import { expect, test } from "vitest";
import { solve, solveAsync } from "../../src/index.js";
import { node } from "../support/built.js";
import { endlessProblem, smallProblem } from "../support/embedded.js";

/** Runs an ES module in a process of its own, and gives the JSON that it prints. */
function output(module, flags = []) {
  const { stdout, stderr } = node([...flags, "--input-type=module", "--eval", `${smallProblem}\n${module}`]);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

const withoutTime = (result) => ({ ...result, statistics: { ...result.statistics, seconds: 0 } });

test("require and import give one and the same library", () => {
  const printed = output(`import * as imported from "dtrap"; import { createRequire } from "node:module";
    const required = createRequire(process.cwd() + "/")("dtrap");
    const differing = Object.keys(required).filter((name) => required[name] !== imported[name]);
    console.log(JSON.stringify({ differing, objective: required.solve(smallProblem()).objective }));`);
  expect(printed).toEqual({ differing: [], objective: solve(smallProblem()).objective });
});

test("ten thousand solves do not grow memory", () => {
  const [before, after] = output(
    `import { solve } from "dtrap";
    const heldAfter = async (solves) => {
      for (let seed = 0; seed < solves; seed++) solve(smallProblem(seed, 6), { kernels: seed % 2 ? "plain" : "auto" });
      for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => { gc(); setTimeout(resolve, 10); });
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    console.log(JSON.stringify([await heldAfter(5000), await heldAfter(10000)]));`,
    ["--expose-gc"],
  );
  // A hundred bytes a solve. The first 5,000 are for the optimising compiler, whose code is held on the same heap.
  expect(after - before).toBeLessThan(1_000_000);
});

test("concurrent solves do not disturb each other", async () => {
  const jobs = [1, 2, 3, 4].map((seed) => [
    { ...endlessProblem(), seed, scenarios: 40 * seed },
    { gap: 0, nodeLimit: 100, kernels: seed === 3 ? "plain" : "auto" },
  ]);
  const speakers = [];
  const controller = new AbortController();
  const aborted = solveAsync(endlessProblem(), {
    gap: 0,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  const together = await Promise.all(
    jobs.map(([problem, options], job) => solveAsync(problem, { ...options, onProgress: () => speakers.push(job) })),
  );
  expect((await aborted).statistics.stoppedBy).toBe("abort");
  expect(speakers, "the solves took turns").not.toEqual(speakers.toSorted());
  expect(together.map(withoutTime)).toEqual(jobs.map(([problem, options]) => withoutTime(solve(problem, options))));
});
