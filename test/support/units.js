/** The same model in other units: each row and continuous column times a power of ten up to ±`decades`. */
export function rescaled(model, random, decades) {
  const factor = () => 10 ** (decades * (2 * random() - 1));
  const columns = model.cost.map((_, column) => (model.integer[column] ? 1 : factor()));
  const rows = model.rowLower.map(factor);
  const rowValue = model.rowValue.slice();
  rows.forEach((scale, row) => {
    for (let k = model.rowStart[row]; k < model.rowStart[row + 1]; k++)
      rowValue[k] *= scale * columns[model.rowColumn[k]];
  });
  return {
    ...model,
    rowValue,
    cost: model.cost.map((cost, column) => cost * columns[column]),
    lower: model.lower.map((bound, column) => bound / columns[column]),
    upper: model.upper.map((bound, column) => bound / columns[column]),
    rowLower: model.rowLower.map((limit, row) => limit * rows[row]),
    rowUpper: model.rowUpper.map((limit, row) => limit * rows[row]),
  };
}

export const named = (model) => ({
  ...model,
  name: "random",
  maximize: false,
  columnNames: Array.from(model.cost, (_, column) => `x${column}`),
  rowNames: Array.from(model.rowLower, (_, row) => `r${row}`),
});
