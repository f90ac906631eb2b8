/** The closing sections of a report: what its words mean, and how to make it again. */
import type { Problem, ThresholdName } from "../../dtrap/problem.js";
import type { Result } from "../../dtrap/result.js";
import { DEFAULT_SPREAD } from "../../dtrap/validation/uncertainty.js";
import { THRESHOLD_NAMES, thresholdText } from "../decision.js";
import { figure, percent } from "../figures.js";
import { counted, formatNumber } from "../format.js";
import { type Content, html } from "./markup.js";
import type { ReportOptions, Section } from "./page.js";
import { type Pair, pairs } from "./table.js";

export function termsSection(): Section {
  return {
    title: "Terms",
    body: pairs([
      ["Detected", "Trafficking cases that monitoring finds. K is the least that is wanted."],
      ["Cleared", "Those who are not trafficked, and are screened and rightly let go. L is the most that is wanted."],
      [
        "Errors",
        "False positives (those wrongly flagged) plus false negatives (cases overlooked), at monitored sites only.",
      ],
      ["Scenario", "One guess at how much trafficking every site has."],
      ["Miss rate", "The share of fresh scenarios in which a threshold such as K or L is not met."],
      [
        "Gap",
        "The most by which a better plan could improve on the one found. Optimal means that it is within the tolerance set.",
      ],
    ]),
  };
}

export function settingsSection(
  settings: readonly (Pair | false | undefined)[],
  { command }: ReportOptions,
  more?: Content,
): Section {
  return {
    title: "Settings",
    body: html`${command !== undefined && html`<p>This command makes the report again:</p><pre>${command}</pre>`}${pairs(settings)}${more}`,
  };
}

export function problemSettings(
  problem: Problem,
  { status, gap, statistics, warnings }: Result,
  options: ReportOptions,
): Section {
  const { minDetected, maxCleared, minVictims, minTraffickers, budget, spendAll, penalty, reliability = 1 } = problem;
  const {
    victimShare,
    resources,
    rules = [],
    scenarios = 1000,
    seed = 1,
    spread = DEFAULT_SPREAD,
    relativeSpread,
    distribution = "triangular",
  } = problem;
  const prices =
    typeof penalty === "object"
      ? Object.entries(penalty).flatMap(([name, price]) =>
          price === undefined ? [] : `${formatNumber(price)} on ${THRESHOLD_NAMES[name as ThresholdName]}`,
        )
      : penalty !== undefined && [formatNumber(penalty)];
  const settings: (Pair | false | undefined)[] = [
    ["Sites", figure(problem.sites.length)],
    ["K, the least to detect", thresholdText(minDetected)],
    ["L, the most to clear", maxCleared === undefined ? "no limit" : thresholdText(maxCleared)],
    ["Budget", budget === undefined ? "no limit" : `${formatNumber(budget)}${spendAll ? ", all to be spent" : ""}`],
    victimShare !== undefined && ["Victims' share of cases", percent(victimShare)],
    minVictims !== undefined && ["Least victims to detect", thresholdText(minVictims)],
    minTraffickers !== undefined && ["Least traffickers to detect", thresholdText(minTraffickers)],
    resources && ["Differing resources", figure(resources.length)],
    prices && ["Penalty for each case short", `${prices.join(", ")}, on the ${problem.shortfall ?? "worst"} shortfall`],
    reliability < 1 && ["Reliability", percent(reliability)],
    rules.length > 0 && ["Other rules", figure(rules.length)],
    [
      "Scenarios",
      typeof scenarios === "number"
        ? `${figure(scenarios)}, sampled with seed ${seed}; ${distribution} with ${relativeSpread === undefined ? `spread ${spread}` : `a relative spread of ${percent(relativeSpread)}`}, unless a site has its own`
        : `${figure(statistics.scenarios)}, given outright`,
    ],
    [
      "Search",
      `${status}${gap === null ? "" : `, gap ${percent(gap)}`}, ${counted(statistics.nodes, "node")}, ${statistics.seconds.toFixed(2)} s`,
    ],
  ];
  return settingsSection(
    settings,
    options,
    warnings.length > 0 && html`<h3>Warnings</h3><ul>${warnings.map((warning) => html`<li>${warning}</li>`)}</ul>`,
  );
}
