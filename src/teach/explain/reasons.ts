/** Why this site, and why not that one, in words. */
import type { Forcing, SiteReason } from "../why.js";
import { figure, some } from "./wording.js";

const MOST_CHANGES = 6;

/** A sentence on the site's place in the answer, then one for each way of forcing it otherwise. */
export function reasonSentences({ id, units, forcings }: SiteReason): string[] {
  const several = units > 1 || forcings.some(({ max }) => max > 1);
  const question = units === 0 ? `Why not ${id}?` : several ? `Why ${figure(units)} at ${id}?` : `Why ${id}?`;
  if (forcings.length === 0) return [question, "The problem fixes it."];
  return [question, ...forcings.map((forcing) => `${premise(forcing, units)}, ${consequence(forcing, id)}`)];
}

function premise({ min, max }: Forcing, units: number): string {
  if (units === 0) return "With it";
  if (max === 0) return "Without it";
  return max < units ? `With at most ${figure(max)}` : `With at least ${figure(min)}`;
}

function consequence({ extra, leastExtra, proved, changes }: Forcing, id: string): string {
  if (extra === null) {
    if (proved) return "no allocation meets the limits (proved).";
    const least = leastExtra !== null && leastExtra > 0 ? ` Any would add at least ${figure(leastExtra)}.` : "";
    return `no allocation was found in time (not proved).${least}`;
  }
  const size = figure(Math.abs(extra));
  const effect = size === "0" ? "the errors stay the same" : `the errors ${extra > 0 ? "rise" : "fall"} by ${size}`;
  const least = leastExtra === null || figure(leastExtra) === figure(extra) ? undefined : figure(leastExtra);
  const proof = proved
    ? `proved${least ? ` within the gap: the change is at least ${least}` : ""}`
    : `not proved${least ? `: the least change lies between ${least} and ${figure(extra)}` : ""}`;
  const others = changes.filter((change) => change.id !== id);
  const describe = (verb: string, chosen: typeof changes) =>
    chosen.length > 0 ? `${verb} ${some(chosen.map(changeText), MOST_CHANGES)}` : [];
  const moves = [
    describe(
      "adds",
      others.filter(({ from, to }) => to > from),
    ),
    describe(
      "drops",
      others.filter(({ from, to }) => to < from),
    ),
  ].flat();
  return `${effect} (${proof}). ${moves.length > 0 ? `That allocation ${moves.join(", and ")}.` : "No other site changes."}`;
}

function changeText({ id, from, to }: Forcing["changes"][number]): string {
  return from + to === 1 ? id : `${figure(Math.abs(to - from))} at ${id}`;
}
