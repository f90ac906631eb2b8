/**
 * Colour refinement, the test by which two columns are told apart.
 *
 * A model is a graph: a vertex for each column and each row, and an edge for each coefficient. A vertex's first colour
 * stands for its own numbers. A round gives it a new one that also stands for the colours of its neighbours, and the rounds
 * go on while they tell more vertices apart. Colours are hashes, so two colourings made in the same way can be compared.
 *
 * Invariant: a symmetry that respects the colours before a round respects them after it. The converse can fail.
 */
import type { LinearModel } from "../../lp/model.js";

const bits = new Float64Array(1);
const halves = new Int32Array(bits.buffer);

/** MurmurHash3's finaliser, on two words. */
function mix(first: number, second: number): number {
  let hash = Math.imul(first, 0x9e3779b1) ^ second;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function mixNumber(hash: number, value: number): number {
  // Adding 0 turns −0 into 0.
  bits[0] = value + 0;
  return mix(mix(hash, halves[0]), halves[1]);
}

/** Colourings are indexed by vertex: the columns, then the rows. */
export class Colourer {
  /** Edges and vertices read so far. */
  work = 0;
  private readonly edgeColour: Int32Array;
  private readonly sums: Int32Array;
  /** An open hash table, for counting colours. */
  private readonly table: Int32Array;

  constructor(private readonly model: LinearModel) {
    const { rowValue } = model;
    this.edgeColour = new Int32Array(model.rowStart[model.rowCount]);
    for (let k = 0; k < this.edgeColour.length; k++) this.edgeColour[k] = mixNumber(0, rowValue[k]);
    this.sums = new Int32Array(model.columnCount + model.rowCount);
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.sums.length + 1)));
  }

  /** The refined colouring of the model as it stands. */
  first(): Int32Array {
    const { columnCount, rowCount, cost, lower, upper, integer, rowLower, rowUpper } = this.model;
    const colours = new Int32Array(columnCount + rowCount);
    for (let j = 0; j < columnCount; j++)
      colours[j] = mixNumber(mixNumber(mixNumber(integer[j], cost[j]), lower[j]), upper[j]);
    for (let row = 0; row < rowCount; row++)
      colours[columnCount + row] = mixNumber(mixNumber(2, rowLower[row]), rowUpper[row]);
    return this.refine(colours);
  }

  /** A refined copy in which one vertex has been given a colour of its own. */
  singleOut(colours: Int32Array, vertex: number): Int32Array {
    const copy = colours.slice();
    copy[vertex] = mix(copy[vertex], 1);
    return this.refine(copy);
  }

  private refine(colours: Int32Array): Int32Array {
    for (let before = -1, count = this.count(colours); count > before && count < colours.length; ) {
      this.round(colours);
      before = count;
      count = this.count(colours);
    }
    return colours;
  }

  private round(colours: Int32Array): void {
    const { columnCount, rowCount, rowStart, rowColumn } = this.model;
    const { edgeColour, sums } = this;
    sums.fill(0);
    for (let row = 0; row < rowCount; row++) {
      let sum = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        sum = (sum + mix(colours[rowColumn[k]], edgeColour[k])) | 0;
      const colour = mix(colours[columnCount + row], sum);
      colours[columnCount + row] = colour;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sums[rowColumn[k]] += mix(colour, edgeColour[k]);
    }
    for (let column = 0; column < columnCount; column++) colours[column] = mix(colours[column], sums[column]);
    this.work += edgeColour.length + colours.length;
  }

  private count(colours: Int32Array): number {
    const table = this.table.fill(0);
    const mask = table.length - 1;
    let count = 0;
    for (let vertex = 0; vertex < colours.length; vertex++) {
      const key = colours[vertex] || 1;
      let slot = key & mask;
      while (table[slot] !== 0 && table[slot] !== key) slot = (slot + 1) & mask;
      if (table[slot] === 0) count++;
      table[slot] = key;
    }
    return count;
  }
}
