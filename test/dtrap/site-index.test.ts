import { expect, test } from "vitest";
import { LazySiteIndex } from "../../src/dtrap/site-index.js";

test("finds each id in any order, before and after it builds its map", () => {
  const ids = Array.from({ length: 50 }, (_, site) => `s${site}`);
  const index = new LazySiteIndex(ids);
  for (let k = 0; k < 120; k++)
    expect(index.get(`s${(37 * k) % 60}`)).toBe((37 * k) % 60 < 50 ? (37 * k) % 60 : undefined);
});
