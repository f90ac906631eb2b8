/** The dense simplex's trace events, in the model's own names and units. It exists only while pivots are traced. */
import { finiteOrNull, type TableauEntry, type Tracer } from "../../base/trace.js";
import { columnName, type LinearModel } from "../model.js";
import type { LpStatus } from "../relaxation.js";
import { NOT_BASIC } from "./basis.js";
import { NOT_TIGHT } from "./pool.js";
import type { Vertex } from "./vertex.js";

/** A tracer hears the dense simplex's pivots by bringing the class, so that a bundle with no tracer goes without it. */
export interface PivotListener extends Tracer {
  readonly pivotTracer: typeof PivotTracer;
}

export class PivotTracer {
  /** Whether some column rested at an artificial bound when the present pivot began. */
  private artificial = false;

  constructor(
    private readonly tracer: Tracer,
    private readonly model: LinearModel,
    private readonly vertex: Vertex,
  ) {}

  /** A column goes by its number, a row by ~ its slot. */
  private name(variable: number): string {
    if (variable >= 0) return columnName(this.model, variable);
    return this.vertex.pool.rows[~variable].name || `row ${~variable + 1}`;
  }

  /** The factor by which the simplex has scaled a variable. */
  private scale(variable: number): number {
    return variable < 0 ? this.vertex.pool.rows[~variable].scale : 1;
  }

  private entry(variable: number): TableauEntry {
    const { arena, pool, values, columns } = this.vertex;
    const bound = (vector: number) => arena.f64[vector + columns.positionOf[variable]];
    const row = variable < 0;
    const scale = this.scale(variable);
    return {
      name: this.name(variable),
      row,
      value: row ? arena.f64[pool.activity + ~variable] / scale : values[variable],
      lower: finiteOrNull(row ? pool.rows[~variable].lower / scale : bound(columns.low)),
      upper: finiteOrNull(row ? pool.rows[~variable].upper / scale : bound(columns.high)),
    };
  }

  pivot(leaving: number, entering: number, violation: number, ratio: number, objective: number): void {
    const scale = this.scale(leaving);
    this.tracer.emit({
      type: "pivot",
      leaving: this.name(leaving),
      entering: this.name(entering),
      violation: violation / scale,
      ratio: ratio * scale,
      objective,
      ...(this.artificial && { provisional: "bounds" }),
    });
  }

  /** Takes whatever an iteration ended with, and tells of it if that is a proof. */
  proof(leaving: number, violation: number, outcome: LpStatus | undefined): void {
    if (outcome !== "infeasible" && outcome !== "cutoff") return;
    this.tracer.emit({
      type: "proof",
      leaving: this.name(leaving),
      violation: violation / this.scale(leaving),
      outcome,
      ...(this.artificial && { provisional: "bounds" }),
    });
  }

  flip(column: number): void {
    this.vertex.publish();
    this.tracer.emit({ type: "flip", variable: this.name(column), value: this.vertex.values[column] });
  }

  private restsFarOut(): boolean {
    const { arena, basis, columns, hasOpenBounds } = this.vertex;
    const { f64 } = arena;
    for (let at = 0; hasOpenBounds && at < columns.count; at++) {
      const value = f64[columns.value + at];
      const atLimit = value === 0 || value === f64[columns.low + at] || value === f64[columns.high + at];
      if (!atLimit && basis.basicAt[columns.columnAt[at]] === NOT_BASIC) return true;
    }
    return false;
  }

  /**
   * Called before each pivot. Builds the whole tableau, which the method itself never needs. Slack rows appear only if they are
   * violated.
   */
  tableau(objective: number): void {
    this.artificial = this.restsFarOut();
    if (this.tracer.detail !== "tableau") return;
    const { arena, basis, columns, pool } = this.vertex;
    const { f64 } = arena;
    this.vertex.publish();
    const coefficient = (slot: number, column: number) => f64[pool.matrix + column * pool.capacity + slot];
    const tight = Array.from({ length: basis.size }, (_, t) => basis.slotOf(t));
    const basics = Array.from({ length: basis.size }, (_, b) => basis.columnOf(b));
    const free = Array.from(columns.columnAt.subarray(0, columns.count))
      .filter((column) => basis.basicAt[column] === NOT_BASIC)
      .sort((a, b) => a - b);
    const basicRates = basics.map((_, b) => {
      const inverse = tight.map((_, t) => f64[basis.inverse + b * basis.capacity + t]);
      return [
        ...free.map((column) => tight.reduce((sum, slot, t) => sum - inverse[t] * coefficient(slot, column), 0)),
        ...tight.map((slot, t) => inverse[t] * pool.rows[slot].scale),
      ];
    });
    const rowRates = (slot: number) =>
      [...free.map((column) => coefficient(slot, column)), ...tight.map(() => 0)].map(
        (own, k) =>
          basics.reduce((sum, column, b) => sum + coefficient(slot, column) * basicRates[b][k], own) /
          pool.rows[slot].scale,
      );
    const violated = [...pool.rows.keys()].filter((slot) => {
      const value = f64[pool.activity + slot];
      return (
        pool.rows[slot].tightAt === NOT_TIGHT && (value < f64[pool.floor + slot] || value > f64[pool.ceiling + slot])
      );
    });
    this.tracer.emit({
      type: "tableau",
      objective,
      ...(this.artificial && { artificialBound: this.vertex.reach }),
      nonbasic: [
        ...free.map((column) => ({
          ...this.entry(column),
          reducedCost: f64[columns.reducedCost + columns.positionOf[column]],
        })),
        ...tight.map((slot, t) => ({
          ...this.entry(~slot),
          reducedCost: f64[basis.duals + t] * pool.rows[slot].scale,
        })),
      ],
      basic: [
        ...basics.map((column, b) => ({ ...this.entry(column), rates: basicRates[b] })),
        ...violated.map((slot) => ({ ...this.entry(~slot), rates: rowRates(slot) })),
      ],
    });
  }
}
