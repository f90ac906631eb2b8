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
const POOL_SIZE = 6;
const POOLED_BYTES = 2 ** 23;

/** Without compiled code a heap has only this much memory, which is enough to spare a tiny solve all its allocations. */
const PLAIN_BYTES = 2 ** 16;
/** Lengths are rounded up to a multiple of this, so that solves of nearly the same size ask for the same arrays. */
const LENGTH_STEP = 16;
const SLAB_BYTES = 2 ** 14;

/** Loading the compiled code takes a few milliseconds, which is as long as TypeScript takes to read so many entries. */
const WORTH_LOADING = 2e5;

const pool: Heap[] = [];
let workSoFar = 0;
let slab = NO_INTS.buffer;
let slabUsed = 0;
let offered: Compiled | undefined;
let wasmModule: object | undefined;
let refused = false;

/** From now on, heaps may run this code. */
export function offerCompiled(compiled: Compiled | undefined): void {
  offered = compiled;
}

/** Zeros that outlive any heap. Short arrays share a buffer, since making one takes ten times as long as a view of it. */
export function zeros(length: number): Float64Array<ArrayBuffer> {
  if (8 * length > SLAB_BYTES / 8) return new Float64Array(length);
  if (slabUsed + 8 * length > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += 8 * length;
  return new Float64Array(slab, slabUsed - 8 * length, length);
}

export function copyOf(values: Float64Array): Float64Array<ArrayBuffer> {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}

export class Heap {
  /** Set while compiled functions may run. */
  callers: object | undefined = undefined;
  /** For the callers: the slots, and the compiled functions bound to this memory. */
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  instance: object | undefined = undefined;
  private used = SLOT_BYTES;
  private readonly capacity: number;
  private full = false;
  /** The arrays made so far, in order. The next solve gets them again for as long as it asks for the same. */
  private readonly arrays: NumberArray[] = [];
  private count = 0;

  private constructor(
    private readonly buffer: ArrayBuffer,
    private readonly memory?: object,
  ) {
    this.capacity = buffer.byteLength;
    this.ints = new Int32Array(buffer);
    this.floats = new Float64Array(buffer);
  }

  /** A heap in which compiled code has room for so many bytes. With 0, or if there is no such code, none will run. */
  static acquire(bytes: number): Heap {
    const pages = offered && !refused ? Math.ceil(Math.min(bytes, MOST_BYTES) / PAGE_BYTES) : 0;
    for (let k = pool.length - 1; k >= 0; k--) {
      const { memory, capacity } = pool[k];
      if (pages === 0 ? !memory : memory && capacity >= pages * PAGE_BYTES) return pool.splice(k, 1)[0];
    }
    if (pages === 0) return new Heap(new ArrayBuffer(PLAIN_BYTES));
    try {
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      return new Heap(memory.buffer, memory);
    } catch {
      return Heap.acquire(0);
    }
  }

  /** Counts work, done or to come. Once the process has had enough, compiled code takes over. No result changes. */
  noteWork(entries: number): void {
    if (this.instance || !this.memory || this.full || refused) return;
    workSoFar += entries;
    if (workSoFar < WORTH_LOADING) return;
    try {
      const { code, callers } = offered as Compiled;
      wasmModule ??= new WebAssembly.Module(decode(code));
      this.instance = new WebAssembly.Instance(wasmModule, {
        arena: { memory: this.memory as WebAssembly.Memory },
      }).exports;
      this.callers = callers;
    } catch {
      refused = true;
    }
  }

  /** Call it once. None of the heap's arrays may be used again. */
  release(): void {
    if ((this.full && this.memory) || this.used > POOLED_BYTES) return;
    this.ints.fill(0, 0, this.used / 4);
    this.used = SLOT_BYTES;
    this.count = 0;
    this.full = false;
    if (pool.push(this) > POOL_SIZE) pool.shift();
  }

  /** At least so many zeros. */
  array<T extends NumberArray>(Kind: ArrayKind<T>, least: number): T {
    const { arrays, count, used } = this;
    const length = LENGTH_STEP * Math.ceil(least / LENGTH_STEP);
    const end = used + length * Kind.BYTES_PER_ELEMENT;
    if (end > this.capacity || this.full) {
      this.full = true;
      this.callers = undefined;
      return new Kind(length);
    }
    if (count === arrays.length || arrays[count].length !== length || !(arrays[count] instanceof Kind)) {
      arrays.length = count;
      arrays.push(new Kind(this.buffer, used, length));
    }
    this.used = end;
    return arrays[this.count++] as T;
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
