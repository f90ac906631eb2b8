/**
 * The sparse simplex's hot functions as WebAssembly. The build replaces this module with them (`build/wasm/splice.ts`).
 * Only the solving of general models imports it, so a bundle that solves DTRAP problems alone does not carry it.
 */
import type { Compiled } from "../../kernels/heap.js";

export const COMPILED: Compiled | undefined = undefined;
