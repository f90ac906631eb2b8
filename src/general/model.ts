/** The builder for general models. It remembers where each solve ended, so that a changed model re-solves warm. */
import { InputError } from "../base/errors.js";
import { finish, finishAsync, type Steps } from "../base/steps.js";
import { readChoice, readFields, readId, readNumber, readText } from "../base/values.js";
import { type NamedModel, RowList } from "../lp/model.js";
import type { Vertex } from "../lp/sparse/basis/saved.js";
import type { ModelOptions, ModelResult } from "./result.js";
import { solveModelSteps } from "./solve.js";
import {
  FINITE,
  findNamed,
  LIMIT,
  type RowLimits,
  readLimits,
  readTerms,
  type Terms,
  validateModel,
} from "./validate.js";

export interface VariableOptions {
  /** Default `continuous`. `binary` is `integer` with the bounds 0 and 1. */
  readonly type?: "continuous" | "integer" | "binary";
  /** Default 0. `-Infinity` is no bound. */
  readonly lower?: number;
  /** Default `Infinity`. */
  readonly upper?: number;
  /** The coefficient in the objective. Default 0. */
  readonly cost?: number;
}

interface Variable {
  lower: number;
  upper: number;
  cost: number;
  integer: boolean;
  /** Its number in the last model built. */
  column: number;
  /** Where the last solve left it. */
  value: number;
  basic: boolean;
}

interface Constraint {
  readonly terms: Map<Variable, number>;
  lower: number;
  upper: number;
  basic: boolean;
}

const TYPES = ["continuous", "integer", "binary"] as const;

/** A linear model, with or without integer variables. A call that throws `InputError` leaves it as it was. */
export class Model {
  readonly name: string;
  private readonly variables = new Map<string, Variable>();
  private readonly rows = new Map<string, Constraint>();
  private maximizing = false;
  private constant = 0;
  /** What the last solve left behind. */
  private known: "nothing" | "solution" | "basis" = "nothing";

  constructor(name = "model") {
    this.name = readText(name, { field: "name" });
  }

  /** An editable copy of a model, such as `readMps` and `readLp` return. */
  static from(source: NamedModel): Model {
    validateModel(source);
    const model = new Model(source.name);
    const variables = source.columnNames.map((name, column) => {
      const variable = newVariable();
      variable.lower = source.lower[column];
      variable.upper = source.upper[column];
      variable.cost = source.cost[column];
      variable.integer = source.integer[column] === 1;
      model.variables.set(name, variable);
      return variable;
    });
    const { rowStart, rowColumn, rowValue } = source;
    source.rowNames.forEach((name, row) => {
      const terms = new Map<Variable, number>();
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) terms.set(variables[rowColumn[k]], rowValue[k]);
      model.rows.set(name, { terms, lower: source.rowLower[row], upper: source.rowUpper[row], basic: true });
    });
    model.maximizing = source.maximize;
    model.constant = source.offset;
    return model;
  }

  get variableNames(): string[] {
    return [...this.variables.keys()];
  }

  get rowNames(): string[] {
    return [...this.rows.keys()];
  }

  addVariable(name: string, options: VariableOptions = {}): this {
    checkNewName(name, this.variables, "variable");
    this.variables.set(name, changed(newVariable(), options, name));
    return this;
  }

  /** Changes the options that are given, and keeps the others. */
  changeVariable(name: string, options: VariableOptions): this {
    const variable = findNamed(name, this.variables, "variable");
    Object.assign(variable, changed(variable, options, name));
    return this;
  }

  /** Removes it from the objective and from every row too. */
  removeVariable(name: string): this {
    const variable = findNamed(name, this.variables, "variable");
    for (const { terms } of this.rows.values()) terms.delete(variable);
    this.variables.delete(name);
    return this;
  }

  /** Requires the sum of the terms to lie within the limits. */
  addRow(name: string, terms: Terms, limits: RowLimits): this {
    checkNewName(name, this.rows, "row");
    this.rows.set(name, { terms: readTerms(terms, this.variables, name), ...readLimits(limits, name), basic: true });
    return this;
  }

  /** Replaces both of a row's limits: one that is not given is removed. */
  setLimits(row: string, limits: RowLimits): this {
    Object.assign(findNamed(row, this.rows, "row"), readLimits(limits, row));
    return this;
  }

  setCoefficient(row: string, variable: string, coefficient: number): this {
    const { terms } = findNamed(row, this.rows, "row");
    const key = findNamed(variable, this.variables, "variable");
    terms.set(key, readNumber(coefficient, FINITE, { field: `${row}.${variable}` }));
    return this;
  }

  removeRow(name: string): this {
    findNamed(name, this.rows, "row");
    this.rows.delete(name);
    return this;
  }

  /** Makes the least objective the best, as it is at first. Terms, if given, replace every cost and the constant. */
  minimize(terms?: Terms, constant?: number): this {
    return this.aim(false, terms, constant);
  }

  /** Makes the greatest objective the best. Terms, if given, replace every cost and the constant. */
  maximize(terms?: Terms, constant?: number): this {
    return this.aim(true, terms, constant);
  }

  solve(options?: ModelOptions): ModelResult {
    return finish(this.steps(options));
  }

  /** As `solve`, but lets the event loop turn every few milliseconds. It solves the model as it is at the call. */
  solveAsync(options?: ModelOptions): Promise<ModelResult> {
    return finishAsync(this.steps(options));
  }

  /** The model as plain data, which can be sent to a worker. Later changes do not reach it. */
  toNamedModel(): NamedModel {
    const variables = [...this.variables.values()];
    for (const [column, variable] of variables.entries()) variable.column = column;
    const rows = new RowList();
    for (const [name, { terms, lower, upper }] of this.rows) {
      for (const [variable, coefficient] of terms) rows.push(variable.column, coefficient);
      rows.close(lower, upper, name);
    }
    return {
      name: this.name,
      maximize: this.maximizing,
      offset: this.constant,
      columnCount: variables.length,
      columnNames: this.variableNames,
      cost: Float64Array.from(variables, ({ cost }) => cost),
      lower: Float64Array.from(variables, ({ lower }) => lower),
      upper: Float64Array.from(variables, ({ upper }) => upper),
      integer: Uint8Array.from(variables, ({ integer }) => Number(integer)),
      ...rows.build(),
    };
  }

  private steps(options?: ModelOptions): Steps<ModelResult> {
    const variables = [...this.variables.values()];
    const members = [...variables, ...this.rows.values()];
    const earlier = {
      values: this.known === "nothing" ? undefined : Float64Array.from(variables, ({ value }) => value),
      basic: this.known === "basis" ? Uint8Array.from(members, ({ basic }) => Number(basic)) : undefined,
    };
    const remember = ({ values, basic }: Partial<Vertex>) => {
      if (values) for (const [column, variable] of variables.entries()) variable.value = values[column];
      if (basic) for (const [k, member] of members.entries()) member.basic = basic[k] === 1;
      this.known = basic ? "basis" : "solution";
    };
    return solveModelSteps(this.toNamedModel(), options, { earlier, remember });
  }

  private aim(maximizing: boolean, terms: Terms | undefined, constant: number | undefined): this {
    const costs = terms === undefined ? undefined : readTerms(terms, this.variables, "objective");
    if (constant !== undefined) this.constant = readNumber(constant, FINITE, { field: "constant" });
    else if (costs) this.constant = 0;
    if (costs) for (const variable of this.variables.values()) variable.cost = costs.get(variable) ?? 0;
    this.maximizing = maximizing;
    return this;
  }
}

function newVariable(): Variable {
  return { lower: 0, upper: Infinity, cost: 0, integer: false, column: 0, value: Number.NaN, basic: false };
}

function changed(variable: Variable, options: unknown, name: string): Variable {
  const given = readFields(options, ["type", "lower", "upper", "cost"], { field: name });
  const at = (field: string) => ({ field: `${name}.${field}` });
  const next = { ...variable };
  if (given.type !== undefined) next.integer = readChoice(given.type, TYPES, at("type")) !== "continuous";
  if (given.type === "binary") [next.lower, next.upper] = [0, 1];
  const range =
    given.type === "binary" ? { least: 0, most: 1, whole: true, wanted: "0 or 1 for a binary variable" } : LIMIT;
  if (given.lower !== undefined) next.lower = readNumber(given.lower, range, at("lower"));
  if (given.upper !== undefined) next.upper = readNumber(given.upper, range, at("upper"));
  if (given.cost !== undefined) next.cost = readNumber(given.cost, FINITE, at("cost"));
  return next;
}

function checkNewName(name: string, taken: ReadonlyMap<string, unknown>, kind: string): void {
  if (!taken.has(readId(name, { field: "name" }))) return;
  throw new InputError(`a ${kind} is already named "${name}"; give each a name of its own`, { field: "name" });
}
