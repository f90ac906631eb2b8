import { describe, expect, test } from "vitest";
import { readLp } from "../../../src/formats/model/lp-reader.js";
import { readPlain } from "../../support/model-files.js";

const BASE = `Minimize
 cost: 2 x + 3 y
Subject To
 c1: x + 4 y >= 5
End
`;
const read = (text) => readPlain(readLp, text);
const edit = (from, to) => BASE.replace(from, to);
const adding = (lines) => edit("End", `${lines}\nEnd`);

test("reads a model", () => {
  expect(read(BASE)).toEqual({
    maximize: false,
    offset: 0,
    columns: { x: [2, 0, Infinity, 0], y: [3, 0, Infinity, 0] },
    rows: { c1: [5, { x: 1, y: 4 }, Infinity] },
    warnings: [],
  });
});

test.each([
  "min 2x+3y st x+4y>=5 end",
  "MINIMISE\n2 x + 3 y\nSUCH THAT\nx + 4 y => 5\nEND",
  "min: 2 x + 3 y\ns.t.\n c1 : x + 4 y > 5\nend",
  "Minimum\n obj: x + x + 3 y\nSubject To:\n c1: 5 <= x + 5 y - y\nBounds:\n x >= 0\nEnd",
  "min\n 2 x - -3 y\nst\n c1: 1 x + .4e1 y - 2 >= 3\nbounds\ngeneral\nbinary\nsemi-continuous\nsos\nend",
  "min\n 2 * x + 3 y\nsubject to\nlazy constraints\n c1: x \\ + z\n +\n 4\n y\n >=\n 5\nend\n\\ note",
  edit("Subject To", "Subject To\nLazy Constraints 2"),
  edit("Subject To\n c1:", "Subject To\nLazy Constraints 3 \\ the laziest\n"),
  edit("Subject To\n", "Subject To\nLazy Constraints -1"),
  edit("Subject To\n c1:", "Subject To\nLazy Constraints 1"),
  adding("General Constraints\nPWLObj"),
  "Subject To\n c1: x + 4 y >= 5\nMinimize\n 2 x + 3 y\nEnd",
  `\ufeff${BASE.replaceAll("\n", "\r\n")}`,
  BASE.replace(/^/gm, "   "),
])("gives the same model for %j", (text) => {
  expect(read(text)).toEqual(read(BASE));
});

test.each([
  ["-2 <= x - y + 1 <= 8", [-3, { x: 1, y: -1 }, 7]],
  ["8 >= x >= -inf", [-Infinity, { x: 1 }, 8]],
  ["x == 3", [3, { x: 1 }, 3]],
  ["x =< 1e30", [-Infinity, { x: 1 }, Infinity]],
  ["x - x >= 1", [1, {}, Infinity]],
  [">= -1", [-1, {}, Infinity]],
  ["flow[a,1] + größe <= 1", [-Infinity, { "flow[a,1]": 1, größe: 1 }, 1]],
])("reads the row %j", (row, expected) => {
  expect(read(adding(` r: ${row}\n - y <= 0`)).rows).toMatchObject({ r: expected, c3: [-Infinity, { y: -1 }, 0] });
});

test.each([
  ["x <= 4", [0, 4, 0]],
  ["4 >= x", [0, 4, 0]],
  ["-INFINITY <= x <= -1", [-Infinity, -1, 0]],
  ["x = 2", [2, 2, 0]],
  ["x Free\n x <= 3", [-Infinity, 3, 0]],
  ["x <= -1", [0, -1, 0]],
  ["x >= -3\nIntegers\n x", [-3, Infinity, 1]],
  ["x >= 1\nBinaries\nx", [1, 1, 1]],
])("reads the bound %j", (line, expected) => {
  expect(read(adding(`Bounds\n ${line}`)).columns.x.slice(1)).toEqual(expected);
});

test.each(["end", "bin", "gen", "bounds", "st", "max", "free", "sos"])(
  "tells a variable or row named %s from a heading",
  (name) => {
    const text = `min\n x + ${name}\nst\n ${name}: x >= 1\n ${name} - x >= 2\nBounds\n ${name} <= 9\nGeneral\n ${name}\n x\nEnd`;
    expect(read(text)).toMatchObject({
      columns: { x: [1, 0, Infinity, 1], [name]: [1, 0, 9, 1] },
      rows: { [name]: [1, { x: 1 }, Infinity], c2: [2, { x: -1, [name]: 1 }, Infinity] },
    });
  },
);

test("keeps row names distinct, and warns of what may be a slip", () => {
  const { rows, warnings } = read(adding(" c1: x <= 9\n y <= 9\n c3: y <= 8\nBounds\n z <= 1"));
  expect(Object.keys(rows)).toEqual(["c1", "c1_2", "c3_2", "c3"]);
  expect(warnings).toEqual([
    expect.stringMatching(/line 5: a second row/),
    expect.stringMatching(/line 9: "z" is not in/),
  ]);
});

test("a number that starts a row after Lazy Constraints is a coefficient", () => {
  for (const lines of ["Lazy Constraints 2 x <= 3", "Lazy Constraints\n 2\n x <= 3"])
    expect(read(adding(lines)).rows.c2).toEqual([-Infinity, { x: 2 }, 3]);
});

test("a model needs no objective", () => {
  const { columns, rows, warnings } = read(edit("Minimize\n cost: 2 x + 3 y\n", ""));
  expect([columns.x, rows]).toEqual([[0, 0, Infinity, 0], read(BASE).rows]);
  expect(warnings).toEqual([expect.stringMatching(/no objective/)]);
});

test.each(["z", "bin1", "spare"])("an unindented list may name the unused variable %s", (name) => {
  const { columns, warnings } = read(adding(`Generals\n${name}\nx`));
  expect([columns[name][3], columns.x[3], warnings.length]).toEqual([1, 1, 1]);
});

describe("refuses", () => {
  test.each([
    ["", /line 1: holds no model/],
    [edit("Minimize", "Minimze"), /line 1: expected Minimize/],
    [edit("End\n", ""), /line 4: .*cut off/],
    [edit("+ 3 y", "3 y"), /line 2: expected \+, -/],
    [edit("+ 3 y", "+"), /line 3: expected a number or a variable/],
    [edit("3 y", "3,5 y"), /line 2: .*found ","/],
    [edit("3 y", "1e999 y"), /line 2: the coefficient/],
    [edit("3 y", "3 y;"), /line 2: .*semicolons/],
    [edit(">= 5", ""), /line 5: expected \+, -, <=/],
    [edit(">= 5", ">= y"), /line 4: expected a number/],
    [edit(">= 5", ">= 5 y\n - x <= 2"), /line 4: expected a new line/],
    [edit(">= 5", ">= inf"), /line 4: no value can meet/],
    [adding(" 1 <= x >= 2"), /line 5: two comparisons/],
    [adding("Bounds\n 2 x <= 4"), /line 6: .*no coefficient/],
    [adding("Bounds\n x <= 4 y"), /line 7: expected <=/],
    [adding("General\n x\nBinarys\n y"), /line 7: "Binarys" is neither/],
    [adding("General\nx\nBinarys\ny"), /line 7: "Binarys" is neither/],
    [adding("General\n x\nBooleans\n y"), /line 7: "Booleans" is neither/],
    [adding(" bin <= 1\nGeneral\nbin\nx"), /line 7: "bin" could be a variable or a heading/],
    [`${BASE} x <= 1`, /line 6: found "x" after End/],
    [edit("3 y", "[ x ^ 2 ] / 2"), /line 2: quadratic/],
    [edit("4 y", "\x1b[32m4\x1b[0m y"), /line 4: holds a terminal's colour codes/],
    [edit("4 y", "x * y"), /line 4: quadratic/],
    [adding(" i: y = 1 -> x <= 2"), /line 5: indicator/],
    [adding("SOS\n s: S1:: x:1 y:2"), /line 6: special ordered/],
    [adding("Semi-Continuous\n x"), /line 6: semicontinuous/],
    [adding("General Constraints\n g: x = MAX ( y )"), /line 6: general constraints/],
    [adding("Maximize\n x"), /line 5: multiple objectives/],
  ])("case %#", (text, message) => {
    expect(() => readLp(text)).toThrow(message);
  });
});
