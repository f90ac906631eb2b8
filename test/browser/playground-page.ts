/** The playground as the command writes it, opened from a file in Chromium. */
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { browserTest, openPage } from "../support/browser.js";
import { labelFaults } from "./playground-labels.js";

/** A projector and a phone. */
export const WIDTHS = [1400, 390];

/** For tests of the page that `words` write. Each also shows that the page logs no error and asks for nothing. */
export function playgroundIn({ run, path }) {
  return (name, body, words = []) =>
    browserTest(name, async () => {
      expect(run(["playground", ...words]).status).toBe(0);
      const address = pathToFileURL(path("playground.html")).href;
      const { page, errors, requests } = await openPage(address, { viewport: { width: WIDTHS[0], height: 900 } });
      const text = async (id) => (await page.locator(`#${id}`).innerText()).replace(/\s+/g, " ");
      const solved = async () => {
        await page.waitForSelector("body[data-state=solved]");
        const cards = await page.$$eval("#summary dl > div", (all) =>
          all.map(({ children: [dt, dd] }) => [dt.textContent, dd.firstChild.textContent]),
        );
        const shown = Object.fromEntries(cards);
        return {
          status: shown.Status,
          errors: shown["Expected errors"],
          nodes: shown.Nodes,
          objective: shown.Objective,
          sites: shown["Sites monitored"],
        };
      };
      /** At a width, over this many steps, evenly spread. With none, just as the page stands. */
      const faults = async (width, steps = 60) => {
        await page.setViewportSize({ width, height: 900 });
        await page.evaluate(() => new Promise(requestAnimationFrame));
        return page.evaluate(`(() => {
          const slider = document.getElementById("step");
          const count = Math.min(${steps}, slider.max);
          const found = count === 0 ? (${labelFaults})() : [];
          for (let k = 1; k <= count; k++) {
            slider.value = Math.round((k * slider.max) / count);
            slider.dispatchEvent(new Event("input"));
            found.push(...(${labelFaults})().map((fault) => "step " + slider.value + ": " + fault));
          }
          return found;
        })()`);
      };
      await solved();
      await body({ page, text, solved, faults });
      expect({ errors, requests: requests.filter((url) => !url.startsWith(address)) }).toEqual({
        errors: [],
        requests: [],
      });
    });
}
