/** The library as Node loads it. */
export * from "./index.js";
