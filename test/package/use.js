/** Uses the package by its name, in whichever runtime runs this file. */
import { ljiProblem, Model, readStations, solveAsync, solveModel, syntheticStations } from "dtrap";

const { status, objective } = await solveAsync(ljiProblem(readStations(syntheticStations()), { scenarios: 100 }));
const model = new Model().addVariable("x", { type: "integer", upper: 2.5 }).maximize({ x: 3 });
console.log(status, objective.toFixed(6), solveModel(model).objective);
