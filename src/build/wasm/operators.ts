/** JavaScript's arithmetic as WebAssembly instructions. The opcodes are in https://webassembly.github.io/spec/core/binary/. */
import { type Code, END, f64, i32 } from "../../kernels/instructions.js";
import { type Frame, type Kind, read, TYPE_CODE, type Value, write } from "./frame.js";

export const IF = 0x04;
export const ELSE = 0x05;
export const IS_ZERO = 0x45;
const INT_TO_FLOAT = 0xb7;

/** For integers, then for floats. */
const ARITHMETIC: Record<string, [number, number]> = { "+": [0x6a, 0xa0], "-": [0x6b, 0xa1], "*": [0x6c, 0xa2] };
const COMPARISONS: Record<string, [number, number]> = {
  "===": [0x46, 0x61],
  "!==": [0x47, 0x62],
  "<": [0x48, 0x63],
  ">": [0x4a, 0x64],
  "<=": [0x4c, 0x65],
  ">=": [0x4e, 0x66],
};
const BITWISE: Record<string, number> = { "&": 0x71, "|": 0x72, "^": 0x73, "<<": 0x74, ">>": 0x75, ">>>": 0x76 };
const [DIVIDE, ABS, NEGATE, FLOOR, SQRT, MIN, MAX, LEADING_ZEROS] = [0xa3, 0x99, 0x9a, 0x9c, 0x9f, 0xa4, 0xa5, 0x67];

/** By typed array: the log of its entries' size, and the instructions that load and store one. */
export const ARRAYS: Record<string, { kind: Kind; shift: number; load: number; store: number }> = {
  Float64Array: { kind: "float", shift: 3, load: 0x2b, store: 0x39 },
  Int32Array: { kind: "int", shift: 2, load: 0x28, store: 0x36 },
  Int8Array: { kind: "int", shift: 0, load: 0x2c, store: 0x3a },
};

export function constant(value: number | boolean): Value {
  if (typeof value === "boolean") return { code: i32.constant(Number(value)), kind: "boolean" };
  return (value | 0) === value
    ? { code: i32.constant(value), kind: "int" }
    : { code: f64.constant(value), kind: "float" };
}

/** The value's code, converted. A float never turns into an integer unasked. */
export function as(kind: Kind, value: Value): Code {
  if (value.kind === "float" && kind !== "float") throw new Error("needs an integer; declare its source as `int`");
  return kind === "float" && value.kind !== "float" ? [value.code, INT_TO_FLOAT] : value.code;
}

const commonKind = (a: Value, b: Value): Kind =>
  a.kind === b.kind ? a.kind : [a.kind, b.kind].includes("float") ? "float" : "int";

export function choice(condition: Value, then: Value, otherwise: Value): Value {
  const kind = commonKind(then, otherwise);
  return { code: [as("int", condition), IF, TYPE_CODE[kind], as(kind, then), ELSE, as(kind, otherwise), END], kind };
}

/** A product of integers could overflow, so it is a float unless one of them is a `small` constant. */
export function binary(operator: string, a: Value, b: Value, small = false): Value {
  if (operator === "&&") return choice(a, b, constant(false));
  if (operator === "||") return choice(a, constant(true), b);
  if (operator in BITWISE) return { code: [as("int", a), as("int", b), BITWISE[operator]], kind: "int" };
  if (operator === "/") return { code: [as("float", a), as("float", b), DIVIDE], kind: "float" };
  const opcodes = ARITHMETIC[operator] ?? COMPARISONS[operator];
  if (!opcodes) throw new Error(`cannot compile ${operator}`);
  const kind = commonKind(a, b) === "float" || (operator === "*" && !small) ? "float" : "int";
  const code = [as(kind, a), as(kind, b), opcodes[Number(kind === "float")]];
  return { code, kind: operator in COMPARISONS ? "boolean" : kind };
}

export function unary(operator: string, a: Value): Value {
  if (operator === "!") return { code: [as("int", a), IS_ZERO], kind: "boolean" };
  if (operator === "~") return binary("^", a, constant(-1));
  if (operator === "+") return a.kind === "boolean" ? { ...a, kind: "int" } : a;
  return a.kind === "float" ? { code: [a.code, NEGATE], kind: "float" } : binary("-", constant(0), a);
}

/** A function of `Math` or `Number`. */
export function builtIn(name: string, values: Value[], frame: Frame): Value {
  const [a, b] = values;
  const float = (opcode: number): Value => ({
    code: [values.map((value) => as("float", value)), opcode],
    kind: "float",
  });
  /** For a formula that needs its operands more than once. */
  const using = (formula: (...kept: Value[]) => Value): Value => {
    const locals = values.map(({ kind }) => frame.local(kind));
    const { code, kind } = formula(...locals.map(read));
    return { code: [values.map((value, k) => [value.code, write(locals[k])]), code], kind };
  };
  switch (name) {
    case "Math.abs":
      return float(ABS);
    case "Math.sqrt":
      return float(SQRT);
    case "Math.clz32":
      return { code: [as("int", a), LEADING_ZEROS], kind: "int" };
    case "Math.imul":
      return binary("*", { code: as("int", a), kind: "int" }, { code: as("int", b), kind: "int" }, true);
    case "Math.min":
    case "Math.max":
      if (values.length > 2) return builtIn(name, [builtIn(name, [a, b], frame), ...values.slice(2)], frame);
      if (commonKind(a, b) === "float") return float(name === "Math.min" ? MIN : MAX);
      return using((x, y) => choice(binary(name === "Math.min" ? "<" : ">", x, y), x, y));
    case "Number.isFinite":
      return binary("<", float(ABS), constant(Infinity));
    case "Number.isInteger":
      return using((x) => binary("===", binary("-", x, { code: [as("float", x), FLOOR], kind: "float" }), constant(0)));
    default:
      throw new Error(`cannot compile ${name}`);
  }
}
