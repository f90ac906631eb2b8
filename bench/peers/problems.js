/** The problems that dtrap and its peers are given. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { inputText } from "../inputs.js";

const MODEL_FILE = /\.(mps|lp)(\.gz)?$/i;

const fleet = (vessels, scenarios, bias = "hpi") => ({
  set: "DTRAP problems",
  read: ({ gfwProblem, readFleet }) =>
    gfwProblem(readFleet(inputText(`fleet-${vessels}.csv`)).vessels(), { bias, scenarios }),
});
const general = (file) => ({ set: "General models", read: ({ readLp }) => readLp(inputText(file)) });

/** `read` takes the library, and gives a DTRAP problem or a general model. Of one `family`, the easiest comes first. */
export const PROBLEMS = {
  "19 stations × 1,000 scenarios": {
    set: "DTRAP problems",
    read: ({ ljiProblem, readStations }) => ljiProblem(readStations(inputText("stations.csv")), { minDetected: 115 }),
  },
  "300 vessels × 100 scenarios": fleet(300, 100),
  "2,000 vessels × 300 scenarios": fleet(2000, 300),
  "8,500 vessels × 1,000 scenarios": { ...fleet(8500, 1000), family: "fleet" },
  "8,500 vessels, lpi": { ...fleet(8500, 1000, "lpi"), family: "fleet" },
  "transport, 4 × 6 (LP)": general("small-transport.lp"),
  "transport, 40 × 120 (LP)": general("transport.lp"),
  "large relaxation (LP)": general("large-relaxation.lp"),
  "knapsack of 20 (MILP)": general("small-knapsack.lp"),
  "covering (MILP)": general("covering.lp"),
  "lot sizing (MILP)": general("lot-sizing.lp"),
  "depots (MILP)": general("depots.lp"),
  "packing (MILP)": general("packing.lp"),
};

/** The MPS and LP files in a folder, as [name, path]. */
export function modelFiles(folder) {
  const files = readdirSync(folder).filter((file) => MODEL_FILE.test(file));
  if (files.length === 0) throw new Error(`${folder} holds no .mps or .lp file, gzipped or not`);
  return files.sort().map((file) => [file, join(folder, file)]);
}

export function readModelFile({ readLp, readMps }, file) {
  const [, format, gzipped] = MODEL_FILE.exec(file);
  const bytes = gzipped ? gunzipSync(readFileSync(file)) : readFileSync(file);
  return (format.toLowerCase() === "lp" ? readLp : readMps)(bytes, { file });
}
