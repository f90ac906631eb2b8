/**
 * The Global Fishing Watch case study: which vessels to monitor, given a model's forced-labour risk score for each.
 * The input is Dataset S4 of McDonald et al., PNAS 118(3), 2021.
 *
 * A vessel's population is its crew, its proportion its score, and its cost ln(1 + distance travelled). Nobody knows
 * the true rates, so six bias scenarios derive them from the largest and smallest shares that fishing, voyages and
 * loitering have of their summed hours. A missing figure is left out, and is not taken for 0.
 */
import { InputError } from "../base/errors.js";
import { checkLimit } from "../base/limits.js";
import { alea } from "../base/random.js";
import { LARGEST, wrong } from "../base/values.js";
import type { Problem, Site } from "../dtrap/problem.js";
import { type SiteColumns, withSiteColumns } from "../dtrap/site-columns.js";
import { AMOUNT, COUNT, isMissing, RATE } from "../formats/table/numbers.js";
import { quoted } from "../formats/table/rows.js";
import { Table, type TableInput, type TableOptions } from "../formats/table/table.js";
import { checkSetting, type ProblemSettings, withSettings } from "./settings.js";

/** High or Low true-Positive or true-Negative rate; "i" leaves the other rate indifferent, at 0.5. */
export const BIASES = ["hpi", "hni", "lpi", "lni", "hpln", "hnlp"] as const;
export type Bias = (typeof BIASES)[number];

/** Which rate takes the largest share of a vessel's hours, and which the smallest. */
const RATES: Readonly<Record<Bias, { readonly high?: "tpr" | "tnr"; readonly low?: "tpr" | "tnr" }>> = {
  hpi: { high: "tpr" },
  hni: { high: "tnr" },
  lpi: { low: "tnr" },
  lni: { low: "tpr" },
  hpln: { high: "tpr", low: "tnr" },
  hnlp: { high: "tnr", low: "tpr" },
};

/** One year's vessels, a list for each column. */
export interface Vessels {
  readonly year: number;
  /** Whether the ids say that the data is made up. */
  readonly synthetic: boolean;
  readonly ids: readonly string[];
  /** Empty where it is not known. */
  readonly gear: readonly string[];
  readonly crew: Float64Array;
  readonly score: Float64Array;
  /** 1 where the prediction is Positive. */
  readonly highRisk: Uint8Array;
  readonly distance: Float64Array;
  /** NaN where the file has no figure. */
  readonly fishingHours: Float64Array;
  readonly voyageHours: Float64Array;
  readonly loiteringHours: Float64Array;
}

/** A vessel file. A year's rows are checked when it is first asked for. */
export interface Fleet {
  /** In rising order. */
  readonly years: readonly number[];
  /** The year may be left out if the file has only one. */
  vessels(year?: number): Vessels;
}

export interface GfwSettings extends ProblemSettings {
  readonly bias: Bias;
  /** γ: the least to detect, as a share of the number of high-risk vessels. Default 0.25. */
  readonly gamma?: number;
}

export const DEFAULT_GAMMA = 0.25;
export const SYNTHETIC_PREFIX = "synthetic-";
const DEFAULT_LIMIT = 10_000;
const INDIFFERENT = 0.5;
/** A low rate of 0 becomes a draw below this, where the other rate is high. */
const SMALL_RATE = 0.1;

export const VESSEL_COLUMNS = {
  id: { heading: "mmsi_anonymous" },
  year: { heading: "year", range: { ...COUNT, wanted: "a year, such as 2014" } },
  gear: { heading: "gear", optional: true },
  crew: { heading: "crew_size", range: AMOUNT },
  score: { heading: ".pred_1", range: RATE },
  prediction: { heading: "Prediction" },
  distance: { heading: "distance_traveled_km", range: AMOUNT },
  fishingHours: { heading: "fishing_hours", range: AMOUNT, mayHaveGaps: true },
  voyageHours: { heading: "average_voyage_duration_hours", range: AMOUNT, mayHaveGaps: true },
  loiteringHours: { heading: "average_loitering_duration_hours", range: AMOUNT, mayHaveGaps: true },
};

export function readFleet(input: TableInput, options: TableOptions = {}): Fleet {
  const table = new Table(input, Object.values(VESSEL_COLUMNS), options);
  table.needRows("vessel and year");
  const years = table.distinctNumbers(VESSEL_COLUMNS.year);
  const read = new Map<number, Vessels>();
  const vessels = (wanted?: number): Vessels => {
    if (wanted !== undefined && typeof wanted !== "number") throw wrong(wanted, "a number", { field: "year" });
    const year = wanted ?? (years.length === 1 ? years[0] : NaN);
    if (!years.includes(year)) {
      const fault = wanted === undefined ? "there are several years, so choose one" : `no row has the year ${year}`;
      const listed = `${years.slice(0, 20).join(", ")}${years.length > 20 ? ", ..." : ""}`;
      throw new InputError(`${fault}. The file has ${listed}`, { file: options.file, column: "year" });
    }
    const found = read.get(year) ?? readYear(years.length === 1 ? table : table.select(rowsOfYear(table, year)), year);
    read.set(year, found);
    return found;
  };
  return { years, vessels };
}

function rowsOfYear(table: Table, year: number): number[] {
  const years = table.numbers(VESSEL_COLUMNS.year);
  const rows: number[] = [];
  for (let row = 0; row < years.length; row++) if (years[row] === year) rows.push(row);
  return rows;
}

function readYear(table: Table, year: number): Vessels {
  checkLimit("sites", table.rowCount);
  let rows = table;
  let vessels = readColumns(table, year);
  if (!table.allDiffer(VESSEL_COLUMNS.id)) {
    const { distinct, idsDiffer } = distinctRows(table, vessels);
    rows = table.select(distinct);
    vessels = readColumns(rows, year);
    if (!idsDiffer) vessels = { ...vessels, ids: numberRepeats(rows, vessels.ids) };
  }
  const { fishingHours, voyageHours, loiteringHours } = vessels;
  rows.warnOfGaps(
    [fishingHours, voyageHours, loiteringHours],
    "an hours figure is missing, so it is left out of the shares",
  );
  return vessels;
}

function readColumns(table: Table, year: number): Vessels {
  const ids = table.texts(VESSEL_COLUMNS.id);
  const unnamed = ids.indexOf("NA");
  if (unnamed >= 0) throw table.error(unnamed, VESSEL_COLUMNS.id, "the id is missing (NA). Each vessel needs one");
  return {
    year,
    synthetic: ids[0].startsWith(SYNTHETIC_PREFIX),
    ids,
    get gear() {
      return table.texts(VESSEL_COLUMNS.gear);
    },
    crew: table.numbers(VESSEL_COLUMNS.crew),
    score: table.numbers(VESSEL_COLUMNS.score),
    highRisk: readPredictions(table),
    distance: table.numbers(VESSEL_COLUMNS.distance),
    fishingHours: table.numbers(VESSEL_COLUMNS.fishingHours),
    voyageHours: table.numbers(VESSEL_COLUMNS.voyageHours),
    loiteringHours: table.numbers(VESSEL_COLUMNS.loiteringHours),
  };
}

function readPredictions(table: Table): Uint8Array {
  const words = table.texts(VESSEL_COLUMNS.prediction);
  const highRisk = new Uint8Array(words.length);
  for (const word of new Set(words)) {
    if (word.toLowerCase() === "positive") {
      for (let row = words.indexOf(word); row >= 0; row = words.indexOf(word, row + 1)) highRisk[row] = 1;
    } else if (word.toLowerCase() !== "negative") {
      throw table.error(
        words.indexOf(word),
        VESSEL_COLUMNS.prediction,
        `must be Positive or Negative, not ${quoted(word)}`,
      );
    }
  }
  return highRisk;
}

/** The rows that do not repeat an earlier one in every column that is used. */
function distinctRows(table: Table, vessels: Vessels): { distinct: number[]; idsDiffer: boolean } {
  const { ids, gear, crew, score, highRisk, distance, fishingHours, voyageHours, loiteringHours } = vessels;
  const columns = [ids, gear, crew, score, highRisk, distance, fishingHours, voyageHours, loiteringHours];
  const contentOf = (row: number) => columns.map((column) => column[row]).join("\0");
  const firstRowOfId = new Map<string, number>();
  const contents = new Set<string>();
  const distinct: number[] = [];
  const repeats: number[] = [];
  for (let row = 0; row < ids.length; row++) {
    const first = firstRowOfId.get(ids[row]);
    if (first === undefined) firstRowOfId.set(ids[row], row);
    const repeat = first !== undefined && contents.add(contentOf(first)).size === contents.add(contentOf(row)).size;
    (repeat ? repeats : distinct).push(row);
  }
  table.warnOfRows(repeats, "dropped, being the same as an earlier row in every column that is used");
  return { distinct, idsDiffer: firstRowOfId.size === distinct.length };
}

/** Gives an id that comes again the ending #2, #3 and so on. */
function numberRepeats(table: Table, ids: readonly string[]): readonly string[] {
  const taken = new Set(ids);
  const lastNumber = new Map<string, number>();
  const renamed: number[] = [];
  const numbered = ids.map((id, row) => {
    let number = (lastNumber.get(id) ?? 0) + 1;
    while (number > 1 && taken.has(`${id}#${number}`)) number++;
    lastNumber.set(id, number);
    if (number === 1) return id;
    renamed.push(row);
    return `${id}#${number}`;
  });
  table.warnOfRows(
    renamed,
    `an id comes again with other values, and is numbered, as in ${quoted(numbered[renamed[0]])}`,
  );
  return numbered;
}

export function gfwProblem(vessels: Vessels, settings: GfwSettings): Problem {
  if (!Array.isArray(vessels?.ids)) throw wrong(vessels, "what readFleet(…).vessels(year) gives", { field: "vessels" });
  return { ...deferredGfwProblem(vessels, settings ?? {}) };
}

/** For vessels from `readFleet`, whose values are checked. Its sites become objects only if something asks for them. */
export function deferredGfwProblem(
  vessels: Vessels,
  { bias, gamma = DEFAULT_GAMMA, ...settings }: GfwSettings,
): Problem {
  if (!BIASES.includes(bias)) {
    throw new InputError(`must be one of ${BIASES.join(", ")}${bias === undefined ? "" : `, not ${bias}`}`, {
      field: "bias",
    });
  }
  checkSetting("gamma", gamma, 0, Infinity);
  const { columns, highRiskCount, inRange } = siteColumns(vessels, bias, settings.seed ?? 1);
  const siteAt = siteMaker(columns, vessels);
  // Validation names a value that is out of range from the objects.
  const deferred = inRange && settings.fix === undefined;
  const stated = {
    name: `Vessels of ${vessels.year}, bias ${bias}`,
    ...(vessels.synthetic && { synthetic: true }),
    sites: deferred ? [] : columns.ids.map((_, row) => siteAt(row)),
    minDetected: gamma * highRiskCount,
    maxCleared: DEFAULT_LIMIT,
    budget: DEFAULT_LIMIT,
  };
  const problem = withSettings(stated, settings);
  return deferred ? withSiteColumns(problem, columns, siteAt) : problem;
}

function siteColumns(vessels: Vessels, bias: Bias, seed: number | string) {
  const { ids, crew, score, highRisk, distance, fishingHours, voyageHours, loiteringHours } = vessels;
  const cost = new Float64Array(ids.length);
  const tpr = new Float64Array(ids.length).fill(INDIFFERENT);
  const tnr = tpr.slice();
  const [high, low] = [RATES[bias].high, RATES[bias].low].map((rate) => rate && { tpr, tnr }[rate]);
  const leastHigh = low ? 0 : INDIFFERENT;
  let highRiskCount = 0;
  let inRange = true;
  for (let row = 0; row < ids.length; row++) {
    highRiskCount += highRisk[row];
    cost[row] = Math.log1p(distance[row]);
    const fishing = fishingHours[row] || 0;
    const voyage = voyageHours[row] || 0;
    const loitering = loiteringHours[row] || 0;
    const hours = fishing + voyage + loitering;
    if (crew[row] > LARGEST || hours === Infinity) inRange = false;
    if (!(hours > 0)) continue;
    if (high) high[row] = Math.max(fishing, voyage, loitering, leastHigh * hours) / hours;
    if (!low) continue;
    let least = Math.min(fishingHours[row], voyageHours[row], loiteringHours[row]);
    if (Number.isNaN(least)) least = leastKnown(fishingHours[row], voyageHours[row], loiteringHours[row]);
    low[row] = least / hours;
    if (high && low[row] === 0) low[row] = SMALL_RATE * alea(`${seed}/${ids[row]}/rate`)();
  }
  return { columns: { ids, population: crew, cost, proportion: score, tpr, tnr }, highRiskCount, inRange };
}

function leastKnown(...hours: number[]): number {
  return Math.min(...hours.filter((figure) => !Number.isNaN(figure)));
}

function siteMaker({ ids, population, cost, proportion, tpr, tnr }: SiteColumns, vessels: Vessels) {
  const tagsOfGear = new Map<string, Site["tags"]>();
  let gears: readonly string[] | undefined;
  return (row: number): Site => {
    gears ??= vessels.gear;
    const gear = gears[row];
    if (!tagsOfGear.has(gear)) tagsOfGear.set(gear, isMissing(gear) ? undefined : { gear });
    return {
      id: ids[row],
      population: population[row],
      cost: cost[row],
      proportion: proportion[row],
      tpr: tpr[row],
      tnr: tnr[row],
      tags: tagsOfGear.get(gear),
    };
  };
}
