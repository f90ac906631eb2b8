import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Builds once before the tests that use dist/, unless the last build is newer than every source. */
export function setup() {
  const sources = ["src", "tsconfig.json", ...readdirSync("src", { recursive: true }).map((file) => `src/${file}`)];
  if (changedAt("dist/dtrap.cjs") > Math.max(...sources.map(changedAt))) return;
  execSync("npm run --silent build", { stdio: "inherit" });
}
