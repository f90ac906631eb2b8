/** A synthetic fleet as an input. */
import { syntheticFleet, syntheticStations, syntheticVessels } from "../../cases/synthetic.js";
import { writeOutput } from "../io/output.js";
import type { Source } from "../solve/job.js";
import { fileFlag, type Values, wholeFlag } from "../usage/flags.js";
import { fleetInput, GFW_FLAGS } from "./gfw.js";

const DEFAULTS = { year: 2014, bias: "hpi" } as const;

const DEMO_FLAGS = {
  ...GFW_FLAGS,
  year: wholeFlag("Y", "The year that the fleet imitates, from 2012 to 2018. Default 2014."),
  bias: { ...GFW_FLAGS.bias, help: `${GFW_FLAGS.bias.help} Default hpi.` },
  vessels: wholeFlag("N", "How many vessels. Default: about as many as that year had, 8500 in 2014.", 1),
  writeFleet: fileFlag("output", "Save the synthetic fleet, for dtrap gfw."),
  writeStations: fileFlag("output", "Save 19 synthetic stations, for dtrap lji."),
};

export const DEMO: Source = {
  operands: [],
  about:
    "Runs the vessel case study on a synthetic fleet of the published one's size. No row of it describes a real vessel.",
  examples: ["dtrap demo", "dtrap demo --bias lni", "dtrap demo --write-fleet fleet.csv --write-stations stations.csv"],
  groups: { "Synthetic fleet": DEMO_FLAGS },
  async open({ flags }) {
    const { year = DEFAULTS.year, vessels, writeFleet, writeStations } = flags as Values<typeof DEMO_FLAGS>;
    if (writeFleet !== undefined) await writeOutput(writeFleet, syntheticFleet({ years: [year], vessels }));
    if (writeStations !== undefined) await writeOutput(writeStations, syntheticStations());
    return fleetInput({ years: [year], vessels: (wanted = year) => syntheticVessels(wanted, { vessels }) }, DEFAULTS);
  },
};
