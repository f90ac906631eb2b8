import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { solveModel } from "../../../src/general/solve.js";
import { MODEL_FILES } from "../../support/model-files.js";

const EXPECTED = JSON.parse(readFileSync("fixtures/models/expected.json", "utf8"));

test.each(MODEL_FILES)("$file has the answer that exact arithmetic gives", ({ file, text, read }) => {
  const { status, objective } = EXPECTED[file];
  // Six decimals, or as many as fit in the 15 digits that a double holds.
  const decimals = Math.min(6, 15 - Math.ceil(Math.log10(Math.abs(objective))));
  expect(solveModel(read(text), { gap: 0 })).toMatchObject({
    status,
    objective: status === "optimal" ? expect.closeTo(objective, decimals) : null,
  });
});
