import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { Model } from "../../../src/general/model.js";

function knapsack() {
  const model = new Model().addVariable("spare", { upper: 1 });
  for (const [name, cost] of Object.entries({ a: 8, b: 11, c: 6, d: 4 }))
    model.addVariable(name, { type: "binary", cost });
  return model.addRow("room", { a: 5, b: 7, c: 4, d: 3 }, { upper: 14 }).maximize();
}
const row = (fields) => () => [{ terms: { a: 1 }, upper: 0, ...fields }];
const plain = ["gomory", "cover", "rounding-cut", "clique", "implied-bound", "diving", "neighbourhood", "feasibility"];

test.each([
  [{ lazyRows: () => null.x }, /in lazyRows: threw TypeError/],
  [{ lazyRows: async () => null.x }, /in lazyRows: returned a promise/],
  [{ lazyRows: () => true }, /in lazyRows: .*must be a list of rows/],
  [{ lazyRows: () => ({ terms: { a: 1 }, upper: 0 }) }, /in lazyRows: .*must be a list of rows/],
  [{ lazyRows: row({ terms: { spar: 1 } }) }, /rows\[0\].terms.*no variable is named "spar"; did you mean "spare"/],
  [{ lazyRows: row({ terms: { a: Number.NaN } }) }, /terms.a.*finite number, not NaN/],
  [{ lazyRows: row({ upper: undefined }) }, /needs lower, upper or both/],
  [{ lazyRows: row({ uper: 1 }) }, /did you mean "upper"/],
  [{ lazyRows: row({ lower: 2 }) }, /no sum lies between/],
  [{ lazyRows: row({ upper: 1 }) }, /breaks none of the rows returned, such as a <= 1/],
  [{ cuts: row({ terms: { b: 1 } }), start: { b: 1 } }, /in cuts: its cut b <= 0 rules out an answer/],
  [{ heuristic: () => ({ a: 1, b: 1, c: 1 }) }, /in heuristic: .*row "room" is broken/],
  [{ heuristic: (values) => values }, /in heuristic: .*not whole/],
  [{ heuristic: () => ({ z: 1 }) }, /in heuristic: .*no variable is named "z"/],
  [{ heuristic: () => [1, 0] }, /in heuristic: .*must be an object/],
  [{ branch: () => "spare" }, /in branch: "spare" is continuous/],
  [{ branch: () => 2 }, /in branch: .*must be a variable's name/],
  [{ lazyrows: () => [], cuts: () => [] }, /"lazyrows" that is never called; did you mean "lazyRows"/],
  [{ cuts: [] }, /not a function/],
  [{}, /has none of the methods/],
])("fault %# names the plug-in, and leaves the model usable", ({ start, ...methods }, message) => {
  const model = knapsack();
  const attempt = () => model.solve({ plugins: [{ name: "mine", ...methods }], disable: plain, start });
  for (const expected of [InputError, 'plug-in "mine"', message]) expect(attempt).toThrow(expected);
  expect(model.solve()).toMatchObject({ status: "optimal", objective: 21 });
});

test.each([
  [{ name: "mine", cuts() {} }, /must be a list of plug-ins/],
  [[{ cuts() {} }], /plugins\[0\].name.*is missing/],
  [[{ name: "constructor", cuts() {} }], /is taken/],
  [Array(2).fill({ name: "twin", cuts() {} }), /plugins\[1\].name.*is taken/],
])("bad list %# is refused", (plugins, message) => {
  expect(() => knapsack().solve({ plugins })).toThrow(message);
});

test("a plug-in may be an instance with state and helpers, and may yield its rows", () => {
  class NoB {
    name = "no b";
    seen = 0;
    *lazyRows(values) {
      this.seen++;
      if (values.b === 1) yield this.cut();
      values.a = 7;
    }
    cut() {
      return { terms: new Map([["b", 1]]), equals: 0 };
    }
  }
  const plugin = new NoB();
  expect(knapsack().solve({ plugins: [plugin] })).toMatchObject({ objective: 18, variables: { a: 1, b: 0 } });
  expect(plugin.seen).toBeGreaterThan(1);
});

test("an exception is kept as the cause", () => {
  const cause = new RangeError("mine");
  const lazyRows = () => {
    throw cause;
  };
  expect(() => knapsack().solve({ plugins: [{ name: "mine", lazyRows }] })).toThrow(expect.objectContaining({ cause }));
});
