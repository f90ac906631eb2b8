/** The planner's limits, as a problem's fields and as the command's flags. */
import { InputError } from "../../../base/errors.js";
import type { Problem } from "../../../dtrap/problem.js";
import { pairFlags, type SiteTableOptions, shellWord } from "../../../formats/problem/site-fields.js";
import { choice, input } from "../dom.js";

type Limits = Omit<Problem, "sites">;

/** Undefined if the box is empty. A percentage becomes a share by way of its digits, so that 7% is exactly 0.07. */
function numberIn(id: string, percent = false): number | undefined {
  const { value, valueAsNumber } = input(id);
  return value === "" ? undefined : percent ? Number((valueAsNumber / 100).toPrecision(15)) : valueAsNumber;
}

export function followLimits(): void {
  input("plan-level").hidden = choice("plan-goal").value === "max";
}

export function chosenLimits(): Limits {
  const goal = choice("plan-goal").value;
  const level = numberIn("plan-level", goal === "share");
  const budget = numberIn("plan-budget");
  if (goal === "max" && budget === undefined)
    throw new InputError("Give a budget: without one, every site would be monitored.");
  if (goal !== "max" && level === undefined) throw new InputError("Say how much must be detected.");
  const reliability = numberIn("plan-reliability", true);
  const limits = {
    minDetected: goal === "max" ? goal : goal === "share" ? { share: level } : level,
    budget,
    maxCleared: numberIn("plan-cleared"),
    [choice("plan-spread-kind").value]: numberIn("plan-spread", true),
    reliability: reliability === 1 ? undefined : reliability,
    scenarios: numberIn("plan-scenarios"),
  };
  return Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined)) as unknown as Limits;
}

/** The command that makes the same plan, for the report to record. */
export function commandFor(
  { file = "", sheet, columns, scale, set, where, skipIncomplete }: SiteTableOptions,
  limits: Limits,
): string {
  const settings = Object.entries(limits).map(([name, value]) => {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    return `--${flag} ${name === "minDetected" && typeof value === "object" ? `${input("plan-level").value}%` : value}`;
  });
  return [
    `dtrap solve ${shellWord(file)}`,
    sheet === undefined ? [] : `--sheet ${shellWord(sheet)}`,
    pairFlags("--column", columns),
    pairFlags("--scale", scale),
    pairFlags("--set", set),
    pairFlags("--where", where),
    skipIncomplete ? "--skip-incomplete" : [],
    settings,
  ]
    .flat()
    .join(" ");
}
