/** The dense simplex's trace events, in the model's own names and units. It exists only while pivots are traced. */
import type { Tracer } from "../../base/trace.js";
import { columnName, type LinearModel } from "../model.js";
import { NOT_BASIC } from "./basis.js";
import { NOT_TIGHT } from "./pool.js";
import type { Vertex } from "./vertex.js";

export class PivotTracer {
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

  pivot(leaving: number, entering: number, violation: number, ratio: number, objective: number): void {
    const scale = leaving < 0 ? this.vertex.pool.rows[~leaving].scale : 1;
    this.tracer.emit({
      type: "pivot",
      leaving: this.name(leaving),
      entering: this.name(entering),
      violation: violation / scale,
      ratio: ratio * scale,
      objective,
    });
  }

  flip(column: number): void {
    this.tracer.emit({ type: "flip", variable: this.name(column), value: this.vertex.values[column] });
  }

  /** Builds the whole tableau, which the method itself never needs. Slack rows appear only if they are violated. */
  tableau(objective: number): void {
    if (this.tracer.detail !== "tableau") return;
    const { arena, basis, columns, pool, values } = this.vertex;
    const { f64 } = arena;
    const coefficient = (slot: number, column: number) => f64[pool.matrix + column * pool.capacity + slot];
    const activity = (slot: number) => f64[pool.activity + slot] / pool.rows[slot].scale;
    const tight = Array.from(basis.tightSlot.subarray(0, basis.size));
    const basics = Array.from(basis.basicColumn.subarray(0, basis.size));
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
      nonbasic: [
        ...free.map((column) => ({
          name: this.name(column),
          value: values[column],
          reducedCost: f64[columns.reducedCost + columns.positionOf[column]],
        })),
        ...tight.map((slot, t) => ({
          name: this.name(~slot),
          value: activity(slot),
          reducedCost: f64[basis.duals + t] * pool.rows[slot].scale,
        })),
      ],
      basic: [
        ...basics.map((column, b) => ({ name: this.name(column), value: values[column], rates: basicRates[b] })),
        ...violated.map((slot) => ({ name: this.name(~slot), value: activity(slot), rates: rowRates(slot) })),
      ],
    });
  }
}
