/**
 * Each peer behind one interface: `await load()` gives `solve(model, rows, { relaxed, gap, seconds })`, which returns
 * { status, values, seconds }. Only the peer's own solve is timed, not the building of its input.
 */

function timed(work) {
  const start = performance.now();
  const outcome = work();
  return [outcome, (performance.now() - start) / 1000];
}

const sign = (model) => (model.maximize ? -1 : 1);

async function highs() {
  const library = await (await import("highs")).default();
  const endings = ["optimal", "infeasible", "unbounded", "unboundedOrInfeasible"];
  const nameOf = (code) => endings.find((name) => library.constants.modelStatus[name] === code) ?? "stopped";
  const FEASIBLE = 2;
  return (model, rows, { relaxed, gap, seconds }) => {
    const starts = new Int32Array(rows.length + 1);
    for (const [index, row] of rows.entries()) starts[index + 1] = starts[index] + row.indices.length;
    const matrix = { format: "csr", numRows: rows.length, numCols: model.columnCount, starts };
    matrix.indices = new Int32Array(starts.at(-1));
    matrix.values = new Float64Array(starts.at(-1));
    for (const [index, row] of rows.entries()) {
      matrix.indices.set(row.indices, starts[index]);
      matrix.values.set(row.values, starts[index]);
    }
    const data = {
      numCols: model.columnCount,
      numRows: rows.length,
      colCost: model.cost.map((cost) => sign(model) * cost),
      colLower: model.lower,
      colUpper: model.upper,
      rowLower: rows.map((row) => row.lower),
      rowUpper: rows.map((row) => row.upper),
      matrix,
      ...(!relaxed && { integrality: [...model.integer] }),
    };
    return library.withModel(data, (solver) => {
      solver.options.set({ output_flag: false, mip_rel_gap: gap, time_limit: seconds });
      const [, spent] = timed(() => solver.run());
      const status = nameOf(solver.getModelStatus());
      const found = Number(solver.info.get("primal_solution_status")) === FEASIBLE;
      return { status, values: found ? solver.getSolution().colValue : undefined, seconds: spent };
    });
  };
}

async function glpk() {
  const library = await (await import("glpk.js/node")).default();
  const { GLP_FR, GLP_LO, GLP_UP, GLP_DB, GLP_FX, GLP_MIN, GLP_OPT, GLP_FEAS, GLP_NOFEAS } = library;
  const limits = (lb, ub) => {
    const type = lb === ub ? GLP_FX : [GLP_FR, GLP_LO, GLP_UP, GLP_DB][Number.isFinite(lb) + 2 * Number.isFinite(ub)];
    return { type, lb, ub };
  };
  return (model, rows, { relaxed, gap, seconds }) => {
    const names = model.columnNames.map((_, column) => `x${column}`);
    const input = {
      name: "model",
      objective: {
        direction: GLP_MIN,
        name: "cost",
        vars: names.map((name, j) => ({ name, coef: sign(model) * model.cost[j] })),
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
    const status = proved ? "optimal" : result.status === GLP_NOFEAS ? "infeasible" : "stopped";
    const found = proved || result.status === GLP_FEAS;
    return { status, values: found ? names.map((name) => result.vars[name]) : undefined, seconds: spent };
  };
}

async function yalps() {
  const { solve } = await import("yalps");
  const limits = (min, max) => ({ ...(min > -Infinity && { min }), ...(max < Infinity && { max }) });
  return (model, rows, { relaxed, gap, seconds }) => {
    // Every variable of YALPS is at least 0, as are all of these models'. Any other bound is a row.
    const variables = Array.from(model.cost, (cost, column) => [column, [["cost", sign(model) * cost]]]);
    const constraints = rows.map(({ indices, values, lower, upper }, row) => {
      for (const [k, column] of indices.entries()) variables[column][1].push([row, values[k]]);
      return [row, limits(lower, upper)];
    });
    for (const [column, entries] of variables) {
      if (model.lower[column] === 0 && model.upper[column] === Infinity) continue;
      entries.push([constraints.length, 1]);
      constraints.push([constraints.length, limits(model.lower[column] || -Infinity, model.upper[column])]);
    }
    const integers = [...variables.keys()].filter((column) => !relaxed && model.integer[column]);
    const options = {
      tolerance: gap,
      timeout: 1000 * seconds,
      maxPivots: Infinity,
      maxIterations: Infinity,
      includeZeroVariables: true,
    };
    const [result, spent] = timed(() =>
      solve({ direction: "minimize", objective: "cost", constraints, variables, integers }, options),
    );
    const status = result.status === "optimal" || result.status === "infeasible" ? result.status : "stopped";
    return {
      status,
      values: Number.isFinite(result.result) ? result.variables.map(([, value]) => value) : undefined,
      seconds: spent,
    };
  };
}

export const PEERS = { HiGHS: highs, "glpk.js": glpk, YALPS: yalps };
