import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { currentStaffing, ljiProblem, readStations } from "../../src/cases/lji.js";
import { syntheticResources, syntheticStations } from "../../src/cases/synthetic.js";

const FIXTURE = readFileSync(new URL("../../fixtures/stations.csv", import.meta.url), "utf8");
const HEADER = FIXTURE.split("\n")[0].replace(";of IRF", ";# of IRF").replace("-- of", "-- # of");
const FILE = `${HEADER}\nEast;E;10;4;1;0;2;0;7;16;2,6;2\nWest;W;4;0;0;0;0;0;4;8;3,6;1\n`;
const stations = readStations(FILE);

test("a station becomes a site as the authors' notebook has it", () => {
  const { sites, ...rest } = ljiProblem(stations);
  const common = { cost: 1, tnr: 0.5, min: 1, max: 10 };
  expect(sites).toEqual([
    { id: "E", population: 5, proportion: 0.4, tpr: expect.closeTo(0.74, 12), ...common, tags: { station: "East" } },
    { id: "W", population: 3, proportion: 0.05, tpr: 0.9, ...common, tags: { station: "West" } },
  ]);
  expect(rest).toEqual({
    name: "Staff at stations",
    minDetected: 60,
    maxCleared: 360,
    budget: 6,
    spendAll: true,
    weighted: true,
    current: currentStaffing(stations),
  });
  expect(currentStaffing(stations)).toEqual([
    { id: "E", units: 3 },
    { id: "W", units: 4 },
  ]);
});

test("the paper's four experiments", () => {
  expect(ljiProblem(stations, { tnr: 0.7, minDetected: 10 })).toMatchObject({
    maxCleared: 60,
    sites: [{ tnr: 0.7 }, { tnr: 0.7 }],
  });
  expect(ljiProblem(stations, { fixUncertain: 1 }).sites).toMatchObject([
    { min: 1, max: 10 },
    { min: 4, max: 4 },
  ]);
  const resources = syntheticResources(5);
  expect(resources.every(({ viability }) => viability >= 0.5 && viability <= 1)).toBe(true);
  expect(ljiProblem(stations, { resources })).toMatchObject({ resources, budget: 5 });
  expect(ljiProblem(stations, { victimShare: 0.8, traffickerBonus: 0.2 })).toMatchObject({
    victimShare: 0.8,
    sites: [{ traffickerTpr: expect.closeTo(0.94, 12) }, { traffickerTpr: 1 }],
  });
});

test("impossible counts are refused with their place", () => {
  expect(() => readStations(FILE.replace("E;10;4", "E;10;11"))).toThrow(
    /line 2, column "Breakdown.*at most the 10 forms/,
  );
  expect(() => readStations(FILE.replace("W;4", "W;0"))).toThrow(/line 3, column "# of IRF.*from 1 up/);
  expect(() => readStations(FILE.replace("W;4", "W;2"))).toThrow(/line 3.*rate above 1/);
  expect(() => readStations(FILE.replace(";W;", ";E;"))).toThrow(/line 3, column "Code": "E" is on line 2 too/);
});

test("the example file is the synthetic one, and is marked so", () => {
  expect(syntheticStations()).toBe(FIXTURE);
  expect(ljiProblem(readStations(FIXTURE)).synthetic).toBe(true);
});

test('a blank "how sure" count is 0, with one warning', () => {
  const warnings = [];
  const holed = FILE.replace("1;0;2;0;7", "1;;2;NA;7").replace("0;0;0;0;4", ";;;;4");
  expect(readStations(holed, { warn: (warning) => warnings.push(warning) })).toEqual(stations);
  expect(warnings).toEqual([expect.stringMatching(/^lines 2, 3: a blank/)]);
});

test("a station's proportion can be overridden, and the problem says so", () => {
  const { sites, assumptions } = ljiProblem(stations, { proportions: { W: 0 } });
  expect([sites.map(({ proportion }) => proportion), assumptions]).toEqual([[0.4, 0], [expect.stringContaining("W")]]);
});
