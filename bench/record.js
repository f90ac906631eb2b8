/** A saved run: its format, and how its figures are shown. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname } from "node:path";

const VERSION = 1;
/** For timed processes. Loading extra certificates would add tens of milliseconds to Node's start, and none connects. */
export const OFFLINE = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function saveRecord(path, entries) {
  const machine = {
    processor: cpus()[0]?.model.trim(),
    cores: availableParallelism(),
    system: process.platform,
    node: process.version,
  };
  const head = JSON.stringify({ version: VERSION, machine }).slice(0, -1);
  mkdirSync(dirname(path), { recursive: true });
  // An entry a line, so that two saved runs can be read side by side.
  writeFileSync(path, `${head},"entries":[\n${entries.map((entry) => JSON.stringify(entry)).join(",\n")}\n]}\n`);
}

export function loadRecord(path) {
  const record = JSON.parse(readFileSync(path, "utf8"));
  if (record.version !== VERSION) throw new Error(`${path} is not a saved benchmark of version ${VERSION}`);
  return record;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median, and the median distance from it as a share of it. Fewer than three samples show no spread. */
export function summarise(samples) {
  const seconds = median(samples);
  const noise = samples.length < 3 ? null : median(samples.map((sample) => Math.abs(sample - seconds))) / seconds;
  return { seconds, noise, samples: samples.length };
}

export function showTime(seconds) {
  const [size, unit] = [
    [1, "s"],
    [1e-3, "ms"],
    [1e-6, "µs"],
  ].find(([size]) => seconds >= size) ?? [1e-9, "ns"];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

export const showCount = (count) => Math.round(count).toLocaleString("en-US");
export const showRatio = (ratio) => `${Number(ratio.toPrecision(ratio < 100 ? 2 : 3))}×`;

/** How a solve ended. */
export function showOutcome({ status, gap }) {
  if (status === "feasible" && gap === undefined) return "an answer, no proof";
  if (status === "feasible") return gap === null ? "an answer, no bound" : `gap ${(100 * gap).toPrecision(2)}%`;
  return status === "unknown" ? "no answer" : status;
}

export function table(headings, rows) {
  const alignment = headings.map((_, column) => (column === 0 ? "---" : "--:"));
  return [headings, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** Entries named "group/label/variant" as [label, { variant: entry }], of one group or of all. No variant is "". */
export function grouped(entries, wanted) {
  const labels = new Map();
  for (const entry of entries) {
    const [group, label, variant = ""] = entry.name.split("/");
    const key = `${group}/${label}`;
    if (group === (wanted ?? group)) labels.set(key, [label, { ...labels.get(key)?.[1], [variant]: entry }]);
  }
  return [...labels.values()];
}
