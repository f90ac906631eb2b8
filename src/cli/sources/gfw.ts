/** The vessel file as an input. */
import { InputError } from "../../base/errors.js";
import { BIASES, deferredGfwProblem, type Fleet, readFleet } from "../../cases/gfw.js";
import { readTable } from "../io/input.js";
import type { ProblemInput, Source } from "../solve/job.js";
import { choiceFlag, numberFlag, type Values, wholeFlag } from "../usage/flags.js";

export const GFW_FLAGS = {
  year: wholeFlag("Y", "The year whose vessels to use. Needed if the file has several."),
  bias: choiceFlag(
    BIASES,
    "What is assumed of the detector's true-positive and true-negative rates: hpi (high, 0.5), hni (0.5, high), lpi (0.5, low), lni (low, 0.5), hpln (high, low) or hnlp (low, high).",
  ),
  gamma: numberFlag("G", "Set K to this share of the number of high-risk vessels. Default 0.25."),
};

export function fleetInput(fleet: Fleet, defaults: Values<typeof GFW_FLAGS> = {}): ProblemInput {
  return {
    build(flags, settings) {
      const { year, bias, gamma } = { ...defaults, ...flags };
      const vessels = fleet.vessels(year);
      if (bias === undefined) throw new InputError(`--bias is needed: one of ${BIASES.join(", ")}`);
      return deferredGfwProblem(vessels, { ...settings, bias, gamma });
    },
  };
}

export const GFW: Source = {
  operands: ["FILE"],
  about:
    "Chooses the fishing vessels to monitor for forced labour. FILE is Dataset S4 of McDonald et al., PNAS 118(3), 2021, or a table with its columns. B and L are 10000 unless set.",
  examples: [
    "dtrap gfw vessels.csv --year 2014 --bias hpi",
    "dtrap gfw vessels.csv --year 2014 --bias lni --penalty 20 --out chosen.csv",
  ],
  groups: { Vessels: GFW_FLAGS },
  async open({ operands }, options) {
    return fleetInput(await readTable(operands[0], "main", options, readFleet));
  },
};
