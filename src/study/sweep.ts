/** Sweeps: one solve for each combination of some settings. An infeasible point is a row like any other. */
import { InputError } from "../base/errors.js";
import { Run, refuseUnknownOptions } from "../base/run.js";
import { finish } from "../base/steps.js";
import { plainProblem } from "../dtrap/plain.js";
import type { Problem } from "../dtrap/problem.js";
import { type AssessOptions, checkAssessment } from "./assess.js";
import { BATCH_OPTIONS, type Batch, type BatchOptions, batchSteps, type Point, pointKey, type Row } from "./batch.js";
import { fingerprint } from "./fingerprint.js";
import { type Axes, countPoints, describeSettings, type Setting, type Settings, settingsAt } from "./grid.js";

/** The names that a sweep takes as options of the solve. Any other is a field of the problem. */
const OPTION_NAMES: readonly string[] = [
  "gap",
  "timeLimit",
  "nodeLimit",
  "threads",
  "kernels",
  "simplex",
  "validate",
  "baseline",
  "targetMissRate",
  "targetMethod",
] satisfies (keyof AssessOptions)[];

/** Of a longer list of numbers, only the ends are checked before the sweep starts. */
const MOST_CHECKED = 12;

/**
 * Solves every combination of the axes' values. Their names are fields of the problem or options of the solve; given a
 * function in the problem's place, it is called with each point's settings, and the names are its own to choose.
 */
export function sweep(
  problem: Problem | ((settings: Settings) => Problem),
  axes: Axes,
  options: BatchOptions = {},
): Row[] {
  const stated = typeof problem === "function" ? problem : plainProblem(problem);
  const build = (settings: Settings): Point => {
    const among = (isOption: boolean) =>
      Object.fromEntries(Object.entries(settings).filter(([name]) => OPTION_NAMES.includes(name) === isOption));
    return {
      problem: typeof stated === "function" ? plainProblem(stated(settings)) : { ...stated, ...among(false) },
      options: among(true),
    };
  };
  refuseUnknownOptions(options, BATCH_OPTIONS);
  return finish(batchSteps(sweepBatch(build, axes, options), options));
}

/**
 * Builds the first point, and each that differs from it in one setting. A bad value is then refused before any solve,
 * and the key takes in the data behind every value, without each shard having to build the whole grid.
 */
export function sweepBatch(build: (settings: Settings) => Point, axes: Axes, options: AssessOptions): Batch {
  const points = countPoints(axes);
  const first = settingsAt(axes, 1);
  const probe = (settings: Settings) =>
    atSettings(settings, () => {
      const point = build(settings);
      const merged = { ...options, ...point.options };
      new Run(merged);
      checkAssessment(point.problem, merged);
      return { key: pointKey(point, options), name: point.problem.name };
    });
  const probes = [
    probe(first),
    ...Object.entries(axes).flatMap(([name, values]) =>
      checked(values).map((value) => probe({ ...first, [name]: value })),
    ),
  ];
  const { name } = probes[0];
  return {
    design: { kind: "sweep", axes, ...(probes.every((other) => other.name === name) && { name }) },
    key: fingerprint([Object.entries(axes), probes.map(({ key }) => key)]),
    points,
    settingsOf: (point) => settingsAt(axes, point),
    build: (point) => atSettings(settingsAt(axes, point), build),
  };
}

/** The values, after the first, to check. */
function checked(values: readonly Setting[]): readonly Setting[] {
  const long = values.length > MOST_CHECKED && values.every((value) => typeof value === "number");
  return values.slice(long ? -1 : 1);
}

/** Names the point in any refusal. */
function atSettings<T>(settings: Settings, work: (settings: Settings) => T): T {
  try {
    return work(settings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.reason} (at ${describeSettings(settings)})`, error.place);
  }
}
