/**
 * The two forms in which a basis is kept. A `Vertex` suits any model with the same columns and rows.
 *
 * A basis packed for a queued node has two bits for each of the model's own variables, then four bytes for each added
 * row that is tight, holding the row's id and its side. Rows come and go in the meantime, so they are matched by id.
 */
import { zeros } from "../../../kernels/heap.js";
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from "./basis.js";

/** A point, and a flag for each column and then each row that says whether it is basic. */
export interface Vertex {
  readonly values: Float64Array;
  readonly basic: Uint8Array;
}

type AddedRows = readonly { readonly id: number }[];

const CODE_BASIC = 0;
const CODE_LOWER = 1;
const CODE_UPPER = 2;

export function packBasis({ state, program }: Basis, added: AddedRows): Uint8Array {
  const own = program.variableCount - added.length;
  let tight = 0;
  for (let k = 0; k < added.length; k++) if (state[own + k] !== BASIC) tight++;
  let place = (own + 3) >> 2;
  const bytes = new Uint8Array(place + 4 * tight);
  for (let variable = 0; variable < own; variable++) {
    const code = state[variable] === BASIC ? CODE_BASIC : state[variable] === AT_UPPER ? CODE_UPPER : CODE_LOWER;
    bytes[variable >> 2] |= code << (2 * (variable & 3));
  }
  for (let k = 0; k < added.length; k++) {
    if (state[own + k] === BASIC) continue;
    const word = 2 * added[k].id + (state[own + k] === AT_UPPER ? 1 : 0);
    for (let shift = 0; shift < 32; shift += 8) bytes[place++] = word >>> shift;
  }
  return bytes;
}

/** If a tight row has gone, one variable too many is basic, and the next factorisation drops it. */
export function unpackBasis(bytes: Uint8Array, basis: Basis, added: AddedRows): void {
  const { state, program } = basis;
  const own = program.variableCount - added.length;
  for (let variable = 0; variable < own; variable++) {
    const code = (bytes[variable >> 2] >> (2 * (variable & 3))) & 3;
    state[variable] = code === CODE_BASIC ? BASIC : code === CODE_UPPER ? AT_UPPER : AT_LOWER;
  }
  state.fill(BASIC, own, own + added.length);
  for (let place = (own + 3) >> 2, k = 0; place < bytes.length; place += 4) {
    const word = bytes[place] | (bytes[place + 1] << 8) | (bytes[place + 2] << 16) | (bytes[place + 3] << 24);
    while (k < added.length && added[k].id < word >>> 1) k++;
    if (k < added.length && added[k].id === word >>> 1) state[own + k] = word & 1 ? AT_UPPER : AT_LOWER;
  }
  basis.listBasic();
}

export function readVertex(basis: Basis): Vertex {
  const { columnCount, variableCount, unit } = basis.program;
  const values = zeros(columnCount);
  const basic = new Uint8Array(variableCount);
  for (let column = 0; column < columnCount; column++) values[column] = basis.value[column] * unit[column];
  for (let position = 0; position < basis.basicCount; position++) {
    const variable = basis.basic[position];
    basic[variable] = 1;
    if (variable < columnCount) values[variable] = basis.basicValue[position] * unit[variable];
  }
  return { values, basic };
}

/** Each nonbasic variable goes to the bound nearest to its value. */
export function startAt({ values, basic }: Vertex, basis: Basis): void {
  const { columnCount, variableCount, unit, lower, upper, rows } = basis.program;
  const scaled = values.map((value, column) => value / unit[column]);
  for (let variable = 0; variable < variableCount; variable++) {
    const value = variable < columnCount ? scaled[variable] : -rows.dot(variable - columnCount, scaled);
    const side = upper[variable] - value < value - lower[variable] ? AT_UPPER : AT_LOWER;
    basis.state[variable] = basic[variable] ? BASIC : side;
  }
  basis.listBasic();
}
