/** The exhibits of the station study. Each finding is worked out from the run's own figures. */
import type { Outcome } from "../../study/paper/experiments.js";
import type { LjiStudy, SpreadOutcome } from "../../study/paper/stations.js";
import { change, figure, fixed, percent } from "../figures.js";
import { counted, type Grid, gridOf, listed } from "../format.js";
import { charts, FULL, NARROW } from "../html/axes.js";
import { boxChart } from "../html/bands.js";
import { columnChart, lineChart } from "../html/charts.js";
import type { Markup } from "../html/markup.js";
import { type Exhibit, type Exhibits, figureColumns, statusOf } from "./exhibits.js";

/** More stations than this cannot be told apart in a chart. */
const MOST_STATIONS = 60;
const STATION_AXIS = "Stations, the busiest first";

type Case = SpreadOutcome & { readonly name: string };

export function stationExhibits(study: LjiStudy): Exhibits {
  const { stations, budget, minDetected, solves, open } = study;
  return {
    title: "How to share staff among stations",
    introduction:
      "This page reruns the station experiments of Ray, Arora, Maass and Ventresca (2023). Each asks how many staff to place at each transit-monitoring station, from 1 to 10, so that enough cases are detected in every scenario with the fewest errors.",
    cards: [
      ["Stations", figure(stations.length)],
      ["Staff", figure(budget), "all are placed"],
      ["K", figure(minDetected), "the least to detect"],
      ["Solves", figure(solves), `${figure(open.length)} with a gap open`],
    ],
    list: [
      rateExhibit(study),
      misjudgementExhibit(study),
      resourceExhibit(study),
      fixedExhibit(study),
      victimExhibit(study),
    ],
  };
}

/** The paper's three panels: each case's spread over the scenarios. */
function panels(cases: readonly Case[]): Markup {
  const panel = (title: string, measure: "errors" | "detected" | "cleared") =>
    boxChart({
      title,
      xLabel: "Number in a scenario",
      width: NARROW,
      rows: cases.map(({ name, spread }) => ({ name, box: spread?.[measure] })),
    });
  return charts(
    [panel("Errors", "errors"), panel("Cases detected", "detected"), panel("Cases cleared", "cleared")],
    NARROW,
  );
}

function casesGrid(heading: string, cases: readonly Case[]): Grid {
  return gridOf(cases, [
    { heading, cell: ({ name }) => name, text: true },
    { heading: "Status", cell: statusOf, text: true },
    ...figureColumns<Case>(),
    { heading: "Change in errors", cell: ({ figures }) => change(figures?.errors, cases[0].figures?.errors) },
  ]);
}

/** What each step from one case to the next does. */
function stepsSentence(step: string, cases: readonly Case[]): string {
  const steps = (measure: "errors" | "cleared") =>
    cases.slice(1).flatMap(({ figures }, index) => {
      const before = cases[index].figures;
      return figures && before ? change(figures[measure], before[measure]) : [];
    });
  const lacking = cases.filter(({ figures }) => !figures).map((each) => `${each.name} (${statusOf(each)})`);
  return [
    steps("errors").length > 0 &&
      `${step} changes errors by ${listed(steps("errors"))}, and cases cleared by ${listed(steps("cleared"))}.`,
    lacking.length > 0 && `There is no answer for ${listed(lacking)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The stations to chart, the busiest first. */
function busiest({ stations }: LjiStudy): LjiStudy["stations"] {
  return stations.toSorted((a, b) => b.population - a.population).slice(0, MOST_STATIONS);
}

function staffChart(study: LjiStudy, cases: readonly (Outcome & { readonly name: string })[]): Markup | false {
  const answers = cases.filter(({ figures }) => figures);
  const names = busiest(study).map(({ id }) => id);
  const series = answers.map(({ name, allocation }) => ({
    name,
    values: names.map((id) => allocation.find((placement) => placement.id === id)?.units ?? 0),
  }));
  return (
    answers.length > 0 &&
    charts(columnChart({ title: "Staff at each station", xLabel: STATION_AXIS, yLabel: "Staff", names, series }), FULL)
  );
}

function rateExhibit({ rates }: LjiStudy): Exhibit {
  const cases = rates.map((rate) => ({ ...rate, name: rate.tnr.toFixed(2) }));
  return {
    title: "Figure 5: the true-negative rate",
    about:
      "No record is kept of those who are let go, so the true-negative rate has to be assumed. Each row is the best plan under one value of it. A box holds the middle half of the scenarios.",
    paper: "A change of 0.05 in the rate changes errors and cases cleared by about 10%, with as many cases detected.",
    found: stepsSentence("Each rise of 0.05", cases),
    charts: panels(cases),
    grid: casesGrid("Rate", cases),
  };
}

function misjudgementExhibit(study: LjiStudy): Exhibit {
  const { misjudgements, rates } = study;
  const boxes = misjudgements.map(({ assumed, actual, errors, bestErrors }, end) =>
    boxChart({
      title: `Errors when the rate is really ${actual}`,
      xLabel: "Number in a scenario",
      rows: [
        { name: `Planned for ${actual}`, box: bestErrors, series: end },
        { name: `Planned for ${assumed}`, box: errors, series: 1 - end },
      ],
    }),
  );
  const plans = misjudgements.flatMap(({ actual }) =>
    rates.filter(({ tnr }) => tnr === actual).map((rate) => ({ ...rate, name: `Planned for ${actual}` })),
  );
  const costs = misjudgements.map(
    ({ assumed, actual, errors, bestErrors, feasible }) =>
      `Planning for ${assumed} when the rate is ${actual} changes errors by ${change(errors.mean, bestErrors.mean)}${feasible ? "" : ", and breaks a threshold"}.`,
  );
  return {
    title: "Figure 6 (a, b): a misjudged rate",
    about: "The plan that is made for one true-negative rate is scored as if the other were the true one.",
    paper: "Planning for the wrong rate adds only a few errors.",
    found: costs.join(" ") || "Fewer than two rates have an answer, so there is nothing to compare.",
    charts: [charts(boxes), staffChart(study, plans)],
  };
}

function resourceExhibit(study: LjiStudy): Exhibit {
  const { differing } = study;
  const viability = new Map(differing.resources.map((resource) => [resource.id, resource.viability]));
  const viabilitiesAt = new Map(
    differing.allocation.map(({ id, resources = [] }) => [id, resources.map((name) => viability.get(name) ?? 0)]),
  );
  const at = ({ id }: { readonly id: string }) => viabilitiesAt.get(id) ?? [];
  const several = study.stations.filter((station) => at(station).length > 1);
  const alone = study.stations.filter((station) => at(station).length === 1);
  const mean = (values: readonly number[]) => fixed(values.reduce((sum, value) => sum + value, 0) / values.length, 2);
  const means = (group: typeof several) =>
    `a mean viability of ${mean(group.flatMap(at))} and a mean flow of ${mean(group.map(({ population }) => population))}`;
  const found = [
    `Several resources go to ${several.length} of the ${counted(study.stations.length, "station")}${several.length > 0 ? `, with ${means(several)}` : ""}.`,
    alone.length > 0 && `Those with one have ${means(alone)}.`,
  ];
  const drawn = lineChart({
    title: "Each resource, by station",
    xLabel: STATION_AXIS,
    yLabel: "Viability",
    width: FULL,
    names: busiest(study).map(({ id }) => id),
    series: [{ name: "resource", points: busiest(study).flatMap((station, x) => at(station).map((y) => ({ x, y }))) }],
  });
  const cases = [{ ...differing, name: counted(differing.resources.length, "resource"), spread: null }];
  return {
    title: "Figure 6 (c): differing resources",
    about: `Each member of staff has a viability, the share of a station's flow that they can screen. ${differing.drawn ? "These viabilities are synthetic, drawn evenly from 0.5 to 1 as in the paper. " : ""}K is 55/60 of the other experiments', and L is five times that.`,
    paper:
      "Nine of the 19 stations, those with the greater flows, get several resources of high viability. The rest get less viable ones.",
    found: differing.figures ? found.filter(Boolean).join(" ") : `There is no answer (${statusOf(differing)}).`,
    charts: differing.figures && charts(drawn, FULL),
    grid: gridOf(cases, [
      { heading: "Placed", cell: ({ name }) => name, text: true },
      { heading: "Status", cell: statusOf, text: true },
      ...figureColumns<Case>(),
    ]),
  };
}

function fixedExhibit(study: LjiStudy): Exhibit {
  const cases = [
    { ...study.rates[0], name: "Free" },
    { ...study.fixed, name: "Fixed" },
  ];
  const held = study.stations.flatMap(({ id, fixed }) => (fixed === null ? [] : `${id} at ${fixed}`));
  return {
    title: "Figure 7: fixed stations",
    about: `The stations with the fewest forms have the least certain figures, so they keep today's staff: ${listed(held)}.`,
    paper: "Fixing four stations raises errors and cases cleared by 15%, with as many cases detected.",
    found: stepsSentence("Fixing them", cases),
    charts: [panels(cases), staffChart(study, cases)],
    grid: casesGrid("Stations", cases),
  };
}

function victimExhibit({ victimShares }: LjiStudy): Exhibit {
  const cases = victimShares.map((share) => ({ ...share, name: percent(share.victimShare) }));
  return {
    title: "Figure 8: victims and traffickers",
    about:
      "Traffickers are taken to be easier to detect than victims, by 0.1 in the true-positive rate. Each row is the best plan when that share of the cases are victims.",
    paper: "Each 10 points more of victims raises errors and cases cleared by about 2%, with as many cases detected.",
    found: stepsSentence("Each 10 points more of victims", cases),
    charts: panels(cases),
    grid: casesGrid("Victims", cases),
  };
}
