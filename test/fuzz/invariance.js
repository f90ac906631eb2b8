/**
 * Checks that the built solver's verdict survives changes that make a model's numbers hard, and prints each failure as a
 * line of JSON. Seeds whose plain model does not suit their change are skipped and not counted.
 *
 *     node test/fuzz/invariance.js [--count 10000] [--from SEED] [--size tiny | medium | large]
 */
import { parseArgs } from "node:util";
import { solveModel } from "../../dist/general/solve.js";
import { invarianceCases } from "./invariance-cases.js";

/** Changed twins for each plain model. */
const TWINS = 10;

const option = (value) => ({ type: "string", default: String(value) });
const { values } = parseArgs({ options: { count: option(10_000), from: option(0), size: option("tiny") } });

const tally = { cases: 0, wrong: 0, unproved: 0, warned: 0 };
for (let seed = Number(values.from); tally.cases < Number(values.count); seed++) {
  let twin = 0;
  for (const { recipe, options, result, fault } of invarianceCases(seed, solveModel, values.size)) {
    twin++;
    tally.cases++;
    if (result.warnings.length > 0) tally.warned++;
    if (fault) {
      tally[fault.split(":")[0]]++;
      const { integerVariables: integers, stoppedBy } = result.statistics;
      console.log(
        JSON.stringify({ seed, twin, recipe: recipe.join("+"), integers, stoppedBy, disable: options.disable, fault }),
      );
    }
    if (twin === TWINS) break;
  }
}
console.log(JSON.stringify(tally));
process.exitCode = tally.wrong > 0 ? 1 : 0;
