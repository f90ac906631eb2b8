/** The problems that dtrap and its peers are given. */
import { gfwProblem, readFleet } from "../../dist/cases/gfw.js";
import { ljiProblem, readStations } from "../../dist/cases/lji.js";
import { readLp } from "../../dist/formats/model/lp-reader.js";
import { inputText } from "../inputs.js";

const fleet = (vessels, scenarios) => ({
  family: "fleet",
  problem: () => gfwProblem(readFleet(inputText(`fleet-${vessels}.csv`)).vessels(), { bias: "hpi", scenarios }),
});
const general = (file) => ({ model: () => readLp(inputText(file)) });

/** Each has a DTRAP `problem` or a general `model`. Within a family, each is larger than the one before. */
export const PROBLEMS = {
  "19 stations × 1,000 scenarios": {
    problem: () => ljiProblem(readStations(inputText("stations.csv")), { minDetected: 115 }),
  },
  "300 vessels × 100 scenarios": fleet(300, 100),
  "2,000 vessels × 300 scenarios": fleet(2000, 300),
  "8,500 vessels × 1,000 scenarios": fleet(8500, 1000),
  "depots (MILP)": general("depots.lp"),
  "packing (MILP)": general("packing.lp"),
  "large relaxation (LP)": general("large-relaxation.lp"),
};
