/** The playground's tab for monitoring problems. */
import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { readSites, solve, validateAllocation } from "../../src/index.js";
import { formatPercent } from "../../src/report/format.js";
import { figure } from "../../src/teach/explain/wording.js";
import { workspace } from "../cli/workspace.js";
import { playgroundIn, WIDTHS } from "./playground-page.js";

const { run, json, path } = workspace();
const playgroundTest = playgroundIn({ run, path });
const VIEWS = ["caption", "tree", "bounds", "tableau", "scenarios"];

const sites = readSites(readFileSync(path("sites.csv")));
writeFileSync(path("sampled.json"), JSON.stringify({ sites, minDetected: 40 }));

const errorsOf = (line) => figure(json(line).objective);

playgroundTest(
  "the playground solves the worked example, and again as K, B and ε move",
  async ({ page, text, solved }) => {
    expect(await solved()).toMatchObject({ status: "optimal", errors: "57.951" });
    await page.fill("#minDetected-slider", "12");
    expect(await solved()).toMatchObject({ errors: "34.511" });
    await page.fill("#budget", "1");
    expect(await solved()).toMatchObject({ status: "infeasible" });
    expect(await text("diagnosis")).toMatch(/budget B to 2 would work/);
    await page.check("#penalty-on");
    await page.fill("#penalty", "5");
    const errors = errorsOf("solve worked-example.json --min-detected 12 --budget 1 --penalty 5");
    expect(await solved()).toMatchObject({ status: "optimal", errors });
    expect(await page.isHidden("#diagnosis")).toBe(true);
  },
);

playgroundTest(
  "without cuts its tree grows, and each step can be reached both ways",
  async ({ page, text, solved }) => {
    const usual = await solved();
    await page.uncheck("#use-cuts");
    const { errors, nodes } = await solved();
    expect(errors).toBe(usual.errors);
    expect(Number(nodes)).toBeGreaterThan(Number(usual.nodes));
    expect(await page.locator("#tree [data-step]").count()).toBe(Number(nodes));

    const steps = Number(await page.getAttribute("#step", "max"));
    const walk = (start, button) =>
      page.evaluate(
        ({ start, button, steps, views }) => {
          document.getElementById(start).click();
          return Array.from({ length: steps }, () => {
            const seen = views.map((id) => document.getElementById(id).innerHTML).join("\n");
            document.getElementById(button).click();
            return seen;
          });
        },
        { start, button, steps, views: VIEWS },
      );
    const forward = await walk("first", "next");
    expect((await walk("last", "previous")).reverse()).toEqual(forward);
    expect(new Set(forward).size).toBe(steps);
    expect(forward.join()).not.toMatch(/NaN|undefined|Infinity/);
    for (const part of ['class="pivot"', "1 tight (7)", "Node 2: node 1 with"]) expect(forward.join()).toContain(part);
    await page.locator("#tree [data-step]").last().click();
    expect(await text("caption")).toMatch(/^Node \d+: node \d+ with/);
  },
);

playgroundTest("it works from the keyboard alone", async ({ page, text, solved }) => {
  const press = (key) => page.keyboard.press(key);
  const tabTo = async (id) => {
    for (let tabs = 0; (await page.evaluate(() => document.activeElement.id)) !== id; tabs++) {
      expect(tabs, `the way to ${id}`).toBeLessThan(60);
      await press("Tab");
    }
  };
  await tabTo("minDetected-slider");
  await press("ArrowRight");
  const level = await page.inputValue("#minDetected");
  expect(Number(level)).toBeGreaterThan(20);
  expect(await solved()).toMatchObject({ errors: errorsOf(`solve worked-example.json --min-detected ${level}`) });
  await tabTo("use-cuts");
  await press("Space");
  await solved();
  for (const key of ["Home", "ArrowRight", "ArrowRight", "ArrowLeft"]) await press(key);
  expect(await text("position")).toMatch(/^Step 2 of/);
  await press("Shift+ArrowRight");
  expect(await text("caption")).toMatch(/^Node 1/);
  await tabTo("site");
  await page.keyboard.type("2-3\n");
  await page.locator("#why b", { hasText: "2-3?" }).waitFor();
  expect(await text("why")).toContain("(proved)");
});

playgroundTest("it opens a user's own files, and names the fault in a bad one", async ({ page, text, solved }) => {
  const open = async (file) => {
    await page.setInputFiles("#file", path(file));
    await page.locator("#example option", { hasText: file }).waitFor({ state: "attached" });
    return (await solved()).errors;
  };
  writeFileSync(path("bad.csv"), "id,population,cost,proportion,tpr,tnr\na,10,1,0.5,0.5,0.5\nb,10,1,0.5,high,0.5\n");
  await page.setInputFiles("#file", path("bad.csv"));
  await page.waitForSelector("body[data-state=failed]");
  expect(await text("error")).toMatch(/bad\.csv.*3.*tpr/);
  expect(await open("sites.csv")).toBe(
    errorsOf(`solve sites.csv --min-detected ${await page.inputValue("#minDetected")}`),
  );
  expect(await page.isHidden("#error")).toBe(true);
  expect(await open("stations.csv")).toBe(errorsOf("lji stations.csv"));
  expect(await open("vessels.csv")).toBe(errorsOf("gfw vessels.csv --year 2014 --bias hpi"));
});

playgroundTest(
  "it solves and steps at fleet size, and hears a click in a long solve",
  async ({ page, text, solved }) => {
    await page.selectOption("#example", "Synthetic fleet, full size");
    expect(await solved()).toMatchObject({ status: "optimal", errors: errorsOf("demo") });
    expect(await text("synthetic")).toContain("synthetic");
    for (const id of ["first", "next-node", "next-node", "next"]) await page.click(`#${id}`);
    expect(await text("tableau")).toContain("x(synthetic-");
    await page.selectOption("#bias", "hni");
    await page.click("#stop");
    await solved();
    expect(await text("caption")).toMatch(/stopped on request|the solve was stopped/);
  },
);

playgroundTest(
  "the miss rate on fresh scenarios follows the sample's size, seed, spread and reliability",
  async ({ page, text, solved }) => {
    const missRateOf = (changes) => {
      const problem = { ...JSON.parse(readFileSync(path("sampled.json"), "utf8")), ...changes };
      return formatPercent(validateAllocation(problem, solve(problem).allocation).missRate);
    };
    const changes = {};
    const rates = new Set();
    for (const [id, field, value] of [
      ["scenario-count", "scenarios", 3],
      ["seed", "seed", 4],
      ["spread", "spread", 0.2],
      ["scenario-count", "scenarios", 200],
      ["reliability", "reliability", 0.7],
    ]) {
      await page.fill(`#${id}`, String(value));
      await solved();
      rates.add(await text("fresh-misses"));
      expect(await text("fresh-misses"), field).toBe(missRateOf(Object.assign(changes, { [field]: value })));
      if (field !== "reliability") expect(await text("own-misses")).toBe("0%");
    }
    expect(rates.size).toBeGreaterThan(2);
  },
  ["sampled.json"],
);

playgroundTest(
  "a large tree pans and zooms, and no label overlaps or clips at either width",
  async ({ page, text, solved, faults }) => {
    await page.selectOption("#example", "Synthetic fleet, 40 vessels");
    await solved();
    await page.selectOption("#bias", "hni");
    await solved();
    await page.uncheck("#use-cuts");
    expect(Number((await solved()).nodes.replace(",", ""))).toBeGreaterThan(30);
    for (const width of WIDTHS) {
      expect(await faults(width, 12)).toEqual([]);
      await page.click("#zoom-fit");
      expect(await text("tree-title")).toContain("Zoom in");
      const labels = () => page.locator("#tree text").allTextContents();
      await page.click("#first");
      for (let moves = 0; moves < 4; moves++) await page.click("#next-node");
      await page.focus("#tree");
      for (let presses = 0; presses < 16; presses++) await page.keyboard.press("+");
      await page.click("#next-node");
      const before = await labels();
      expect(before).not.toEqual([]);
      await page.locator("#tree").hover();
      await page.mouse.down();
      await page.mouse.move(5, 5, { steps: 2 });
      await page.mouse.up();
      expect(await labels()).not.toEqual(before);
      expect(await faults(width, 0)).toEqual([]);
    }
  },
);

const ODD_ID = "</script><b>a&b";
writeFileSync(path("odd.csv"), `id,population,cost,proportion,tpr,tnr\n${ODD_ID},10,1,0.5,0.8,0.8\n`);
playgroundTest(
  "it opens on the problem that the command was given, whatever its ids",
  async ({ text }) => expect(await text("answer")).toContain(ODD_ID),
  ["odd.csv", "--min-detected", "1"],
);
