import { readdirSync, readFileSync } from "node:fs";
import { readLp } from "../../src/formats/model/lp-reader.js";
import { readMps } from "../../src/formats/model/mps-reader.js";

const FOLDER = new URL("../../fixtures/models/", import.meta.url);

/** The small models in fixtures/models, each of a kind that solvers have got wrong. */
export const MODEL_FILES = readdirSync(FOLDER)
  .filter((file) => /\.(lp|mps)$/.test(file))
  .map((file) => ({
    file,
    text: readFileSync(new URL(file, FOLDER), "utf8"),
    read: file.endsWith(".lp") ? readLp : readMps,
  }));

/** A model as plain values: each column's [cost, lower, upper, integer], and each row's [lower, terms, upper]. */
export function plain(model) {
  const columns = model.columnNames.map((name, j) => [
    name,
    [model.cost[j], model.lower[j], model.upper[j], model.integer[j]],
  ]);
  const rows = model.rowNames.map((name, i) => {
    const terms = {};
    for (let k = model.rowStart[i]; k < model.rowStart[i + 1]; k++)
      terms[model.columnNames[model.rowColumn[k]]] = model.rowValue[k];
    return [name, [model.rowLower[i], terms, model.rowUpper[i]]];
  });
  return {
    maximize: model.maximize,
    offset: model.offset,
    columns: Object.fromEntries(columns),
    rows: Object.fromEntries(rows),
  };
}

/** The model in `text`, and the warnings that reading it gave. */
export function readPlain(read, text) {
  const warnings = [];
  return { ...plain(read(text, { warn: (message) => warnings.push(message) })), warnings };
}
