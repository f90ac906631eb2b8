/** The library. Nothing here reaches a module of Node's, so it runs in a page and in a web worker too. */
export { InputError, type InputPlace } from "./base/errors.js";
export { readLp } from "./formats/lp-reader.js";
export { readMps } from "./formats/mps-reader.js";
