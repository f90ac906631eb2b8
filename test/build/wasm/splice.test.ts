import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, expect, test } from "vitest";
import { compileTaggedFunctions } from "../../../src/build/wasm/splice.js";
import { Heap, offerCompiled } from "../../../src/kernels/heap.js";

const folder = mkdtempSync(join(tmpdir(), "dtrap-wasm-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Builds a module of one class, as the build does, and returns the JavaScript. */
function build(source) {
  writeFileSync(join(folder, "sample.ts"), source);
  const options = { compilerOptions: { target: "ES2022", useDefineForClassFields: false } };
  writeFileSync(join(folder, "sample.js"), ts.transpileModule(source, options).outputText);
  compileTaggedFunctions(folder, folder, "compiled.js");
  return readFileSync(join(folder, "sample.js"), "utf8");
}

function load(file, name) {
  const text = readFileSync(join(folder, file), "utf8").replaceAll("export ", "");
  writeFileSync(join(folder, `${file}.cjs`), `${text}\nmodule.exports = ${name};`);
  return createRequire(import.meta.url)(join(folder, `${file}.cjs`));
}

const SAMPLE = `
type int = number;
const LIMIT = 2 ** 3;
class List {
  count: int = 0;
  constructor(readonly items: Int32Array) {}
  push(item: number): void { this.items[this.count++] = item; }
}
function firstAbove({ items, count }: List, floor: number): number {
  for (let k = 0; k < count; k++) if (items[k] > floor) return k;
  return -1;
}
export class Sample {
  total = 0;
  odd = false;
  readonly evens: List;
  readonly odds: List;
  constructor(readonly heap: { array(kind: unknown, length: number): Int32Array }) {
    this.evens = new List(heap.array(Int32Array, 64));
    this.odds = new List(heap.array(Int32Array, 64));
  }
  /** @compiled */
  run(values: Float64Array, signs: Int8Array, seed: int, skipping: boolean): number {
    let sum = 0;
    let bits = seed;
    for (let k = 0; k < values.length; k++) {
      bits = Math.imul(bits ^ (bits >>> 7), 0x2c1b3c6d) + 1 | 0;
      if (skipping && (bits & 3) === 0) continue;
      if (k > LIMIT * 4 || !Number.isFinite(values[k])) break;
      const small = bits >> 20;
      if ((bits & 1) === 0) this.evens.push(small);
      else this.odds.push(~small);
      signs[k] = -signs[k] + +(values[k] < 0);
      sum += (values[k] *= Math.max(-1.5, Math.min(small, 2))) / 3 + bits * bits;
      do values[k] -= Math.sqrt(Math.abs(values[k])) + 1; while (values[k] > 0);
      this.total += Number.isInteger(values[k]) ? Math.clz32(bits) : --signs[k];
      this.odd = !this.odd;
    }
    return sum + firstAbove(this.evens, 0.5) - Math.min(firstAbove(this.odds, 900), seed);
  }
}`;

test("compiled code does what its TypeScript does, bit for bit, and a second build changes nothing", () => {
  const built = build(SAMPLE);
  compileTaggedFunctions(folder, folder, "compiled.js");
  expect(readFileSync(join(folder, "sample.js"), "utf8")).toBe(built);
  const Sample = load("sample.js", "Sample");
  offerCompiled(load("compiled.js", "COMPILED"));
  for (let seed = 0; seed < 50; seed++) {
    const [plain, compiled] = [0, 2 ** 16].map((bytes) => {
      const heap = Heap.acquire(bytes);
      heap.noteWork(Infinity);
      expect(heap.callers !== undefined).toBe(bytes > 0);
      const sample = new Sample(heap);
      const [values, signs] = [heap.array(Float64Array, 40), heap.array(Int8Array, 40)];
      values.set(values.map((_, k) => (k === seed ? Infinity : ((k * seed) % 17) - 4)));
      const result = sample.run(values, signs, seed, seed % 2 === 0);
      const { total, odd, evens, odds } = sample;
      const outcome = JSON.stringify([result, total, odd, evens, odds, values, signs]);
      heap.release();
      return outcome;
    });
    expect(compiled).toBe(plain);
  }
});

test("a heap that runs out makes ordinary arrays, and hands back to the TypeScript", () => {
  const heap = Heap.acquire(2 ** 16);
  heap.noteWork(Infinity);
  const small = heap.array(Float64Array, 16).fill(7);
  expect(heap.callers).toBeDefined();
  const large = heap.grown(small, 2 ** 14);
  expect([heap.callers, large.length, large[15], large[16]]).toEqual([undefined, 2 ** 14, 7, 0]);
});

test.each([
  ["values[0] = new Float64Array(3)[0];", /sample\.ts:4: cannot compile new/],
  ["values[index] = 1;", /sample\.ts:4: needs an integer/],
  ["for (const value of values) values[0] = value;", /sample\.ts:4: cannot compile this statement/],
])("what cannot be compiled fails the build, with its place: %s", (statement, message) => {
  const source = `export class Sample {\n/** @compiled */\nrun(values: Float64Array, index: number): void {\n${statement}\n}}`;
  expect(() => build(source)).toThrow(message);
});
