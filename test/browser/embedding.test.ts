import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { evaluate, solve } from "../../src/index.js";
import { browserTest, bundle, bundlerTest, openPage, serve } from "../support/browser.js";
import { node } from "../support/built.js";
import { endlessProblem, smallProblem } from "../support/embedded.js";
import { WORKER_EXAMPLE } from "../support/examples.js";

const PAGE = `<!doctype html><title>dtrap</title><script src="/page.js"></script>`;
/** Without 'wasm-unsafe-eval', this policy forbids WebAssembly. */
const NO_WEBASSEMBLY = { "content-security-policy": "default-src 'self'" };
const SOLVE = `import { solve } from "dtrap";`;

bundlerTest("a bundle of solve alone needs no shim, and is under 90 KB gzipped", async () => {
  const { code, files } = await bundle(`${SOLVE} globalThis.solve = solve;`);
  expect(gzipSync(code).length).toBeLessThan(90_000);
  expect(files).toContain("dist/dtrap/solve.js");
  expect(
    files.filter((file) => /^dist\/(cli|report|teach|study|cases|formats|threads|general\/plugins)\//.test(file)),
  ).toEqual([]);
  expect(code).not.toMatch(/DecompressionStream|sharedStrings/);
  expect(code).not.toMatch(/\b(require|import|fetch)\(|\bprocess\./);
});

bundlerTest("require under a browser's conditions is bundled as import is", async () => {
  const { files } = await bundle(`globalThis.solve = require("dtrap").solve;`);
  expect(files).toContain("dist/dtrap/solve.js");
});

const PLACES = {
  "a page": { "/page.js": `${SOLVE} globalThis.run = solve;` },
  "a worker": {
    "/page.js": `globalThis.run = (problem) => new Promise((resolve, reject) => {
      const worker = Object.assign(new Worker("/worker.js"), { onmessage: ({ data }) => resolve(data), onerror: reject });
      worker.postMessage(problem);
    });`,
    "/worker.js": WORKER_EXAMPLE,
  },
};

async function open(modules, headers = {}) {
  const files = { "/": PAGE };
  for (const [path, module] of Object.entries(modules)) files[path] = (await bundle(module)).code;
  const origin = await serve(files, headers);
  const opened = await openPage(origin);
  const otherRequests = () => opened.requests.filter((url) => !(url.slice(origin.length) in files));
  return { ...opened, otherRequests };
}

for (const [place, modules] of Object.entries(PLACES)) {
  for (const [kernels, headers] of Object.entries({ simd: {}, plain: NO_WEBASSEMBLY })) {
    browserTest(`solves in ${place} ${kernels === "simd" ? "with" : "without"} WebAssembly`, async () => {
      const { page, errors, otherRequests } = await open(modules, headers);
      const result = await page.evaluate((problem) => globalThis.run(problem), smallProblem());
      const { objective, allocation } = solve(smallProblem());
      expect(result).toMatchObject({ status: "optimal", allocation, statistics: { kernels } });
      expect(result.objective).toBeCloseTo(objective, 9);
      expect(errors.filter((error) => kernels === "simd" || !error.includes("Content Security Policy"))).toEqual([]);
      expect(otherRequests()).toEqual([]);
    });
  }
}

browserTest("a bundle takes the same nodes and pivots as Node on chance problems", async () => {
  const { page } = await open({ "/page.js": `${SOLVE} globalThis.run = solve;` });
  const work = ({ status, allocation, statistics: { nodes, pivots } }) => ({ status, allocation, nodes, pivots });
  // Few scenarios may be missed in the first and many in the second, which call for different methods.
  for (const settings of [
    { reliability: 0.9, scenarios: 20 },
    { reliability: 0.8, scenarios: 100 },
  ]) {
    const problem = { ...smallProblem(1, 60), ...settings };
    const script = `JSON.stringify(require("dtrap").solve(${JSON.stringify(problem)}))`;
    const inNode = work(JSON.parse(node(["--print", script]).stdout));
    expect(inNode.pivots).toBeGreaterThan(20);
    expect(work(await page.evaluate((problem) => globalThis.run(problem), problem))).toEqual(inNode);
  }
});

browserTest("a click aborts a solve in a page, which returns its best answer", async () => {
  const { page, errors } = await open({
    "/page.js": `import { solveAsync } from "dtrap";
      globalThis.start = (problem) => {
        const controller = new AbortController();
        const stop = Object.assign(document.createElement("button"), { textContent: "Stop", disabled: true });
        stop.onclick = () => controller.abort();
        document.body.append(stop);
        const onProgress = ({ objective }) => { stop.disabled = objective === null; };
        globalThis.solving = solveAsync(problem, { gap: 0, signal: controller.signal, onProgress });
      };`,
  });
  await page.evaluate((problem) => globalThis.start(problem), endlessProblem());
  await page.getByRole("button").click();
  const result = await page.evaluate(() => globalThis.solving);
  expect(result).toMatchObject({ status: "feasible", statistics: { stoppedBy: "abort" } });
  expect(evaluate(endlessProblem(), result.allocation).broken).toEqual([]);
  expect(errors).toEqual([]);
});
