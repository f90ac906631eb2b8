/** The stated limits on input. Each is well above real use; past one, the input is refused before any real work. */
import { InputError, type InputPlace } from "./errors.js";

export const LIMITS = {
  /** Of one input, after gzip is undone. */
  fileBytes: 500_000_000,
  /** Characters in one line of a table or a model file. JSON may be all on one line. */
  lineLength: 16_000_000,
  columns: 200_000,
  /** Lines × the columns that are read, in a table. */
  cells: 100_000_000,
  /** Lists and objects inside one another, in JSON. */
  nesting: 64,
  sites: 2_000_000,
  resources: 100_000,
  /** Sites × distinct viabilities of one solve, each pair being a variable. */
  placements: 1_000_000,
  scenarios: 10_000_000,
  /** Sites × scenarios of one solve. Scoring an allocation counts its monitored sites only. */
  siteScenarios: 2_000_000_000,
  /** Sites × scenarios where scenarios are given outright, since all are then held at once. */
  givenProportions: 100_000_000,
  /** Of a general model. */
  variables: 5_000_000,
  rows: 5_000_000,
  nonzeros: 50_000_000,
} as const;

const COUNTED: Readonly<Record<keyof typeof LIMITS, string>> = {
  fileBytes: "bytes in a file",
  lineLength: "characters in a line",
  columns: "columns",
  cells: "cells in a table",
  nesting: "levels of nesting",
  sites: "sites",
  resources: "resources",
  placements: "sites × distinct viabilities",
  scenarios: "scenarios",
  siteScenarios: "sites × scenarios",
  givenProportions: "sites × given scenarios",
  variables: "variables in a model",
  rows: "rows in a model",
  nonzeros: "nonzeros in a model",
};

/** A whole number with its thousands marked. `toLocaleString` would load the locale data, which takes milliseconds. */
export function withCommas(count: number): string {
  return String(count).replace(/^\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Refuses a count that is past its limit. */
export function checkLimit(limit: keyof typeof LIMITS, count: number, place?: InputPlace): void {
  if (count <= LIMITS[limit]) return;
  const reason = `past the limit of ${withCommas(LIMITS[limit])} ${COUNTED[limit]}, with ${withCommas(count)}`;
  throw new InputError(reason, place);
}
