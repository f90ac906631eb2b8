/** Tells a listener what presolve does. Each reduction is found by comparing the model before it and after. */
import type { TracedBounds, TracedModel, Tracer } from "../../base/trace.js";
import type { LinearModel } from "../../lp/model.js";
import { tracedModel } from "../search/trace.js";
import { compact } from "./postsolve.js";
import type { Workspace } from "./workspace.js";

/** Each comparison reads the whole model, so a model with more rows and columns than this gets only the outcome. */
const MOST_LINES = 60;

const isSmall = ({ columnCount, rowCount }: LinearModel) => columnCount + rowCount <= MOST_LINES;

/** `left` is undefined if there is no solution. */
export function tracePresolved(tracer: Tracer, left: LinearModel | undefined): void {
  tracer.emit({
    type: "presolve",
    infeasible: left === undefined,
    variables: left?.columnCount ?? 0,
    rows: left?.rowCount ?? 0,
    ...(left && isSmall(left) && { model: tracedModel(left) }),
  });
}

export class ReductionTrace {
  private readonly first: TracedModel;
  private last: TracedModel;
  private logged = 0;
  private over = false;

  private constructor(
    private readonly tracer: Tracer,
    private readonly model: LinearModel,
  ) {
    this.first = this.last = tracedModel(model);
  }

  static of(tracer: Tracer | undefined, model: LinearModel): ReductionTrace | undefined {
    return tracer && isSmall(model) ? new ReductionTrace(tracer, model) : undefined;
  }

  /** After a rule has been applied to a workspace of the model, perhaps to one `line`: a column for the rule `column`, or a row. */
  note(rule: string, space: Workspace, line = -1): void {
    const { variables, rows } = this.first;
    const subject = (rule === "column" ? variables : rows)[line]?.name ?? null;
    // With no step to undo, a column that has gone comes back with the value that its bounds hold.
    const fixedAt = (name: string) => space.lower[variables.findIndex((variable) => variable.name === name)];
    const undoes = space.log.length > this.logged;
    this.logged = space.log.length;
    this.compare(
      rule,
      subject,
      space.infeasible ? undefined : compact(space, this.model).model,
      undoes ? undefined : fixedAt,
    );
  }

  /** After a rule has made a new model, or has found that there is no solution. */
  compare(
    rule: string,
    subject: string | null,
    after: LinearModel | undefined,
    fixedAt?: (name: string) => number,
  ): void {
    if (this.over) return;
    const before = this.last;
    const now = after ? tracedModel(after) : before;
    const lost = <Item extends TracedBounds>(old: readonly Item[], left: readonly Item[]) =>
      old.filter(({ name }) => !left.some((other) => other.name === name));
    const changed = <Item>(items: readonly Item[], old: readonly Item[]) => {
      const known = new Set(old.map((item) => JSON.stringify(item)));
      return items.filter((item) => !known.has(JSON.stringify(item)));
    };
    const limitsOf = ({ variables }: TracedModel) =>
      variables.map(({ name, lower, upper }) => ({ name, lower, upper }));
    const gone = lost(before.variables, now.variables);
    const unsettled = gone.filter(({ lower, upper }) => lower === null || lower !== upper).map(({ name }) => name);
    const changes = {
      fixed: fixedAt ? unsettled.map((name) => [name, fixedAt(name)] as const) : [],
      eliminated: fixedAt ? [] : unsettled,
      bounds: changed(limitsOf(now), limitsOf(before)),
      dropped: lost(before.rows, now.rows).map(({ name }) => name),
      // That a fixed variable leaves its rows goes without saying.
      rewritten: fixedAt && gone.length > 0 ? [] : changed(now.rows, before.rows),
    };
    this.last = now;
    this.over = after === undefined;
    if (this.over || Object.values(changes).some(({ length }) => length > 0)) {
      this.tracer.emit({ type: "reduction", rule, subject, ...changes, infeasible: this.over });
    }
  }
}
