/** The worked example of Ray, Arora, Maass and Ventresca (2023). The paper gives no costs, so each site costs 1. */
import type { Problem } from "../dtrap/problem.js";

export const WORKED_EXAMPLE: Problem = {
  version: 1,
  name: "The worked example of Ray, Arora, Maass and Ventresca (2023), with unit costs",
  minDetected: 20,
  maxCleared: 300,
  budget: 1000,
  sites: [
    { id: "1", population: 30, cost: 1, tpr: 0.45, tnr: 0.25 },
    { id: "2", population: 20, cost: 1, tpr: 0.5, tnr: 0.15 },
    { id: "3", population: 40, cost: 1, tpr: 0.55, tnr: 0.35 },
    { id: "4", population: 25, cost: 1, tpr: 0.45, tnr: 0.5 },
    { id: "1-2", from: "1", to: "2", population: 11, cost: 1, tpr: 0.25, tnr: 0.05 },
    { id: "2-4", from: "2", to: "4", population: 34, cost: 1, tpr: 0.35, tnr: 0.35 },
    { id: "2-3", from: "2", to: "3", population: 23, cost: 1, tpr: 0.45, tnr: 0.05 },
  ],
  scenarios: {
    nodes: [
      { probability: 0.15, proportions: { "1": 0.3, "2": 0.66, "3": 0.65, "4": 0.49 } },
      { probability: 0.55, proportions: { "1": 0.49, "2": 0.36, "3": 0.68, "4": 0.58 } },
      { probability: 0.3, proportions: { "1": 0.27, "2": 0.57, "3": 0.37, "4": 0.48 } },
    ],
    edges: [
      { probability: 0.25, proportions: { "1-2": 0.32, "2-4": 0.28, "2-3": 0.21 } },
      { probability: 0.35, proportions: { "1-2": 0.29, "2-4": 0.31, "2-3": 0.53 } },
      { probability: 0.4, proportions: { "1-2": 0.38, "2-4": 0.48, "2-3": 0.23 } },
    ],
  },
};
