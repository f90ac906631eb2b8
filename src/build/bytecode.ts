/** Saves the command's bytecode, for the launcher to start from. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Small runs down the usual paths. Each function that they call is compiled once, here, instead of at every start. */
const SMALL = "--scenarios 200 --node-limit 200";
const WARM_UP_RUNS = [
  `demo --vessels 2000 --write-fleet fleet.csv --write-stations stations.csv ${SMALL}`,
  `gfw fleet.csv --year 2014 --bias lni --penalty 20 --json --threads 1 --time-limit 60 ${SMALL}`,
  `gfw fleet.csv --bias hnlp --budget 1000 --json ${SMALL}`,
  `lji stations.csv --json ${SMALL}`,
  "export demo --vessels 100 --scenarios 10 --out whole.mps.gz",
  "solve whole.mps.gz --simplex sparse --json --time-limit 60 --node-limit 200",
  "solve small.lp",
  "solve lots.lp --json --node-limit 80",
];
const SMALL_LP = "Maximize\n x + 2 y\nSubject To\n x + y <= 4\n x - 3 y >= -6\nBounds\n x free\nEnd\n";
/** Lot sizing with tight capacities, which outlasts the plain search and so reaches the cuts, heuristics and conflicts. */
function lotSizingLp(items = 4, periods = 8): string {
  const cells = Array.from({ length: items * periods }, (_, k) => k);
  const rows = cells.flatMap((k) => [
    `made${k} - kept${k}${k < items ? "" : ` + kept${k - items}`} = ${10 + ((37 * k) % (k < items ? 20 : 61))}`,
    `made${k} - 1000 on${k} <= 0`,
    ...(k % items === 0
      ? [
          `${cells
            .slice(k, k + items)
            .map((j) => `made${j} + 9 on${j}`)
            .join(" + ")} <= ${50 * items}`,
        ]
      : []),
  ]);
  const costs = cells.map((k) => `${200 + 70 * (k % items)} on${k} + kept${k}`).join(" + ");
  return `Minimize\n ${costs}\nSubject To\n ${rows.join("\n ")}\nBinary\n on${cells.join(" on")}\nEnd\n`;
}

/** With an answer, and proved infeasible. */
const WORKED = [0, 3];

/** The bytecode only saves time, so a run that fails here is reported and does not stop the build. */
export function saveBytecode(dist: string): void {
  const cwd = mkdtempSync(join(tmpdir(), "dtrap-build-"));
  writeFileSync(join(cwd, "small.lp"), SMALL_LP);
  writeFileSync(join(cwd, "lots.lp"), lotSizingLp());
  for (const line of WARM_UP_RUNS) {
    const words = [join(dist, "build/warm-up.cjs"), ...line.split(" ")];
    const { status, stderr } = spawnSync(process.execPath, words, { cwd, encoding: "utf8", timeout: 60_000 });
    if (!WORKED.includes(status ?? -1))
      console.warn(`The command may start more slowly, since "dtrap ${line}" failed: ${stderr}`);
  }
  rmSync(cwd, { recursive: true });
}
