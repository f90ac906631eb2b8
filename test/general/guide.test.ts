import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { node } from "../support/built.js";

test.each(["general-models.md", "plugins.md", "lessons/travelling-salesman.md"])(
  "the examples in docs/%s print what their comments say",
  (page) => {
    const guide = readFileSync(`docs/${page}`, "utf8");
    const code = guide.match(/(?<=^```js\n).*?(?=^```)/gms).join("\n");
    const { stdout, stderr } = node(["--input-type=module", "--eval", code], { env: { NO_COLOR: "1" } });
    expect(stderr).toBe("");
    expect(stdout.trim().split("\n")).toEqual(code.match(/(?<=console\.log.*; \/\/ ).*/g));
  },
);
