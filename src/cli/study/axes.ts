/** From `--sweep NAME=VALUES` to a sweep's axes, and from a point's settings back to flags. */
import { InputError } from "../../base/errors.js";
import { withCommas } from "../../base/limits.js";
import { type Axes, isSetting, MOST_POINTS, type Setting, type Settings } from "../../study/grid.js";
import { OUTPUT_FLAGS } from "../solve/options.js";
import { parseFlag } from "../usage/arguments.js";
import { didYouMean, type Flags, flagName, type Invocation, toNumber } from "../usage/flags.js";
import { SERIES_FLAGS } from "./flags.js";

/** Flags that are used once, as the input is read, or that a sweep does not take. */
const FIXED_FLAGS = [
  "decimal",
  "sheet",
  "column",
  "scale",
  "where",
  "skipIncomplete",
  "inputFormat",
  "vessels",
  "traceDetail",
  "best",
];

/** The key in the flag table of a name that is written as `min-detected` or as `minDetected`. */
function keyOf(name: string): string {
  return name.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** Each axis keeps its name as it was typed. */
export function axesOf({ flagTable, flags }: Invocation, sweeps: readonly { name: string; values: string }[]): Axes {
  const once = [...FIXED_FLAGS, ...Object.keys(OUTPUT_FLAGS), ...Object.keys(SERIES_FLAGS)];
  if (flags.scenarioTable !== undefined) once.push("scenarios");
  const sweepable = Object.keys(flagTable).filter((key) => !flagTable[key].file && !once.includes(key));
  const seen = new Set<string>();
  const axes = sweeps.map(({ name, values }) => {
    const key = keyOf(name);
    if (!sweepable.includes(key)) {
      const names = sweepable.map((other) => flagName(other).slice(2));
      const reason = Object.hasOwn(flagTable, key)
        ? `${flagName(key)} cannot change from point to point`
        : `there is no flag --${name}.${didYouMean(name, names)}`;
      throw new InputError(reason, { field: "sweep" });
    }
    if (seen.has(key)) throw new InputError(`${name} is swept twice. List all its values at once`, { field: "sweep" });
    seen.add(key);
    const settings = values.split(",").flatMap((item) => expand(item.trim()));
    return [name, settings.map((text) => settingOf(text, parseFlag(flagTable, key, text)))] as const;
  });
  return Object.fromEntries(axes);
}

/** What is not a plain number, word or switch, such as a share, stays as it was typed. */
function settingOf(text: string, value: unknown): Setting {
  return isSetting(value) ? value : text;
}

/** An item is one value, or FROM:TO:STEP with both ends included. The step may be left out, and is then 1. */
function expand(item: string): string[] {
  const refuse = (reason: string) => new InputError(reason, { field: "sweep" });
  if (item === "") throw refuse("a value is empty. Put one comma between each two");
  const parts = item.split(/\.\.|:/);
  const unit = parts.every((part) => part.endsWith("%")) ? "%" : "";
  const numbers = parts.map((part) => toNumber(part.slice(0, part.length - unit.length)));
  if (parts.length < 2 || parts.length > 3 || numbers.some(Number.isNaN)) return [item];
  const [from, to, size = 1] = numbers;
  const steps = Math.floor(Math.abs((to - from) / size) + 1e-9);
  if (size === 0 || (steps === 0 && from !== to)) {
    throw refuse(`"${item}" must be FROM:TO:STEP, with a step that fits between the ends, such as 0.1:0.5:0.1`);
  }
  if (steps >= MOST_POINTS)
    throw refuse(`"${item}" has more than the ${withCommas(MOST_POINTS)} points that a sweep may have`);
  const step = Math.sign(to - from) * Math.abs(size);
  // Rounding at the scale of the ends takes off the noise of the sum, so that 0.1 + 2 × 0.1 is 0.3 and 0.3 − 3 × 0.1 is 0.
  const decimals = Math.max(0, Math.min(100, 13 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to))))));
  return Array.from({ length: steps + 1 }, (_, index) => `${Number((from + index * step).toFixed(decimals))}${unit}`);
}

/** A point's settings replace the command's flags, or are added to those that may repeat. */
export function flagsAt({ flagTable, flags }: Invocation, settings: Settings): Flags {
  const point: Record<string, unknown> = { ...flags };
  for (const [name, setting] of Object.entries(settings)) {
    const key = keyOf(name);
    const value = parseFlag(flagTable, key, String(setting));
    point[key] = flagTable[key].repeat ? [...((flags[key] as unknown[] | undefined) ?? []), value] : value;
  }
  return point;
}
