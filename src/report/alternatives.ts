/** The best few allocations side by side, each by how it differs from the first. */
import type { Allocation } from "../dtrap/problem.js";
import type { Result } from "../dtrap/result.js";
import { decimalsFor } from "./figures.js";
import { counted, formatNumber, textTable } from "./format.js";

const MOST_CHANGES_SHOWN = 8;

export function alternativesText(results: readonly Result[], wanted: number): string {
  const rows = results.map(({ status, objective, allocation }, rank) => [
    String(rank + 1),
    formatNumber(objective ?? NaN, decimalsFor(objective ?? 0) > 0 ? 3 : 0),
    status === "optimal" ? "yes" : "no",
    rank === 0 ? "" : changes(results[0].allocation, allocation),
  ]);
  const stopped = results.at(-1)?.statistics.stoppedBy;
  return [
    `The best ${counted(results.length, "allocation")}:`,
    textTable([["rank", "objective", "proved", "units changed from the first"], ...rows], "rr"),
    ...(results.length < wanted
      ? [
          stopped
            ? "  The search stopped before it found more."
            : results[0].mostDetected
              ? "  No other reaches this K. For more, give a lower K."
              : "  There are no more.",
        ]
      : []),
  ].join("\n");
}

function changes(from: Allocation, to: Allocation): string {
  const change = new Map(to.map(({ id, units }) => [id, units]));
  for (const { id, units } of from) change.set(id, (change.get(id) ?? 0) - units);
  const all = [...change]
    .filter(([, units]) => units !== 0)
    .map(([id, units]) => `${id} ${units > 0 ? "+" : ""}${units}`);
  const hidden = all.length - MOST_CHANGES_SHOWN;
  return all.slice(0, MOST_CHANGES_SHOWN).join(", ") + (hidden > 0 ? ` and ${hidden} more` : "") || "other resources";
}
