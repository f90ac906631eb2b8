/** The sections that say how far an answer can be trusted, and what it gains. */
import { scenarioTotals } from "../../dtrap/evaluate.js";
import type { Instance } from "../../dtrap/instance.js";
import type { Allocation, ThresholdName } from "../../dtrap/problem.js";
import type { Evaluation } from "../../dtrap/result.js";
import type { Baseline } from "../../study/baseline.js";
import type { Replications } from "../../study/replications.js";
import type { Target } from "../../study/target.js";
import type { Validation } from "../../study/validation.js";
import {
  baselineRows,
  baselineSentence,
  changesText,
  replicationSentences,
  THRESHOLD_NAMES,
  targetSentences,
} from "../decision.js";
import { figure, fixed, percent, percentInterval } from "../figures.js";
import type { Today } from "../today.js";
import { charts } from "./axes.js";
import { histogram, lineChart } from "./charts.js";
import { html } from "./markup.js";
import { note, type Section } from "./page.js";
import { type Pair, pairs, table } from "./table.js";

export function validationSection(validation: Validation): Section {
  const { scenarios, misses, missRate, missRateInterval: rates, missRates, errors, errorsInterval: range } = validation;
  const each = Object.entries(missRates).map(
    ([name, rate]): Pair => [`Share that miss ${THRESHOLD_NAMES[name as ThresholdName]}`, percent(rate)],
  );
  return {
    title: "Validation",
    body: html`<p>A plan is fitted to the scenarios that it was made for, so they flatter it. Here it is scored on
      fresh ones, drawn independently. This measures the luck of the sample; it cannot show that the scores and rates are right.</p>
      ${pairs([
        ["Fresh scenarios", figure(scenarios)],
        ["Scenarios that miss a threshold", figure(misses)],
        ["Miss rate", `${percent(missRate)} (exact 95% interval ${percentInterval(rates)})`],
        ...(each.length > 1 ? each : []),
        ["Expected errors", `${fixed(errors, 2)} (95% interval ${fixed(range[0], 2)} to ${fixed(range[1], 2)})`],
      ])}`,
  };
}

export function targetSection(target: Target): Section {
  const rounds = table(
    target.rounds.map((round, index) => ({ ...round, index })),
    [
      { heading: "Round", cell: ({ index }) => figure(index + 1), text: true },
      { heading: "Solved with", cell: ({ changes }) => changesText(changes) || "the problem as stated", text: true },
      { heading: "Status", cell: ({ status }) => status, text: true },
      { heading: "Errors", cell: ({ errors }) => fixed(errors, 2) },
      { heading: "Miss rate", cell: ({ missRate }) => percent(missRate, 2) },
    ],
  );
  return {
    title: "The miss-rate target",
    body: html`<p>${targetSentences(target).join(" ")}</p>${rounds}
      ${note("These figures are from a sample that was used to steer the rounds. The confirmation had a sample of its own.")}`,
  };
}

export function replicationsSection(replications: Replications): Section {
  const { runs, sites } = replications;
  const byRun = (
    title: string,
    yLabel: string,
    value: (run: (typeof runs)[number]) => number | null,
    ySuffix?: string,
  ) => {
    const points = runs.map((run, x) => ({ x, y: value(run), unproved: run.status === "feasible" }));
    const names = runs.map((_, index) => String(index + 1));
    return lineChart({
      title,
      xLabel: "Sample",
      yLabel,
      names,
      series: [{ name: title, points }],
      ySuffix,
      fromZero: !!ySuffix,
    });
  };
  const frequencies = table(
    sites,
    [
      { heading: "Site", cell: ({ id }) => id, text: true },
      { heading: "Chosen in", cell: ({ share }) => percent(share, 0) },
      { heading: "Mean units", cell: ({ meanUnits }) => fixed(meanUnits, 2) },
    ],
    { sortable: true },
  );
  return {
    title: "Other samples",
    body: html`<p>The problem was solved again on other scenarios. ${replicationSentences(replications).join(" ")}</p>
      ${charts([
        byRun("Each sample's answer", "Objective", (run) => run.objective),
        byRun("Its risk on fresh scenarios", "Miss rate", (run) => run.missRate && 100 * run.missRate, "%"),
      ])}${sites.length > 0 && frequencies}`,
  };
}

export function todaySection(allocation: Allocation, evaluation: Evaluation, today: Today): Section {
  const figures = table(baselineRows(allocation, evaluation, today), [
    { heading: "Measure", cell: (row) => row[0], text: true },
    { heading: "This plan", cell: (row) => row[1] },
    { heading: "Today", cell: (row) => row[2] },
  ]);
  const changed = today.sites.filter((site) => site.plan !== site.today);
  const moves = table(changed, [
    { heading: "Site", cell: ({ id }) => id, text: true },
    { heading: "Today", cell: (site) => figure(site.today) },
    { heading: "This plan", cell: ({ plan }) => figure(plan) },
    { heading: "Change", cell: (site) => `${site.plan > site.today ? "+" : ""}${figure(site.plan - site.today)}` },
  ]);
  return {
    title: "Beside today's staffing",
    body: html`<p>${today.sentences.join(" ")}</p>${figures}${changed.length > 0 && html`<h3>What changes</h3>${moves}`}`,
  };
}

export function baselineSection(
  instance: Instance,
  allocation: Allocation,
  evaluation: Evaluation | null,
  baseline: Baseline,
): Section {
  const figures = table(baselineRows(allocation, evaluation, baseline), [
    { heading: "Measure", cell: (row) => row[0], text: true },
    !!evaluation && { heading: "This plan", cell: (row) => row[1] },
    { heading: "Baseline", cell: (row) => row[2] },
  ]);
  const [ours, theirs] = [allocation, baseline.allocation].map((placed) => scenarioTotals(instance, placed));
  const floor = instance.thresholds.find(({ name, shareOf }) => name === "minDetected" && !shareOf)?.level;
  const compare = (title: string, quantity: "errors" | "detected") =>
    histogram({
      title,
      xLabel: "Number in a scenario",
      probabilities: ours.probabilities,
      limit:
        quantity === "detected" && floor !== undefined ? { value: floor, label: `K = ${figure(floor)}` } : undefined,
      series: [
        { name: "This plan", values: ours[quantity] },
        { name: "Baseline", values: theirs[quantity] },
      ],
    });
  return {
    title: "Beside the baseline",
    body: html`<p>${baselineSentence(baseline, !!evaluation)} It is what one would do with the scores alone: it heeds
      no site's size or error rates, and no threshold.</p>${figures}
      ${evaluation && charts([compare("Errors", "errors"), compare("Trafficking cases detected", "detected")])}`,
  };
}
