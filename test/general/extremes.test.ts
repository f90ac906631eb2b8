/** Everyday models with one extreme number. The truth is a formula, or the same model with a modest number. */
import { expect, test } from "vitest";
import { alea } from "../../src/base/random.js";
import { Model } from "../../src/general/model.js";
import { between } from "../support/linear.js";

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Each gives a model and its optimum. */
const KINDS = {
  "set-up costs behind a big M"(random, m) {
    const periods = times(6, () => ({ demand: between(random, 1, 900) / 100, setUp: between(random, 2, 20) }));
    const build = (most) => {
      const model = new Model();
      for (const [t, { demand, setUp }] of periods.entries()) {
        model.addVariable(`make${t}`).addVariable(`keep${t}`, { cost: 0.7 });
        model.addVariable(`open${t}`, { cost: setUp, upper: 1, type: "integer" });
        const flow = { [`make${t}`]: 1, [`keep${t}`]: -1, ...(t > 0 && { [`keep${t - 1}`]: 1 }) };
        model.addRow(`flow${t}`, flow, { equals: demand });
        model.addRow(`link${t}`, { [`make${t}`]: 1, [`open${t}`]: -most }, { upper: 0 });
      }
      return model;
    };
    return [build(m), build(100).solve({ gap: 0 }).objective];
  },

  "equations in integers whose bounds mean no limit"(random, huge) {
    const point = times(3, () => between(random, -40, 1e5));
    const model = new Model();
    for (const j of point.keys())
      model.addVariable(`x${j}`, { cost: j + 1, lower: -huge, upper: huge, type: "integer" });
    for (const i of point.keys()) {
      const row = times(3, (j) => between(random, 1, 99) + (i === j ? 400 : 0));
      const terms = row.map((value, j) => [`x${j}`, value]);
      model.addRow(`r${i}`, terms, { equals: sum(row.map((value, j) => value * point[j])) });
    }
    return [model, sum(point.map((value, j) => (j + 1) * value))];
  },

  "deliveries that may be missed at a huge penalty"(random, penalty) {
    const demands = times(12, () => between(random, 5, 40));
    const supplies = times(8, () => between(random, 10, 60));
    const costs = supplies.map(() => demands.map(() => between(random, 5, 300) / 100));
    const build = (price) => {
      const model = new Model();
      for (const [i, supply] of supplies.entries()) {
        for (const j of demands.keys()) model.addVariable(`${i}-${j}`, { cost: costs[i][j] });
        model.addRow(
          `from${i}`,
          demands.map((_, j) => [`${i}-${j}`, 1]),
          { upper: supply },
        );
      }
      for (const [j, demand] of demands.entries()) {
        model.addVariable(`miss${j}`, { cost: price });
        model.addRow(`to${j}`, [[`miss${j}`, 1], ...supplies.map((_, i) => [`${i}-${j}`, 1])], { equals: demand });
      }
      return model;
    };
    return [build(penalty), build(1e3).solve().objective + Math.max(0, sum(demands) - sum(supplies)) * (penalty - 1e3)];
  },

  "cash lent for one period or two, over 250"(random, unit) {
    const growth = times(250, () => 1 + between(random, 20, 60) / 1000);
    const payments = growth.map((_, t) => ((t % 2) * between(random, 100, 999) * unit) / 100);
    const model = new Model();
    for (const t of growth.keys())
      for (const loan of ["short", "long"]) model.addVariable(`${loan}${t}`, { cost: Number(t === 0) });
    for (const [t, payment] of payments.entries()) {
      const terms = [
        [`short${t}`, growth[t]],
        t > 0 && [`long${t - 1}`, 1.04],
        t < 249 && [`short${t + 1}`, -1],
        t < 248 && [`long${t + 1}`, -1],
      ];
      model.addRow(`period${t}`, terms.filter(Boolean), { equals: payment });
    }
    return [model, payments.reduceRight((later, payment, t) => (later + payment) / growth[t], 0)];
  },
};

test.each(Object.keys(KINDS))("%s", (kind) => {
  for (const size of [1e7, 1e9, 1e11, 1e13, 1e15]) {
    for (const disable of [[], ["presolve"]]) {
      const [model, optimum] = KINDS[kind](alea(`${kind} ${size} ${disable}`), size);
      const { status, objective, warnings } = model.solve({ gap: 1e-8, disable });
      expect([status, objective / optimum, warnings], `${size}`).toEqual(["optimal", expect.closeTo(1, 7), []]);
    }
  }
});
