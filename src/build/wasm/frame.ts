/**
 * The variables of one compiled function. Each is an integer or a float.
 *
 * Objects never reach WebAssembly. Every call is inlined, so each object has a fixed *path* from the function's
 * parameters, such as `this.basis.lower`. Each number or array address on such a path gets a *slot* of memory, which
 * JavaScript fills before the call, and reads back afterwards if the function wrote to it.
 */
import type { Kernel } from "../../kernels/emitter.js";
import { SLOT_BYTES } from "../../kernels/heap.js";
import { type Code, END, f64, i32, unsigned } from "../../kernels/instructions.js";

/** A boolean is an integer that JavaScript must convert. */
export type Kind = "int" | "float" | "boolean";

/** Code that leaves one number on the stack. */
export interface Value {
  readonly code: Code;
  readonly kind: Kind;
}

export interface Local {
  readonly index: number;
  readonly kind: Kind;
  /** Names a variable whose kind is inferred, the same in every pass. */
  readonly key?: string;
  written?: boolean;
}

const GET = 0x20;
const SET = 0x21;
const TEE = 0x22;
export const TYPE_CODE = { int: 0x7f, boolean: 0x7f, float: 0x7c };
const NO_PARAMETERS_OR_RESULT = [0x60, 0, 0];

export const read = ({ index, kind }: Local): Value => ({ code: [GET, unsigned(index)], kind });
export const write = ({ index }: Local): Code => [SET, unsigned(index)];
export const writeAndKeep = ({ index }: Local): Code => [TEE, unsigned(index)];

export class Frame {
  private readonly locals: Local[] = [];
  /** By the JavaScript expression that each stands for. */
  private readonly slots = new Map<string, Local>();
  private readonly objects = new Map<string, string>();

  local(kind: Kind, key?: string): Local {
    const local = { index: this.locals.length, kind, key };
    this.locals.push(local);
    return local;
  }

  slot(expression: string, kind: Kind): Local {
    if (!this.slots.has(expression)) this.slots.set(expression, this.local(kind));
    return this.slots.get(expression) as Local;
  }

  /** A short JavaScript name for the object on a path. */
  object(expression: string): string {
    if (!this.objects.has(expression)) this.objects.set(expression, `$${this.objects.size}`);
    return this.objects.get(expression) as string;
  }

  /** The WebAssembly function, and the JavaScript statements that call it as `call`, given `$ints` and `$floats`. */
  finish(body: Code, result: Local | undefined, call: string): { kernel: Kernel; caller: string } {
    const slots = [...this.slots, ...(result ? [["", result] as const] : [])];
    if (8 * slots.length > SLOT_BYTES) throw new Error(`${call} uses more fields than there are slots`);
    const [loads, stores]: Code[][] = [[], []];
    const [before, after]: string[][] = [[], []];
    for (const [slot, [expression, local]] of slots.entries()) {
      const float = local.kind === "float";
      const place = float ? `$floats[${slot}]` : `$ints[${2 * slot}]`;
      const memory = float ? f64 : i32;
      if (local !== result) {
        before.push(`${place} = ${local.kind === "boolean" ? "+" : ""}${expression};`);
        loads.push([memory.load(0, 8 * slot), write(local)]);
        if (!local.written) continue;
      }
      stores.push(memory.store(0, [read(local).code], 8 * slot));
      after.push(
        `${local === result ? "return" : `${expression} =`} ${place}${local.kind === "boolean" ? " !== 0" : ""};`,
      );
    }
    const names = [...this.objects].map(([expression, name]) => `const ${name} = ${expression}; `).join("");
    const declarations = [unsigned(this.locals.length), this.locals.map(({ kind }) => [1, TYPE_CODE[kind]])];
    return {
      kernel: { signature: NO_PARAMETERS_OR_RESULT, body: [declarations, loads, body, stores, END] },
      caller: `${names}${[...before, `${call}();`, ...after].join(" ")}`,
    };
  }
}
