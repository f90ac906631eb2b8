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
  const bytes = HEADER.slice();
  const section = (id: number, items: Code[]) => {
    bytes.push(id);
    appendSized(bytes, () => append(bytes, list(items)));
  };
  const each = (item: (name: string, index: number) => Code) => names.map(item);
  section(
    SECTION.types,
    each((name) => kernels[name].signature),
  );
  section(SECTION.imports, [[text("arena"), text("memory"), MEMORY, limits]]);
  section(
    SECTION.functions,
    each((_, index) => index),
  );
  section(
    SECTION.exports,
    each((name, index) => [text(name), FUNCTION, index]),
  );
  bytes.push(SECTION.code);
  appendSized(bytes, () => {
    bytes.push(names.length);
    for (const name of names) appendSized(bytes, () => append(bytes, [kernels[name].body]));
  });
  return new Uint8Array(bytes);
}

function list(items: readonly Code[]): readonly Code[] {
  return [unsigned(items.length), items];
}

function text(name: string): Code {
  return list(name.split("").map((letter) => letter.charCodeAt(0)));
}

function append(bytes: number[], code: readonly Code[]): void {
  for (let k = 0; k < code.length; k++) {
    const part = code[k];
    if (typeof part === "number") bytes.push(part);
    else append(bytes, part);
  }
}

/** Puts the size before what `write` appends. It always takes three bytes, so nothing has to move. */
function appendSized(bytes: number[], write: () => void): void {
  const start = bytes.push(0, 0, 0);
  write();
  const size = bytes.length - start;
  bytes[start - 3] = (size & 0x7f) | 0x80;
  bytes[start - 2] = ((size >> 7) & 0x7f) | 0x80;
  bytes[start - 1] = size >> 14;
}
