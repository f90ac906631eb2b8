/** HiGHS, as the fuzzers' truth for models too large to enumerate. */
import { PEERS } from "../../bench/peers/solvers.js";
import { streamOf } from "../../dist/lp/stream.js";

export const SECONDS = 0.5;

const highs = await PEERS.HiGHS();

/** The status and the best point, with its integers rounded, for a model or a stream. */
export function solvedByHighs(source) {
  const model = source.rows ? source : streamOf(source);
  const rows = Array.from(model.rows(), ({ indices, values, count }, row) => ({
    indices: indices.slice(0, count),
    values: values.slice(0, count),
    lower: model.rowLower[row],
    upper: model.rowUpper[row],
  }));
  try {
    const { status, values } = highs(model, rows, { gap: 1e-6, seconds: SECONDS });
    return { status, values: values?.map((value, column) => (model.integer[column] ? Math.round(value) : value)) };
  } catch (error) {
    if (error.name !== "HighsError") throw error;
    return { status: "stopped" };
  }
}
