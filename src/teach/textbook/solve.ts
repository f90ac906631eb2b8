/** Textbook mode from start to end: the slack form, the simplex method and, for integers, the search. */
import type { Status } from "../../base/run.js";
import { Clock, finish } from "../../base/steps.js";
import { readChoice, readFields, readNumber, wrong } from "../../base/values.js";
import type { NamedModel } from "../../lp/model.js";
import { programOf } from "./program.js";
import { Search } from "./search.js";
import { type LpOutcome, Simplex } from "./simplex.js";
import { METHODS, PIVOT_RULES, TEXTBOOK_CUTS, type TextbookStep, type TextbookSteps, type Verdict } from "./steps.js";
import { Tableau } from "./tableau.js";

/** Branching on unbounded integers need never end, and this many nodes take a few seconds at most. */
const DEFAULT_NODE_LIMIT = 1000;
export const COUNT = { least: 0, most: Infinity, wanted: "a number from 0 up" };

export interface TextbookOptions {
  /** Default `dantzig`, which gives way to `bland` if it cycles. */
  readonly pivotRule?: "dantzig" | "bland";
  /** For the first relaxation. Default `primal`. After a cut or a branch the method is always the dual. */
  readonly method?: "primal" | "dual";
  /** Tried at the root, before any branching. Default none. */
  readonly cuts?: readonly ("gomory" | "cover")[];
  /** Default 1,000. */
  readonly nodeLimit?: number;
  /** In seconds. Default none. */
  readonly timeLimit?: number;
  /** How many steps the narration tells before it skips to the result. Default 400. */
  readonly steps?: number;
}

export type Ending = Extract<TextbookStep, { type: "end" }> & { readonly pivots: number; readonly cycled: boolean };

/** Yields each step, the ending last, and returns the ending too. The model must be valid. */
export function* textbookSteps(model: NamedModel, options: TextbookOptions = {}): TextbookSteps<Ending> {
  readFields(options, ["pivotRule", "method", "cuts", "nodeLimit", "timeLimit", "steps"], { field: "options" });
  const clock = new Clock(readNumber(options.timeLimit ?? Infinity, COUNT, { field: "timeLimit" }));
  const simplex = new Simplex(readChoice(options.pivotRule ?? "dantzig", PIVOT_RULES, { field: "pivotRule" }), clock);
  const method = readChoice(options.method ?? "primal", METHODS, { field: "method" });
  const nodeLimit = readNumber(options.nodeLimit ?? DEFAULT_NODE_LIMIT, COUNT, { field: "nodeLimit" });
  const { cuts = [] } = options;
  if (!Array.isArray(cuts)) throw wrong(cuts, 'a list, such as ["gomory", "cover"]', { field: "cuts" });
  for (const family of cuts) readChoice(family, TEXTBOOK_CUTS, { field: "cuts" });

  const program = programOf(model);
  const start = Tableau.start(program, method === "primal");
  yield { type: "form", tableau: start, method };
  const search = program.variables.some(({ integer }) => integer) ? new Search(simplex, cuts, nodeLimit) : undefined;
  const root = { number: 1, parent: undefined, branch: undefined };
  if (search) yield { type: "node", tableau: start, node: root };
  const relaxation = yield* method === "primal" ? simplex.twoPhases(start) : simplex.dualFirst(start);
  const verdict = search ? yield* search.solve(root, relaxation) : verdictOf(relaxation, simplex);
  const tableau = search?.incumbent ?? relaxation.tableau;
  const { pivots, cycled } = simplex;
  const ending: Ending = { type: "end", tableau, verdict, nodes: search?.nodes ?? 0, pivots, cycled };
  yield ending;
  return ending;
}

export function statusOf(verdict: Verdict): Status {
  return verdict.status !== "stopped" ? verdict.status : verdict.point ? "feasible" : "unknown";
}

/** The ending alone. */
export function textbookEnding(model: NamedModel, options?: TextbookOptions): Ending {
  return finish(textbookSteps(model, options));
}

function verdictOf(outcome: LpOutcome, { limit }: Simplex): Verdict {
  const { point } = outcome.tableau;
  if (outcome.status === "infeasible") return { status: "infeasible", contradiction: outcome.contradiction };
  if (outcome.status === "unbounded") return { status: "unbounded", point, ray: outcome.ray };
  return outcome.status === "optimal" ? { status: "optimal", point } : { status: "stopped", limit };
}
