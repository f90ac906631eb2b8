/** How a solve ended and what it did, in words. Shared by DTRAP problems and general models. */
import type { Statistics, Status } from "../base/run.js";
import { counted, formatNumber, formatPercent, textTable } from "./format.js";

interface Outcome {
  readonly status: Status;
  readonly bound: number | null;
  readonly gap: number | null;
  readonly reason?: string;
  readonly statistics: Statistics;
}

const STOPS = {
  time: "at the time limit",
  nodes: "at the node limit",
  memory: "at the memory limit",
  abort: "on request",
  noise: "within the sample's noise",
};

export function statusText(
  { status, bound, gap, reason, statistics }: Outcome,
  show: (value: number) => string = formatNumber,
): string {
  const stopped = statistics.stoppedBy ? `stopped ${STOPS[statistics.stoppedBy]}` : "stopped";
  const verdict = {
    optimal: "proved",
    feasible: `${stopped} with the best answer so far`,
    unknown: reason ?? `${stopped} with no answer`,
    infeasible: "proved that no answer meets every rule",
    unbounded: "proved that the objective has no limit",
  }[status];
  const figures = [
    ...(gap !== null && Number.isFinite(gap) ? [`gap ${formatPercent(gap)}`] : []),
    ...(bound === null ? [] : [`bound ${show(bound)}`]),
    `${statistics.seconds.toFixed(2)} s`,
  ];
  return `Status: ${status}, ${verdict} (${figures.join(", ")})`;
}

export function statisticsText({ nodes, pivots, threads, kernels, simplex, techniques }: Statistics): string {
  const work = [counted(nodes, "node"), counted(pivots, "pivot"), counted(threads, "thread")].join(", ");
  const heading = `Search: ${work}, ${simplex} simplex, ${kernels === "simd" ? "SIMD" : kernels} kernels`;
  const rows = Object.entries(techniques).map(([name, { count, gain }]) => [
    name,
    formatNumber(count),
    formatNumber(gain),
  ]);
  if (rows.length === 0) return heading;
  const legend = "  A count is of rows, fixings or answers. A gain is in the root bound or the answer.";
  return [heading, textTable([["technique", "count", "gain"], ...rows], "lrr"), legend].join("\n");
}
