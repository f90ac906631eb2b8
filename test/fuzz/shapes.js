/**
 * Fuzzes the built solver on problems of hundreds of sites, against the general solver.
 *
 *     node test/fuzz/shapes.js [--count 1000] [--from SEED]
 */
import { parseArgs } from "node:util";
import * as library from "../../dist/index.js";
import { checkShape } from "./shape-cases.js";

const { values } = parseArgs({
  options: { count: { type: "string", default: "1000" }, from: { type: "string", default: "0" } },
});
const statuses = {};
let failures = 0;
for (let seed = Number(values.from); seed < Number(values.from) + Number(values.count); seed++) {
  const { label, own, general, faults } = checkShape(library, seed);
  const pair = `${own.status}/${general.status}`;
  statuses[pair] = (statuses[pair] ?? 0) + 1;
  if (faults.length > 0) console.log(JSON.stringify({ seed, label, faults, failure: ++failures }));
}
console.log(JSON.stringify({ statuses, failures }));
process.exitCode = failures > 0 ? 1 : 0;
