import { expect, test } from "vitest";
import { alea } from "../../../../src/base/random.js";
import { Heap } from "../../../../src/kernels/heap.js";
import { BASIC, Basis } from "../../../../src/lp/sparse/basis/basis.js";
import { Program } from "../../../../src/lp/sparse/program.js";
import { SparseVector } from "../../../../src/lp/sparse/vector.js";
import { between, randomProgram } from "../../../support/linear.js";

/** A basis made from a random set of variables, of any size and rank, and repaired. */
function randomBasis(random, rows, density) {
  const { model } = randomProgram(random, 2 * rows, rows, { density });
  const basis = new Basis(new Program(model, "usual", Heap.acquire(0)));
  for (let variable = 0; variable < 3 * rows; variable++) basis.state[variable] = random() < 0.35 ? BASIC : 1;
  basis.listBasic();
  basis.refactor();
  return basis;
}

/** The largest entry of Bx − b and of Bᵀy − b for a random b, as a share of the largest entry of x or y. */
function residual(basis, random) {
  const { rowCount, columns } = basis.program;
  const x = new SparseVector(basis.heap, rowCount);
  const y = new SparseVector(basis.heap, rowCount);
  for (let k = random() < 0.5 ? 1 : rowCount; k > 0; k--) x.add(between(random, 0, rowCount - 1), random() - 0.5);
  const given = x.values.slice();
  for (const index of x.indices.subarray(0, x.count)) y.add(index, given[index]);
  basis.factor.solve(x, false);
  basis.factor.solveTransposed(y, false);
  expect([x.count, y.count]).toEqual([x, y].map(({ values }) => values.filter(Boolean).length));
  const missed = given.slice();
  let worst = 0;
  for (let position = 0; position < rowCount; position++) {
    const variable = basis.basic[position];
    for (let k = columns.start[variable]; k < columns.start[variable + 1]; k++) {
      missed[columns.index[k]] -= columns.value[k] * x.values[position];
    }
    worst = Math.max(worst, Math.abs(columns.dot(variable, y.values) - given[position]));
  }
  return Math.max(worst, ...missed.map(Math.abs)) / Math.max(1, ...x.values.map(Math.abs), ...y.values.map(Math.abs));
}

/** Brings a random variable in, on the largest pivot that it has. */
function exchange(basis, random) {
  const { rowCount, variableCount } = basis.program;
  const column = new SparseVector(basis.heap, rowCount);
  while (column.count === 0) {
    const entering = between(random, 0, variableCount - 1);
    if (basis.state[entering] === BASIC) continue;
    basis.solveColumn(entering, column);
    const sizes = column.values.map(Math.abs);
    const position = sizes.indexOf(Math.max(...sizes));
    if (column.count === 0) continue;
    basis.solveRow(position, new SparseVector(basis.heap, rowCount));
    basis.exchange(position, entering, 0, column.values[position], 1);
  }
}

const SHAPES = [
  [1, 1],
  [7, 0.3],
  [40, 0.05],
  [64, 1],
  [150, 0.015],
  [200, 0.05],
];

test.each(SHAPES)("any set of columns is repaired to a basis that solves: %i rows, density %f", (rows, density) => {
  for (let seed = 0; seed < 10; seed++) {
    const random = alea(`repair ${rows} ${seed}`);
    const basis = randomBasis(random, rows, density);
    expect(new Set(basis.basic.subarray(0, basis.basicCount)).size).toBe(rows);
    expect(basis.state.subarray(0, 3 * rows).filter((state) => state === BASIC)).toHaveLength(rows);
    for (let trial = 0; trial < 4; trial++) expect(residual(basis, random)).toBeLessThan(1e-11);
  }
});

test.each(SHAPES)("updates keep the factor exact, and can be taken back: %i rows, density %f", (rows, density) => {
  const random = alea(`update ${rows}`);
  const basis = randomBasis(random, rows, density);
  for (let round = 0; round < 4; round++) {
    for (let k = 0; k < 10; k++) exchange(basis, random);
    const { updates } = basis.factor;
    const [basic, state] = [basis.basic.slice(), basis.state.slice()];
    for (let k = 0; k < 30; k++) {
      exchange(basis, random);
      expect(residual(basis, random)).toBeLessThan(1e-9);
    }
    basis.factor.rewind(updates);
    Object.assign(basis, { basic, state });
    expect(residual(basis, random)).toBeLessThan(1e-9);
  }
});
