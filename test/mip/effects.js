/**
 * Measures each technique's effect on general models, by switching it off, and prints the table in docs/general-engine.md.
 *
 *     node test/mip/effects.js [FOLDER] [--only REGEX] [--seconds 5]
 *
 * The models are a few generated ones and the MPS and LP files in the folder. A technique is rerun only on those where it
 * acted. Run `npm run build` first.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { inputText } from "../../bench/inputs.js";
import { readLp } from "../../dist/formats/model/lp-reader.js";
import { readMps } from "../../dist/formats/model/mps-reader.js";
import { solveModel } from "../../dist/general/solve.js";
import { binPacking, fixedChargeNetwork, lotSizing } from "./structured.js";

const FILE = /\.(mps|lp)(\.gz)?$/i;
/** These may cost time, or end a solve, without being credited with anything. */
const ALWAYS_RERUN = ["restart", "strong-branching"];
/** Added to both counts in a ratio, so that the shortest solves do not decide the mean. */
const SHIFT = { pivots: 100, nodes: 20 };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", default: "" }, seconds: { type: "string", default: "5" } },
});

function* models([folder]) {
  const named = (model) => ({
    ...model,
    name: "generated",
    maximize: false,
    columnNames: Array.from(model.cost, (_, column) => `x${column}`),
    rowNames: Array.from(model.rowLower, (_, row) => `r${row}`),
  });
  for (const seed of [1, 2]) yield [`network ${seed}`, named(fixedChargeNetwork(seed, 50, 150, false))];
  for (let seed = 1; seed <= 12; seed++) yield [`bin packing ${seed}`, named(binPacking(seed, 16, 10, 1).model)];
  for (const file of ["covering.lp", "depots.lp", "packing.lp"])
    yield [file.replace(FILE, ""), readLp(inputText(file))];
  yield ["lot sizing", named(lotSizing(1, 100).model)];
  for (const file of folder ? readdirSync(folder).sort() : []) {
    const [, format, gzipped] = FILE.exec(file) ?? [];
    if (!format || !file.match(options.only)) continue;
    const bytes = readFileSync(join(folder, file));
    const read = format.toLowerCase() === "lp" ? readLp : readMps;
    yield [file.replace(FILE, ""), read(gzipped ? gunzipSync(bytes) : bytes)];
  }
}

/** The limit is on processor time, which a busy machine disturbs less than the clock's. */
function measure(model, disable) {
  const start = process.cpuUsage();
  const seconds = () => process.cpuUsage(start).user / 1e6;
  let asked = 0;
  const signal = {
    get aborted() {
      return ++asked % 64 === 0 && seconds() > Number(options.seconds);
    },
  };
  const { statistics } = solveModel(model, { disable, signal });
  return { ...statistics, seconds: seconds() };
}

const effects = new Map();
for (const [name, model] of models(positionals)) {
  const all = measure(model, []);
  console.error(`${name}: ${all.seconds.toFixed(2)} s, ${all.nodes} nodes, ${all.pivots} pivots`);
  const acted = Object.keys(all.techniques).filter((technique) => all.techniques[technique].count > 0);
  for (const technique of new Set([...acted, ...ALWAYS_RERUN])) {
    const without = measure(model, [technique]);
    const ratio = (field) => (without[field] + SHIFT[field]) / (all[field] + SHIFT[field]);
    const effect = { name, pivots: ratio("pivots"), nodes: ratio("nodes"), stopped: without.stoppedBy !== null };
    effects.set(technique, [...(effects.get(technique) ?? []), effect]);
  }
}

console.log("| Switched off | Models | Nodes | Pivots | Unproved | Most pivots |\n|---|---|---|---|---|---|");
for (const [technique, list] of effects) {
  const mean = (field) =>
    Math.exp(list.reduce((sum, effect) => sum + Math.log(effect[field]), 0) / list.length).toFixed(2);
  const worst = list.reduce((most, effect) => (effect.pivots > most.pivots ? effect : most));
  const stopped = list.filter((effect) => effect.stopped).length;
  const cells = [
    `\`${technique}\``,
    list.length,
    mean("nodes"),
    mean("pivots"),
    stopped,
    `${worst.pivots.toFixed(1)}, ${worst.name}`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
