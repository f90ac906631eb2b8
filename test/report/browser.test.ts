import { expect } from "vitest";
import { browserTest, openPage, serve } from "../support/browser.js";
import { pagesWith } from "./pages.js";

const TEXT = '<img src="/x"></script>';

browserTest("every report opens with no request and no error, and fits a phone", async () => {
  for (const report of Object.values(pagesWith(TEXT))) {
    const origin = await serve({ "/": report });
    const { page, errors, requests } = await openPage(origin, { viewport: { width: 390, height: 800 } });
    expect(await page.locator("pre").textContent()).toBe(TEXT);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
    expect([await page.locator("img").count(), errors, requests]).toEqual([0, [], []]);
  }
});

browserTest("the chosen sites sort by number, both ways", async () => {
  const { page } = await openPage(await serve({ "/": pagesWith("site ").answer }));
  const table = page.locator("table.sortable").first();
  const column = (await table.locator("th").allTextContents()).indexOf("Population") + 1;
  const sorted = async () => {
    await table.getByRole("button", { name: "Population" }).click();
    return (await table.locator(`td:nth-child(${column})`).allTextContents()).map(Number);
  };
  expect([await sorted(), await sorted()]).toEqual([
    [9, 30, 100],
    [100, 30, 9],
  ]);
});
