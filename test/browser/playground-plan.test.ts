/** The playground's tab for a planner's own table. */
import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { workspace } from "../cli/workspace.js";
import { playgroundIn, WIDTHS } from "./playground-page.js";

const { run, path } = workspace();
const playgroundTest = playgroundIn({ run, path });

async function downloaded(page, id) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`#${id}`)]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

playgroundTest(
  "a workbook becomes the plan and the report that the command makes of it",
  async ({ page, text, solved, faults }) => {
    await page.setInputFiles("#file", path("teach/posts.xlsx"));
    await page.waitForSelector("body[data-tab=plan]");
    expect(await page.inputValue("#sheet")).toBe("Posts");
    await page.selectOption("#column-proportion", { label: "Other estimate" });
    await page.selectOption("#equals-0", "2022");
    await page.fill("#set-tpr", "70%");
    await page.fill("#plan-level", "40");
    await page.fill("#plan-budget", "4");
    await page.click("#solve-plan");
    expect(await solved()).toMatchObject({ status: "optimal", sites: expect.stringMatching(/of 5$/) });
    expect(await text("warnings")).toContain("Fir");
    for (const width of WIDTHS) expect(await faults(width, 0)).toEqual([]);

    const columns = ["id=Post", "population=Travellers", "proportion=Other estimate", "cost=Team cost"];
    const flags = "--scale proportion=0.001 --set tpr=0.7 --set tnr=0.9 --where Year=2022 --skip-incomplete";
    const limits = "--min-detected 40% --budget 4 --relative-spread 0.3 --out plan.csv";
    const line = `solve teach/posts.xlsx ${flags} ${limits}`.split(" ");
    expect(run([...line, ...columns.flatMap((pair) => ["--column", pair])]).status).toBe(0);
    expect(await downloaded(page, "save-plan")).toEqual({
      name: "posts-plan.csv",
      text: readFileSync(path("plan.csv"), "utf8"),
    });
    const report = await downloaded(page, "save-report");
    expect(report.name).toBe("posts-report.html");
    for (const part of ["<!doctype html>", "dtrap solve posts.xlsx", "--min-detected 40%", "no evidence"])
      expect(report.text).toContain(part);

    await page.selectOption("#plan-goal", "max");
    expect(await page.isHidden("#save-plan")).toBe(true);
    await page.fill("#plan-budget", "1");
    await page.click("#solve-plan");
    await solved();
    // Of the posts that cost 1, Cedar has the most cases: 230,000 × 6.2 in 1,000.
    expect(await page.locator("#plan tbody td:first-child").allInnerTexts()).toEqual(["Cedar"]);
    await page.click("#watch-plan");
    await page.waitForSelector("body[data-tab=sites]");
    await solved();
    expect(await text("answer")).toContain("Cedar");
  },
);

playgroundTest(
  "a fault in a table is named in the form's words, and can be mended there",
  async ({ page, text, solved }) => {
    writeFileSync(path("towns.csv"), "Town;Inhabitants;Prevalence\nOak;12000;3%\nAsh;8000;\nElm;5000;4%\n");
    await page.click("#tab-plan");
    await page.setInputFiles("#plan-file", path("towns.csv"));
    await page.uncheck("#skip-incomplete");
    await page.click("#solve-plan");
    await page.waitForSelector("body[data-state=failed]");
    expect(await text("error")).toMatch(/towns\.csv.*3.*Prevalence.*Leave out rows that lack a value/);
    await page.check("#skip-incomplete");
    await page.fill("#plan-level", "95");
    await page.click("#solve-plan");
    expect(await solved()).toMatchObject({ status: "infeasible" });
    expect(await text("diagnosis")).toContain("would work");
    await page.click("#plan-sample");
    await page.fill("#plan-level", "25");
    await page.click("#solve-plan");
    expect(await solved()).toMatchObject({ status: "optimal" });
    expect(await text("synthetic")).toContain("synthetic");
  },
);
