/**
 * Made-up inputs in the case studies' layouts. No row describes a real vessel, station or person.
 *
 * The fleet follows figures in McDonald et al., PNAS 118(3), 2021: about 8,500 vessels in 2014 (1,480 high-risk) and
 * 12,800 in 2018; score quartiles of .21, .26 and .36 below the threshold of 0.57 and .61, .65 and .70 above it; and
 * about 24 crew on a high-risk vessel. The split by gear, the hours and the distances are merely plausible.
 *
 * Every value is read off a table of quantiles, so the text is the same on every platform.
 */
import { alea } from "../base/random.js";
import type { Resource } from "../dtrap/problem.js";
import { csvLine } from "../formats/table/write.js";
import { SYNTHETIC_PREFIX, VESSEL_COLUMNS, type Vessels } from "./gfw.js";
import { STATION_COLUMNS, SYNTHETIC_NAME } from "./lji.js";
import { checkSetting } from "./settings.js";

interface SyntheticFleetOptions {
  /** From 2012 to 2018. Default 2014 only. */
  readonly years?: readonly number[];
  /** How many in each year. Default: about as many as were published. */
  readonly vessels?: number;
  readonly seed?: number | string;
}

/** A quantity's values at each of `LEVELS`, with straight lines between. */
type Quantiles = readonly [number, number, number, number, number, number, number];
const LEVELS: Quantiles = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1];

interface Group {
  readonly gear: string;
  readonly highRisk: boolean;
  /** Vessels in 2014 and in 2018. Other years lie on the line through them. */
  readonly counts: readonly [number, number];
  readonly crew: Quantiles;
  readonly fishing: Quantiles;
  readonly voyage: Quantiles;
}

const GROUPS: readonly Group[] = [
  {
    gear: "trawlers",
    highRisk: false,
    counts: [6350, 8700],
    crew: [2, 3, 5, 7, 10, 17, 45],
    fishing: [0, 70, 350, 850, 2000, 4800, 7000],
    voyage: [3, 18, 55, 120, 240, 700, 3000],
  },
  {
    gear: "trawlers",
    highRisk: true,
    counts: [260, 80],
    crew: [9, 16, 25, 33, 44, 68, 110],
    fishing: [20, 150, 500, 1100, 2400, 5200, 7000],
    voyage: [40, 140, 330, 600, 1100, 2500, 6000],
  },
  {
    gear: "drifting_longlines",
    highRisk: false,
    counts: [560, 2150],
    crew: [4, 7, 10, 14, 18, 25, 40],
    fishing: [0, 120, 500, 1200, 2800, 5800, 7400],
    voyage: [20, 100, 300, 620, 1300, 3500, 7500],
  },
  {
    gear: "drifting_longlines",
    highRisk: true,
    counts: [790, 1110],
    crew: [12, 16, 19, 22, 25, 29, 36],
    fishing: [60, 600, 1500, 2700, 4600, 6600, 7600],
    voyage: [150, 500, 1250, 2400, 4500, 7500, 8700],
  },
  {
    gear: "squid_jigger",
    highRisk: false,
    counts: [110, 340],
    crew: [8, 13, 18, 22, 28, 38, 50],
    fishing: [0, 80, 250, 550, 1200, 3200, 5500],
    voyage: [30, 110, 320, 680, 1400, 3800, 7500],
  },
  {
    gear: "squid_jigger",
    highRisk: true,
    counts: [430, 420],
    crew: [17, 22, 25, 28, 31, 36, 44],
    fishing: [80, 330, 700, 1200, 2100, 4200, 6000],
    voyage: [100, 300, 760, 1500, 2900, 6500, 8700],
  },
];

const LOW_SCORE: Quantiles = [0.14, 0.17, 0.21, 0.26, 0.36, 0.5, 0.569];
const HIGH_SCORE: Quantiles = [0.571, 0.58, 0.61, 0.65, 0.7, 0.78, 0.87];
const LOITERING: Quantiles = [0, 0, 8, 12, 17, 28, 60];
const KILOMETRES_PER_FISHING_HOUR: Quantiles = [3, 5, 8, 12, 18, 32, 60];

const FORMS: Quantiles = [8, 15, 40, 75, 130, 260, 400];
const EVIDENCE_SHARE: Quantiles = [0, 0, 0.12, 0.22, 0.32, 0.46, 0.6];
const PEOPLE_PER_FORM: Quantiles = [1.2, 1.3, 1.5, 1.7, 1.9, 2.1, 2.4];
const STAFF: Quantiles = [2, 2.2, 3.2, 4.2, 5.2, 6.2, 7];

function valueAt(quantiles: Quantiles, level: number): number {
  let above = 1;
  while (LEVELS[above] <= level) above++;
  const along = (level - LEVELS[above - 1]) / (LEVELS[above] - LEVELS[above - 1]);
  return quantiles[above - 1] + along * (quantiles[above] - quantiles[above - 1]);
}

/** The decimals with which the file writes each figure. */
const DECIMALS = { crew: 2, score: 5, distance: 0, fishingHours: 1, voyageHours: 1, loiteringHours: 2 } as const;
const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5];

/** As `Number(value.toFixed(decimals))`, which only a near tie needs. */
function rounded(value: number, decimals: number): number {
  const scaled = value * POWERS_OF_TEN[decimals];
  const whole = Math.floor(scaled + 0.5);
  return Math.abs(scaled - whole) < 0.499 ? whole / POWERS_OF_TEN[decimals] : Number(value.toFixed(decimals));
}

/** One year's vessels, just as `readFleet` would read them from `syntheticFleet`. */
export function syntheticVessels(year: number, { vessels, seed = 1 }: SyntheticFleetOptions = {}): Vessels {
  if (vessels !== undefined) checkSetting("vessels", vessels, 1, 1_000_000);
  checkSetting("year", year, 2012, 2018);
  const random = alea(`synthetic fleet/${seed}/${year}`);
  const published = GROUPS.map(({ counts }) =>
    Math.max(counts[0] / 4, counts[0] + ((counts[1] - counts[0]) * (year - 2014)) / 4),
  );
  const total = published.reduce((sum, count) => sum + count);
  const count = Math.floor(vessels ?? Math.round(total));
  const [ids, gear] = [new Array<string>(count), new Array<string>(count)];
  const highRisk = new Uint8Array(count);
  const [crew, score, distance, fishingHours, voyageHours, loiteringHours] = Object.keys(DECIMALS).map(
    () => new Float64Array(count),
  );
  for (let row = 0; row < count; row++) {
    // Steps of the golden ratio mix the groups, and keep each one's share nearly exact at any size.
    const turns = (row + 1) * 0.6180339887498949;
    let share = (turns - Math.floor(turns)) * total;
    let index = 0;
    while (index < GROUPS.length - 1 && share >= published[index]) share -= published[index++];
    const group = GROUPS[index];
    ids[row] = SYNTHETIC_PREFIX + (row + 1);
    gear[row] = group.gear;
    highRisk[row] = group.highRisk ? 1 : 0;
    fishingHours[row] = rounded(valueAt(group.fishing, random()), DECIMALS.fishingHours);
    distance[row] = rounded(
      (fishingHours[row] + 100) * valueAt(KILOMETRES_PER_FISHING_HOUR, random()),
      DECIMALS.distance,
    );
    score[row] = rounded(valueAt(group.highRisk ? HIGH_SCORE : LOW_SCORE, random()), DECIMALS.score);
    voyageHours[row] = rounded(valueAt(group.voyage, random()), DECIMALS.voyageHours);
    loiteringHours[row] = rounded(valueAt(LOITERING, random()), DECIMALS.loiteringHours);
    crew[row] = rounded(valueAt(group.crew, random()), DECIMALS.crew);
  }
  return {
    year,
    synthetic: true,
    ids,
    gear,
    crew,
    score,
    highRisk,
    distance,
    fishingHours,
    voyageHours,
    loiteringHours,
  };
}

/** A vessel file, as `readFleet` reads it. A year's rows do not depend on which other years are asked for. */
export function syntheticFleet({ years = [2014], ...options }: SyntheticFleetOptions = {}): string {
  const lines = [csvLine(Object.values(VESSEL_COLUMNS).map(({ heading }) => heading))];
  for (const year of years) {
    const fleet = syntheticVessels(year, options);
    fleet.ids.forEach((id, row) => {
      const cell = (name: keyof typeof DECIMALS) => fleet[name][row].toFixed(DECIMALS[name]);
      const risk = `${cell("score")},${fleet.highRisk[row] ? "Positive" : "Negative"}`;
      const activity = `${cell("distance")},${cell("fishingHours")},${cell("voyageHours")},${cell("loiteringHours")}`;
      lines.push(`${id},${year},${fleet.gear[row]},${cell("crew")},${risk},${activity}\n`);
    });
  }
  return lines.join("");
}

/** A station file, as `readStations` reads it. */
export function syntheticStations({
  stations = 19,
  seed = 1,
}: {
  stations?: number;
  seed?: number | string;
} = {}): string {
  const random = alea(`synthetic stations/${seed}`);
  const rows = Array.from({ length: stations }, (_, index) => {
    const forms = Math.round(valueAt(FORMS, random()));
    const evidence = Math.round(forms * valueAt(EVIDENCE_SHARE, random()));
    // Each form's rating is 1 plus the number of four trials that succeed.
    const certainty = 0.35 + 0.4 * random();
    const confidence = [0, 0, 0, 0, 0];
    for (let form = 0; form < forms; form++) confidence[[1, 2, 3, 4].filter(() => random() < certainty).length]++;
    const people = Math.round(forms * valueAt(PEOPLE_PER_FORM, random()));
    const staff = valueAt(STAFF, random()).toFixed(1);
    return [
      `${SYNTHETIC_NAME} ${index + 1}`,
      `S${index + 1}`,
      forms,
      evidence,
      ...confidence,
      people,
      staff,
      1 + Math.floor(3 * random()),
    ];
  });
  return [STATION_COLUMNS.map(({ heading }) => heading), ...rows].map((cells) => `${cells.join(";")}\n`).join("");
}

/** Resources as in the paper's experiment, with viabilities drawn evenly from 0.5 to 1. */
export function syntheticResources(count: number, seed: number | string = 1): Resource[] {
  const random = alea(`synthetic resources/${seed}`);
  return Array.from({ length: count }, (_, index) => ({
    id: `R${index + 1}`,
    viability: Math.round(500 + 500 * random()) / 1000,
  }));
}
