/** Every DTRAP input comes down to one shape: files that are read once, and a function from flags to a problem. */
import { InputError } from "../../base/errors.js";
import type { ProblemSettings } from "../../cases/settings.js";
import type { Allocation, Problem, Rule } from "../../dtrap/problem.js";
import type { SolveOptions } from "../../dtrap/result.js";
import type { SourceOptions } from "../../formats/table/source.js";
import type { NamedModel } from "../../lp/model.js";
import { readInput, readTable } from "../io/input.js";
import { warn } from "../io/terminal.js";
import {
  type Command,
  type Flags,
  type FlagTable,
  fileFlag,
  flagName,
  type Invocation,
  switchFlag,
  type Values,
} from "../usage/flags.js";
import { engineOptionsOf } from "./options.js";
import {
  idleFlagWarning,
  LIMIT_FLAGS,
  MISS_FLAGS,
  type ProblemValues,
  SCENARIO_FLAGS,
  TABLE_FLAGS,
  withPenalties,
} from "./problem-flags.js";

/** A kind of input, such as a vessel file. */
export interface Source extends Pick<Command, "operands" | "about" | "examples" | "groups"> {
  open(invocation: Invocation, options: SourceOptions): Promise<ProblemInput | { readonly model: NamedModel }>;
}

export interface ProblemInput {
  /** `settings` are what the flags common to every input say. */
  build(flags: Flags, settings: ProblemSettings): Problem;
  /** Adds the file and line to an error about a site or a field of the problem. */
  place?(error: InputError): InputError;
}

export interface Job extends Invocation {
  /** From reading. They have been printed already. */
  readonly warnings: readonly string[];
  /** Reads no file, so it can be called again and again with other flags. The problem is not yet validated. */
  build(flags: Flags): Problem;
  /** The time limit is the flag's own, for one solve. */
  optionsOf(flags: Flags): SolveOptions;
  readAllocation(path: string): Promise<Allocation>;
}

export interface ModelJob extends Invocation {
  readonly warnings: readonly string[];
  readonly model: NamedModel;
}

export const START_FLAGS = {
  start: fileFlag(
    "input",
    "Start from a known answer: a saved result, or a table with the columns id and units (for a general model, variable and value).",
  ),
  diagnose: { ...switchFlag("Do not explain an infeasible problem."), onByDefault: true as const },
};

/** The flags that every input takes. */
export const PROBLEM_GROUPS = {
  Limits: LIMIT_FLAGS,
  "Missing a threshold": MISS_FLAGS,
  Scenarios: SCENARIO_FLAGS,
  Tables: TABLE_FLAGS,
};

/** Reads the input and does the work, so that an error about the problem names its place in the file. */
export async function withJob(
  source: Source,
  invocation: Invocation,
  work: (job: Job | ModelJob) => Promise<number>,
): Promise<number> {
  const flags = invocation.flags as ProblemValues & Values<typeof START_FLAGS>;
  const warnings: string[] = [];
  const options = {
    decimal: flags.decimal,
    namedSheets: flags.sheet,
    kernels: engineOptionsOf(flags).kernels,
    warn(message: string) {
      warnings.push(message);
      warn(message);
    },
  };
  const input = await source.open(invocation, options);
  if ("model" in input) {
    refuseForModel(invocation, Object.values(PROBLEM_GROUPS));
    return work({ ...invocation, warnings, model: input.model });
  }

  const fromFiles = await readSettingFiles(flags, options);
  const tables = flags.scenarioTable === undefined ? undefined : await import("../../formats/problem/scenarios.js");
  const build = (point: Flags) => {
    const problem = withPenalties(input.build(point, settingsOf(point, fromFiles)), point);
    const idle = idleFlagWarning(problem, point);
    if (idle !== undefined && !warnings.includes(idle)) options.warn(idle);
    return tables ? tables.withSiteSpellings(problem) : problem;
  };
  let placeInAllocation: ProblemInput["place"];
  const readAllocation = async (path: string) => {
    const { readAllocationFile, respelled } = await import("../../formats/problem/allocation.js");
    const { allocation, place } = await readTable(path, "other", options, readAllocationFile);
    placeInAllocation = place;
    // A sweep's flags make no problem until a point completes them.
    return "sweep" in flags ? allocation : respelled(allocation, build(flags));
  };
  try {
    const start = flags.start === undefined ? undefined : await readAllocation(flags.start);
    return await work({
      ...invocation,
      warnings,
      build,
      optionsOf: (point) => ({ ...engineOptionsOf(point), start, diagnose: (point as typeof flags).diagnose }),
      readAllocation,
    });
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    throw (
      (error.place.field?.startsWith("allocation") && placeInAllocation?.(error)) || place(error, input, invocation)
    );
  }
}

/** Refuses the flags in these tables, which a general model would otherwise ignore in silence. */
export function refuseForModel({ flags, operands }: Invocation, tables: readonly FlagTable[]): void {
  const name = tables.flatMap(Object.keys).find((name) => flags[name] !== undefined);
  if (name === undefined) return;
  throw new InputError(`is a general model, and ${flagName(name)} is for DTRAP problems only`, { file: operands[0] });
}

/** A fault lies with the file that a flag names, with the flag itself, or else with the main input. */
function place(error: InputError, input: ProblemInput, { flags }: Invocation): InputError {
  const field = /^\w*/.exec(error.place.field ?? "")?.[0] ?? "";
  const { scenarioTable, edgeScenarioTable, rules, resources } = flags;
  const scenarios = error.place.field?.startsWith("scenarios.edges") ? edgeScenarioTable : scenarioTable;
  const file = new Map(Object.entries({ scenarios, rules, resources })).get(field);
  if (typeof file === "string" && field === "scenarios") {
    // The table's reader has checked every cell, so what is left is about its columns.
    const { site } = error.place;
    const lacking = site !== undefined && error.reason.startsWith("is missing");
    return new InputError(lacking ? "has no column in this table. Add one, headed by its id" : error.reason, {
      file,
      site,
    });
  }
  if (typeof file === "string") return new InputError(error.reason, { ...error.place, file });
  const fromFlag =
    error.place.site === undefined && (Object.hasOwn(flags, field) || (field === "rules" && "rule" in flags));
  return fromFlag ? error : (input.place?.(error) ?? error);
}

async function readSettingFiles(flags: ProblemValues, options: SourceOptions): Promise<ProblemSettings> {
  const { resources, rules, scenarioTable, edgeScenarioTable } = flags;
  if (edgeScenarioTable !== undefined && scenarioTable === undefined) {
    throw new InputError("--edge-scenario-table needs --scenario-table, for the nodes");
  }
  if (scenarioTable !== undefined && flags.scenarios !== undefined) {
    throw new InputError("--scenarios samples scenarios and --scenario-table gives them. Use one or the other");
  }
  const scenariosIn = async (path: string) =>
    readTable(path, "other", options, (await import("../../formats/problem/scenarios.js")).readScenarios);
  const rulesIn = async (path: string) => {
    const { bytes, file } = await readInput(path);
    return (await import("../../formats/problem/json.js")).parseRules(bytes, { ...options, file });
  };
  const nodes = scenarioTable === undefined ? undefined : await scenariosIn(scenarioTable);
  return {
    resources:
      resources === undefined
        ? undefined
        : await readTable(
            resources,
            "other",
            options,
            (await import("../../formats/problem/resources.js")).readResources,
          ),
    rules: rules === undefined ? undefined : await rulesIn(rules),
    scenarios:
      nodes && edgeScenarioTable !== undefined ? { nodes, edges: await scenariosIn(edgeScenarioTable) } : nodes,
  };
}

function settingsOf(flags: ProblemValues, fromFiles: ProblemSettings): ProblemSettings {
  const { minDetected, maxCleared, budget, spendAll, victimShare, minVictims, minTraffickers } = flags;
  const { penalty, shortfall, reliability, seed, spread, relativeSpread, distribution } = flags;
  const rules: Rule[] = [...(fromFiles.rules ?? []), ...(flags.rule ?? [])];
  return {
    ...{ minDetected, maxCleared, budget, spendAll, victimShare, minVictims, minTraffickers },
    ...{ penalty, shortfall, reliability, seed, spread, relativeSpread, distribution },
    scenarios: fromFiles.scenarios ?? flags.scenarios,
    resources: fromFiles.resources,
    rules: rules.length > 0 ? rules : undefined,
    fix: flags.fix && Object.fromEntries(flags.fix),
  };
}
