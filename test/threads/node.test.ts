import { expect, test } from "vitest";
import { node, ROOT } from "../support/built.js";

test.each(["auto", "plain"])("real workers share a long search with %s kernels, and let the process end", (kernels) => {
  // A worker is lent a subtree only once it has solved the root, so the search ends after that, however slow the machine.
  const script = `
    const { gfwProblem, readFleet, solve, syntheticFleet } = require(${JSON.stringify(ROOT)});
    const { MessagePort } = require("node:worker_threads");
    const stop = new AbortController();
    const post = MessagePort.prototype.postMessage;
    let lent = 0;
    MessagePort.prototype.postMessage = function (order, ...rest) {
      if (order?.type === "explore" && ++lent === 2) stop.abort();
      return post.call(this, order, ...rest);
    };
    const problem = gfwProblem(readFleet(syntheticFleet({ vessels: 3000 })).vessels(), { bias: "hni", scenarios: 100 });
    const { status, statistics } = solve(problem, { gap: 0, threads: 3, kernels: "${kernels}", signal: stop.signal, timeLimit: 100 });
    console.log(JSON.stringify({ status, lent: lent >= 2, threads: statistics.threads }));`;
  const { stdout, stderr } = node(["--input-type=commonjs", "--eval", script]);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({ status: "feasible", lent: true, threads: 3 });
});
