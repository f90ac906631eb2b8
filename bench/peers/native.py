"""Native HiGHS or SCIP, as named by the argument, on one thread. See native.js for the requests: one a line, as JSON."""
import json
import sys
import time
from math import inf

import numpy


def limit(value, missing):
    """JSON has no infinity."""
    return missing if value is None else value


class Highs:
    STATUSES = {
        "kOptimal": "optimal",
        "kInfeasible": "infeasible",
        "kUnbounded": "unbounded",
        "kUnboundedOrInfeasible": "infeasible or unbounded",
    }

    def __init__(self, cost, offset, lower, upper, integer):
        import highspy

        self.solver = highspy.Highs()
        self.solver.setOptionValue("output_flag", False)
        self.solver.setOptionValue("threads", 1)
        self.columns = numpy.arange(len(cost), dtype=numpy.int32)
        self.integer = numpy.array(integer, dtype=numpy.uint8)
        self.solver.addVars(len(cost), [limit(v, -inf) for v in lower], [limit(v, inf) for v in upper])
        self.solver.changeColsCost(len(cost), self.columns, cost)
        self.solver.changeObjectiveOffset(offset)

    def add(self, indices, values, lower, upper):
        self.solver.addRow(limit(lower, -inf), limit(upper, inf), len(indices), indices, values)

    def solve(self, relaxed, gap, seconds):
        solver = self.solver
        if not relaxed:
            solver.changeColsIntegrality(len(self.columns), self.columns, self.integer)
        solver.setOptionValue("mip_rel_gap", gap)
        # An LP's limit counts the earlier runs too.
        solver.setOptionValue("time_limit", seconds + (solver.getRunTime() if relaxed else 0))
        start = time.perf_counter()
        solver.run()
        spent = time.perf_counter() - start
        found = solver.getInfo().primal_solution_status == 2
        status = self.STATUSES.get(solver.getModelStatus().name, "stopped")
        return status, list(solver.getSolution().col_value) if found else None, spent


class Scip:
    STATUSES = {
        "optimal": "optimal",
        "gaplimit": "optimal",
        "infeasible": "infeasible",
        "unbounded": "unbounded",
        "inforunbd": "infeasible or unbounded",
    }

    def __init__(self, cost, offset, lower, upper, integer):
        import pyscipopt

        self.library = pyscipopt
        self.solver = pyscipopt.Model()
        self.solver.hideOutput()
        self.variables = [self.solver.addVar(lb=lb, ub=ub, obj=c) for c, lb, ub in zip(cost, lower, upper)]
        self.integers = [variable for variable, flag in zip(self.variables, integer) if flag]
        self.solver.addObjoffset(offset)

    def add(self, indices, values, lower, upper):
        if lower is None and upper is None:
            return
        terms = {self.library.scip.Term(self.variables[j]): value for j, value in zip(indices, values)}
        self.solver.addCons(self.library.ExprCons(self.library.Expr(terms), lhs=lower, rhs=upper))

    def solve(self, relaxed, gap, seconds):
        solver = self.solver
        if not relaxed:
            for variable in self.integers:
                binary = variable.getLbOriginal() == 0 and variable.getUbOriginal() == 1
                solver.chgVarType(variable, "B" if binary else "I")
        # The relaxation of a MILP is solved again and again over a few rows, where presolve costs more than it saves.
        setting = self.library.SCIP_PARAMSETTING
        effort = setting.OFF if relaxed and self.integers else setting.DEFAULT
        solver.setPresolve(effort)
        solver.setHeuristics(effort)
        solver.setParam("limits/gap", 0 if relaxed else gap)
        solver.setParam("limits/time", seconds)
        start = time.perf_counter()
        solver.optimize()
        spent = time.perf_counter() - start
        best = solver.getBestSol() if solver.getNSols() > 0 else None
        values = None if best is None else [solver.getSolVal(best, variable) for variable in self.variables]
        status = self.STATUSES.get(solver.getStatus(), "stopped")
        solver.freeTransform()
        return status, values, spent


kind = {"highs": Highs, "scip": Scip}[sys.argv[1]]
for line in sys.stdin:
    ((request, fields),) = json.loads(line).items()
    if request == "open":
        peer = kind(**fields)
    elif request == "add":
        peer.add(**fields)
    else:
        print(json.dumps(dict(zip(("status", "values", "seconds"), peer.solve(**fields)))), flush=True)
