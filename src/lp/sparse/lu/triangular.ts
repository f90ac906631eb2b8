/**
 * Triangular solves whose cost follows the nonzeros of the solution, not the size of the matrix.
 *
 * Substitution finishes one entry at a time, in order, and subtracts a multiple of that entry's line from the rest.
 * Most entries are 0 and need no visit. A bit for each entry marks those that may not be, and the next one to finish
 * is found 32 entries at a time. When the solution turns out dense, marking stops and every remaining entry is visited.
 *
 * Invariant: an unmarked entry of `work` is 0; between solves all are unmarked.
 */
import type { Heap } from "../../../kernels/heap.js";
import { type Lines, NOISE, type SparseVector, subtractEntries } from "../vector.js";

export class Substitution {
  readonly work: Float64Array;
  readonly marks: Int32Array;

  constructor(
    readonly heap: Heap,
    readonly capacity: number,
  ) {
    this.work = this.heap.array(Float64Array, capacity);
    this.marks = this.heap.array(Int32Array, (capacity >> 5) + 1);
  }

  /** Moves a vector in, its entry i to place `places[i]`, and leaves the vector empty. */
  take(vector: SparseVector, places: Int32Array, markedBelow: number): void {
    const { work, marks } = this;
    const { values, indices, count } = vector;
    for (let k = 0; k < count; k++) {
      const from = indices[k];
      const place = places[from];
      work[place] = values[from];
      values[from] = 0;
      if (place < markedBelow) marks[place >> 5] |= 1 << place;
    }
    vector.count = 0;
  }

  /** Solves in place, from the first entry up. Line i has entries only beyond i; `inverse` is 1 ÷ the diagonal. */
  forward(lines: Lines, inverse: Float64Array, size: number): void {
    const { work, marks } = this;
    const { start, index, value } = lines;
    let budget = size >> 1;
    for (let word = 0; word << 5 < size; word++) {
      let bits = marks[word];
      if (bits === 0) continue;
      let kept = 0;
      do {
        const bit = bits & -bits;
        const place = (word << 5) + 31 - Math.clz32(bit);
        if (budget < 0) {
          marks[word] = kept;
          this.forwardDense(lines, inverse, place, size);
          return;
        }
        marks[word] = bits ^ bit;
        const entry = work[place] * inverse[place];
        if (Math.abs(entry) > NOISE) {
          work[place] = entry;
          kept |= bit;
          const end = start[place + 1];
          budget -= end - start[place];
          for (let k = start[place]; k < end; k++) {
            const other = index[k];
            work[other] -= entry * value[k];
            marks[other >> 5] |= 1 << other;
          }
        } else work[place] = 0;
        bits = marks[word];
      } while (bits !== 0);
      marks[word] = kept;
    }
  }

  private forwardDense(lines: Lines, inverse: Float64Array, from: number, size: number): void {
    const { work, marks } = this;
    const { start, index, value } = lines;
    for (let place = from; place < size; place++) {
      if (work[place] === 0) continue;
      const entry = work[place] * inverse[place];
      if (Math.abs(entry) > NOISE) {
        work[place] = entry;
        marks[place >> 5] |= 1 << place;
        subtractEntries(work, index, value, start[place], start[place + 1], entry);
      } else work[place] = 0;
    }
  }

  /** Solves from the last entry down, and moves the solution's entry i out to place `places[i]` of an empty vector. */
  backward(lines: Lines, inverse: Float64Array, size: number, places: Int32Array, into: SparseVector): void {
    const { work, marks } = this;
    const { start, index, value } = lines;
    const { values, indices } = into;
    let budget = size >> 1;
    let count = 0;
    for (let word = (size - 1) >> 5; word >= 0; word--) {
      for (let bits = marks[word]; bits !== 0; bits = marks[word]) {
        const place = (word << 5) + 31 - Math.clz32(bits);
        if (budget < 0) {
          into.count = count;
          this.backwardDense(lines, inverse, place, places, into);
          return;
        }
        marks[word] = bits ^ (1 << place);
        const entry = work[place] * inverse[place];
        work[place] = 0;
        if (!(Math.abs(entry) > NOISE)) continue;
        values[places[place]] = entry;
        indices[count++] = places[place];
        const end = start[place + 1];
        budget -= end - start[place];
        for (let k = start[place]; k < end; k++) {
          const other = index[k];
          work[other] -= entry * value[k];
          marks[other >> 5] |= 1 << other;
        }
      }
    }
    into.count = count;
  }

  private backwardDense(lines: Lines, inverse: Float64Array, from: number, places: Int32Array, into: SparseVector) {
    const { work, marks } = this;
    const { start, index, value } = lines;
    const { values, indices } = into;
    let { count } = into;
    for (let word = from >> 5; word >= 0; word--) marks[word] = 0;
    for (let place = from; place >= 0; place--) {
      if (work[place] === 0) continue;
      const entry = work[place] * inverse[place];
      work[place] = 0;
      if (!(Math.abs(entry) > NOISE)) continue;
      values[places[place]] = entry;
      indices[count++] = places[place];
      subtractEntries(work, index, value, start[place], start[place + 1], entry);
    }
    into.count = count;
  }

  /** Copies the nonzeros but the one at `skipped`, each times `multiple`, to be line `line` of `into`, which has room. */
  copyTo(into: Lines, line: number, size: number, skipped: number, multiple: number): void {
    const { work, marks } = this;
    let next = into.start[line];
    const { index, value } = into;
    for (let word = 0; word << 5 < size; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        const place = (word << 5) + 31 - Math.clz32(bits & -bits);
        if (work[place] === 0 || place === skipped) continue;
        index[next] = place;
        value[next++] = work[place] * multiple;
      }
    }
    into.start[line + 1] = next;
  }
}
