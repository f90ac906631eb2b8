/**
 * What the lessons show is the product's own output, and `npm run lessons` rewrites it.
 *
 * A block after a comment `<!-- dtrap WORDS | FROM | TO -->` holds that command's paragraphs, from the first that begins with
 * FROM up to the next that begins with TO. Both are regular expressions. A block after `<!-- node -->` holds what the script
 * just before it prints.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Model, solveTextbook } from "../../src/index.js";
import { dtrap, node, ROOT } from "../support/built.js";
import { lesson } from "./models.js";

const LESSONS = ["simplex", "branch-and-cut", "overfitting"].map((name) => `docs/lessons/${name}.md`);
const EXCERPT = /^(<!-- dtrap (.*?) \| (.*?) \| (.*?) -->\n```text\n)[^`]*```$/gm;
const SCRIPT = /^(```js\n((?:(?!```)[\s\S])*)```\n\n<!-- node -->\n```text\n)[^`]*```$/gm;

const outputs = new Map();

function excerpt(command, from, to) {
  if (!outputs.has(command)) outputs.set(command, dtrap(command.split(" ")).stdout.trimEnd().split("\n\n"));
  const paragraphs = [...outputs.get(command), "END"];
  const find = (pattern, after) => {
    const index = paragraphs.findIndex((text, at) => at > after && new RegExp(`^ *(${pattern})`).test(text));
    if (index < 0) throw new Error(`No paragraph of "dtrap ${command}" begins with "${pattern}". Revise the lesson.`);
    return index;
  };
  const first = find(from, -1);
  return paragraphs.slice(first, find(to, first)).join("\n\n");
}

function printed(script) {
  const { stdout, stderr } = node(["--input-type=module", "--eval", script]);
  expect(stderr).toBe("");
  return stdout;
}

test.each(LESSONS)("%s shows what is printed; `npm run lessons` rewrites it", async (file) => {
  const page = readFileSync(join(ROOT, file), "utf8");
  expect([...page.matchAll(EXCERPT), ...page.matchAll(SCRIPT)]).toHaveLength(page.match(/^```text/gm).length);
  const fresh = page
    .replace(EXCERPT, (_, head, command, from, to) => `${head}${excerpt(command, from, to)}\n\`\`\``)
    .replace(SCRIPT, (_, head, script) => `${head}${printed(script)}\`\`\``);
  await expect(fresh).toMatchFileSnapshot(join(ROOT, file));
});

test.each([...LESSONS, "docs/teaching.md"])("the files that %s points to exist", (file) => {
  const links = readFileSync(join(ROOT, file), "utf8").match(/(?<=\]\()[^)#]+/g);
  expect(links.filter((link) => !existsSync(join(ROOT, file, "..", link)))).toEqual([]);
});

test("the teaching page's example prints what it says", () => {
  const [, script, said] = readFileSync(join(ROOT, "docs/teaching.md"), "utf8").match(/```js\n([^`]*\/\/ (.*))\n```/);
  expect(printed(script)).toBe(`${said}\n`);
});

test("the figures in the lessons' exercises and prose", () => {
  const furniture = () => Model.from(lesson("furniture"));
  expect(solveTextbook(furniture().setLimits("wood", { upper: 19 })).objective).toBe("166/7");
  expect(solveTextbook(furniture().changeVariable("desks", { cost: 8 })).variables).toEqual({
    chairs: "0",
    desks: "4",
  });
  expect(solveTextbook(lesson("diet"), { method: "dual" })).toMatchObject({ objective: "10", pivots: 2 });
  const nodesWith = (cuts) => solveTextbook(lesson("knapsack"), { cuts }).nodes;
  expect([[], ["cover"], ["cover", "gomory"]].map(nodesWith)).toEqual([17, 3, 1]);
  const lifted = Model.from(lesson("knapsack")).addRow(
    "lifted",
    { tent: 1, stove: 1, radio: 1, lamp: 1 },
    { upper: 2 },
  );
  expect(solveTextbook(lifted).objective).toBe("27");
});
