/** One report of each kind, with `text` wherever a user's own words can go. */
import { readFileSync } from "node:fs";
import {
  assess,
  frontier,
  readFleet,
  readStations,
  replicate,
  resultReport,
  rowsReport,
  solve,
  studyGfw,
  studyLji,
  studyReport,
  summarizeReplications,
  sweep,
  syntheticFleet,
} from "../../src/index.js";

export function problemNamed(text) {
  const site = (id, population, more = {}) => ({
    id: text + id,
    population,
    cost: 1,
    proportion: 0.4,
    tpr: 0.8,
    tnr: 0.7,
    max: 2,
    tags: { [text]: text },
    ...more,
  });
  return {
    name: text,
    seed: text,
    scenarios: 30,
    sites: [site("a", 100), site("b", 9), site("alone", 20), site("road", 30, { from: `${text}a`, to: `${text}b` })],
    resources: [1, 2, 3, 4].map((number) => ({ id: text + number, viability: 1 - number / 10 })),
    rules: [
      { name: text, sites: [`${text}b`], min: 1 },
      { sites: [`${text}road`], min: 1 },
    ],
    minDetected: 25,
  };
}

export function pagesWith(text) {
  const problem = problemNamed(text);
  const cell = `"${text.replaceAll('"', '""')}"`;
  const stations = readFileSync(new URL("../../fixtures/stations.csv", import.meta.url), "utf8").replace(
    ";S1;",
    () => `;${cell};`,
  );
  const fleet = syntheticFleet({ vessels: 40 }).replaceAll("trawlers", () => cell);
  const impossible = { ...problem, budget: 1 };
  const options = { command: text };
  const quick = { scenarios: 20, gap: 0.01 };
  const answer = { ...assess(problem, { targetMissRate: 0.2 }), warnings: [text] };
  return {
    answer: resultReport(problem, { ...answer, frontiers: [frontier(problem, "errors", { points: 3 })] }, options),
    infeasible: resultReport(impossible, solve(impossible), options),
    replications: resultReport(problem, summarizeReplications(replicate(problem, 2)), options),
    sweep: rowsReport(
      sweep(() => problem, { [text]: [text, 1], [`${text}2`]: [text, 2] }),
      options,
    ),
    stations: studyReport(studyLji(readStations(stations), quick), options),
    vessels: studyReport(studyGfw(readFleet(fleet), quick), options),
  };
}
