/**
 * WebAssembly instructions as typed functions, so that a kernel reads like the loop it stands for.
 *
 * WebAssembly is a stack machine: the code of `a + b` is the code of a, the code of b, then one opcode. An expression
 * is therefore a nested list of bytes, and its TypeScript type records the value that it leaves on the stack.
 * To add an instruction, add a line with its opcode from https://webassembly.github.io/spec/core/binary/.
 */

export type ValueType = "i32" | "i64" | "f32" | "f64" | "v128";

/** Bytes, nested freely. The emitter flattens them once. */
export type Code = number | readonly Code[];

export type Expression<T extends ValueType> = readonly Code[] & { readonly leaves?: T };
export type Statement = readonly Code[] & { readonly leaves?: "nothing" };
/** A parameter or a local. As an expression it reads the variable. */
export type Variable<T extends ValueType> = Expression<T> & { readonly index: number };
/** A plain number stands for a constant. */
export type Integer = Expression<"i32"> | number;
export type Vector = Expression<"v128">;

/** Seven bits a byte, lowest first (LEB128). */
export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function integer(value: Integer): Expression<"i32"> {
  return typeof value === "number" ? [0x41, signed(value)] : value;
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

type Operand<T extends ValueType> = T extends "i32" ? Integer : Expression<T>;
const operand = integer as (value: Code) => Code;

function unary<In extends ValueType, Out extends ValueType = In>(opcode: Code) {
  return (a: Operand<In>): Expression<Out> => [operand(a), opcode];
}

function binary<In extends ValueType, Out extends ValueType = In>(opcode: Code) {
  return (a: Operand<In>, b: Operand<In>): Expression<Out> => [operand(a), operand(b), opcode];
}

/** Addresses and offsets count bytes. The 0 promises no alignment. */
function load<T extends ValueType>(opcode: Code) {
  return (address: Integer, offset = 0): Expression<T> => [integer(address), opcode, 0, unsigned(offset)];
}

function store<T extends ValueType>(opcode: Code) {
  return (address: Integer, value: Operand<T>, offset = 0): Statement => [
    [integer(address), operand(value)],
    [opcode, 0, unsigned(offset)],
  ];
}

function lane<T extends ValueType>(opcode: number) {
  return (vector: Vector, position: number): Expression<T> => [vector, simd(opcode), position];
}

const lanewise = (opcode: number) => binary<"v128">(simd(opcode));

export const i32 = {
  constant: integer,
  load: load<"i32">(0x28),
  store: store<"i32">(0x36),
  loadByte: load<"i32">(0x2d),
  storeByte: store<"i32">(0x3a),
  isZero: unary<"i32">(0x45),
  equal: binary<"i32">(0x46),
  less: binary<"i32">(0x48),
  /** Unsigned, as addresses are. */
  below: binary<"i32">(0x49),
  add: binary<"i32">(0x6a),
  subtract: binary<"i32">(0x6b),
  multiply: binary<"i32">(0x6c),
  and: binary<"i32">(0x71),
  or: binary<"i32">(0x72),
  xor: binary<"i32">(0x73),
  shiftLeft: binary<"i32">(0x74),
  shiftRight: binary<"i32">(0x76),
  trailingZeros: unary<"i32">(0x68),
  lowHalfOf: unary<"i64", "i32">(0xa7),
};

export const i64 = {
  /** From −2³¹ to 2³¹ − 1. */
  constant: (value: number): Expression<"i64"> => [0x42, signed(value)],
  add: binary<"i64">(0x7c),
  multiply: binary<"i64">(0x7e),
  shiftRight: binary<"i64">(0x88),
  fromUnsigned: unary<"i32", "i64">(0xad),
  truncate: unary<"f64", "i64">(0xb0),
};

export const f32 = {
  constant: (value: number): Expression<"f32"> => [0x43, Array.from(new Uint8Array(Float32Array.of(value).buffer))],
  load: load<"f32">(0x2a),
  store: store<"f32">(0x38),
  add: binary<"f32">(0x92),
  min: binary<"f32">(0x96),
};

export const f64 = {
  constant: (value: number): Expression<"f64"> => [0x44, Array.from(new Uint8Array(Float64Array.of(value).buffer))],
  load: load<"f64">(0x2b),
  store: store<"f64">(0x39),
  unequal: binary<"f64", "i32">(0x62),
  less: binary<"f64", "i32">(0x63),
  atMost: binary<"f64", "i32">(0x65),
  abs: unary<"f64">(0x99),
  floor: unary<"f64">(0x9c),
  sqrt: unary<"f64">(0x9f),
  add: binary<"f64">(0xa0),
  subtract: binary<"f64">(0xa1),
  multiply: binary<"f64">(0xa2),
  divide: binary<"f64">(0xa3),
  min: binary<"f64">(0xa4),
  max: binary<"f64">(0xa5),
  fromI32: unary<"i32", "f64">(0xb7),
};

export const v128 = {
  zero: (): Vector => [integer(0), simd(0x11)],
  load: load<"v128">(simd(0x00)),
  store: store<"v128">(simd(0x0b)),
  and: lanewise(0x4e),
  or: lanewise(0x50),
  /** The bits of `a` where `mask` is set, and of `b` elsewhere. */
  select: (a: Vector, b: Vector, mask: Vector): Vector => [a, b, mask, simd(0x52)],
  anyTrue: unary<"v128", "i32">(simd(0x53)),
};

export const i8x16 = {
  splat: unary<"i32", "v128">(simd(0x0f)),
  equal: lanewise(0x23),
  /** Bit k is the top bit of byte k. */
  signs: unary<"v128", "i32">(simd(0x64)),
};

export const i64x2 = {
  of: (first: Expression<"i64">, second: Expression<"i64">): Vector => [first, simd(0x12), second, simd(0x1e), 1],
  shiftLeft: (vector: Vector, bits: Integer): Vector => [vector, integer(bits), simd(0xcb)],
};

/** `min(a, b)` is b < a ? b : a and `max(a, b)` is a < b ? b : a, one machine instruction each. */
export const f32x4 = {
  splat: unary<"f32", "v128">(simd(0x13)),
  loadSplat: load<"v128">(simd(0x09)),
  lane: lane<"f32">(0x1f),
  less: lanewise(0x43),
  add: lanewise(0xe4),
  subtract: lanewise(0xe5),
  multiply: lanewise(0xe6),
  divide: lanewise(0xe7),
  min: lanewise(0xea),
  max: lanewise(0xeb),
};

/** `min` and `max` are as for `f32x4`. */
export const f64x2 = {
  of: (first: Expression<"f64">, second: Expression<"f64">): Vector => [first, simd(0x14), second, simd(0x22), 1],
  splat: unary<"f64", "v128">(simd(0x14)),
  loadSplat: load<"v128">(simd(0x0a)),
  lane: lane<"f64">(0x21),
  equal: lanewise(0x47),
  less: lanewise(0x49),
  abs: unary<"v128">(simd(0xec)),
  sqrt: unary<"v128">(simd(0xef)),
  add: lanewise(0xf0),
  subtract: lanewise(0xf1),
  multiply: lanewise(0xf2),
  divide: lanewise(0xf3),
  min: lanewise(0xf6),
  max: lanewise(0xf7),
};

const BLOCK = 0x02;
const LOOP = 0x03;
const IF = 0x04;
const ELSE = 0x05;
export const END = 0x0b;
const BRANCH_IF = 0x0d;
const RETURN = 0x0f;
const NO_VALUE = 0x40;
const IS_ZERO = 0x45;

export function set<T extends ValueType>(variable: Variable<T>, value: NoInfer<Operand<T>>): Statement {
  return [operand(value), 0x21, variable.index];
}

export function increase(variable: Variable<"i32">, step: Integer): Statement {
  return set(variable, i32.add(variable, step));
}

/** Turns indices of doubles into byte addresses, or counts of doubles into counts of bytes. */
export function toBytes(...variables: Variable<"i32">[]): Statement {
  return variables.map((variable) => set(variable, i32.shiftLeft(variable, 3)));
}

export function when(condition: Expression<"i32">, then: Statement[], otherwise: Statement[] = []): Statement {
  return [condition, IF, NO_VALUE, then, ELSE, otherwise, END];
}

/** `while (condition) body`, with the test at the bottom so that a turn takes one branch. */
export function loopWhile(condition: Expression<"i32">, ...body: Statement[]): Statement {
  return [BLOCK, NO_VALUE, condition, IS_ZERO, BRANCH_IF, 0, LOOP, NO_VALUE, body, condition, BRANCH_IF, 0, END, END];
}

/** `do body while (condition)`. */
export function doWhile(condition: Expression<"i32">, ...body: Statement[]): Statement {
  return [LOOP, NO_VALUE, body, condition, BRANCH_IF, 0, END];
}

/** `for (; at < end; at += step) body`. */
export function loopUntil(at: Variable<"i32">, end: Integer, step: Integer, ...body: Statement[]): Statement {
  return loopWhile(i32.below(at, end), body, increase(at, step));
}

export function give(value: Expression<ValueType>): Statement {
  return [value, RETURN];
}
