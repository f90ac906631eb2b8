/** Array notation for kernels: `double(vector, k)` is what a plain twin writes as `f64[vector + k]`. */
import {
  type Expression,
  f64,
  type Integer,
  i32,
  loopUntil,
  type Statement,
  set,
  type Variable,
  type Vector,
  v128,
} from "./instructions.js";

const address = (start: Integer, index: Integer, shift: number) => i32.shiftLeft(i32.add(start, index), shift);

export const double = (start: Integer, index: Integer) => f64.load(address(start, index, 3));
export const integer = (start: Integer, index: Integer) => i32.load(address(start, index, 2));
/** Two doubles. */
export const pair = (start: Integer, index: Integer, offset = 0) => v128.load(address(start, index, 3), 8 * offset);

export const putDouble = (start: Integer, index: Integer, value: Expression<"f64">) =>
  f64.store(address(start, index, 3), value);
export const putInteger = (start: Integer, index: Integer, value: Integer) =>
  i32.store(address(start, index, 2), value);
export const putPair = (start: Integer, index: Integer, value: Vector) => v128.store(address(start, index, 3), value);

/** `for (k = 0; k < count; k += step) body`. */
export function forRange(k: Variable<"i32">, count: Integer, step: number, ...body: Statement[]): Statement {
  return [set(k, 0), loopUntil(k, count, step, body)];
}
