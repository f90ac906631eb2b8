import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { BIASES, deferredGfwProblem, gfwProblem, readFleet } from "../../src/cases/gfw.js";
import { syntheticFleet, syntheticVessels } from "../../src/cases/synthetic.js";
import { solve } from "../../src/dtrap/solve.js";
import { validateProblem } from "../../src/dtrap/validate.js";

const HEADER =
  "year,flag,.pred_1,gear,crew_size,fishing_hours,distance_traveled_km,average_voyage_duration_hours,average_loitering_duration_hours,Prediction,mmsi_anonymous\n";
const FILE = `${HEADER}2014,"A, B",0.7,trawlers,24.5,60,99,30,10,Positive,a
2014,NA,0.2,NA,3,0,0,0,0,Negative,idle
2014,NA,0.3,trawlers,5,45,9,55,0,negative,b
2014,other,0.7,trawlers,24.5,60,99,30,10,Positive,a
2014,NA,0.6,trawlers,7,4,1,3,3,Positive,a
2018,NA,0.3,trawlers,NA,1,1,1,1,Negative,a
`;

test("keeps one year, drops repeated rows and numbers repeated ids, saying so", () => {
  const warnings = [];
  const fleet = readFleet(FILE, { warn: (warning) => warnings.push(warning) });
  expect(fleet.years).toEqual([2014, 2018]);
  const { sites, ...rest } = gfwProblem(fleet.vessels(2014), { bias: "hpi" });
  expect(sites.map(({ id }) => id)).toEqual(["a", "idle", "b", "a#2"]);
  expect(sites[0]).toEqual({
    id: "a",
    population: 24.5,
    cost: Math.log(100),
    proportion: 0.7,
    tpr: 0.6,
    tnr: 0.5,
    tags: { gear: "trawlers" },
  });
  expect(rest).toEqual({ name: "Vessels of 2014, bias hpi", minDetected: 0.5, maxCleared: 10000, budget: 10000 });
  expect(warnings).toEqual([expect.stringMatching(/^line 5: dropped/), expect.stringMatching(/^line 6: .*"a#2"/)]);
  expect(() => fleet.vessels(2018)).toThrow(/line 7, column "crew_size": the value is missing/);
  expect(() => fleet.vessels(2013)).toThrow(/no row has the year 2013. The file has 2014, 2018/);
  expect(() => fleet.vessels()).toThrow(/several years/);
});

const small = 0.1 * seedrandom.alea("7/b/rate")();
test.each([
  ["hpi", [0.6, 0.5], [0.55, 0.5], [0.5, 0.5]],
  ["hni", [0.5, 0.6], [0.5, 0.55], [0.5, 0.5]],
  ["lpi", [0.5, 0.1], [0.5, 0], [0.5, 0.3]],
  ["lni", [0.1, 0.5], [0, 0.5], [0.3, 0.5]],
  ["hpln", [0.6, 0.1], [0.55, small], [0.4, 0.3]],
  ["hnlp", [0.1, 0.6], [small, 0.55], [0.3, 0.4]],
] as const)("the rates under %s", (bias, a, b, even) => {
  const { sites } = gfwProblem(readFleet(FILE).vessels(2014), { bias, seed: 7 });
  expect(sites.map(({ tpr, tnr }) => [tpr, tnr])).toEqual([a, [0.5, 0.5], b, even]);
});

test("settings replace the defaults, and bad ones are named", () => {
  const vessels = readFleet(FILE).vessels(2014);
  const problem = gfwProblem(vessels, { bias: "hpi", gamma: 2, budget: Infinity, maxCleared: 9, fix: { b: 1 } });
  expect(problem).toMatchObject({ minDetected: 4, maxCleared: 9, sites: [{}, {}, { min: 1, max: 1 }, {}] });
  expect(problem).not.toHaveProperty("budget");
  expect(() => gfwProblem(vessels, { bias: "high" })).toThrow(/field "bias": must be one of hpi/);
  expect(() => gfwProblem(vessels, { bias: "hpi", gamma: NaN })).toThrow(/field "gamma"/);
  expect(() => gfwProblem(vessels, { bias: "hpi", fix: { idel: 1 } })).toThrow(/Did you mean "idle"/);
  expect(() => readFleet(FILE.replace("negative", "maybe")).vessels(2014)).toThrow(/line 4, column "Prediction"/);
});

test("the synthetic fleet has the published figures, and behaves as the paper's did", () => {
  const fleet = readFleet(syntheticFleet({ years: [2014, 2018] }));
  const vessels = fleet.vessels(2014);
  expect([vessels.ids.length, fleet.vessels(2018).ids.length]).toEqual([8500, 12800]);
  const among = (values, risk) => values.filter((_, row) => vessels.highRisk[row] === risk).sort();
  const quartiles = (sorted) => [1, 2, 3].map((k) => sorted[Math.floor((k * sorted.length) / 4)]);
  const near = (values) => values.map((value) => expect.closeTo(value, 1.7));
  expect(among(vessels.score, 1).length).toBeCloseTo(1480, -1);
  expect(quartiles(among(vessels.score, 0))).toEqual(near([0.21, 0.26, 0.36]));
  expect(quartiles(among(vessels.score, 1))).toEqual(near([0.61, 0.65, 0.7]));
  expect(quartiles(among(vessels.crew, 1))[1]).toBeCloseTo(24, -0.5);
  expect(gfwProblem(vessels, { bias: "hpi" }).synthetic).toBe(true);
  const status = (bias) => solve(gfwProblem(vessels, { bias }), { diagnose: false }).status;
  expect(["hpi", "lni", "hnlp"].map(status)).toEqual(["optimal", "infeasible", "infeasible"]);
});

test.each(BIASES)("%s: sites that are left as columns validate as their objects do", (bias) => {
  const vessels = readFleet(syntheticFleet({ vessels: 200 })).vessels();
  const rules = [{ where: { gear: "trawlers" }, max: 2 }];
  for (const settings of [{}, { victimShare: 0.7 }, { rules }, { fix: { "synthetic-3": 1 } }]) {
    const [columns, objects] = [deferredGfwProblem, gfwProblem].map((build) => build(vessels, { bias, ...settings }));
    const [lazy, eager] = [columns, objects].map(validateProblem);
    const numbers = ({ ids, siteOfId }) => ids.map((id) => siteOfId.get(id));
    expect({ ...lazy, siteOfId: numbers(lazy) }).toEqual({ ...eager, siteOfId: numbers(eager) });
  }
});

test("columns stand in neither for sites that were changed nor for values out of range", () => {
  const problem = deferredGfwProblem(readFleet(FILE).vessels(2014), { bias: "hpi" });
  problem.sites[1].cost = 7;
  expect(validateProblem(problem).cost[1]).toBe(7);
  for (const row of ["2014,,0.5,,1e20,1,1,1,1,Positive,x", "2014,,0.5,,1,1e308,1,1e308,1,Positive,x"]) {
    const huge = deferredGfwProblem(readFleet(HEADER + row).vessels(), { bias: "hpi" });
    expect(() => validateProblem(huge)).toThrow(/"x"/);
  }
});

test("a missing hours figure is left out of the shares, with one warning", () => {
  const warnings = [];
  const rows = "2014,,0.5,,5,60,9,NA,20,Negative,a\n2014,,0.5,,5,NA,9,,NA,Negative,b\n";
  const vessels = readFleet(HEADER + rows, { warn: (warning) => warnings.push(warning) }).vessels();
  expect(gfwProblem(vessels, { bias: "hpln" }).sites.map(({ tpr, tnr }) => [tpr, tnr])).toEqual([
    [0.75, 0.25],
    [0.5, 0.5],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/^lines 2, 3: an hours figure is missing/)]);
});

test("the demo's vessels are those of the file that it writes", () => {
  const options = { vessels: 3000, seed: 7 };
  expect(syntheticVessels(2016, options)).toEqual({
    ...readFleet(syntheticFleet({ years: [2016], ...options })).vessels(),
  });
});
