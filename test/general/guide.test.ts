import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { node } from "../support/built.js";

test("the examples in the guide to general models print what their comments say", () => {
  const guide = readFileSync("docs/general-models.md", "utf8");
  const code = guide.match(/(?<=^```js\n).*?(?=^```)/gms).join("\n");
  const { stdout, stderr } = node(["--input-type=module", "--eval", code], { env: { NO_COLOR: "1" } });
  expect(stderr).toBe("");
  expect(stdout.trim().split("\n")).toEqual(code.match(/(?<=console\.log.*; \/\/ ).*/g));
});
