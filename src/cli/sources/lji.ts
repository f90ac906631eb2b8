/** The station file as an input. */
import { InputError } from "../../base/errors.js";
import { ljiProblem, readStations } from "../../cases/lji.js";
import { readTable } from "../io/input.js";
import type { Source } from "../solve/job.js";
import { fractionFlag, mustBe, repeated, toFraction, type Values, wholeFlag } from "../usage/flags.js";

function parseProportion(text: string): readonly [code: string, proportion: number] {
  const [, code, value = ""] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  const proportion = toFraction(value);
  if (proportion >= 0 && proportion <= 1) return [code, proportion];
  throw mustBe("a station's code and a proportion from 0 to 1, such as S3=0.2", text);
}

const LJI_FLAGS = {
  tnr: fractionFlag("T", "Every station's true-negative rate. Default 0.5."),
  traffickerBonus: fractionFlag(
    "D",
    "With --victim-share: how much higher the traffickers' true-positive rate is. Default 0.1.",
  ),
  minStaff: wholeFlag("N", "The least staff at a station. Default 1."),
  maxStaff: wholeFlag("N", "The most staff at a station. Default 10."),
  fixUncertain: wholeFlag("N", "Keep today's staff at the N stations with the fewest forms."),
  proportion: repeated({
    value: "CODE=P",
    help: "Use this proportion for a station, whatever its forms say.",
    parse: parseProportion,
  }),
};

export const LJI: Source = {
  operands: ["FILE"],
  about:
    "Shares staff among transit-monitoring stations. FILE has a row for each station, in Love Justice International's layout. Unless set, K is 60, L is 6 K, and all of today's staff, or all the resources, are placed.",
  examples: [
    "dtrap lji stations.csv",
    "dtrap lji stations.csv --resources staff.csv --min-detected 55 --max-cleared 275",
  ],
  groups: { Stations: LJI_FLAGS },
  async open({ operands }, options) {
    const stations = await readTable(operands[0], "main", options, readStations);
    return {
      build(
        { tnr, traffickerBonus, minStaff, maxStaff, fixUncertain, proportion = [] }: Values<typeof LJI_FLAGS>,
        settings,
      ) {
        if (traffickerBonus !== undefined && settings.victimShare === undefined) {
          throw new InputError("--trafficker-bonus needs --victim-share");
        }
        return ljiProblem(stations, {
          ...settings,
          tnr,
          traffickerBonus,
          minStaff,
          maxStaff,
          fixUncertain,
          proportions: Object.fromEntries(proportion),
        });
      },
    };
  },
};
