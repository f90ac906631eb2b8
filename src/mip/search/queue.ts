/** The open nodes that wait outside the present dive, in a binary heap. The least bound is on top: best-bound search. */

/** A part of the search that is still open. Plain data, so that another thread can take it. */
export interface Subtree {
  /** No solution in it is better. */
  readonly bound: number;
  /** The branchings that lead to it from the root: column, lower, upper, and so on. */
  readonly path: Float64Array;
  /** How far the last branching moved its column, negative if down; 0 if nothing is to be learnt from it. */
  readonly move: number;
  /** The parent's number in the trace. */
  readonly parent: number;
  readonly basis?: Uint8Array | undefined;
}

/** The numbers that one branching takes in a path. */
export const PATH_STEP = 3;

/** What a subtree takes besides its arrays' contents. */
const OVERHEAD_BYTES = 500;

function bytesOf(subtree: Subtree): number {
  return OVERHEAD_BYTES + subtree.path.byteLength + (subtree.basis?.byteLength ?? 0);
}

/** Among equal bounds the deeper goes first, as it is nearer to a solution. */
function before(a: Subtree, b: Subtree): boolean {
  return a.bound < b.bound || (a.bound === b.bound && a.path.length > b.path.length);
}

export class SubtreeQueue {
  bytes = 0;
  private readonly heap: Subtree[] = [];

  get size(): number {
    return this.heap.length;
  }

  get bound(): number {
    return this.heap.length > 0 ? this.heap[0].bound : Infinity;
  }

  push(subtree: Subtree): void {
    const { heap } = this;
    this.bytes += bytesOf(subtree);
    let at = heap.length;
    while (at > 0 && before(subtree, heap[(at - 1) >> 1])) {
      heap[at] = heap[(at - 1) >> 1];
      at = (at - 1) >> 1;
    }
    heap[at] = subtree;
  }

  pop(): Subtree | undefined {
    const { heap } = this;
    const top = heap[0];
    const last = heap.pop();
    if (last === undefined) return undefined;
    this.bytes -= bytesOf(top);
    if (heap.length === 0) return top;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (!before(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return top;
  }
}
