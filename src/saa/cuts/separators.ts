/** The cut families of a sampled program: which generator is run on which rows. */
import { Row } from "../../lp/model.js";
import { RowCuts } from "../../mip/cuts/row-cuts.js";
import type { CutSink, SearchContext, Separator } from "../../mip/plugins.js";
import type { CoreSearch } from "../core/search.js";
import { cardinalityCuts } from "./cardinality.js";
import { CutSources } from "./sources.js";

export function scenarioSeparators(core: CoreSearch): Separator[] {
  const { columnCount } = core.program.model;
  const sources = new CutSources(core);
  const generators = new RowCuts(columnCount);
  const cut = new Row(columnCount);
  const family = (
    name: Separator["name"],
    rows: "tightRows" | "aggregates",
    generate: (row: Row, search: SearchContext, cuts: CutSink) => void,
  ): Separator => ({
    name,
    separate(search, cuts) {
      for (const row of sources[rows](search)) generate(row, search, cuts);
    },
  });
  const cover = generators.cover.bind(generators);
  const rounding = generators.rounding.bind(generators);
  return [
    family("cover", "tightRows", cover),
    family("rounding-cut", "tightRows", rounding),
    family("aggregate-cover", "aggregates", cover),
    family("aggregate-rounding", "aggregates", rounding),
    family("cardinality", "aggregates", (row, search, cuts) => cardinalityCuts(row, search, cut, cuts)),
  ];
}
