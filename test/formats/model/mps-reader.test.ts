import { describe, expect, test } from "vitest";
import { readMps } from "../../../src/formats/model/mps-reader.js";
import { MODEL_FILES, readPlain } from "../../support/model-files.js";

const BASE = `NAME demo
ROWS
 N cost
 G need
COLUMNS
 x cost 2 need 1
 y cost 3 need 4
RHS
 rhs need 5
ENDATA
`;
const read = (text) => readPlain(readMps, text);
const edit = (from, to) => BASE.replace(from, to);
const adding = (lines) => edit("ENDATA", `${lines}\nENDATA`);
const marked = (text) =>
  text.replace(" x cost", " m 'MARKER' 'INTORG'\n x cost").replace(" y cost", " m 'MARKER' 'INTEND'\n y cost");
const fixture = (name) => read(MODEL_FILES.find(({ file }) => file === name).text);

test("reads a model", () => {
  expect(read(BASE)).toEqual({
    maximize: false,
    offset: 0,
    columns: { x: [2, 0, Infinity, 0], y: [3, 0, Infinity, 0] },
    rows: { need: [5, { x: 1, y: 4 }, Infinity] },
    warnings: [],
  });
});

test.each([
  ["no NAME", edit("NAME demo\n", "")],
  ["lower case", BASE.toLowerCase()],
  ["data in column 1", BASE.replace(/^ /gm, "")],
  ["everything indented", BASE.replace(/^/gm, "  ")],
  ["a byte-order mark and CR line ends", `\ufeff${BASE.replaceAll("\n", "\r")}`],
  ["no set name", edit("rhs need", "need")],
  ["a set named RHS in column 1", edit(" rhs need", "RHS need")],
  ["D exponents", edit("need 4", "need +.04D+2")],
  ["comments", edit(" y cost 3 need 4", "* note\n\n y cost 3 $ note\n y need 4")],
  ["an explicit zero", edit(" y cost 3", " y need 0\n y cost 3")],
  ["a value repeated", edit(" rhs need 5", " rhs need 5 need 5")],
  ["lazy rows", edit(" G need", "LAZYCONS\n G need")],
  ["notes after ENDATA", `${BASE}IMPORTANCES\nx 2\n`],
  [
    "a blank column name in fixed format",
    `ROWS
 N  cost
 G  need
COLUMNS
    x         cost      2              need      1
    y         cost      3              $ note
              need      4
RHS
              need      5
ENDATA`,
  ],
])("gives the same model with %s", (_, text) => {
  expect(read(text)).toEqual(read(BASE));
});

test.each(["OBJSENSE MAX", "OBJSENSE MAXIMIZE", "OBJSENSE\n  max", "OBJSENSE\nMAXIMISE"])(
  "maximises on %j",
  (sense) => {
    expect(read(edit("ROWS", `${sense}\nROWS`)).maximize).toBe(true);
    expect(read(adding(sense)).maximize).toBe(true);
  },
);

test("takes the first N row as the objective, unless OBJNAME picks another", () => {
  const text = edit(" G need", " N other\n G need").replace(" y cost", " x other 9\n y cost");
  expect(read(text)).toMatchObject({ columns: read(BASE).columns, warnings: [expect.stringMatching(/"other"/)] });
  expect(read(text.replace("ROWS", "OBJNAME\n other\nROWS")).columns.x[0]).toBe(9);
});

test.each([
  ["UP b x 4", [0, 4, 0]],
  ["UP x 4", [0, 4, 0]],
  ["UP b x -4", [-Infinity, -4, 0]],
  ["UP b x -4\n LO b x 0", [0, -4, 0]],
  ["LO b x -1e30\n UP b x +Inf", [-Infinity, Infinity, 0]],
  ["FX b x -2", [-2, -2, 0]],
  ["FR x", [-Infinity, Infinity, 0]],
  ["MI b x", [-Infinity, Infinity, 0]],
  ["PL b x", [0, Infinity, 0]],
  ["BV b x 1", [0, 1, 1]],
  ["BV x 1", [0, 1, 1]],
  ["LI b x 3", [3, Infinity, 1]],
  ["UI b x 3", [0, 3, 1]],
])("reads the bound %j", (line, expected) => {
  expect(read(adding(`BOUNDS\n ${line}`)).columns.x.slice(1)).toEqual(expected);
});

test("makes a marked column 0 or 1 only if it has no bound at all", () => {
  expect(read(marked(BASE)).columns).toEqual({ x: [2, 0, 1, 1], y: [3, 0, Infinity, 0] });
  expect(read(marked(adding("BOUNDS\n LO b x 2"))).columns.x).toEqual([2, 2, Infinity, 1]);
});

test("merges sets with a warning, and the first value wins", () => {
  expect(read(adding(" second need 9 cost 7"))).toMatchObject({
    offset: -7,
    rows: read(BASE).rows,
    warnings: [expect.stringMatching(/line 10.*second set/)],
  });
});

test("widens each type of row by its range", () => {
  const { rows } = fixture("ranges-every-row-type.mps");
  const limits = ["EPLO", "ENLO", "LPLO", "LNLO", "GPLO", "GNLO"].map((name) => [rows[name][0], rows[name][2]]);
  expect(limits).toEqual([
    [10, 13],
    [16, 20],
    [25, 30],
    [34, 40],
    [50, 57],
    [60, 68],
  ]);
});

test("keeps the spaces in fixed-format names", () => {
  expect(fixture("fixed-format-spaces-in-names.mps")).toMatchObject({
    columns: { "VAN A": [7, 0, 5, 0] },
    rows: { "ZONE 2": [22, { "VAN A": 1, "VAN B": 4 }, Infinity] },
  });
});

test("warns of a second set that has a section of its own", () => {
  expect(read(adding("RHS\n other need 9")).warnings).toEqual([expect.stringMatching(/line 11.*second set/)]);
});

test.each([" UP b z 4", " UP z 4", " UP b x 9\n UP b z 4"])("takes a column first named in BOUNDS: %j", (lines) => {
  const { columns, rows, warnings } = read(adding(`BOUNDS\n${lines}`));
  expect([columns.z, rows]).toEqual([[0, 0, 4, 0], read(BASE).rows]);
  expect(warnings).toEqual([expect.stringMatching(/"z" is not listed in COLUMNS.* new variable/)]);
});

test.each(["SOS", "QUADOBJ", "QSECTION cost", "INDICATORS", "RANGES", "SOS\nBOUNDS"])(
  "passes an empty %j",
  (heading) => {
    expect(read(adding(heading))).toEqual(read(BASE));
    expect(read(edit("RHS", `${heading}\nRHS`))).toEqual(read(BASE));
  },
);

test("reads a lazy row with a level as an ordinary one", () => {
  expect(read(edit(" G need", "LAZYCONS\n G need 2"))).toEqual(read(BASE));
});

test("says that PuLP's comment does not set the sense", () => {
  expect(read(`* fields\n*SENSE:Maximize\n${BASE}`)).toMatchObject({
    maximize: false,
    warnings: [expect.stringMatching(/line 2: .*is minimised.*OBJSENSE MAX/)],
  });
  expect(read(`*SENSE:Maximize\n${edit("ROWS", "OBJSENSE MAX\nROWS")}`)).toMatchObject({
    maximize: true,
    warnings: [],
  });
});

describe("refuses", () => {
  test.each([
    ["", /line 1: holds no model/],
    ["id,cost\n1,2\n", /line 1: expected an MPS section/],
    [edit("ENDATA\n", ""), /line 9: .*cut off/],
    [edit("G need", "X need"), /line 4: a row's type/],
    [edit("G need", "G cost"), /line 4: there is already a row/],
    [edit("need 4", "nede 4"), /line 7: the row "nede" is not listed/],
    [edit("need 4", "need 4,5"), /line 7: expected a number/],
    [edit("need 4", "need 0x4"), /line 7: expected a number/],
    [edit("need 4", "need"), /line 7: a number is missing/],
    [edit("need 4", "need 1e999"), /line 7: the coefficient/],
    [edit("need 4", "cost 4"), /line 7: .*second entry/],
    [edit("need 4", "need 4 need 6"), /line 7: unexpected "need"/],
    [edit("RHS", " x need 1\nRHS"), /line 8: the column "x" resumes/],
    [edit("need 5", "need"), /line 9: a number is missing/],
    [edit("need 5", "need 1e30"), /line 9: .*finite right-hand side/],
    [edit("ROWS", "OBJSENSE\n BEST\nROWS"), /line 3: expected MAX or MIN/],
    [edit("ROWS", "OBJNAME gain\nROWS"), /OBJNAME names "gain"/],
    [edit(" x cost", " m 'MARKER' 'INTEND'\n x cost"), /line 6: expected the marker 'INTORG'/],
    [adding(" rhs need 6"), /line 10: .*another right-hand side on line 9/],
    [adding("BOUNDZ\n UP b x 1"), /line 10: unknown section "BOUNDZ"/],
    [adding("BOUNDS\n UP b z"), /line 11: a number is missing/],
    [adding("BOUNDS\n UP b x"), /line 11: a number is missing/],
    [adding("BOUNDS\n XX b x 1"), /line 11: a bound's type/],
    [adding("BOUNDS\n SC b x 1"), /line 11: semicontinuous/],
    [adding("QUADOBJ\n x x 1"), /line 11: quadratic/],
    [adding("QCMATRIX need\n x x 1"), /line 11: quadratic/],
    [adding("CSECTION cone 0 QUAD\n x"), /line 11: conic/],
    [adding("SOS\n S1 SOS s 1"), /line 11: special ordered/],
    [edit(" x cost", " S1 s 'MARKER' 'SOSORG'\n x cost"), /line 6: special ordered/],
    [adding("INDICATORS\n IF need x 1"), /line 11: indicator/],
    [`${BASE}NAME q\nQUADOBJ\n x x 1\nENDATA`, /line 13: quadratic/],
    [`${BASE}BOUNDS\n UP b x 1\n`, /line 11: BOUNDS comes after ENDATA/],
  ])("case %#", (text, message) => {
    expect(() => readMps(text, { file: "m.mps" })).toThrow(message);
  });
});
