import { describe, expect, test } from "vitest";
import { alea } from "../../../src/base/random.js";
import { readLp } from "../../../src/formats/model/lp-reader.js";
import { writeLp } from "../../../src/formats/model/lp-writer.js";
import { readMps } from "../../../src/formats/model/mps-reader.js";
import { writeMps } from "../../../src/formats/model/mps-writer.js";
import { Model } from "../../../src/general/model.js";
import { RowList } from "../../../src/lp/model.js";
import { streamOf } from "../../../src/lp/stream.js";
import { MODEL_FILES, plain } from "../../support/model-files.js";

const NAMES = [
  "",
  "x",
  "x",
  "x_2",
  "a b",
  "a_b",
  "1-2",
  ".5",
  "e9",
  "inflow",
  "End",
  "st",
  "RHS",
  "BND",
  "objective",
  "'MARKER'",
  "$a",
  "*",
  "船[1]",
  "a:b\n",
  "a,",
  "free",
  "y".repeat(300),
];
const NUMBERS = [0, 1, -1, 0.1, -0.3, 1 / 3, 7e-12, -4e15];

function randomModel(seed) {
  const random = alea(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const columnCount = pick([0, 1, 4, 30]);
  const each = (list) => Array.from({ length: columnCount }, () => pick(list));
  const lowers = [...NUMBERS, -Infinity];
  const uppers = [...NUMBERS, Infinity];
  const rows = new RowList();
  for (let left = pick([0, 1, 6]); left > 0; left--) {
    for (const [column, value] of each(NUMBERS).entries()) rows.push(column, value);
    rows.close(pick(lowers), pick(uppers), pick(NAMES));
  }
  const columns = {
    columnCount,
    columnNames: each(NAMES),
    cost: each(NUMBERS),
    lower: each(lowers),
    upper: each(uppers),
    integer: each([0, 1]),
  };
  return { name: pick(NAMES), maximize: pick([false, true]), offset: pick(NUMBERS), ...columns, ...rows.build() };
}

/** What a model says, whatever its names are and however its rows' two limits are written. */
function meaning(model) {
  const { rows, ...rest } = plain({
    ...model,
    columnNames: [...model.columnNames.keys()],
    rowNames: [...model.rowNames.keys()],
  });
  const sides = Object.values(rows).flatMap(([lower, terms, upper]) => [
    [terms, ">=", lower],
    [terms, "<=", upper],
  ]);
  return {
    ...rest,
    sides: sides
      .filter(([, , limit]) => Number.isFinite(limit))
      .map((side) => JSON.stringify(side))
      .sort(),
  };
}

describe.each([
  ["MPS", writeMps, readMps],
  ["LP", writeLp, readLp],
])("%s written and read again", (_, write, read) => {
  const again = (model) => read([...write(streamOf(model))].join(""), { warn: expect.fail });

  test("is the same model, for each fixture", () => {
    for (const fixture of MODEL_FILES) {
      const model = fixture.read(fixture.text);
      expect(meaning(again(model)), fixture.file).toEqual(meaning(model));
    }
  });

  test("is the same model, whatever its names and limits", () => {
    for (let seed = 0; seed < 400; seed++) {
      const model = randomModel(`writer/${seed}`);
      expect(meaning(again(model)), `seed ${seed}`).toEqual(meaning(model));
    }
  });

  test("keeps a legal name even where a changed one would take it", () => {
    const model = { ...readLp("min a + b + c st end"), columnNames: ["a b", "a_b", ""] };
    expect(again(model).columnNames).toEqual(["a_b_2", "a_b", "x3"]);
  });
});

test.each([
  ["MPS", writeMps],
  ["LP", writeLp],
])("%s comes in pieces, before the whole matrix has been walked", (_, write) => {
  const size = 1000;
  const zeros = new Float64Array(size);
  const names = Array(size).fill("");
  let walked = 0;
  function* lines() {
    for (; walked < size; walked++)
      yield { indices: Int32Array.from(names.keys()), values: zeros.map(() => 0.5), count: size };
  }
  const vectors = { cost: zeros, lower: zeros, upper: zeros, integer: zeros, rowLower: zeros, rowUpper: zeros };
  const stream = {
    ...vectors,
    name: "",
    offset: 0,
    columnCount: size,
    rowCount: size,
    columnNames: names,
    rowNames: names,
    rows: lines,
    columns: lines,
  };
  const [first, second] = write(stream);
  expect(first.length + second.length).toBeLessThan(200_000);
  expect(walked).toBeLessThan(20);
});

test("LP names and lines keep to the rules in CPLEX's and Gurobi's manuals", () => {
  const long = "n".repeat(300);
  const names = [
    "e12",
    "E",
    "eels",
    "e_1",
    "energy",
    "(a)",
    "[1]",
    "x[1,2]",
    "a|b",
    "café",
    "港",
    "Bounds",
    "2x",
    long,
  ];
  const model = new Model(long.repeat(2));
  for (const name of names) model.addVariable(name, { lower: -Math.PI, upper: Math.PI });
  for (const name of names) model.addRow(name, { [long]: Math.PI }, { upper: Math.PI });
  const text = [...writeLp(model)].join("");
  const safe = [
    "_e12",
    "_E",
    "_eels",
    "_e_1",
    "energy",
    "_(a)",
    "_(1)",
    "x(1,2)",
    "a_b",
    "cafe",
    "_",
    "_Bounds",
    "_2x",
  ];
  expect(readLp(text)).toMatchObject({
    columnNames: [...safe, long.slice(0, 240)],
    rowNames: [...safe, long.slice(0, 240)],
  });
  expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(510);
});
