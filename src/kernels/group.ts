/** Kernels come in groups. A group is emitted and compiled when first used, once in a process. */
import { emitModule, type Kernel } from "./emitter.js";

/** Views over a whole memory. They are replaced when it grows, so read them afresh after an allocation. */
export interface Views {
  readonly f64: Float64Array;
  readonly f32: Float32Array;
  readonly i32: Int32Array;
}

/** The same functions twice. Invariant: both add in the same order, so they agree bit for bit. */
export interface KernelGroup<Kernels> {
  /** Keep the module under 4 KB, above which older browsers refuse to compile synchronously. */
  simd(): Record<keyof Kernels, Kernel>;
  plain(views: Views): Kernels;
}

/** A module declares whether its memory is shared, so each kind has its own. */
const privateModules = new Map<unknown, WebAssembly.Module>();
const sharedModules = new Map<unknown, WebAssembly.Module>();

/** Gives a WebAssembly.Module. Throws where WebAssembly or its SIMD is missing or forbidden. */
export function compile<Kernels>(group: Pick<KernelGroup<Kernels>, "simd">, shared: boolean): object {
  const modules = shared ? sharedModules : privateModules;
  let module = modules.get(group);
  if (!module) {
    module = new WebAssembly.Module(emitModule(group.simd(), shared));
    modules.set(group, module);
  }
  return module;
}
