/** The playground's tab for LP and MPS models. */
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { writeLp } from "../../src/index.js";
import { MODEL_EXAMPLES } from "../../src/teach/playground/model/examples.js";
import { workspace } from "../cli/workspace.js";
import { smallModel } from "../teach/models.js";
import { playgroundIn, WIDTHS } from "./playground-page.js";

const { run, path } = workspace();
const playgroundTest = playgroundIn({ run, path });
const FURNITURE = readFileSync(path("teach/furniture.lp"), "utf8");

playgroundTest(
  "a model is typed, its fault shown in place, and it is stepped to its optimum by keyboard",
  async ({ page, text, solved }) => {
    await page.focus("#tab-sites");
    await page.keyboard.press("ArrowRight");
    await page.fill("#model-text", "");
    await page.keyboard.type(FURNITURE.replace("<= 10", "<= ten + +"));
    await page.waitForSelector("body[data-state=mistyped]");
    expect(await text("model-error")).toMatch(/^Line [56]/);
    expect(await page.locator("#line-numbers .fault").innerText()).toMatch(/[56]/);
    await page.fill("#model-text", FURNITURE);
    expect(await solved()).toMatchObject({ status: "optimal", objective: "138/7" });
    expect(await page.isHidden("#model-error")).toBe(true);

    await page.focus("#next");
    await page.keyboard.press("Home");
    const visited = new Set();
    while (!(await text("caption")).startsWith("The result")) {
      visited.add(await page.locator("#plot figcaption").innerText());
      await page.keyboard.press("ArrowRight");
    }
    expect([...visited]).toEqual([
      "At (0, 0), the objective is 0",
      "At (10/3, 0), the objective is 50/3",
      "At (18/7, 16/7), the objective is 138/7",
    ]);
    expect(await text("tableau")).toMatch(/wood 12 ≤ 12 4\/7 .* labour 10 ≤ 10 9\/7/);
    await page.selectOption("#solver", "engine");
    expect(await solved()).toMatchObject({ status: "optimal", objective: "19.714" });
  },
);

playgroundTest("the picture gains each cut and branch as it comes", async ({ page, solved }) => {
  await page.click("#tab-model");
  const counts = (selector) =>
    page.evaluate((selector) => {
      document.getElementById("first").click();
      const seen = Array.from({ length: document.getElementById("step").max }, () => {
        const count = document.querySelectorAll(`#plot svg[role=img] ${selector}`).length;
        document.getElementById("next").click();
        return count;
      });
      return [...new Set(seen)];
    }, selector);
  await page.selectOption("#model-example", "Gomory cuts");
  expect(await solved()).toMatchObject({ objective: "40", nodes: "1" });
  expect((await counts(".cut")).slice(0, 2)).toEqual([0, 1]);
  // x + y ≤ 6 and 5x + 9y ≤ 45 have 25 solutions in integers.
  expect((await page.getAttribute("#plot .lattice.feasible", "d")).match(/M/g)).toHaveLength(25);
  await page.uncheck("#cut-gomory");
  expect(await solved()).toMatchObject({ objective: "40", nodes: "9" });
  expect((await counts(".branch")).slice(0, 3)).toEqual([0, 1, 2]);
});

playgroundTest(
  "no two labels overlap, and none clips, at any step and either width",
  async ({ page, solved, faults }) => {
    await page.click("#tab-model");
    const drawn = Array.from({ length: 60 }, (_, seed) => smallModel(seed, { integers: seed % 2 === 0 }))
      .filter(({ columnCount }) => columnCount === 2)
      .map((model) => [...writeLp(model)].join(""));
    const longNames = FURNITURE.replaceAll("chairs", "a_very_long_name_for_the_first_variable").replace(
      "12",
      "12000000",
    );
    const models = [
      ...MODEL_EXAMPLES,
      ...[...drawn, `${longNames.replace("End", "General\n desks\nEnd")}`].map((text) => ({ text })),
    ];
    for (const width of WIDTHS) {
      for (const [index, { text, cuts = [] }] of models.entries()) {
        const solver = index % 4 === (width === WIDTHS[0] ? 1 : 2) ? "engine" : "textbook";
        const link = new URLSearchParams([
          ["model", text],
          ["solver", solver],
          ...cuts.map((family) => ["cuts", family]),
        ]);
        await page.evaluate(
          (link) =>
            new Promise((resume) => {
              addEventListener("hashchange", resume, { once: true });
              location.hash = link;
            }),
          `${link}`,
        );
        await solved();
        expect(await faults(width, 20), text).toEqual([]);
        expect(await page.innerHTML("#views"), text).not.toMatch(/NaN|undefined|Infinity/);
      }
    }
  },
);

playgroundTest("a link carries the model and its rules", async ({ page, text, solved }) => {
  await page.click("#tab-model");
  const model = `\\ 100% & more #1\n${FURNITURE.replace("12", "13")}`;
  await page.fill("#model-text", model);
  await page.selectOption("#method", "dual");
  const { objective } = await solved();
  await page.click("#share");
  const link = await page.inputValue("#link");
  await page.goto("about:blank");
  await page.goto(link);
  expect(await solved()).toMatchObject({ objective });
  expect([await page.inputValue("#model-text"), await page.inputValue("#method")]).toEqual([model, "dual"]);
  expect(await text("caption")).toContain("142/7");
});

playgroundTest(
  "it opens on the model that the command was given, and opens an MPS file from any tab",
  async ({ page, solved }) => {
    expect(await solved()).toMatchObject({ objective: "27" });
    await page.click("#tab-sites");
    await page.setInputFiles("#file", path("models/objsense-next-line.mps"));
    await page.waitForSelector("body[data-tab=model]");
    expect(await solved()).toMatchObject({ objective: "151" });
  },
  ["teach/knapsack.lp"],
);
