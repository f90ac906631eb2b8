import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { evaluate, solve } from "../../src/index.js";
import { browserTest, bundle, bundlerTest, openPage, serve } from "../support/browser.js";
import { endlessProblem, smallProblem } from "../support/embedded.js";
import { WORKER_EXAMPLE } from "../support/examples.js";

const PAGE = `<!doctype html><title>dtrap</title><script src="/page.js"></script>`;
/** Without 'wasm-unsafe-eval', this policy forbids WebAssembly. */
const NO_WEBASSEMBLY = { "content-security-policy": "default-src 'self'" };
const SOLVE = `import { solve } from "dtrap";`;

bundlerTest("a bundle of solve alone needs no shim, and is under 60 KB gzipped", async () => {
  const { code, files } = await bundle(`${SOLVE} globalThis.solve = solve;`);
  expect(gzipSync(code).length).toBeLessThan(60_000);
  expect(files).toContain("dist/dtrap/solve.js");
  expect(files.filter((file) => /^dist\/(cli|report|teach|study|cases|formats|threads)\//.test(file))).toEqual([]);
  expect(code).not.toMatch(/\b(require|import|fetch)\(|\bprocess\./);
});

bundlerTest(
  "a bundle solves with the dense simplex what Node gives to the sparse, and keeps that for models",
  async () => {
    const { code } = await bundle(`import * as library from "dtrap"; use(library);`);
    let bundled;
    new Function("use", code)((library) => {
      bundled = library;
    });
    const pair = (k) => [`site-${k % 80}`, `site-${(k + 7 + Math.floor(k / 80)) % 80}`];
    const problem = {
      ...smallProblem(1, 80),
      minDetected: 60,
      rules: Array.from({ length: 320 }, (_, k) => ({ sites: pair(k), max: 1 })),
    };
    const usual = solve(problem, { gap: 0 });
    expect(usual.statistics.simplex).toBe("sparse");
    expect(bundled.solve(problem, { gap: 0, threads: 2 })).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(usual.objective, 7),
      statistics: { simplex: "dense", threads: 1 },
    });
    const model = bundled.readLp("max\n 9 a + 14 b\nst\n 2 a + 5 b <= 43\n 3 a + 2 b <= 37\ngeneral\n a\nend");
    expect(bundled.solveModel(model, { simplex: "sparse", threads: 2 })).toMatchObject({
      objective: expect.closeTo(151, 7),
      statistics: { simplex: "sparse" },
    });
  },
);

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
