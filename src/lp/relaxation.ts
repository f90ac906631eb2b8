/**
 * The linear relaxation as the search sees it. Two simplex methods stand behind it: `dense/` for
 * few tight rows over many columns, and `sparse/` for everything else.
 *
 * Everything here is in the model's own units, whatever scaling a method uses inside.
 * Signs: reducedCost = cost − Σ rowDual × row, so a row at its lower limit has a dual ≥ 0.
 */
import type { Row } from "./model.js";

export type LpStatus =
  | "optimal"
  | "infeasible"
  /** There is a ray along which the objective falls without end. Whether any point is feasible is left open. */
  | "unbounded"
  /** The optimum is proved to be at least the cutoff. `objective` holds the proof's value. */
  | "cutoff"
  /** The pivots allowed are spent. Another `solve` carries on. */
  | "paused"
  /** Numerical trouble that the method could not repair. Nothing is proved. */
  | "failed";

/** How long an added row lives. */
export type RowLife =
  | "permanent"
  /** The relaxation may drop it once it is slack. */
  | "removable"
  /** As removable, but valid only under the present bounds: the `pop` of the innermost open checkpoint drops it. */
  | "local";

export interface Relaxation {
  readonly kind: "dense" | "sparse";
  readonly columnCount: number;
  /** The present bounds. The arrays are never replaced; change them through `setBounds` only. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The optimal point, by column. The array is never replaced. */
  readonly values: Float64Array;
  /**
   * Includes the model's offset. After `optimal` and `cutoff`, a bound on the optimum that allows for rounding, so it may
   * lie below the point's own value. After `paused`, an estimate.
   */
  readonly objective: number;
  /** Pivots since construction. */
  readonly pivots: number;
  /** The first `liveCount` entries include every column that is not fixed. A loop over them skips the rest. */
  readonly liveColumns: Int32Array;
  readonly liveCount: number;

  /** Re-solves from the present basis. */
  solve(cutoff: number, pivotLimit: number): LpStatus;
  /** While a checkpoint is open, bounds stay within those at its `push`. Leaves `values` and the duals as they were. */
  setBounds(column: number, lower: number, upper: number): void;
  /** Of a live column after `optimal`; 0 if it is basic. */
  reducedCost(column: number): number;
  /** Short cuts past `liveColumns`, after `optimal`. Each fills `into` and returns the count. This lists the basic columns. */
  listBasic?(into: Int32Array): number;
  /** The live columns whose |reduced cost| × range reaches `room`. */
  listCostly?(room: number, into: Int32Array): number;

  /** Opens a checkpoint: remembers the basis. Checkpoints nest. */
  push(): void;
  /**
   * Returns to the innermost checkpoint's basis and closes it. The caller has put the bounds back.
   * `values`, `objective` and the duals are stale until the next `solve`.
   */
  pop(): void;
  /** A compact copy of the basis, to start a queued node from. Undefined if a cold start is as good. */
  saveBasis(): Uint8Array | undefined;
  /** Starts the next solve from a saved basis, as far as it still fits the rows. No checkpoint may be open. */
  loadBasis(basis: Uint8Array): void;

  /** Rows are numbered 0 to rowCount − 1, the model's own first. Numbers of added rows change when rows come and go. */
  readonly rowCount: number;
  /** How many rows are tight in the basis, if the work of a pivot goes by that. */
  readonly tightCount?: number;
  /** Copies the row. The next `solve` takes it into account. */
  addRow(row: Row, life: RowLife): void;
  /** Drops the removable rows that have been slack for at least `age` solves in a row. No checkpoint may be open. */
  dropSlackRows(age: number): void;
  readRow(index: number, into: Row): void;
  /** After `optimal`. */
  rowActivity(index: number): number;
  /** After `optimal` and `cutoff`, the row's dual; after `infeasible`, its weight in the combination of rows that no point can meet. */
  rowDual(index: number): number;
  /**
   * After `optimal`: the combination of rows in which a basic column has coefficient 1 and every other basic column 0.
   * Fills `rows` and `weights`, which need room for `rowCount`, and returns their length, or −1 if the column is not basic.
   */
  tableauWeights(column: number, rows: Int32Array, weights: Float64Array): number;

  /** Gives back scratch memory. The relaxation must not be used again. */
  release(): void;
}
