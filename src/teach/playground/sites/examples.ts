/** The problems that the playground offers, and those that it makes of a user's own file. */
import { InputError } from "../../../base/errors.js";
import { type Bias, type Fleet, type GfwSettings, gfwProblem, readFleet } from "../../../cases/gfw.js";
import { ljiProblem, readStations } from "../../../cases/lji.js";
import { syntheticFleet, syntheticStations } from "../../../cases/synthetic.js";
import { WORKED_EXAMPLE } from "../../../cases/worked-example.js";
import type { Problem } from "../../../dtrap/problem.js";
import { validateProblem } from "../../../dtrap/validate.js";
import { readProblem } from "../../../formats/problem/json.js";
import { readingOf } from "../../../formats/problem/site-fields.js";
import { surveySites } from "../../../formats/problem/site-survey.js";
import { readSiteTable } from "../../../formats/problem/sites.js";
import { headingKey } from "../../../formats/table/headings.js";
import type { TableInput } from "../../../formats/table/table.js";
import type { ReadOptions } from "../../../formats/text.js";

/** A fleet becomes a problem only once a year and a bias scenario are chosen. */
export interface Source {
  readonly years?: readonly number[];
  problem(year: number, bias: Bias): Problem;
}

export interface Example {
  readonly title: string;
  /** What reading its file had to say. */
  readonly warnings?: readonly string[];
  open(): Source;
}

/** A site table states no K, so it starts at this share of what monitoring everything would detect. */
const FIRST_SHARE = 0.25;

export function sourceOf(problem: Problem): Source {
  return { problem: () => problem };
}

function fleetSource(fleet: Fleet, settings: Partial<GfwSettings> = {}): Source {
  return { years: fleet.years, problem: (year, bias) => gfwProblem(fleet.vessels(year), { ...settings, bias }) };
}

export const EXAMPLES: readonly Example[] = [
  { title: "The paper's worked example", open: () => sourceOf(WORKED_EXAMPLE) },
  {
    title: "Synthetic fleet, 40 vessels",
    open: () => fleetSource(readFleet(syntheticFleet({ vessels: 40 })), { minDetected: 40, scenarios: 100 }),
  },
  {
    title: "Synthetic fleet, overfitted",
    open: () => fleetSource(readFleet(syntheticFleet({ vessels: 100 })), { minDetected: 40, scenarios: 10 }),
  },
  { title: "Synthetic fleet, full size", open: () => fleetSource(readFleet(syntheticFleet())) },
  { title: "Synthetic stations", open: () => sourceOf(ljiProblem(readStations(syntheticStations()))) },
];

/** A problem in JSON, a vessel file or a station file, told apart by their first lines. Undefined for any other text. */
export function openCaseOrProblem(text: string, options: ReadOptions): Source | undefined {
  const head = text.slice(0, 1 << 14);
  if (/^\s*[{[]/.test(head)) return sourceOf(readProblem(text, options));
  if (/mmsi_anonymous/i.test(head)) return fleetSource(readFleet(text, options));
  if (/IRF Forms Completed/i.test(head)) return sourceOf(ljiProblem(readStations(text, options)));
  return undefined;
}

/** Undefined if the table lacks a site table's own headings. */
export function openSiteTable(content: TableInput, options: ReadOptions): Source | undefined {
  const headings = surveySites(content, options).headings.map(headingKey);
  if (!readingOf({}).needed.every((field) => headings.includes(field))) return undefined;
  const { sites, place } = readSiteTable(content, options);
  const most = sites.reduce(
    (sum, { population, proportion = 0, tpr, max = 1 }) => sum + population * proportion * tpr * max,
    0,
  );
  const problem = { sites, minDetected: Number((FIRST_SHARE * most).toPrecision(2)) };
  try {
    validateProblem(problem);
  } catch (error) {
    throw error instanceof InputError ? place(error) : error;
  }
  return sourceOf(problem);
}
