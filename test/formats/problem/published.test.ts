/** Site tables in the layouts that statistical offices publish. Every figure here is synthetic. */
import { expect, test } from "vitest";
import { scaleInHeading } from "../../../src/formats/problem/site-fields.js";
import { surveySites } from "../../../src/formats/problem/site-survey.js";
import { readSites } from "../../../src/formats/problem/sites.js";
import { namesGroupOfCountries } from "../../../src/formats/table/aggregates.js";

const RATES = { tpr: 0.8, tnr: 0.9, cost: 1 };

function read(table, options = {}) {
  const warnings = [];
  const sites = readSites(table, {
    set: { ...RATES, proportion: 0.1 },
    warn: (text) => warnings.push(text),
    ...options,
  });
  return { sites, warnings, ids: sites.map(({ id }) => id) };
}

test("a count of cases becomes a proportion", () => {
  const table = "Force,Population,Offences\na,2,50\nb,0,0\nc,1,\n";
  const columns = { id: "Force", proportion: "Offences" };
  const { sites } = read(table, { columns, scale: { proportion: "1/population", population: 1000 } });
  expect(sites.map(({ proportion }) => proportion)).toEqual([0.025, 0, 0.1]);
  expect(() => read(table, { columns, scale: { proportion: "1/population" } })).toThrow(/line 2.*50 cases are more/);
  expect(() => read(table, { columns })).toThrow("--scale proportion=1/population");
  expect(() => readSites(table)).toThrow("--column proportion=Offences --scale proportion=1/population");
  expect(() => read(table, { columns, scale: { population: "1/population" } })).toThrow(/is no proportion/);
});

test("groups of countries are known by name", () => {
  const groups = [
    "Euro area",
    "Low & middle income",
    "South Asia",
    "Africa Eastern and Southern",
    "IDA only",
    "A,NR,EU27_2020",
    "Middle East & North Africa (excluding high income)",
    "Latin America & the Caribbean",
    "South-eastern Asia",
  ];
  const countries = ["South Africa", "Central African Republic", "American Samoa", "Idaho", "United States of America"];
  expect([...groups, ...countries].filter(namesGroupOfCountries)).toEqual(groups);
});

test("one warning gives the flags for every group, unless the groups are the sites", () => {
  const table = (...names) => `Name,population\n${names.map((name, k) => `${name},${k + 5}\n`).join("")}`;
  const columns = { id: "Name" };
  expect(read(table("Chad", "Euro area", "Peru", "World", "Togo"), { columns }).warnings).toEqual([
    expect.stringMatching(/lines 3, 5: .* --where 'Name!=Euro area' --where 'Name!=World'$/),
  ]);
  expect(read(table("Africa", "Asia", "Other"), { columns }).warnings).toEqual([]);
});

test("a long table is cut to one measure, in its latest year and its unit", () => {
  const rows = ["a", "b"].flatMap((id) => [
    `${id},2020,Area,7`,
    `${id},2021,Area,7`,
    `${id},2020,Population (millions),2`,
  ]);
  const table = `Place,Year,Series,Value\n${rows.join("\n")}\n`;
  expect(read(table, surveySites(table).guess).sites).toMatchObject([
    { id: "a", population: 2e6 },
    { id: "b", population: 2e6 },
  ]);
  expect(() => read(table, { columns: { id: "Place", population: "Value" } })).toThrow(
    "--where 'Series=Population (millions)' --where Year=2020",
  );
});

test("a star in a filter stands for any text, unless a cell has it", () => {
  const table = "id\tpopulation\nA,NR,AT\t1\nA,PC,AT\t2\nA,NR,BE\t3\nA*\t4\n";
  expect(read(table, { where: { id: "*,nr,*" } }).ids).toEqual(["A,NR,AT", "A,NR,BE"]);
  expect(read(table, { where: { id: "A*" } }).ids).toEqual(["A*"]);
  expect(() => read(table, { where: { id: "A,NR,A*AT" } })).toThrow(/no row has/);
});

test("a first row of data is not taken for the header in silence", () => {
  const { warnings } = read("a,18.7\nb,3.1\nc,4.5\n", { columns: { id: "column A", population: "column B" } });
  expect(warnings).toEqual([expect.stringMatching(/line 1: taken for the header/)]);
});

test("a rate with no unit that would make most people cases gets a warning", () => {
  const warningsAt = (rate) =>
    read(`id,population,Crime rate\na,5,${rate}\n`, { columns: { proportion: "Crime rate" } }).warnings;
  expect(warningsAt(0.7)).toEqual([expect.stringContaining("0.7 means 70%")]);
  expect(warningsAt(0.07)).toEqual([]);
});

test("a pivot table's subtotals are named, above their groups or below", () => {
  const warningsOf = (rows) =>
    read(`Name,population\n${rows.join("\n")}\n`, { columns: { id: "Name" } }).warnings.join();
  const rows = ["N,30", "a,10", "b,20", "S,75", "c,35", "d,40"];
  expect(warningsOf(rows)).toMatch(/'Name!=N' --where 'Name!=S'$/);
  expect(warningsOf(rows.toReversed())).toMatch(/'Name!=S' --where 'Name!=N'$/);
  expect(warningsOf([...rows, "e,9"])).toBe("");
  expect(warningsOf(["a,1", "b,1", "c,1", "d,1"])).toBe("");
});

test("a filter warns of the blanks below a label that is written once", () => {
  const table = "Year,id,population\n2022,a,1\n,b,2\n2023,a,3\n,b,4\n";
  expect(read(table, { where: { Year: 2023 } }).warnings).toEqual([
    expect.stringMatching(/^line 5: left out by --where/),
  ]);
});

test("places under Eurostat's TIME are the ids, and its flags are not", () => {
  expect(surveySites("TIME,2021,,2022\nBelgium,1,,2\nFrance,3,b,4\n").guess.columns.id).toBe("TIME");
});

test("serial numbers are not guessed to be ids, and a ruled line starts the notes", () => {
  const table = "Sl. No.,State,Population\n1,a,5\n2,b,6\nTotal,Total,11\n_____\nAs of March\n";
  const { guess } = surveySites(table);
  expect(guess.skipIncomplete).toBe(false);
  expect(read(table, guess).ids).toEqual(["a", "b"]);
});

test.each([
  ["population", "Population (in Lakhs) (2022)", 1e5],
  ["population", "Passengers (million)", 1e6],
  ["population", "Fluggäste in 1 000", 1e3],
  ["population", "Cities over 1 million people", undefined],
  ["proportion", "Fälle je 100 000", 1e-5],
  ["proportion", "Cases per lakh", 1e-5],
  ["proportion", "Proportion", undefined],
])("the heading of a %s, %s, calls for a scale of %s", (field, heading, factor) => {
  expect(scaleInHeading(field, heading)).toBe(factor);
});
