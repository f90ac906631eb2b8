/** The report of one solve. */
import { readObject, wrong } from "../../base/values.js";
import { isClampingWarning } from "../../dtrap/clamping.js";
import { evaluateInstance, scenarioTotals, withReached } from "../../dtrap/evaluate.js";
import type { Instance } from "../../dtrap/instance.js";
import { plainProblem } from "../../dtrap/plain.js";
import type { Allocation, Problem, ThresholdName } from "../../dtrap/problem.js";
import type { Evaluation } from "../../dtrap/result.js";
import { validateForScoring } from "../../dtrap/validate.js";
import type { Assessment } from "../../study/assess.js";
import { compareBaseline, scoresOf, unitsOf } from "../../study/baseline.js";
import type { Frontier } from "../../study/frontier.js";
import type { Replications } from "../../study/replications.js";
import { usualCount, type Validation, validateAllocation } from "../../study/validation.js";
import { contributionsOf, tagOf, tagsToShow } from "../contributions.js";
import {
  errorsOf,
  mostSentence,
  noiseSentence,
  THRESHOLD_NAMES,
  thresholdText,
  validationSentences,
} from "../decision.js";
import { CLAMPING_CAUSE, diagnosisSentences } from "../diagnosis.js";
import { amount, amountsLike, figure, figureRange, percent, percentBound, ratesLike } from "../figures.js";
import { counted, WEIGHTS_NOTICE } from "../format.js";
import { type Today, todayOf } from "../today.js";
import { charts } from "./axes.js";
import { histogram } from "./charts.js";
import { baselineSection, replicationsSection, targetSection, todaySection, validationSection } from "./evidence.js";
import { graphSection } from "./graph.js";
import { type Content, html } from "./markup.js";
import { cards, note, notice, page, type ReportOptions, type Section } from "./page.js";
import { problemSettings, termsSection } from "./settings.js";
import { frontierSection } from "./sweep.js";
import { table } from "./table.js";

/** A result, with whatever else is known of it. */
export type Reported = Assessment & {
  readonly replications?: Replications;
  readonly frontiers?: readonly Frontier[];
};

/** A mean proportion this far from the stated one, as a share of it, is shown beside it. */
const NOTICEABLE_STRAY = 0.05;

/** What each threshold asks: the words before its level, and after it if that is a number. */
const AIMS: Readonly<Record<ThresholdName, readonly [before: string, after: string]>> = {
  minDetected: ["The floor K asks to detect at least", " cases"],
  maxCleared: ["The ceiling L asks to screen and clear at most", " others"],
  minVictims: ["The floor on victims asks to detect at least", ""],
  minTraffickers: ["The floor on traffickers asks to detect at least", ""],
};

/** One self-contained page. Validation and the baseline are added if the result lacks them. */
export function resultReport(problem: Problem, result: Reported, options: ReportOptions = {}): string {
  readObject(problem, "a problem", { field: "problem" });
  if (!Array.isArray(result?.allocation)) throw wrong(result, "what solve or assess gives", { field: "result" });
  const { allocation, target, replications, frontiers = [] } = result;
  // A target may have moved the thresholds, but the reader's question is about those that were stated.
  const stated = { ...plainProblem(problem), scenarios: target?.changes.scenarios ?? problem.scenarios };
  const instance = withReached(validateForScoring(stated), allocation);
  const evaluation = result.evaluation && evaluateInstance(instance, allocation);
  const sampled = instance.source.kind === "sampled";
  const validation =
    result.validation ??
    (evaluation && sampled ? validateAllocation(stated, allocation, usualCount(instance, allocation)) : undefined);
  const baseline = result.baseline ?? (evaluation ? compareBaseline(stated, allocation) : undefined);
  const today = evaluation && problem.current ? todayOf(problem, instance, allocation, evaluation) : undefined;
  const clamping = result.warnings?.find(isClampingWarning);
  const { assumptions = [], weighted } = problem;
  return page({
    kind: "Monitoring plan",
    title: options.title ?? problem.name ?? "Where to monitor",
    synthetic: problem.synthetic,
    summary: [
      clamping && notice(html`<b>Warning.</b> ${clamping}`),
      evaluation
        ? decision(problem, instance, result, evaluation, validation, today)
        : noAnswer(problem, result, !!clamping),
      assumptions.map(notice),
      weighted && note(WEIGHTS_NOTICE),
    ],
    sections: [
      !!evaluation && graphSection(problem, allocation),
      !!evaluation && allocation.length > 0 && sitesSection(problem, instance, allocation),
      today && !!evaluation && todaySection(allocation, evaluation, today),
      !!evaluation && scenariosSection(instance, allocation),
      validation && validationSection(validation),
      target && targetSection(target),
      replications && replicationsSection(replications),
      baseline && baselineSection(instance, allocation, evaluation, baseline),
      ...frontiers.map(frontierSection),
      termsSection(),
      problemSettings(problem, result, options),
    ],
  });
}

function decision(
  problem: Problem,
  instance: Instance,
  result: Reported,
  evaluation: Evaluation,
  validation?: Validation,
  today?: Today,
): Content {
  const { allocation, status, gap, bound, target, mostDetected } = result;
  const { detected, cleared, falsePositives, falseNegatives, cost, penalty } = evaluation;
  const units = unitsOf(allocation);
  const placed = units === allocation.length ? "" : ` with ${counted(units, instance.resources ? "resource" : "unit")}`;
  const scenarios = counted(instance.source.scenarioCount, "scenario");
  const standing = Object.entries(evaluation.thresholds).map(([name, { missProbability }]) => {
    const [before, after] = AIMS[name as ThresholdName];
    const level = problem[name as ThresholdName] ?? 0;
    if (level === "max") return mostDetected && html`<li>${mostSentence(mostDetected, problem.reliability)}</li>`;
    const outcome = missProbability === 0 ? "meets it in every one" : `misses it in ${percent(missProbability)}`;
    return html`<li>${before} ${thresholdText(level)}${typeof level === "number" && after}. The plan ${outcome} of its ${scenarios}.</li>`;
  });
  const limits =
    target && Object.keys(target.changes).length > 0 ? "the stricter limits that the target needed" : "the same limits";
  const proof = `No plan within ${limits} ${mostDetected ? "detects as much with fewer errors" : "does better"}${gap ? ` by more than ${percentBound(Math.max(gap, 1e-6), true)}` : ""}: this is proved.`;
  return html`<p class="lead"><b>Monitor ${figure(allocation.length)} of the ${counted(instance.siteCount, "site")}${placed}.</b>
    This plan is expected to detect ${figure(detected.mean)} trafficking cases and to make ${figure(errorsOf(evaluation))} errors:
    ${figure(falsePositives)} ${!problem.weighted && "people "}wrongly flagged, and ${figure(falseNegatives)} cases overlooked at monitored sites.</p>
    ${cards([
      ["Sites monitored", figure(allocation.length), `of ${figure(instance.siteCount)}`],
      [
        "Expected errors",
        figure(errorsOf(evaluation)),
        penalty > 0 ? `plus a penalty of ${figure(penalty)}` : "of both kinds",
      ],
      ["Cases detected", figure(detected.mean), figureRange(detected.min, detected.max)],
      [problem.weighted ? "Cleared" : "People cleared", figure(cleared.mean), figureRange(cleared.min, cleared.max)],
      ["Cost", figure(cost), instance.budget < Infinity ? `budget ${figure(instance.budget)}` : "no budget set"],
      validation && ["Risk of a miss", percent(validation.missRate), "on fresh scenarios"],
    ])}
    <ul>${standing}
    ${today && html`<li>${today.sentences.join(" ")}</li>`}
    ${validation && html`<li>${validationSentences(validation)[0]}</li>`}
    ${status === "optimal" && html`<li>${proof}</li>`}</ul>
    ${status === "feasible" && mostDetected?.proved !== false && notice(`The search stopped before it proved this plan the best. A better one may exist, but none has an objective below ${amount(bound ?? 0)}, which is ${percent(gap)} less.`)}
    ${result.statistics.stoppedBy === "noise" && note(noiseSentence(result))}
    ${target?.confirmed === false && notice(`The target miss rate of ${percent(target.missRate)} is not confirmed.`)}`;
}

function noAnswer(problem: Problem, { status, diagnosis, reason }: Reported, clamped: boolean): Content {
  if (status !== "infeasible") {
    return html`<p class="lead"><b>No plan was found</b>, but one may exist: ${reason ?? "the search stopped"}.</p>`;
  }
  const [conflict, ...remedies] = diagnosis ? diagnosisSentences(problem, diagnosis) : [];
  return html`<p class="lead"><b>No plan meets all the limits.</b> This is proved. ${conflict}</p>
    ${clamped && html`<p><b>${CLAMPING_CAUSE}</b></p>`}
    <h3>What could change</h3><ul>${remedies.map((remedy) => html`<li>${remedy}</li>`)}
    <li>A threshold can also be made soft, so that missing it has a price (a penalty), or be required in most
    scenarios and not in all (a reliability).</li></ul>`;
}

function sitesSection(problem: Problem, instance: Instance, allocation: Allocation): Section {
  const score = scoresOf(instance.source);
  const rows = contributionsOf(instance, allocation).map((row) => ({
    ...row,
    site: problem.sites[row.index],
    score: score[row.index],
  }));
  rows.sort((a, b) => b.detected - a.detected);
  const tags = tagsToShow(rows.map(({ site }) => site));
  type Row = (typeof rows)[number];
  const numbers = (heading: string, value: (row: Row) => number, writerFor: typeof amountsLike, decimals?: number) => {
    const write = writerFor(rows.map(value), decimals);
    return { heading, cell: (row: Row) => write(value(row)) };
  };
  const strays = rows.some((row) => Math.abs(row.mean - row.score) > NOTICEABLE_STRAY * row.score);
  const sites = table(
    rows,
    [
      { heading: "Site", cell: ({ site }) => site.id, text: true },
      rows.some(({ site }) => site.from !== undefined) && {
        heading: "Route",
        cell: ({ site }) => (site.from === undefined ? "" : `${site.from} to ${site.to}`),
        text: true,
      },
      ...tags.map((tag) => ({
        heading: tag.charAt(0).toUpperCase() + tag.slice(1),
        cell: ({ site }: Row) => tagOf(site, tag),
        text: true,
      })),
      rows.some(({ units }) => units !== 1) && { heading: "Units", cell: ({ units }) => figure(units) },
      numbers(problem.weighted ? "Weight" : "Population", ({ site }) => site.population, amountsLike, 1),
      numbers("Score", (row) => row.score, ratesLike),
      strays && numbers("Mean share", (row) => row.mean, ratesLike),
      numbers("True-positive rate", ({ site }) => site.tpr, ratesLike, 2),
      numbers("True-negative rate", ({ site }) => site.tnr, ratesLike, 2),
      numbers("Cost", ({ site, units }) => units * site.cost, amountsLike, 1),
      numbers("Detected", (row) => row.detected, amountsLike),
      numbers("Errors", (row) => row.errors, amountsLike),
      !!problem.resources && { heading: "Resources", cell: ({ resources = [] }) => resources.join(", "), text: true },
    ],
    { sortable: true },
  );
  return {
    title: "Chosen sites",
    body: html`${note(`The score is the share of a site's activity thought to be trafficking${strays ? ", and the mean share is what the scenarios make of it" : ""}. Detected and errors are means over the scenarios, so they add up to the figures at the top.`)}${sites}`,
  };
}

function scenariosSection(instance: Instance, allocation: Allocation): Section {
  const totals = scenarioTotals(instance, allocation);
  const quantities = [
    ["minDetected", "Trafficking cases detected", totals.detected],
    ["maxCleared", "Others cleared", totals.cleared],
    ["minVictims", "Victims detected", totals.victims],
    ["minTraffickers", "Traffickers detected", totals.traffickers],
  ] as const;
  const drawn = quantities.map(([name, title, values]) => {
    if (!values) return undefined;
    const limit = totals.thresholds.find(({ row }) => row.name === name)?.limit;
    const label = THRESHOLD_NAMES[name].length === 1 ? THRESHOLD_NAMES[name] : "Floor";
    // A threshold that is a share moves with the scenario, so the chart is of the distance from it.
    const moves = limit?.some((level) => level !== limit[0]);
    const series = [{ name: title, values: moves && limit ? values.map((value, at) => value - limit[at]) : values }];
    return histogram({
      title,
      xLabel: moves ? "Number, less the scenario's own threshold" : "Number in a scenario",
      series,
      probabilities: totals.probabilities,
      limit: limit && (moves ? { value: 0, label } : { value: limit[0], label: `${label} = ${figure(limit[0])}` }),
    });
  });
  return {
    title: "Across the scenarios",
    body: html`<p>Nobody knows how much trafficking each site has, so the plan was made for
      ${counted(instance.source.scenarioCount, "scenario")}, each one possible state of affairs. Cases detected should
      reach the floor K${instance.thresholds.some(({ name }) => name === "maxCleared") && ", and those cleared should stay under the ceiling L"}.</p>${charts(drawn)}`,
  };
}
