import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const files = readdirSync("test", { recursive: true, encoding: "utf8" })
  .filter((file) => /\.test\.[jt]s$/.test(file) && !file.includes("node_modules"))
  .map((file) => `test/${file.replaceAll("\\", "/")}`);
const needsBuild = (file: string) => /\/(built|browser|workspace)\.js"/.test(readFileSync(file, "utf8"));

// No test is timed, so the limits only have to catch a hang, even on a busy machine.
const limits = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/breathe.ts"] };

/** Long runs of whole solves on random cases. `npm run test:unit` leaves them, and the tests that need a build, to `npm test`. */
const LONG = [
  /fuzz/,
  /dtrap\/(solve|alternatives|diagnose|levels|equivalent)/,
  /saa\/(chance|root|cuts|noise|solve|model|heuristics\/local-search)/,
  /mip\/(parallel|cuts\/(cuts|dicut))/,
  /study\/(replications|validation)/,
  /teach\/(explain\/(truth|events)|textbook\/solve|trace\/replay)/,
];

export default defineConfig(({ mode }) => ({
  test: {
    // The unit tests keep no state between files, so each process need load and warm up the engine only once.
    isolate: mode !== "unit",
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...limits,
          name: "source",
          include: files.filter(
            (file) => !needsBuild(file) && !(mode === "unit" && LONG.some((long) => long.test(file))),
          ),
        },
      },
      { test: { ...limits, name: "built", include: files.filter(needsBuild), globalSetup: "test/support/setup.ts" } },
    ],
  },
}));
