/** What scripts rely on. A release may add to the lists in __snapshots__, and never take from them. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIMITS, withCommas } from "../../src/base/limits.js";
import { COMMANDS } from "../../src/cli/commands/list.js";
import { EXIT } from "../../src/cli/io/terminal.js";
import { flagName, flagTableOf } from "../../src/cli/usage/flags.js";
import { ROOT } from "../support/built.js";
import { workspace } from "./workspace.js";

const { run } = workspace();
const page = (name) => readFileSync(join(ROOT, "docs", name), "utf8");

const flagsOfCommand = new Map();
for (const [name, { load }] of Object.entries(COMMANDS)) {
  const loaded = await load();
  for (const [word, command] of Object.entries("members" in loaded ? loaded.members : { "": loaded })) {
    flagsOfCommand.set(`${name} ${word}`.trim(), Object.keys(flagTableOf(command)).map(flagName).sort());
  }
}

test("the commands and their flags", async () => {
  const lines = [...flagsOfCommand].map(([name, flags]) => `${name}: ${flags.join(" ")}\n`);
  await expect(lines.join("")).toMatchFileSnapshot("__snapshots__/flags.txt");
});

test.each(Object.keys(COMMANDS))("%s has --help", (name) => {
  expect(run(`${name} --help`)).toMatchObject({ status: 0, stdout: expect.stringContaining(`Usage: dtrap ${name}`) });
});

test("the exit statuses", () => {
  expect(EXIT).toEqual({ answer: 0, fault: 1, badInput: 2, infeasible: 3, unknown: 4, interrupted: 130 });
});

/** What depends on the data or on the search: the user's names, the techniques that ran, the solves left open. */
const VARYING = /(?:^|\.)(?:variables|duals|reducedCosts|settings|axes|changes|open|statistics\.\w+)$/;

function fieldsOf(value, path = ""): string[] {
  if (typeof value !== "object" || value === null || VARYING.test(path)) return [];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  const own = `${path || "."}: ${Object.keys(value).sort().join(" ")}`;
  return [own, ...Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, path ? `${path}.${key}` : key))];
}

test("the JSON fields", async () => {
  const lines = [
    "solve problem-v1.json --resources resources.csv --min-detected 20 --baseline --target-miss-rate 0.1 --validate 100",
    "solve worked-example.json --min-detected 30",
    "solve worked-example.json --min-detected max --budget 3",
    "solve worked-example.json --best 2 --min-detected 2",
    "solve worked-example.json --frontier detected --frontier-points 3",
    "solve problem-v1.json --replications 2",
    "solve problem-v1.json --sweep budget=14 --shard 1/1",
    "solve models/redundant-equalities.lp",
    "evaluate problem-v1.json --allocation allocation.csv --validate 100",
    "study lji stations.csv --scenarios 20 --gap 0.01",
    "study gfw vessels.csv --scenarios 20",
  ];
  const sections = lines.map((line) => {
    const fields = [...new Set(fieldsOf(JSON.parse(run(`${line} --json`).stdout)))].sort();
    // Results inside results repeat the fields that the first commands pin.
    const fresh = fields.filter((field) => !/\.(?:evaluation|statistics)[.:]/.test(field));
    return `dtrap ${line} --json\n${fresh.map((field) => `  ${field}\n`).join("")}`;
  });
  await expect(sections.join("\n")).toMatchFileSnapshot("__snapshots__/fields.txt");
});

test("the docs name every flag and every limit", () => {
  const docs = readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map(page)
    .join("\n");
  const named = new Set(docs.replaceAll("--no-", "--").match(/--[a-z-]+/g));
  expect([...new Set([...flagsOfCommand.values()].flat())].filter((flag) => !named.has(flag))).toEqual([]);
  for (const limit of Object.values(LIMITS)) expect(page("files.md")).toContain(`| ${withCommas(limit)} |`);
});
