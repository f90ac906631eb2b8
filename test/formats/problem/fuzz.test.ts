/** Any bytes give a model or an `InputError`. FUZZ_ROUNDS sets the inputs for each reader, for a long run. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { alea } from "../../../src/base/random.js";
import { gfwProblem, readFleet } from "../../../src/cases/gfw.js";
import { ljiProblem, readStations } from "../../../src/cases/lji.js";
import { syntheticFleet } from "../../../src/cases/synthetic.js";
import { validateProblem } from "../../../src/dtrap/validate.js";
import { parseJson } from "../../../src/formats/json.js";
import { readVariables } from "../../../src/formats/model/variables.js";
import { readAllocation } from "../../../src/formats/problem/allocation.js";
import { parseRules, readProblem } from "../../../src/formats/problem/json.js";
import { readResources } from "../../../src/formats/problem/resources.js";
import { readScenarios } from "../../../src/formats/problem/scenarios.js";
import { readSites } from "../../../src/formats/problem/sites.js";
import { rowsReport } from "../../../src/report/html/sweep.js";
import { csvRow, readCsvRows, rowsText } from "../../../src/report/rows.js";
import { mergeRows } from "../../../src/study/merge.js";
import { readRows } from "../../../src/study/stored.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600);
const fixture = (name) => readFileSync(new URL(`../../../fixtures/${name}`, import.meta.url));
const PIECES = [
  ...',;\t"\n\r .-%#=\\[]{}:0'.split(""),
  ...[
    '""',
    "NA",
    "1e999",
    "-1",
    "1,234",
    "null",
    "true",
    "[]",
    "{}",
    "\0",
    "\xff\xfe",
    "\xef\xbb\xbf",
    "\xe9",
    "sep=;\n",
  ],
  ...["Total", "__proto__", '"__proto__":1,', "constructor", "99999999999999999999", "\\u00"],
];

function mutate(bytes, random) {
  const below = (count) => Math.floor(random() * count);
  let text = bytes.toString("latin1");
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(text.length);
    const from = below(text.length);
    const piece = PIECES[below(PIECES.length)];
    const replaceWord = () => text.slice(0, at) + text.slice(at).replace(/"[^"\n]*"|[\w.]+/, piece);
    const insert = (inserted, removed = 0) => text.slice(0, at) + inserted + text.slice(at + removed);
    text = [
      replaceWord,
      replaceWord,
      () => insert(piece),
      () => insert(String.fromCharCode(below(256)), 1),
      () => insert("", below(20)),
      () => insert(text.slice(from, from + below(80))),
      () => (below(4) ? text.replaceAll(piece, PIECES[below(PIECES.length)]) : text.slice(0, at)),
    ][below(7)]();
  }
  return Buffer.from(text, "latin1");
}

/** Lets the event loop turn now and then, without which the test runner gives up on a long run. */
async function* rounds(count) {
  for (let round = 0; round < count; round++) {
    if (round % 200 === 0) await new Promise(setImmediate);
    yield round;
  }
}

/** The value, or the message of an `InputError`. */
function outcome(read, bytes) {
  try {
    return read(bytes);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw new Error(`${error.stack}\non ${JSON.stringify(bytes.toString("latin1").slice(0, 3000))}`);
  }
}

/** All that `dtrap merge` does with the rows that it has read. */
function merge(bytes) {
  const { rows } = mergeRows(readRows(bytes));
  return [rowsText(rows), rows.map((row) => csvRow(Object.keys(row.settings), row)), rowsReport(rows)];
}

test.each([
  [
    "vessels",
    fixture("vessels.csv").subarray(0, 900),
    (bytes) => validateProblem(gfwProblem(readFleet(bytes).vessels(2014), { bias: "hpln" })),
  ],
  ["stations", fixture("stations.csv"), (bytes) => validateProblem(ljiProblem(readStations(bytes)))],
  ["sites", fixture("sites.csv"), (bytes) => validateProblem({ sites: readSites(bytes), minDetected: 1 })],
  ["scenarios", fixture("worked-example-nodes.csv"), readScenarios],
  ["resources", fixture("resources.csv"), readResources],
  ["an allocation", fixture("allocation.csv"), readAllocation],
  ["a result", fixture("result-v1.json"), readAllocation],
  ["variables", Buffer.from("variable,value\nx,1.5\ny,-2\n"), readVariables],
  ["a problem", fixture("problem-v1.json"), readProblem],
  ["a problem with given scenarios", fixture("worked-example.json"), readProblem],
  [
    "rules",
    fixture("rules.json"),
    (bytes) => validateProblem({ ...readProblem(fixture("problem-v1.json")), rules: parseRules(bytes) }),
  ],
  ["a sweep's rows", fixture("sweep-v1.jsonl"), merge],
  ["rows of replications", fixture("replications-v1.jsonl"), merge],
  ["a sweep's table", fixture("sweep-v1.csv"), (bytes) => mergeRows(readCsvRows(bytes.toString())?.rows ?? [])],
])("damaged %s", { timeout: 3_600_000 }, async (name, whole, read) => {
  const bytes = whole.subarray(0, whole.lastIndexOf("\n") + 1);
  const random = alea(`fuzz ${name}`);
  let refused = 0;
  for await (const _ of rounds(ROUNDS)) if (typeof outcome(read, mutate(bytes, random)) === "string") refused++;
  expect(refused).toBeGreaterThan(ROUNDS / 10);
  expect(refused).toBeLessThan(ROUNDS);
});

test("a damaged large table gives the same vessels or the same error through both scans", {
  timeout: 3_600_000,
}, async () => {
  const random = alea("fuzz scans");
  const fleet = Buffer.from(syntheticFleet({ vessels: 420 }));
  for await (const _ of rounds(ROUNDS / 10)) {
    const bytes = mutate(fleet, random);
    const [simd, plain] = (["auto", "plain"] as const).map((kernels) =>
      JSON.stringify(outcome(() => readFleet(bytes, { kernels }).vessels(2014), bytes)),
    );
    expect(simd).toBe(plain);
  }
});

test("the JSON check refuses what JSON.parse does, and otherwise only repeated fields", {
  timeout: 3_600_000,
}, async () => {
  const random = alea("fuzz JSON");
  for await (const _ of rounds(ROUNDS)) {
    const text = mutate(fixture("worked-example.json"), random).toString().replaceAll("\r", "\n");
    const result = outcome(() => ({ value: parseJson(text) }), Buffer.from(text));
    if (typeof result === "string" && !result.includes("given twice")) expect(() => JSON.parse(text)).toThrow();
  }
});
