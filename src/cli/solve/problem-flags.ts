/** The flags that set a problem's fields, whatever kind of file its sites come from. */
import type { Problem, Rule, Threshold } from "../../dtrap/problem.js";
import {
  choiceFlag,
  type Flag,
  fileFlag,
  fractionFlag,
  mustBe,
  numberFlag,
  repeated,
  switchFlag,
  toFraction,
  toNumber,
  type Values,
  wholeFlag,
} from "../usage/flags.js";

function parseThreshold(text: string, more = ""): Threshold {
  const [, percentage, of] = /^(.*%)(?::(cases|population))?$/.exec(text) ?? [];
  const level = percentage === undefined ? toNumber(text) : toFraction(percentage);
  if (!(level >= 0))
    throw mustBe(`a number from 0 up, a share of the cases such as 25%, or 2%:population${more}`, text);
  if (percentage === undefined) return level;
  if (level > 1) throw mustBe("a share of at most 100%", text);
  return of === "population" ? { share: level, of } : { share: level };
}

function thresholdFlag(value: string, help: string): Flag<Threshold> {
  return { value, help, parse: parseThreshold };
}

/** `none` lifts a limit that the file or the case study sets. */
function orNone<Value>(flag: Flag<Value>): Flag<Value | number> {
  return {
    ...flag,
    help: `${flag.help} "none" lifts it.`,
    parse: (text) => (text === "none" ? Infinity : flag.parse(text)),
  };
}

function parseFix(text: string): readonly [id: string, units: number] {
  const [, id, units] = /^(.+)=(\d+)$/s.exec(text) ?? [];
  if (id === undefined) throw mustBe("a site's id and its units, such as S3=2", text);
  return [id, Number(units)];
}

function parseRule(text: string): Rule {
  const [, site, requires] = /^(.*\S) requires (\S.*)$/.exec(text) ?? [];
  if (site !== undefined) return { name: text, site, requires };
  const [, subject, relation, number = ""] = /^(.+?)(<=|>=|==)([^=]+)$/.exec(text) ?? [];
  const units = toNumber(number.trim());
  if (Number.isNaN(units))
    throw mustBe("a rule such as 'gear=trawlers<=3', 'A,B,C>=1' or 'A requires B', in quotes", text);
  const limits = { name: text, ...(relation !== "<=" && { min: units }), ...(relation !== ">=" && { max: units }) };
  const [tag, ...value] = subject.split("=");
  if (value.length > 0) return { ...limits, where: { [tag.trim()]: value.join("=").trim() } };
  return { ...limits, sites: subject.split(",").map((id) => id.trim()) };
}

export const LIMIT_FLAGS = {
  minDetected: {
    value: "K",
    help: "The least trafficking to detect in each scenario: a number, a share of all cases such as 25%, or of everyone, such as 2%:population. max detects as much as the budget and rules allow.",
    parse: (text: string) => (text.toLowerCase() === "max" ? ("max" as const) : parseThreshold(text, ", or max")),
  },
  maxCleared: orNone(
    thresholdFlag("L", "The most non-trafficking cases to clear in each scenario: a number or a share."),
  ),
  budget: orNone(numberFlag("B", "The most to spend.")),
  spendAll: switchFlag("Spend exactly the budget, and place every resource. --no-spend-all lifts this."),
  victimShare: fractionFlag("V", "The share of trafficking activity that is victims, the rest being traffickers."),
  minVictims: thresholdFlag("K", "The least victims to detect in each scenario: a number or a share."),
  minTraffickers: thresholdFlag("K", "The least traffickers to detect in each scenario: a number or a share."),
  resources: fileFlag("input", "Place differing resources, from a table with the columns id and viability."),
  fix: repeated({ value: "ID=N", help: "Fix a site at N units. 0 keeps it out.", parse: parseFix }),
  rule: repeated({
    value: "RULE",
    help: "Limit the units by a tag ('gear=trawlers<=3') or at listed sites ('A,B,C>=1', or ==), or monitor A only with B ('A requires B').",
    parse: parseRule,
  }),
  rules: fileFlag("input", "Add the rules in a JSON list."),
};

export const MISS_FLAGS = {
  penalty: numberFlag("E", "Let K and L be missed, at a price of E errors for each case."),
  detectedPenalty: numberFlag("E", "The price of missing K alone."),
  clearedPenalty: numberFlag("E", "The price of missing L alone."),
  victimsPenalty: numberFlag("E", "The price of missing --min-victims."),
  traffickersPenalty: numberFlag("E", "The price of missing --min-traffickers."),
  shortfall: choiceFlag(
    ["worst", "expected"],
    "Pay a penalty on the worst miss over the scenarios (the default), or the expected one.",
  ),
  reliability: fractionFlag(
    "R",
    "Meet the thresholds that have no penalty with this probability, not in every scenario.",
  ),
};

export const SCENARIO_FLAGS = {
  scenarios: wholeFlag("N", "How many scenarios to sample. Default 1000.", 1),
  seed: { value: "S", help: "The sample's seed: a number or any text. Default 1.", parse: parseSeed },
  spread: fractionFlag("B", "Half the width of each proportion's range, or a normal one's deviation. Default 0.1."),
  relativeSpread: fractionFlag(
    "R",
    "In place of --spread, for small proportions: each ranges this share of itself either way, such as 30%.",
  ),
  distribution: choiceFlag(
    ["triangular", "uniform", "normal"],
    "Of each proportion: triangular (the default), uniform or normal.",
  ),
  scenarioTable: fileFlag(
    "input",
    "Scenarios given outright: a table with a probability column and a column for each site.",
  ),
  edgeScenarioTable: fileFlag(
    "input",
    "A separate table for the edges. Each of its rows pairs with each of the nodes' rows.",
  ),
};

export const TABLE_FLAGS = {
  sheet: repeated({
    value: "NAME",
    help: "The sheet of an .xlsx workbook. By default, the only one with the needed columns.",
    parse: String,
  }),
  decimal: choiceFlag(["point", "comma"], "The tables' decimal mark, if no value in them settles it."),
};

export type ProblemValues = Values<typeof LIMIT_FLAGS & typeof MISS_FLAGS & typeof SCENARIO_FLAGS & typeof TABLE_FLAGS>;

/** A number is kept only if it prints as it was typed, since the text seeds the streams. */
function parseSeed(text: string): number | string {
  return Number.isSafeInteger(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

/** The problem with the penalties for single thresholds laid over its own. */
export function withPenalties(problem: Problem, flags: ProblemValues): Problem {
  const single = Object.entries({
    minDetected: flags.detectedPenalty,
    maxCleared: flags.clearedPenalty,
    minVictims: flags.victimsPenalty,
    minTraffickers: flags.traffickersPenalty,
  }).filter(([, penalty]) => penalty !== undefined);
  if (single.length === 0) return problem;
  const { penalty, maxCleared } = problem;
  const own =
    typeof penalty === "number"
      ? { minDetected: penalty, ...(maxCleared !== undefined && { maxCleared: penalty }) }
      : penalty;
  return { ...problem, penalty: { ...own, ...Object.fromEntries(single) } };
}

/** Says so if a flag about misses was given that cannot change this problem. */
export function idleFlagWarning(problem: Problem, { shortfall, reliability }: ProblemValues): string | undefined {
  const { penalty, minVictims, minTraffickers } = problem;
  if (shortfall !== undefined && penalty === undefined)
    return "--shortfall has no effect, since no threshold has a penalty";
  const allSoft = typeof penalty === "number" && minVictims === undefined && minTraffickers === undefined;
  if (reliability !== undefined && allSoft) return "--reliability has no effect, since every threshold has a penalty";
  return undefined;
}
