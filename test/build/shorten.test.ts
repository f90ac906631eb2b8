import { createRequire } from "node:module";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import ts from "typescript";
import { expect, test } from "vitest";
import { shape } from "../../bench/shapes.js";
import { restored, shortened } from "../../src/build/shorten.js";
import { node, ROOT, work } from "../support/built.js";

/** Checks that a script gives `answer` before and after, and can be restored. Returns the names that were replaced. */
function replacedIn(source, answer, kept = []) {
  const built = ts.transpile(source, { target: ts.ScriptTarget.ES2022, useDefineForClassFields: false });
  const short = shortened(built, source, new Set(kept));
  expect([runInNewContext(built), runInNewContext(short)]).toEqual([answer, answer]);
  expect(restored(short)).toBe(built);
  return [...new Set(Array.from(short.matchAll(/\/\*=(\w+)\*\//g), ([, name]) => name))].sort();
}

test("private fields, parameters, accessors and methods get letters that no other member has", () => {
  const source = `class Tally {
    t = 100;
    private count = 1;
    constructor(private readonly step: number) {}
    private get twice() { return 2 * this.count; }
    private *steps() { const { step, count: start = 0 } = this; yield start + step; }
    total() { return [...this.steps()].map((value) => value + this.twice + this.t)[0]; }
  }
  new Tally(5).total();`;
  expect(replacedIn(source, 108)).toEqual(["count", "step", "steps", "twice"]);
});

test.each([
  ["another object's", "return other.count;"],
  ["a destructuring of another object", "const { count } = other; return count;"],
  ["an assigned destructuring", "let count; ({ count } = this); return count;"],
  ["a computed name", "return this[`count`];"],
  ["another function's this", "return function () { return this.count; }.call({ count: 7 });"],
])("a member keeps its name if it may be reached as %s", (_, body) => {
  const source = `class A { private count = 7; read(other: A) { ${body} } } new A().read(new A());`;
  expect(replacedIn(source, 7)).toEqual([]);
});

test("a member that generated code reads keeps its name", () => {
  const source = "class A { private low = 1; private high = 2; } new A().high;";
  expect(replacedIn(source, 2, ["high"])).toEqual(["low"]);
});

test("the letters of derived classes never meet those of their bases", () => {
  const source = `class A { private low = 1; read() { return this.low; } }
    class B extends A { private high = 2; sum() { return this.read() + this.high; } }
    class C extends B { private top = 4; all() { const { top } = this; return this.sum() + top; } }
    new C().all();`;
  expect(replacedIn(source, 7)).toEqual(["high", "low", "top"]);
});

test("a constant is written in place only where its name can mean nothing else", () => {
  const source = `const TINY = 1e-9; const MASK = 0xff; const HIDDEN = 2; const KEY = 3; const SHOWN = 4; let LATER = 5;
    LATER++;
    [1 / TINY > 1e8, MASK, ((HIDDEN) => HIDDEN)(6), ({ KEY }).KEY, SHOWN.toFixed(1), LATER].join();`;
  expect(replacedIn(source, "true,255,6,3,4.0,6")).toEqual(["MASK", "TINY"]);
});

test("the shortened modules take the same pivots to the same answers as Node's script", () => {
  const script = `import { solve } from "./dist/index.js"; import { shape } from "./bench/shapes.js";
    const solved = (_, seed) => solve(shape(seed, { sites: 60 + 20 * seed, scenarios: 50 }).problem, { nodeLimit: 30 });
    console.log(JSON.stringify(Array.from({ length: 24 }, solved)));`;
  const { solve } = createRequire(import.meta.url)(join(ROOT, "dist/node.cjs"));
  const short = JSON.parse(node(["--input-type=module", "--eval", script]).stdout).map(work);
  const full = short.map((_, seed) =>
    work(solve(shape(seed, { sites: 60 + 20 * seed, scenarios: 50 }).problem, { nodeLimit: 30 })),
  );
  expect(full).toHaveLength(24);
  expect(short).toEqual(full);
});
