/** Textbook mode for a program: the result in exact fractions, with the narration as text. */
import type { Status } from "../../base/run.js";
import { readNumber } from "../../base/values.js";
import { type ModelSource, validModel } from "../../general/validate.js";
import { counted } from "../../report/format.js";
import { blocksText } from "../explain/terminal.js";
import { type Block, text } from "../explain/wording.js";
import { limitText, objectiveAt } from "./ending.js";
import type { Fraction } from "./fraction.js";
import { Narrator } from "./narrate.js";
import { type Interval, sensitivityOf } from "./sensitivity.js";
import { COUNT, type Ending, statusOf, type TextbookOptions, textbookSteps } from "./solve.js";

/** Some thirty screens of text. */
const DEFAULT_STEPS = 400;

type ByName<Value> = Readonly<Record<string, Value>>;
/** Null is no end. */
type ExactRange = readonly [least: string | null, most: string | null];

/** Every number of the model is an exact fraction in lowest terms, written like "138/7", "-2" or "0". */
export interface TextbookResult {
  readonly status: Status;
  readonly objective: string | null;
  /** Proved: no answer is better. */
  readonly bound: string | null;
  /** Every variable's value at the answer, or where the ray starts. Empty if there is neither. */
  readonly variables: ByName<string>;
  /** For an optimal LP: each row's shadow price, and the range of its limit over which the prices hold. */
  readonly duals?: ByName<string>;
  readonly limitRanges?: ByName<ExactRange>;
  /** For an optimal LP: each variable's reduced cost, and the range of its cost over which the answer stays optimal. */
  readonly reducedCosts?: ByName<string>;
  readonly costRanges?: ByName<ExactRange>;
  /** If unbounded: a move that may be repeated for ever, and improves the objective each time. */
  readonly ray?: ByName<string>;
  /**
   * If even the relaxation is infeasible: multiples of rows and of variables' bounds that add up to 0 ≤ a negative number.
   * A positive multiplier takes the upper limit, and a negative one the lower.
   */
  readonly contradiction?: readonly {
    readonly row?: string;
    readonly variable?: string;
    readonly multiplier: string;
  }[];
  /** Why the status is `feasible` or `unknown`. */
  readonly reason?: string;
  readonly pivots: number;
  readonly nodes: number;
  /** Whether Dantzig's rule cycled, so that Bland's had to take over. */
  readonly cycled: boolean;
  /** What `dtrap explain --textbook` prints. */
  readonly narration: string;
}

/** Solves a small model as written, by the textbook's rules and in exact fractions. Throws `InputError` for a large one. */
export function solveTextbook(model: ModelSource, options: TextbookOptions = {}): TextbookResult {
  const named = validModel(model);
  const most = readNumber(options?.steps ?? DEFAULT_STEPS, COUNT, { field: "steps" });
  const narrator = new Narrator();
  const blocks: Block[] = [];
  const steps = textbookSteps(named, options);
  for (let count = 0, next = steps.next(); ; next = steps.next()) {
    if (next.done) return { ...resultOf(next.value), narration: blocksText(blocks) };
    const last = next.value.type === "end";
    if (last && count > most) blocks.push(text(`The narration leaves out ${counted(count - most, "more step")}.`));
    if (last || count++ < most) blocks.push(...narrator.tell(next.value));
  }
}

function resultOf({ verdict, tableau, pivots, nodes, cycled }: Ending): Omit<TextbookResult, "narration"> {
  const { program } = tableau;
  const exact = (value: Fraction | undefined) => value?.toString() ?? null;
  const exactRange = ([least, most]: Interval) => [exact(least), exact(most)] as const;
  const byName = <Value>(names: readonly string[], values: readonly Value[]) =>
    Object.fromEntries(values.map((value, k) => [names[k], value]));
  const names = program.variables.map(({ name }) => name);
  const point = "point" in verdict ? verdict.point : undefined;
  const objective = exact(point && objectiveAt(program, point));
  const common = {
    objective: null,
    bound: null,
    variables: byName(names, point?.map(String) ?? []),
    pivots,
    nodes,
    cycled,
  };
  switch (verdict.status) {
    case "stopped":
      return {
        status: statusOf(verdict),
        ...common,
        objective,
        bound: exact(verdict.bound),
        reason: limitText(verdict.limit),
      };
    case "unbounded":
      return { status: "unbounded", ...common, ray: byName(names, verdict.ray.map(String)) };
    case "infeasible": {
      const contradiction = verdict.contradiction?.map(([{ name, variable }, multiplier]) => ({
        ...(variable === undefined ? { row: name } : { variable: names[variable] }),
        multiplier: `${multiplier}`,
      }));
      return { status: "infeasible", ...common, ...(contradiction && { contradiction }) };
    }
    case "optimal": {
      const optimal = { status: "optimal" as const, ...common, objective, bound: objective };
      if (nodes > 0) return optimal;
      const { rows, variables } = sensitivityOf(tableau);
      return {
        ...optimal,
        duals: byName(
          program.rowNames,
          rows.map(({ price }) => `${price}`),
        ),
        limitRanges: byName(
          program.rowNames,
          rows.map(({ range }) => exactRange(range)),
        ),
        reducedCosts: byName(
          names,
          variables.map(({ reducedCost }) => `${reducedCost}`),
        ),
        costRanges: byName(
          names,
          variables.map(({ range }) => exactRange(range)),
        ),
      };
    }
  }
}
