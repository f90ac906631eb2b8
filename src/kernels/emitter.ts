/**
 * Turns kernels written with instructions.ts into a WebAssembly module that imports one memory and exports each kernel.
 * Reference: https://webassembly.github.io/spec/core/binary/modules.html.
 */
import { type Code, END, type Statement, unsigned, type ValueType, type Variable } from "./instructions.js";

export const PAGE_BYTES = 65536;
/** One page short of 4 GB, so that the address just past any vector fits 32 bits. */
export const MAX_PAGES = 65535;

const TYPE_CODE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION = 0;
const MEMORY = 2;
const UNBOUNDED = 0;
const SHARED_AND_BOUNDED = 3;
const READ_VARIABLE = 0x20;

export interface Kernel {
  readonly signature: Code;
  readonly body: Code;
}

/** Declares a variable, which starts at zero. A kernel may have 128, parameters included. */
export type Declare = <T extends ValueType>(type: T) => Variable<T>;

/** A function with these parameters, in this order. With a `result`, its body must end in `give`. */
export function kernel<const Parameters extends Record<string, ValueType>>(
  parameters: Parameters,
  write: (variables: { [Name in keyof Parameters]: Variable<Parameters[Name]> }, local: Declare) => Statement[],
  result?: ValueType,
): Kernel {
  const types: number[] = [];
  const declare: Declare = (type) => {
    const index = types.push(TYPE_CODE[type]) - 1;
    return Object.assign([READ_VARIABLE, index], { index });
  };
  const variables: Record<string, Variable<ValueType>> = {};
  for (const name in parameters) variables[name] = declare(parameters[name]);
  const signature = [FUNCTION_TYPE, list(types.slice()), list(result ? [TYPE_CODE[result]] : [])];
  const parameterCount = types.length;
  const statements = write(variables as never, declare);
  return { signature, body: [list(types.slice(parameterCount).map((type) => [1, type])), statements, END] };
}

export function emitModule(kernels: Readonly<Record<string, Kernel>>, shared: boolean): Uint8Array<ArrayBuffer> {
  const names = Object.keys(kernels);
  const limits = shared ? [SHARED_AND_BOUNDED, 0, unsigned(MAX_PAGES)] : [UNBOUNDED, 0];
  const signatures = names.map((name) => kernels[name].signature);
  const exported = names.map((name, index) => [text(name), FUNCTION, index]);
  const bodies = names.map((name) => sized(kernels[name].body));
  const head = flatten([
    HEADER,
    [SECTION.types, sized(list(signatures))],
    [SECTION.imports, sized(list([[text("arena"), text("memory"), MEMORY, limits]]))],
    [SECTION.functions, sized(list(names.map((_, index) => index)))],
    [SECTION.exports, sized(list(exported))],
    [SECTION.code, unsigned(bodies.reduce((size, body) => size + body.length, 1)), bodies.length],
  ]);
  return new Uint8Array(head.concat(...bodies));
}

function list(items: readonly Code[]): readonly Code[] {
  return [unsigned(items.length), items];
}

function text(name: string): Code {
  return list(name.split("").map((letter) => letter.charCodeAt(0)));
}

function flatten(code: Code): number[] {
  return ([code] as unknown[]).flat(Infinity) as number[];
}

/** The bytes, after their count. */
function sized(code: Code): number[] {
  const bytes = flatten(code);
  return flatten(unsigned(bytes.length)).concat(bytes);
}
