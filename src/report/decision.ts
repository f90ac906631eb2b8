/** Validation, targets, replications and the baseline in plain words, for the terminal and the page alike. */
import type { Allocation, Threshold, ThresholdName } from "../dtrap/problem.js";
import type { Evaluation, MostDetected, Result } from "../dtrap/result.js";
import type { Assessment } from "../study/assess.js";
import type { Baseline } from "../study/baseline.js";
import type { Replications } from "../study/replications.js";
import type { Target, TargetChanges } from "../study/target.js";
import type { Validation } from "../study/validation.js";
import { amount, decimalsFor, figure, fixed, NO_FIGURE, percent, percentBound, percentInterval } from "./figures.js";
import { counted, formatNumber, listed, textTable, wrap } from "./format.js";

export const THRESHOLD_NAMES: Readonly<Record<ThresholdName, string>> = {
  minDetected: "K",
  maxCleared: "L",
  minVictims: "the floor on victims",
  minTraffickers: "the floor on traffickers",
};

const MOST_SITES_SHOWN = 20;

export function thresholdText(level: Threshold | "max"): string {
  if (level === "max") return "as many as possible";
  return typeof level === "number"
    ? formatNumber(level, Math.abs(level) < 1e4 ? 3 : 0)
    : `${formatNumber(100 * level.share)}% of the ${level.of ?? "cases"}`;
}

/** Rounded to the side on which a statement about it stays true. */
export function levelBound(level: number, down: boolean): string {
  const decimals = level > 0 && level < 1 ? Math.min(12, 3 - Math.floor(Math.log10(level))) : decimalsFor(level);
  const steps = down ? Math.floor(level * 10 ** decimals + 1e-7) : Math.ceil(level * 10 ** decimals - 1e-7);
  return formatNumber(steps / 10 ** decimals, decimals);
}

export function mostSentence({ value, bound, proved }: MostDetected, reliability = 1): string {
  const when = reliability < 1 ? `with probability ${percent(reliability)}` : "in every scenario";
  const reached = `This plan detects at least ${levelBound(value, true)} ${when}`;
  if (!proved)
    return `${reached}. Another may reach more, but none reaches over ${levelBound(bound, false)} (a proved bound).`;
  const margin = bound > value * (1 + 1e-6) ? `, to within ${percentBound(bound / value - 1, true)}` : "";
  return `${reached}, the most that the limits allow (proved${value > 0 ? margin : ""}).`;
}

/** Why a search that stopped at the sample's noise did so. */
export function noiseSentence({ objective, bound, noise, statistics }: Result): string | undefined {
  if (statistics.stoppedBy !== "noise") return undefined;
  const figures =
    objective !== null && bound !== null && noise !== undefined && objective - bound <= noise
      ? `: a better plan could gain at most ${formatNumber(Number((objective - bound).toPrecision(2)), 6)}, and other scenarios would move the optimum by about ${formatNumber(Number(noise.toPrecision(2)), 6)}`
      : "";
  return `The search stopped because going on would only fit this sample of scenarios more closely${figures}.`;
}

export function errorsOf({ falsePositives, falseNegatives }: Evaluation): number {
  return falsePositives + falseNegatives;
}

export function validationSentences(validation: Validation, subject = "the answer"): string[] {
  const { scenarios, misses, missRate, missRateInterval: rates, errors, errorsInterval: range } = validation;
  const [low, high] = range.map(amount);
  const outcome = misses === 0 ? "misses no threshold" : `misses a threshold in ${percent(missRate)}`;
  return [
    `On ${counted(scenarios, "fresh scenario")}, ${subject} ${outcome} (95% interval ${percentInterval(rates)}).`,
    `Its expected errors there are ${amount(errors)}${low === high ? "" : ` (${low} to ${high})`}.`,
  ];
}

export function changesText({ scenarios, ...thresholds }: TargetChanges): string {
  const moved = Object.entries(thresholds).map(
    ([name, level]) => `${THRESHOLD_NAMES[name as ThresholdName]} at ${thresholdText(level)}`,
  );
  return listed(scenarios === undefined ? moved : [...moved, counted(scenarios, "scenario")]);
}

export function targetSentences({ missRate, confirmation, changes, extraErrors, rounds }: Target): string[] {
  const target = `The target miss rate of ${percent(missRate)}`;
  if (extraErrors === null) return [`${target} was not tried, since there is no answer.`];
  const verdict = confirmation
    ? `${target} is confirmed: the answer missed ${formatNumber(confirmation.misses)} of ${counted(confirmation.scenarios, "untouched scenario")}, so with 95% confidence its true rate is at most ${percentBound(confirmation.atMost, true)}.`
    : `${target} is not confirmed after ${counted(rounds.length, "solve")}. This is the answer that came nearest.`;
  const changed = changesText(changes);
  if (changed === "") return [verdict, "It is the answer to the problem as stated, so the target cost nothing."];
  const [first] = rounds;
  const cost = `${amount(Math.abs(extraErrors))} ${extraErrors < 0 ? "fewer" : "more"} expected errors`;
  const share = first.errors ? ` (${percent(Math.abs(extraErrors) / first.errors)})` : "";
  return [
    verdict,
    `It was solved with ${changed}, and makes ${cost}${share} than the first answer, which missed ${percent(first.missRate)}.`,
  ];
}

export function replicationSentences({
  count,
  method,
  lowerBound,
  upperBound,
  note,
  runs,
  sites,
}: Replications): string[] {
  const values = runs.flatMap(({ objective }) => objective ?? []).sort((a, b) => a - b);
  const open = runs.filter(({ status }) => status === "feasible" || status === "unknown").length;
  const always = sites.filter(({ share }) => share === 1).length;
  const source = method === "luedtke-ahmed" ? "Luedtke and Ahmed" : "Mak, Morton and Wood";
  const range = `with objectives from ${amount(values[0] ?? 0)} to ${amount(values.at(-1) ?? 0)}`;
  return [
    `Of ${counted(count, "independent sample")}, ${values.length === 0 ? "none gave an answer" : `${values.length === count ? "all" : values.length} gave an answer, ${range}`}.`,
    lowerBound === null
      ? note
      : `With 95% confidence the true optimum, over all possible scenarios, is at least ${amount(lowerBound)} (the bound of ${source}).`,
    upperBound !== null && `With 95% confidence it is at most ${amount(upperBound)}, which the first answer achieves.`,
    open > 0 && `${counted(open, "solve")} stopped early: the bound uses only what was proved.`,
    sites.length > 0 &&
      `${counted(sites.length, "site")} had monitoring in some answer, and ${formatNumber(always)} in every one.`,
  ].filter((sentence) => typeof sentence === "string");
}

export function baselineSentence({ units, allocation, overlap }: Baseline, compared: boolean): string {
  const what =
    units === allocation.length
      ? `The baseline monitors the ${counted(units, "site")} with the highest scores`
      : `The baseline places ${counted(units, "unit")}, filling the sites with the highest scores first`;
  return compared ? `${what}, and has ${formatNumber(overlap)} of them in common with the answer.` : `${what}.`;
}

/** A row for each measure: its name, the answer's figure and the baseline's. */
export function baselineRows(
  allocation: Allocation,
  evaluation: Evaluation | null,
  baseline: Pick<Baseline, "allocation" | "evaluation">,
): string[][] {
  const row = (name: string, show: (scored: Evaluation, placed: Allocation) => string) => [
    name,
    evaluation ? show(evaluation, allocation) : NO_FIGURE,
    show(baseline.evaluation, baseline.allocation),
  ];
  const meetsAll = ({ thresholds }: Evaluation) =>
    Object.values(thresholds).every((report) => report.missProbability === 0);
  return [
    row("Sites monitored", (_, placed) => figure(placed.length)),
    row("Expected errors", (scored) => fixed(errorsOf(scored))),
    row("Detected, mean", ({ detected }) => fixed(detected.mean)),
    row("Detected, least", ({ detected }) => fixed(detected.min)),
    row("Cleared, mean", ({ cleared }) => fixed(cleared.mean)),
    row("Cost", ({ cost }) => (Number.isInteger(cost) ? fixed(cost, 0) : fixed(cost))),
    row("Errors for each case detected", (scored) => {
      const ratio = errorsOf(scored) / scored.detected.mean;
      return scored.detected.mean > 0 ? fixed(ratio, decimalsFor(10 * ratio)) : NO_FIGURE;
    }),
    row("Meets the thresholds in every scenario", (scored) => (meetsAll(scored) ? "yes" : "no")),
  ];
}

export function paragraph(sentences: readonly string[]): string {
  return sentences.flatMap((sentence) => wrap(sentence)).join("\n");
}

export function replicationsText(replications: Replications): string {
  const { sites } = replications;
  const rows = sites
    .slice(0, MOST_SITES_SHOWN)
    .map(({ id, share, meanUnits }) => [id, percent(share, 0), fixed(meanUnits, 2)]);
  return [
    paragraph(replicationSentences(replications)),
    rows.length > 0 && textTable([["site", "chosen in", "mean units"], ...rows], "lrr"),
    sites.length > rows.length &&
      `  and ${formatNumber(sites.length - rows.length)} more, which --json and --report list.`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** The paragraphs that an assessment adds to a result's summary. */
export function assessmentSections({ validation, target, baseline, allocation, evaluation }: Assessment): string[] {
  return [
    target && paragraph(targetSentences(target)),
    validation && paragraph(validationSentences(validation)),
    baseline &&
      `${paragraph([baselineSentence(baseline, !!evaluation)])}\n${textTable([["", "answer", "baseline"], ...baselineRows(allocation, evaluation, baseline)], "lrr")}`,
  ].filter((section) => section !== undefined);
}
