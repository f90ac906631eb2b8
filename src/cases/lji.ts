/**
 * The Love Justice International case study: how many staff to place at each transit-monitoring station.
 *
 * A station's population is log₂(flow rating × people counted), its proportion the share of its interception forms
 * that had evidence of trafficking, and its true-positive rate the mean confidence that those forms record.
 */
import { FRACTION, readList, readNumber, readObject } from "../base/values.js";
import type { Allocation, Problem, Site, Threshold } from "../dtrap/problem.js";
import { readSite } from "../dtrap/validation/sites.js";
import { AMOUNT, COUNT } from "../formats/table/numbers.js";
import { Table, type TableInput, type TableOptions } from "../formats/table/table.js";
import { checkSetting, type ProblemSettings, withSettings } from "./settings.js";

export interface Station {
  readonly id: string;
  /** Empty if the file gives none. */
  readonly name: string;
  /** Interception forms completed, and those with evidence of trafficking. */
  readonly forms: number;
  readonly evidence: number;
  /** The forms that rate their confidence 1 (low) to 5 (high). */
  readonly confidence: readonly number[];
  readonly people: number;
  /** Today's average staff. */
  readonly staff: number;
  /** 1 (low) to 3 (high). */
  readonly flow: number;
}

export interface LjiSettings extends ProblemSettings {
  /** Every station's true-negative rate. Default 0.5. */
  readonly tnr?: number;
  /** With a victim share: how much higher the traffickers' true-positive rate is. Default 0.1. */
  readonly traffickerBonus?: number;
  /** The least and most staff at a station. Default 1 and 10. */
  readonly minStaff?: number;
  readonly maxStaff?: number;
  /** Fixes this many stations, those with the fewest forms, at today's staff. */
  readonly fixUncertain?: number;
  /** Proportions to use in place of what the forms give, by station code. */
  readonly proportions?: Readonly<Record<string, number>>;
}

export const SYNTHETIC_NAME = "Synthetic station";
const CONFIDENCE_WEIGHTS = [0.1, 0.3, 0.5, 0.7, 0.9];
/** The proportion at a station where no form had evidence. */
const LEAST_PROPORTION = 0.05;
const DEFAULT_DETECTED = 60;
const CLEARED_PER_DETECTED = 6;

const POSITIVE_COUNT = { ...COUNT, min: 1, wanted: "a whole number from 1 up" };
const NAME = { heading: "Stations", optional: true };
const CODE = { heading: "Code", unique: true };
const FORMS = { heading: "of IRF Forms Completed (Groups)", range: POSITIVE_COUNT };
const EVIDENCE = { heading: "Breakdown -- of IRF Forms Completed (Groups) With Evidence of Trafficking", range: COUNT };
const CONFIDENCE = ["1 = Low", "2", "3", "4", "5 = High"].map((rating) => ({
  heading: `Count of IRFs with How Sure Was Trafficking (${rating})`,
  range: COUNT,
  mayHaveGaps: true,
}));
const PEOPLE = { heading: "IRF People Count", range: POSITIVE_COUNT };
const STAFF = { heading: "Avg. Staff", range: AMOUNT };
const FLOW = { heading: "Flow 3=High, 1=Low", range: { min: 1, max: 3, wanted: "a rating from 1 to 3" } };
export const STATION_COLUMNS = [NAME, CODE, FORMS, EVIDENCE, ...CONFIDENCE, PEOPLE, STAFF, FLOW];

export function readStations(input: TableInput, options: TableOptions = {}): Station[] {
  const table = new Table(input, STATION_COLUMNS, options);
  table.needRows("station");
  const names = table.texts(NAME);
  const [forms, evidence, people, staff, flow] = [FORMS, EVIDENCE, PEOPLE, STAFF, FLOW].map((column) =>
    table.numbers(column),
  );
  const ratings = CONFIDENCE.map((column) => table.numbers(column));
  table.warnOfGaps(ratings, 'a blank "how sure" count is taken as 0');
  return table.ids(CODE).map((id, row) => {
    const station = {
      id,
      name: names[row],
      forms: forms[row],
      evidence: evidence[row],
      confidence: ratings.map((counts) => counts[row] || 0),
      people: people[row],
      staff: staff[row],
      flow: flow[row],
    };
    if (station.evidence > station.forms) {
      throw table.error(row, EVIDENCE, `must be at most the ${station.forms} forms completed, not ${station.evidence}`);
    }
    if (truePositiveRate(station) > 1) {
      throw table.error(
        row,
        FORMS,
        `${station.forms} forms are too few for the "how sure" counts, which give a rate above 1`,
      );
    }
    return station;
  });
}

function truePositiveRate({ confidence, forms }: Station): number {
  return CONFIDENCE_WEIGHTS.reduce((sum, weight, rating) => sum + weight * confidence[rating], 0) / forms;
}

/** Each station's average staff, rounded. */
export function currentStaffing(stations: readonly Station[]): Allocation {
  checkStations(stations);
  return stations.map(({ id, staff }) => ({ id, units: Math.round(staff) })).filter(({ units }) => units > 0);
}

export function ljiProblem(stations: readonly Station[], options: LjiSettings = {}): Problem {
  const {
    tnr = 0.5,
    traffickerBonus = 0.1,
    minStaff = 1,
    maxStaff = 10,
    fixUncertain = 0,
    proportions = {},
    ...settings
  } = options;
  checkStations(stations);
  checkSetting("tnr", tnr, 0, 1);
  checkSetting("traffickerBonus", traffickerBonus, 0, 1);
  checkSetting("minStaff", minStaff, 0, maxStaff);
  checkSetting("fixUncertain", fixUncertain, 0, stations.length);
  const overrides = new Map(
    Object.entries(readObject(proportions, "proportions by station code", { field: "proportions" })),
  );
  for (const [id, value] of overrides) {
    readSite(id, new Map(stations.map((station, index) => [station.id, index])), { field: "proportions" });
    readNumber(value, FRACTION, { field: "proportions", site: id });
  }
  const uncertain = new Set(stations.toSorted((a, b) => a.forms - b.forms).slice(0, fixUncertain));
  const sites = stations.map((station): Site => {
    const tpr = truePositiveRate(station);
    const fixed = uncertain.has(station) ? Math.round(station.staff) : undefined;
    return {
      id: station.id,
      population: Math.log2(station.flow * station.people),
      cost: 1,
      proportion: overrides.has(station.id)
        ? proportions[station.id]
        : station.evidence / station.forms || LEAST_PROPORTION,
      tpr,
      tnr,
      min: fixed ?? minStaff,
      max: fixed ?? maxStaff,
      ...(settings.victimShare !== undefined && { traffickerTpr: Math.min(1, tpr + traffickerBonus) }),
      ...(station.name !== "" && { tags: { station: station.name } }),
    };
  });
  const minDetected = settings.minDetected ?? DEFAULT_DETECTED;
  const problem = {
    name: "Staff at stations",
    ...(stations[0]?.name.startsWith(SYNTHETIC_NAME) && { synthetic: true }),
    ...(overrides.size > 0 && {
      assumptions: [...overrides].map(
        ([id, value]) => `Assumed for ${id}, and not from its forms: proportion = ${value}.`,
      ),
    }),
    weighted: true,
    current: currentStaffing(stations),
    sites,
    minDetected,
    ...(minDetected !== "max" && { maxCleared: CLEARED_PER_DETECTED * typicalLevel(minDetected, sites) }),
    budget: settings.resources?.length ?? Math.round(stations.reduce((sum, { staff }) => sum + staff, 0)),
    spendAll: true,
  };
  return withSettings(problem, settings);
}

/** A threshold as a number: for a share, its value when every proportion is at its mode. */
function typicalLevel(threshold: Threshold, sites: readonly Site[]): number {
  if (typeof threshold === "number") return threshold;
  const counted = ({ population, proportion = 0 }: Site) =>
    population * (threshold.of === "population" ? 1 : proportion);
  return threshold.share * sites.reduce((sum, site) => sum + counted(site), 0);
}

function checkStations(stations: readonly Station[]): void {
  readList(stations, "stations, as readStations gives them", { field: "stations" });
}
