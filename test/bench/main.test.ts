import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { node, ROOT } from "../support/built.js";

test("a race takes a user's folder of models, with another checkout as a peer, and draws its profile", () => {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-models-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyFileSync("fixtures/models/lazy-constraints.lp", join(folder, "a.lp"));
  writeFileSync(join(folder, "B.MPS.gz"), gzipSync(readFileSync("fixtures/models/empty-row-infeasible.mps")));
  writeFileSync(join(folder, "c.lp"), "no model");
  const [out, chart] = ["run.json", "profile.svg"].map((file) => join(folder, file));
  const flags = ["--models", folder, "--solvers", "none", "--against", ROOT, "--out", out, "--chart", chart];
  const { status, stdout, stderr } = node(["bench/main.js", "peers", ...flags]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/c\.lp, line 1: expected Minimize.*\nLeft out/)]);
  expect(stdout).toMatch(/\| other checkout \| 2 of 2 \|.*No status or objective disagrees/s);
  const outcomes = JSON.parse(readFileSync(out, "utf8")).entries.map((entry) => entry.objective ?? entry.status);
  expect(outcomes).toEqual(["infeasible", "infeasible", 69, 69]);
  expect(readFileSync(chart, "utf8")).toContain("other checkout");
});
