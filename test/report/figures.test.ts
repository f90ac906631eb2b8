import { expect, test } from "vitest";
import { tagsToShow } from "../../src/report/contributions.js";
import { figureRange } from "../../src/report/figures.js";

test("a range has the digits that tell its ends apart", () => {
  expect(figureRange(12_400_000, 15_500_000)).toBe("12.4 million to 15.5 million");
  expect(figureRange(9_359_820, 9_359_900)).toBe("9,359,820 to 9,359,900");
  expect(figureRange(4, 4)).toBe("in every scenario");
});

test("a table shows labels first, and no years, remarks or parts of the id", () => {
  const tags = { 1960: "5", Port: "a", Staff: "3", Source: "words ".repeat(20), Region: "North" };
  expect(tagsToShow([{ id: "a/air", tags }])).toEqual(["Region", "Staff"]);
});
