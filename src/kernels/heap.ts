/**
 * The memory of one sparse simplex, handed out as ordinary typed arrays.
 *
 * The build translates each function tagged `@compiled` into WebAssembly (`build/wasm/`), which checks no index and needs
 * no warming up. That code can reach only WebAssembly's own memory, so every array that it touches must come from here.
 * The function's TypeScript runs instead where WebAssembly is unwanted or forbidden, and gives the same result bit for bit.
 *
 * Invariant: the memory never grows, since that would empty every array. Pages that are never written cost nothing, so
 * it starts large. If it still runs out, later arrays are made outside it, and the TypeScript takes over.
 */
import { PAGE_BYTES } from "./emitter.js";

/** A whole number below 2³¹. Compiled code keeps a field or parameter declared so in an integer register. */
export type int = number;

export type NumberArray = Float64Array<ArrayBuffer> | Int32Array<ArrayBuffer> | Int8Array<ArrayBuffer>;

/** What the build makes: a module in base 64, and for each of its functions one in JavaScript that calls it. */
export interface Compiled {
  readonly code: string;
  readonly callers: object;
}

interface ArrayKind<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** What an array is before it first grows. */
export const NO_FLOATS = new Float64Array(0);
export const NO_INTS = new Int32Array(0);
export const NO_BYTES = new Int8Array(0);

/** The memory starts with this many bytes, through which compiled functions take their arguments and give their results. */
export const SLOT_BYTES = 2048;
/** Addresses must fit a signed 32-bit integer. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
/** A memory takes long to make, so a few are kept for later solves, unless they have used more than this. */
const POOL_SIZE = 4;
const POOLED_BYTES = 2 ** 23;

const pool: Heap[] = [];
let offered: Compiled | undefined;
let wasmModule: object | undefined;
let refused = false;

/** From now on, heaps may run this code. */
export function offerCompiled(compiled: Compiled | undefined): void {
  offered = compiled;
}

export class Heap {
  /** Set while compiled functions may run. */
  callers: object | undefined = undefined;
  /** For the callers: the slots, and the compiled functions bound to this memory. */
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  private used = SLOT_BYTES;
  /** Everything from here up is still zero. */
  private touched = 0;

  private constructor(
    private readonly buffer = NO_INTS.buffer,
    readonly instance?: object,
  ) {
    this.ints = instance ? new Int32Array(buffer, 0, SLOT_BYTES / 4) : NO_INTS;
    this.floats = instance ? new Float64Array(buffer, 0, SLOT_BYTES / 8) : NO_FLOATS;
    if (instance) this.callers = offered?.callers;
  }

  /** A heap with room for so many bytes. With 0, or without compiled code, it only makes ordinary arrays. */
  static acquire(bytes: number): Heap {
    if (bytes === 0 || !offered || refused) return new Heap();
    const pages = Math.ceil(Math.min(bytes, MOST_BYTES) / PAGE_BYTES);
    const pooled = pool.findIndex(({ buffer }) => buffer.byteLength >= pages * PAGE_BYTES);
    if (pooled >= 0) return pool.splice(pooled, 1)[0];
    try {
      wasmModule ??= new WebAssembly.Module(decode(offered.code));
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      return new Heap(memory.buffer, new WebAssembly.Instance(wasmModule, { arena: { memory } }).exports);
    } catch {
      // A want of address space may pass; a missing or forbidden WebAssembly will not.
      refused = wasmModule === undefined;
      return new Heap();
    }
  }

  /** None of its arrays may be used again. */
  release(): void {
    if (!this.callers || this.touched > POOLED_BYTES || pool.includes(this)) return;
    this.used = SLOT_BYTES;
    if (pool.push(this) > POOL_SIZE) pool.shift();
  }

  /** So many zeros. */
  array<T extends NumberArray>(Kind: ArrayKind<T>, length: number): T {
    const start = this.used;
    const end = start + 8 * Math.ceil((length * Kind.BYTES_PER_ELEMENT) / 8);
    if (end > this.buffer.byteLength) this.callers = undefined;
    if (!this.callers) return new Kind(length);
    const array = new Kind(this.buffer, start, length);
    if (start < this.touched) array.fill(0);
    if (end > this.touched) this.touched = end;
    this.used = end;
    return array;
  }

  /** The array itself if it has `size` places; otherwise a copy that has, with room to spare. */
  grown<T extends NumberArray>(array: T, size: number): T {
    if (array.length >= size) return array;
    const larger = this.array(array.constructor as ArrayKind<T>, Math.max(size, 2 * array.length));
    if (array.length > 0) larger.set(array);
    return larger;
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node's own decoder saves a millisecond.
  if (typeof Buffer === "function") return Buffer.from(base64, "base64");
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
