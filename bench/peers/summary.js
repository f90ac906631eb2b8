/** What a race between solvers comes to: ratios of times, and a performance profile. */
import { grouped, showRatio, table } from "../record.js";

/** Seconds added to both times of a shifted ratio, so that problems that are quick for both count for little. */
const SHIFT = 1;

/** The entries as [problem, { solver: entry }], of one set or of all. */
export function races(entries, set) {
  return grouped(entries.filter((entry) => entry.set !== undefined && (set ?? entry.set) === entry.set));
}

export const solversOf = (problems) => [...new Set(problems.flatMap(([, solvers]) => Object.keys(solvers)))];

/** The geometric mean of a peer's time over dtrap's. A solve that proved nothing counts as its time limit. */
export function meanRatio(problems, peer, measure, shift = 0) {
  const time = (entry) => shift + (entry.stopped ? entry.limit : entry[measure]);
  const logs = problems.map(([, solvers]) => Math.log(time(solvers[peer]) / time(solvers.dtrap)));
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
}

/**
 * Dolan and Moré's profile: for each solver, its warm time over the best solver's on each problem that it proved, in
 * rising order. The share of all problems with a ratio of at most τ is the height of its curve at τ.
 */
export function profile(problems) {
  const best = (solvers) => Math.min(...Object.values(solvers).map(({ stopped, warm }) => (stopped ? Infinity : warm)));
  const ratios = (solver) =>
    problems
      .filter(([, solvers]) => !solvers[solver].stopped)
      .map(([, solvers]) => solvers[solver].warm / best(solvers));
  return solversOf(problems).map((solver) => [solver, ratios(solver).sort((a, b) => a - b)]);
}

/** For each set and solver, the problems proved and how many times as fast dtrap is. Then whether the answers agree. */
export function summary(entries) {
  const rows = [...new Set(entries.map(({ set }) => set))].flatMap((set) => {
    const problems = races(entries, set);
    return solversOf(problems).map((solver) => {
      const proved = problems.filter(([, solvers]) => !solvers[solver].stopped).length;
      const ratios = [["seconds"], ["warm"], ["seconds", SHIFT]].map((how) =>
        solver === "dtrap" ? "" : showRatio(meanRatio(problems, solver, ...how)),
      );
      return [solver === "dtrap" ? `**${set}**: dtrap` : solver, `${proved} of ${problems.length}`, ...ratios];
    });
  });
  const disagreeing = entries.filter(({ agrees }) => agrees === false).map(({ name, status }) => `${name} (${status})`);
  const verdict =
    disagreeing.length > 0
      ? `These disagree with dtrap: ${disagreeing.join("; ")}.`
      : "No status or objective disagrees with dtrap's.";
  const headings = ["Solver", "Proved", "Its time over dtrap's, cold", "Warm", `Cold, with ${SHIFT} s added to both`];
  return `${table(headings, rows)}\n\n${verdict}`;
}
