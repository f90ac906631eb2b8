/**
 * The guided tour's output is the command's own, and `npm run tour` rewrites it. Each block follows a comment
 * `<!-- COMMAND | FROM | TO -->`, and holds the paragraphs from the first that begins with FROM, up to the next that
 * begins with TO. FROM and TO are regular expressions.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dtrap, ROOT } from "../support/built.js";

const PATH = join(ROOT, "docs/tour.md");
const TOUR = readFileSync(PATH, "utf8");
const BLOCK = /^(<!-- dtrap (.*?) \| (.*?) \| (.*?) -->\n```text\n)[^`]*```$/gm;

const outputs = new Map();

function excerpt(command, from, to) {
  if (!outputs.has(command)) outputs.set(command, dtrap(command.split(" ")).stdout.trimEnd().split("\n\n"));
  const paragraphs = [...outputs.get(command), "END"];
  const find = (pattern, after) => {
    const index = paragraphs.findIndex((text, at) => at > after && new RegExp(`^ *(${pattern})`).test(text));
    if (index < 0) throw new Error(`No paragraph of "dtrap ${command}" begins with "${pattern}". Revise the tour.`);
    return index;
  };
  const first = find(from, -1);
  return paragraphs.slice(first, find(to, first)).join("\n\n");
}

test("the tour shows what the command prints; `npm run tour` rewrites it", async () => {
  expect(TOUR.match(BLOCK)).toHaveLength(TOUR.match(/^```text/gm).length);
  const fresh = TOUR.replace(BLOCK, (_, head, command, from, to) => `${head}${excerpt(command, from, to)}\n\`\`\``);
  await expect(fresh).toMatchFileSnapshot(PATH);
});

test("the source files that it points to exist", () => {
  const files = TOUR.match(/(?<=\]\(\.\.\/)src\/[^)]+/g);
  expect(files.length).toBeGreaterThan(10);
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
});
