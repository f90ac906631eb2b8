import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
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

/**
 * Proves a knapsack problem on one thread and then on two, with the library in `root`. Until a worker has been lent a
 * subtree, the first thread sleeps whenever it reads the signal, so it cannot finish alone on any machine.
 */
function proveTogether(root, spoilOrder = "") {
  const script = `
    const { Model, solveModel } = require(${JSON.stringify(join(root, "dist/node.cjs"))});
    const threads = require("node:worker_threads");
    let seed = 7;
    const draw = () => 100 + ((seed = (seed * 48271) % 2147483647) % 900);
    const names = Array.from({ length: 36 }, (_, k) => "x" + k);
    const rows = [0, 1, 2, 3, 4].map(() => names.map((name) => [name, draw()]));
    const model = new Model().maximize();
    names.forEach((name, k) => model.addVariable(name, { type: "binary", cost: rows.reduce((sum, row) => sum + row[k][1], draw()) }));
    rows.forEach((row, k) => model.addRow("r" + k, row, { upper: 9000 }));
    const options = { gap: 0, disable: ["restart"] };
    const alone = solveModel(model, options);

    const seen = { lent: 0, finished: 0 };
    const { receiveMessageOnPort: receive, MessagePort: { prototype: port } } = threads;
    const post = port.postMessage;
    port.postMessage = function (order, ...rest) {
      if (order?.type === "explore") seen.lent++;
      ${spoilOrder}
      return post.call(this, order, ...rest);
    };
    threads.receiveMessageOnPort = (from) => {
      const received = receive(from);
      if (seen.lent && received?.message.idle && received.message.nodes > 0) seen.finished++;
      return received;
    };
    const bell = new Int32Array(new SharedArrayBuffer(4));
    const mayStart = require("node:fs").existsSync(${JSON.stringify(join(root, "dist/threads/worker.cjs"))});
    const signal = { get aborted() {
      if (!seen.lent && (mayStart || process.uptime() < deadline)) Atomics.wait(bell, 0, 0, 3);
      return false;
    } };
    const deadline = process.uptime() + 3;
    const { status, objective, bound, warnings } = solveModel(model, { ...options, threads: 2, signal });
    console.log(JSON.stringify({ status, same: objective === alone.objective && bound === objective, warnings, ...seen }));`;
  const { stdout, stderr } = node(["--input-type=commonjs", "--eval", script]);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("a real worker finishes its part of a proof", () => {
  const outcome = proveTogether(ROOT);
  expect(outcome).toMatchObject({ status: "optimal", same: true, warnings: [] });
  expect(outcome.finished).toBeGreaterThan(0);
});

test("a worker's error becomes a warning, and its subtrees are taken back", () => {
  expect(proveTogether(ROOT, `if (order?.type === "explore") order = { ...order, subtrees: null };`)).toMatchObject({
    status: "optimal",
    same: true,
    warnings: [expect.stringMatching(/worker thread failed \(TypeError/)],
  });
});

test("a worker that cannot be started is warned of", () => {
  const root = mkdtempSync(join(tmpdir(), "dtrap-threads-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const path of ["dist/node.cjs", "dist/linked"]) cpSync(join(ROOT, path), join(root, path), { recursive: true });
  expect(proveTogether(root)).toMatchObject({
    status: "optimal",
    same: true,
    warnings: [expect.stringMatching(/could not be started.*worker\.cjs/)],
  });
});
