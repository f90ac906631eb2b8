/**
 * One block of memory that the kernels work on, handed out like a stack. An index stands in for a pointer, and stays
 * good when the block grows; the views `f64`, `f32` and `i32` do not.
 *
 * Invariant: everything from `touched` up is still zero, so fresh pages need no clearing and take no real memory
 * until they are written.
 */
import { InputError } from "../base/errors.js";
import { MAX_PAGES, PAGE_BYTES } from "./emitter.js";
import { compile, type KernelGroup, type Views } from "./group.js";
import { VECTOR_KERNELS, type VectorKernels } from "./vector.js";

export type KernelChoice = "auto" | "plain";

const PAGE_DOUBLES = PAGE_BYTES / 8;
/**
 * 16 MB of address space. Most solves never outgrow it, which matters: growing discards optimised JavaScript.
 * Much more would set off a full garbage collection, since V8 counts address space as memory in use.
 */
const FIRST_SIMD_PAGES = 256;
const FIRST_PLAIN_PAGES = 4;
const POOL_SIZE = 6;
/** An arena that has used more than these 4 MB is left to the garbage collector. */
const POOLED_DOUBLES = 1 << 19;

interface GrowableBuffer extends SharedArrayBuffer {
  grow(bytes: number): void;
}
type GrowableConstructor = new (bytes: number, options: { maxByteLength: number }) => GrowableBuffer;
/** WebAssembly.Memory, whose name a user's compiler knows only with the DOM's types. */
interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}
type Store = Memory | GrowableBuffer | ArrayBuffer;

/** What a worker needs to attach to a shared arena. It survives `postMessage`. */
export interface ArenaHandle {
  readonly store: Store;
  /** The doubles that the worker may allocate. */
  readonly scratchStart: number;
  readonly scratchEnd: number;
}

interface Wishes {
  readonly shared?: boolean;
  /**
   * Who wants it. A pooled arena goes back to the same kind of user only: each arena has its own copy of the kernels, and
   * the engine discards optimised JavaScript that meets a second copy.
   */
  readonly user?: string;
}

const pool: Arena[] = [];
let simdRefused = false;

/** The next multiple of 4, as the kernels need of every length. */
export function padded(length: number): number {
  return (length + 3) & ~3;
}

export class Arena implements Views {
  f64!: Float64Array;
  f32!: Float32Array;
  i32!: Int32Array;
  /** Where the next allocation starts. `rewind` takes it as a mark. */
  used = 0;
  readonly simd: boolean;
  readonly vector: VectorKernels;
  private touched = 0;
  private end = MAX_PAGES * PAGE_DOUBLES;
  private readonly loaded = new Map<unknown, unknown>();

  private constructor(
    private store: Store,
    readonly shared: boolean,
    private readonly user = "",
  ) {
    this.simd = "buffer" in store;
    this.refresh();
    this.vector = this.load(VECTOR_KERNELS);
  }

  /** An empty arena, with SIMD kernels if they are wanted and allowed. */
  static acquire(kernels: KernelChoice = "auto", { shared = false, user = "" }: Wishes = {}): Arena {
    const simd = kernels === "auto" && !simdRefused;
    const pooled = shared ? -1 : pool.findIndex((arena) => arena.simd === simd && arena.user === user);
    if (pooled >= 0) return pool.splice(pooled, 1)[0];
    if (simd) {
      try {
        compile(VECTOR_KERNELS, shared);
        return new Arena(
          new WebAssembly.Memory({ initial: FIRST_SIMD_PAGES, maximum: MAX_PAGES, shared }),
          shared,
          user,
        );
      } catch (error) {
        // A want of address space may pass; a missing or forbidden WebAssembly will not.
        simdRefused = !(error instanceof RangeError);
        return Arena.acquire("plain", { shared, user });
      }
    }
    const bytes = FIRST_PLAIN_PAGES * PAGE_BYTES;
    if (!shared) return new Arena(new ArrayBuffer(bytes), false, user);
    const Growable = SharedArrayBuffer as unknown as GrowableConstructor;
    return new Arena(new Growable(bytes, { maxByteLength: MAX_PAGES * PAGE_BYTES }), true);
  }

  /** In a worker: sees all that the owner has written, and allocates only within the handle's scratch range. */
  static attach({ store, scratchStart, scratchEnd }: ArenaHandle): Arena {
    const arena = new Arena(store, true);
    arena.used = scratchStart;
    // An earlier job may have written anywhere in the range.
    arena.touched = arena.end = scratchEnd;
    return arena;
  }

  /** Sets aside scratch space for one worker. The arena must be shared. */
  share(scratchDoubles: number): ArenaHandle {
    const scratchStart = this.allocate(scratchDoubles);
    return { store: this.store, scratchStart, scratchEnd: this.used };
  }

  /** Ends the caller's use of the arena. */
  release(): void {
    this.used = 0;
    if (this.shared || this.touched > POOLED_DOUBLES || pool.includes(this)) return;
    if (pool.push(this) > POOL_SIZE) pool.shift();
  }

  /** A group's kernels, working on this arena. */
  load<Kernels>(group: KernelGroup<Kernels>): Kernels {
    let kernels = this.loaded.get(group);
    if (!kernels) {
      kernels = this.simd
        ? new WebAssembly.Instance(compile(group, this.shared), { arena: { memory: this.store as WebAssembly.Memory } })
            .exports
        : group.plain(this);
      this.loaded.set(group, kernels);
    }
    return kernels as Kernels;
  }

  /** The index in `f64` of so many zeros, on a 16-byte boundary. Twice the index is their place in `f32` and `i32`. */
  allocate(doubles: number): number {
    const start = this.used;
    const end = start + 2 * Math.ceil(doubles / 2);
    this.reserve(end - start);
    if (start < this.touched) this.f64.fill(0, start, Math.min(end, this.touched));
    this.touched = Math.max(this.touched, end);
    this.used = end;
    return start;
  }

  /** Makes room for so many more doubles. Each growth sets off a full garbage collection, so one is better than several. */
  reserve(doubles: number): void {
    const end = this.used + doubles;
    if (end > this.end) throw outOfMemory(end);
    if (end > this.f64.length) this.grow(end);
  }

  /** Frees all that was allocated since `used` was `mark`. */
  rewind(mark: number): void {
    this.used = mark;
  }

  /** Renews the views. A worker calls it before it reads what the owner allocated after the worker attached. */
  refresh(): void {
    const { store } = this;
    // Growing by nothing makes this thread notice what another has grown.
    if (this.shared && "buffer" in store) store.grow(0);
    const buffer = "buffer" in store ? store.buffer : store;
    const doubles = buffer.byteLength / 8;
    this.f64 = new Float64Array(buffer, 0, doubles);
    this.f32 = new Float32Array(buffer, 0, 2 * doubles);
    this.i32 = new Int32Array(buffer, 0, 2 * doubles);
  }

  private grow(doubles: number): void {
    const needed = Math.ceil(doubles / PAGE_DOUBLES);
    if (!this.resize(Math.min(MAX_PAGES, 2 * needed)) && !this.resize(needed)) throw outOfMemory(doubles);
    this.refresh();
  }

  private resize(pages: number): boolean {
    const { store } = this;
    try {
      if ("buffer" in store) store.grow(pages - this.f64.length / PAGE_DOUBLES);
      else if ("grow" in store) store.grow(pages * PAGE_BYTES);
      else {
        this.store = new ArrayBuffer(pages * PAGE_BYTES);
        new Float64Array(this.store).set(this.f64.subarray(0, this.touched));
      }
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }
}

function outOfMemory(doubles: number): InputError {
  const megabytes = Math.ceil((8 * doubles) / 2 ** 20);
  return new InputError(`the problem needs ${megabytes} MB, more memory than there is; use fewer scenarios or sites`);
}
