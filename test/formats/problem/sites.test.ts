/** Site tables as their owners keep them. Every table here is synthetic. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scaleInHeading } from "../../../src/formats/problem/site-fields.js";
import { surveySites } from "../../../src/formats/problem/site-survey.js";
import { readSiteTable } from "../../../src/formats/problem/sites.js";

const crossings = readFileSync(new URL("../../../fixtures/crossings.csv", import.meta.url));
const RATES = { tpr: 0.8, tnr: 0.9, cost: 1 };

function read(input, options = {}) {
  const warnings = [];
  const table = readSiteTable(input, { set: RATES, warn: (text) => warnings.push(text), ...options });
  return { ...table, warnings, ids: table.sites.map(({ id }) => id) };
}

function failure(input, options = {}) {
  try {
    read(input, options);
  } catch (error) {
    expect(error.name).toBe("InputError");
    return error.message;
  }
  throw new Error("it was read");
}

describe("a published table", () => {
  test("is read by the options that its survey guesses, and nothing is left out in silence", () => {
    const { guess, smallProportions } = surveySites(crossings);
    expect(smallProportions).toBe(true);
    const { sites, warnings, assumptions } = read(crossings, guess);
    expect(sites).toHaveLength(8);
    expect(sites[0]).toEqual({
      id: "Alder Bridge",
      population: 1_240_000,
      cost: 48_000,
      proportion: 0.0013,
      tpr: 0.8,
      tnr: 0.9,
      tags: { Region: "North" },
    });
    expect(sites[4].proportion).toBe(0.0046);
    expect(warnings).toEqual([
      "line 15: skipped as a note under the table",
      "line 13: skipped as a row of totals",
      '1 row is left out, having no value under "Suspected cases per 1,000 travellers": "Elm Ferry"',
      expect.stringMatching(/^line 9: .*footnote mark.*"4.6\*"/),
    ]);
    expect(assumptions).toEqual(["Assumed for every site, and not from the table: tpr = 0.8, tnr = 0.9."]);
  });

  test("that lacks columns gets what is missing, its headings and flags to edit", () => {
    const lines = failure(crossings, { set: {} }).split("\n");
    expect(lines[0]).toBe('line 3: the table has no column "id", "population", "cost", "proportion", "tpr", "tnr".');
    expect(lines[1]).toContain('"Crossing", "Region", "Travellers a year"');
    expect(lines.at(-1)).toMatch(/--column id=Crossing .*--scale proportion=0.001 --set tpr=0.8 .*--skip-incomplete/);
    expect(failure(crossings, { columns: { id: "Crosing" } })).toContain('"Crosing" (is "Crossing" meant for it?)');
  });
});

describe("headings over several rows", () => {
  const years = "Title;;;;\n;2021;;2022;\n;People;Rate;People;Rate\n;(1);(2);(3);(4)\na;10;1,5%;20;2,5%\n";
  const units = "Place,Size [1],Share,,\n,(thousands),Low,Best,High\na,2,1‰,2‰,4‰\n";

  test("are named by their parts together, and a column with none by its letter", () => {
    const columns = { id: "column A", population: "2022 people", proportion: "2021 / Rate" };
    expect(read(years, { columns })).toMatchObject({
      sites: [{ id: "a", population: 20, proportion: 0.015 }],
      warnings: [],
    });
    expect(failure(years, { columns: { ...columns, population: "People" } })).toMatch(/"2021 People", "2022 People"/);
  });

  test("answer to one part, if no other column has it", () => {
    const columns = {
      id: "Place",
      population: "Size",
      proportion: "Best",
      proportionLow: "Share Low",
      proportionHigh: "High",
    };
    const { sites, warnings } = read(units, { columns });
    expect(sites[0]).toMatchObject({ population: 2, proportion: 0.002, proportionLow: 0.001, proportionHigh: 0.004 });
    expect(warnings).toEqual([expect.stringContaining("--scale population=1000")]);
    expect(failure(units, { columns: { ...columns, proportion: "Share" } })).toMatch(/Name one of them/);
  });

  test("never hide a unit, an optional column or a first row", () => {
    expect(failure("id,population,proportion\n,,(%)\na,1,0.5\n")).toMatch(/no column "proportion"/);
    expect(read("Report,2024\n,id,population,proportion,max\n0,a,1,0.5,3\n").sites[0].max).toBe(3);
    expect(failure("note,id,population,proportion\n,a,many,few\nx,b,1,0.5\n")).toMatch(/line 2, column "population"/);
  });
});

describe("rows", () => {
  const long =
    "Port,Year,Kind,population,proportion\nA,2022,air,1,.1\nA,2023,air,2,.1\nA,2023,sea,3,.1\nB,2023.0,Land,4,\n";
  const columns = { id: ["Port", "Kind"] };

  test("are kept if they match every heading, by any of its values, and only they are checked", () => {
    expect(read(long, { columns, where: { year: 2023, Kind: ["AIR", "sea"] } }).ids).toEqual(["A/air", "A/sea"]);
    expect(
      read(long, { columns, where: { Year: "2023" }, whereNot: { Port: "A" }, set: { ...RATES, proportion: "5%" } }),
    ).toMatchObject({
      sites: [{ id: "B/Land", proportion: 0.05, tags: { Port: "B", Kind: "Land" } }],
    });
    expect(failure(long, { columns, where: { Kind: "aire" } })).toMatch(
      /no row has "aire" \(is "air" meant\?\).*"sea"/,
    );
    expect(failure(long, { columns, where: { Port: "B", Kind: "air" } })).toMatch(/no row meets all/);
  });

  test("with one id name their lines and the two ways out, beside the other faults", () => {
    const message = failure(long, { columns: { id: "Port" } });
    expect(message).toMatch(
      /"A" \(lines 2, 3\), "A" \(lines 2, 4\).*--where Year=2023.*--column id=Port --column id=Year/,
    );
    expect(message).toMatch(/"proportion", 1 missing: line 5.*--skip-incomplete/);
  });

  test("with faults come together, a few of each kind, with counts", () => {
    const rows = Array.from({ length: 9 }, (_, k) => `s${k},${k < 2 ? "lots" : k},${k < 5 ? 13 : "NA"}\n`);
    const [, ...groups] = failure(`id,population,proportion\n${rows.join("")}`).split("\n");
    expect(groups).toEqual([
      expect.stringMatching(/"population", 2 with no number: "lots" \(line 2\), "lots" \(line 3\)\./),
      expect.stringMatching(/"proportion", 5 that must be .* and 2 more.*--scale/),
      expect.stringMatching(/"proportion", 4 missing: line 7, line 8, line 9 and 1 more/),
    ]);
  });

  test.each(["", "NA", "-", "–", "..", ":", "#N/A", "[c]", "n.a.", "$ -"])(
    "with %j for a figure are incomplete",
    (cell) => {
      const table = `id,population,proportion\nNA,${cell},.1\nZA,2,.1\nAFRICA\nZM,3,.1\n`;
      expect(read(table, { skipIncomplete: true })).toMatchObject({
        ids: ["ZA", "ZM"],
        warnings: [expect.stringMatching(/^2 rows are left out.*: "?(line 2|NA)"?, "AFRICA"$/)],
      });
    },
  );

  test("keep Namibia", () => {
    expect(read("id,population,proportion\nNA,1,.1\nZA,2,.1\n", { skipIncomplete: true }).ids).toEqual(["NA", "ZA"]);
  });

  test("of totals go wherever they stand, if they add up, and get a warning if not", () => {
    const table = (world) =>
      `id,population,proportion\nWorld,${world},.1\na,1,.1\nb,2,.1\nNorth total,3,.1\nid,population,proportion\nc,4,.1\nAll Saints,4,.1\n`;
    expect(read(table(11))).toMatchObject({
      ids: ["a", "b", "c", "All Saints"],
      warnings: [/header again/, /lines 2, 5/].map((text) => expect.stringMatching(text)),
    });
    expect(read(table(99)).warnings.at(-1)).toMatch(/"World" looks like a total.*--where 'id!=World'/);
  });
});

describe("cells", () => {
  const cost = (cell) => read(`id;population;proportion;cost\na;1;0.5;${cell}\n`).sites[0].cost;

  test.each([
    "$1,200.00",
    "US$ 1200",
    "1 200 €",
    "£1,200",
    "EUR 1200",
    "1200¹",
    "1200 (p)",
    "1200[a]",
    "1200 e",
    "1200†",
  ])("%s is 1200", (cell) => expect(cost(cell)).toBe(1200));

  test.each(["12 k", "12 m", "12 (m)", "1½", "<5", "10-20", "5 kg"])("%s is refused", (cell) => {
    expect(() => cost(cell)).toThrow(/column "cost": must be a number/);
  });

  test("keep their own values where others are set, and their own kind of spread", () => {
    const table = "id,population,proportion,tpr,spread\na,1,.5,.3,.2\nb,1,.5,,\n";
    const { sites, assumptions } = read(table, { set: { ...RATES, relativeSpread: "30%" } });
    expect(sites.map(({ tpr, spread, relativeSpread }) => [tpr, spread, relativeSpread])).toEqual([
      [0.3, 0.2, undefined],
      [0.8, undefined, 0.3],
    ]);
    expect(assumptions[0]).toMatch(/1 of the 2 sites.*tpr = 0.8, relativeSpread = 0.3/);
  });

  test("are not scaled twice, nor read in two currencies, without a warning", () => {
    const { warnings } = read("id,population,proportion,cost\na,1,5%,$1\nb,1,6%,€2\n", { scale: { proportion: 0.01 } });
    expect(warnings).toEqual([
      expect.stringContaining("mixes $ and €"),
      expect.stringContaining("multiplies them again"),
    ]);
  });

  test("of a column that is named for one field are not also read as an optional one", () => {
    const table = "id,population,proportion,Min,Max,To\na,1,.5,.4,.6,x\n";
    const [site] = read(table, { columns: { proportionLow: "Min", proportionHigh: "Max", to: "" } }).sites;
    expect(site).toEqual({
      id: "a",
      population: 1,
      proportion: 0.5,
      proportionLow: 0.4,
      proportionHigh: 0.6,
      ...RATES,
      tags: { To: "x" },
    });
  });
});

test.each([
  ["proportion", "Victims per 100,000 people", 1e-5],
  ["proportion", "rate_per_1000", 1e-3],
  ["proportion", "Cases per 100k", 1e-5],
  ["proportion", "per million", 1e-6],
  ["proportion", "Share (%)", 0.01],
  ["proportion", "Rate 2019/2020", undefined],
  ["proportion", "Rate per person", undefined],
  ["population", "Population ('000)", 1000],
  ["population", "Population in 2000", undefined],
  ["population", "Towns (over 10,000)", undefined],
])("the heading of a %s, %s, calls for a scale of %s", (field, heading, factor) => {
  expect(scaleInHeading(field, heading)).toBe(factor);
});

test.each([
  [{ column: {} }, /did you mean "columns"/],
  [{ columns: { populaton: "x" } }, /did you mean "population"/],
  [{ columns: { cost: ["a", "b"] } }, /Only id joins/],
  [{ set: { tpr: 80 } }, /tpr must be a number from 0 to 1/],
  [{ set: { id: "a" } }, /cannot be set/],
  [{ scale: { proportion: 0 } }, /a factor above 0/],
  [{ scale: { cost: 2 } }, /no column is read as cost/],
  [{ where: { id: [] } }, /a value of "id"/],
])("the options %j are refused", (options, message) => {
  expect(failure("id,population,proportion\na,1,0.5\n", options)).toMatch(message);
});
