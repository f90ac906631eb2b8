/** Rows or columns in a doubly linked list for each length, so that the shortest are at hand and any can move at once. */
import { type Heap, NO_INTS } from "../../../kernels/heap.js";

export const NONE = -1;

export class LengthLists {
  first = NO_INTS;
  next = NO_INTS;
  /** For the head of a list, −1 − its length. */
  private previous = NO_INTS;

  constructor(readonly heap: Heap) {}

  reset(size: number): void {
    this.first = this.heap.grown(this.first, size + 1).fill(NONE, 0, size + 1);
    this.next = this.heap.grown(this.next, size);
    this.previous = this.heap.grown(this.previous, size);
  }

  add(item: number, length: number): void {
    const head = this.first[length];
    this.next[item] = head;
    this.previous[item] = -1 - length;
    if (head !== NONE) this.previous[head] = item;
    this.first[length] = item;
  }

  remove(item: number): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (before < 0) this.first[-1 - before] = after;
    else this.next[before] = after;
    if (after !== NONE) this.previous[after] = before;
  }
}
