/**
 * Each peer behind one interface. `await load()` gives `open(model)`, which takes the columns of a model to minimise. That
 * gives `add(row)`, and `solve({ relaxed, gap, seconds })`, which returns or promises { status, values, seconds }.
 * Only the peer's own solve is timed, not the building of its input.
 */
import { existsSync, readFileSync } from "node:fs";
import { nativePeer, PYTHON } from "./native.js";

function timed(work) {
  const start = performance.now();
  const outcome = work();
  return [outcome, (performance.now() - start) / 1000];
}

/** For a peer that keeps no model between solves. */
const rebuiltEachTime = (solve) => (model) => {
  const rows = [];
  return { add: (row) => rows.push(row), solve: (settings) => solve(model, rows, settings) };
};

async function highs() {
  const library = await (await import("highs")).default();
  const { optimal, infeasible, unbounded, unboundedOrInfeasible } = library.constants.modelStatus;
  const statuses = {
    [optimal]: "optimal",
    [infeasible]: "infeasible",
    [unbounded]: "unbounded",
    [unboundedOrInfeasible]: "infeasible or unbounded",
  };
  const FEASIBLE = 2;
  let solver;
  return ({ columnCount: numCols, cost, offset, lower, upper, integer }) => {
    const matrix = { format: "csr", numRows: 0, numCols, starts: [0], indices: [], values: [] };
    solver?.dispose();
    solver = library.createModel();
    solver.options.set({ output_flag: false });
    solver.passModel({
      numCols,
      numRows: 0,
      colCost: cost,
      colLower: lower,
      colUpper: upper,
      rowLower: [],
      rowUpper: [],
      matrix,
    });
    solver.changeObjectiveOffset(offset);
    let earlier = 0;
    return {
      add: ({ indices, values, lower, upper }) => solver.addRow(lower, upper, { indices, values }),
      solve({ relaxed, gap, seconds }) {
        if (!relaxed)
          solver.changeColsIntegrality({ kind: "range", from: 0, to: numCols - 1 }, Int32Array.from(integer));
        // An LP's limit counts the earlier runs too.
        solver.options.set({ mip_rel_gap: gap, time_limit: seconds + (relaxed ? earlier : 0) });
        const [, spent] = timed(() => solver.run());
        earlier += spent;
        const found = Number(solver.info.get("primal_solution_status")) === FEASIBLE;
        const status = statuses[solver.getModelStatus()] ?? "stopped";
        return { status, values: found ? solver.getSolution().colValue : undefined, seconds: spent };
      },
    };
  };
}

async function glpk() {
  const library = await (await import("glpk.js/node")).default();
  const { GLP_FR, GLP_LO, GLP_UP, GLP_DB, GLP_FX, GLP_MIN, GLP_OPT, GLP_FEAS, GLP_NOFEAS, GLP_UNBND } = library;
  const limits = (lb, ub) => {
    const type = lb === ub ? GLP_FX : [GLP_FR, GLP_LO, GLP_UP, GLP_DB][Number.isFinite(lb) + 2 * Number.isFinite(ub)];
    return { type, lb, ub };
  };
  return rebuiltEachTime((model, rows, { relaxed, gap, seconds }) => {
    const names = model.columnNames.map((_, column) => `x${column}`);
    const input = {
      name: "model",
      objective: {
        direction: GLP_MIN,
        name: "cost",
        vars: names.map((name, j) => ({ name, coef: model.cost[j] })),
      },
      subjectTo: rows.map(({ indices, values, lower, upper }, row) => ({
        name: `r${row}`,
        vars: Array.from(indices, (column, k) => ({ name: names[column], coef: values[k] })),
        bnds: limits(lower, upper),
      })),
      bounds: names.map((name, j) => ({ name, ...limits(model.lower[j], model.upper[j]) })),
      generals: names.filter((_, j) => !relaxed && model.integer[j]),
    };
    const [{ result }, spent] = timed(() =>
      library.solve(input, { mipgap: gap, tmlim: Math.ceil(seconds), msglev: library.GLP_MSG_OFF }),
    );
    // GLPK calls an answer feasible both when the gap is reached and when time runs out.
    const proved = result.status === GLP_OPT || (result.status === GLP_FEAS && spent < seconds);
    const status = proved
      ? "optimal"
      : ({ [GLP_NOFEAS]: "infeasible", [GLP_UNBND]: "unbounded" }[result.status] ?? "stopped");
    const found = proved || result.status === GLP_FEAS;
    return { status, values: found ? names.map((name) => result.vars[name]) : undefined, seconds: spent };
  });
}

async function yalps() {
  const { solve } = await import("yalps");
  const limits = (min, max) => ({ ...(min > -Infinity && { min }), ...(max < Infinity && { max }) });
  return rebuiltEachTime((model, rows, { relaxed, gap, seconds }) => {
    const variables = Array.from(model.cost, (cost, column) => [column, [["cost", cost]]]);
    const constraints = rows.map(({ indices, values, lower, upper }, row) => {
      for (const [k, column] of indices.entries()) variables[column][1].push([row, values[k]]);
      return [row, limits(lower, upper)];
    });
    // Every variable of YALPS is at least 0. Any other bound is a row, and one that may be negative is a difference of two.
    for (const [column, entries] of variables) {
      if (model.lower[column] === 0 && model.upper[column] === Infinity) continue;
      entries.push([constraints.length, 1]);
      constraints.push([constraints.length, limits(model.lower[column] || -Infinity, model.upper[column])]);
    }
    for (const [column, entries] of variables.filter(([column]) => model.lower[column] < 0)) {
      variables.push([~column, entries.map(([row, value]) => [row, -value])]);
    }
    const integers = variables.map(([key]) => key).filter((key) => !relaxed && model.integer[key < 0 ? ~key : key]);
    const options = { tolerance: gap, timeout: 1000 * seconds, maxPivots: Infinity, maxIterations: Infinity };
    const [result, spent] = timed(() =>
      solve({ direction: "minimize", objective: "cost", constraints, variables, integers }, options),
    );
    const found = new Map(result.variables);
    return {
      status: ["optimal", "infeasible", "unbounded"].includes(result.status) ? result.status : "stopped",
      values: Number.isFinite(result.result)
        ? model.cost.map((_, j) => (found.get(j) ?? 0) - (found.get(~j) ?? 0))
        : undefined,
      seconds: spent,
    };
  });
}

const read = (file) => readFileSync(new URL(file, import.meta.url), "utf8");
const fromNpm = (name, build) => ({
  build,
  source: `npm \`${name}\` ${JSON.parse(read("package.json")).devDependencies[name]}`,
  installed: existsSync(new URL(`node_modules/${name}`, import.meta.url)),
});
const fromConda = (name) => ({
  build: "native",
  source: `conda-forge \`${name}\` ${new RegExp(`- ${name}=(.*)`).exec(read("environment.yml"))[1]}`,
  installed: existsSync(PYTHON),
});

/** By a name that tells the build too. */
export const PEERS = {
  "HiGHS (native)": { ...fromConda("highspy"), load: nativePeer("highs") },
  "SCIP (native)": { ...fromConda("scip"), load: nativePeer("scip") },
  "HiGHS (WebAssembly)": { ...fromNpm("highs", "WebAssembly"), load: highs },
  "glpk.js (WebAssembly)": { ...fromNpm("glpk.js", "WebAssembly"), load: glpk },
  "YALPS (JavaScript)": { ...fromNpm("yalps", "JavaScript"), load: yalps },
};
