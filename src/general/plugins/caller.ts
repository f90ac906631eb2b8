/**
 * Calls a user's plug-ins. It turns the engine's columns into the model's names on the way in, and back on the way out.
 *
 * Invariant: whatever it returns is well formed. Anything else, and any exception, becomes an `InputError` that names
 * the plug-in and the method.
 */
import { InputError } from "../../base/errors.js";
import { INTEGRALITY } from "../../base/tolerances.js";
import { isObject, readFields, readNumber, readObject, wrong } from "../../base/values.js";
import { solutionFault } from "../../lp/certificates.js";
import { type LinearModel, type NamedModel, RowList } from "../../lp/model.js";
import type { SearchContext } from "../../mip/plugins.js";
import { byName } from "../result.js";
import { FINITE, findNamed, readLimits, readTerms } from "../validate.js";
import type { Method, Plugin } from "./plugin.js";

export class Caller {
  private readonly columnOf: ReadonlyMap<string, number>;

  constructor(
    readonly model: NamedModel,
    private readonly plugins: readonly Plugin[],
  ) {
    this.columnOf = new Map(model.columnNames.map((name, column) => [name, column]));
  }

  having(method: Method): Plugin[] {
    return this.plugins.filter((plugin) => plugin[method] !== undefined);
  }

  /** The node's point without the simplex's noise, so that a plug-in may test a value for being integral, or 0, exactly. */
  pointOf({ lp }: SearchContext): Float64Array {
    const { lower, upper, integer } = this.model;
    return lower.map((least, column) => {
      const value = lp.values[column];
      const integral = integer[column] && Math.abs(value - Math.round(value)) <= INTEGRALITY;
      return (integral ? Math.round(value) : Math.min(upper[column], Math.max(least, value))) + 0;
    });
  }

  /** Each row comes as the model with that row alone, so that it is met or broken just as the model's own rows are. */
  rows(plugin: Plugin, method: "lazyRows" | "cuts", point: Float64Array): LinearModel[] {
    const read = (returned: unknown) => {
      if (typeof returned !== "object" || !(Symbol.iterator in (returned as object))) {
        throw wrong(returned, "a list of rows such as [{ terms: { x: 1, y: 1 }, upper: 1 }]", { field: "result" });
      }
      return Array.from(returned as Iterable<unknown>, (row, index) => this.readRow(row, `rows[${index}]`));
    };
    return this.call(plugin, method, point, read) ?? [];
  }

  /** A solution that meets the model's own rows, bounds and integrality. */
  solution(plugin: Plugin, point: Float64Array): Float64Array | undefined {
    return this.call(plugin, "heuristic", point, (returned) => {
      const wanted = "an object that maps variables' names to values, or nothing";
      const given =
        returned instanceof Map ? returned : Object.entries(readObject(returned, wanted, { field: "answer" }));
      const values = new Float64Array(this.model.columnCount);
      for (const [name, value] of given) {
        const column = findNamed(name, this.columnOf, "variable", "answer");
        values[column] = readNumber(value, FINITE, { field: `answer.${name}` });
      }
      const fault = solutionFault(this.model, values);
      if (fault === undefined) return values;
      throw new InputError(`its answer fails the check: ${fault}. Where it finds no answer, it must return nothing`);
    });
  }

  /** An integer column. */
  column(plugin: Plugin, point: Float64Array): number | undefined {
    return this.call(plugin, "branch", point, (name) => {
      if (typeof name !== "string") throw wrong(name, "a variable's name, or nothing", { field: "result" });
      const column = findNamed(name, this.columnOf, "variable", "result");
      if (this.model.integer[column]) return column;
      throw new InputError(`"${name}" is continuous, and only an integer variable can be branched on`);
    });
  }

  private call<T>(plugin: Plugin, method: Method, point: Float64Array, read: (returned: unknown) => T): T | undefined {
    try {
      const returned: unknown = plugin[method]?.(byName(this.model.columnNames, point));
      if (isObject(returned) && typeof returned.then === "function") {
        // The error below tells of the fault, so a rejection must not end the process as well.
        returned.then(undefined, () => {});
        throw new InputError("returned a promise, but the search cannot wait. Remove async");
      }
      return returned === undefined || returned === null ? undefined : read(returned);
    } catch (cause) {
      const reason = cause instanceof InputError ? cause.message : `threw ${cause}`;
      throw Object.assign(pluginError(plugin, method, reason), { cause });
    }
  }

  private readRow(given: unknown, field: string): LinearModel {
    const { terms, ...limits } = readFields(given, ["terms", "lower", "upper", "equals"], { field });
    const row = new RowList();
    for (const [column, value] of readTerms(terms, this.columnOf, `${field}.terms`)) row.push(column, value);
    const { lower, upper } = readLimits(limits, field);
    if (lower > upper || lower === Infinity || upper === -Infinity) {
      throw new InputError(`no sum lies between its limits, ${lower} and ${upper}`, { field });
    }
    row.close(lower, upper);
    return { ...this.model, ...row.build() };
  }
}

export function pluginError({ name }: Plugin, method: Method, reason: string): InputError {
  return new InputError(`plug-in "${name}", in ${method}: ${reason}`);
}
