/** A DTRAP solve's headline figures, and its answer. */
import type { Problem } from "../../../dtrap/problem.js";
import type { Result } from "../../../dtrap/result.js";
import { figure as amount } from "../../../report/figures.js";
import { counted, EVIDENCE_NOTICE, formatPercent } from "../../../report/format.js";
import { type Content, html, type Markup } from "../../../report/html/markup.js";
import { type Card, cards, note } from "../../../report/html/page.js";
import { table } from "../../../report/html/table.js";
import type { Validation } from "../../../study/validation.js";
import { figure, some } from "../../explain/wording.js";
import { gapText, NONE, orNone } from "../work.js";

/** A bar is full at this miss rate or more, so that a small rate looks small. */
const LEAST_FULL_BAR = 0.5;

/** `usualNodes` is what the same problem took with every technique on, if that is known. */
export function summaryView(
  { status, objective, bound, gap, allocation, evaluation, statistics }: Result,
  usualNodes?: number,
): Markup {
  const ids = allocation.map(({ id }) => id);
  return cards([
    ["Status", status, `${statistics.stoppedBy ? "stopped after" : "in"} ${statistics.seconds.toFixed(2)} s`],
    [
      "Expected errors",
      orNone(objective),
      evaluation?.penalty ? `${figure(evaluation.penalty)} of it penalty` : undefined,
    ],
    ["Proved bound", orNone(bound), gapText(gap)],
    [
      "Sites monitored",
      evaluation ? `${figure(ids.length)} of ${figure(statistics.sites)}` : NONE,
      ids.join(", ").length <= 24 ? some(ids) : `cost ${figure(evaluation?.cost ?? 0, 1)}`,
    ],
    [
      "Nodes",
      figure(statistics.nodes),
      usualNodes === undefined ? counted(statistics.pivots, "pivot") : `${figure(usualNodes)} with everything on`,
    ],
  ]);
}

/** How often the answer misses a threshold in the scenarios that it was chosen on, and in fresh ones. The gap is overfitting. */
export function missesView({ evaluation, statistics }: Result, fresh: Validation | undefined): Content {
  if (evaluation === null) return note("There is no answer to try on fresh scenarios.");
  if (fresh === undefined)
    return note(
      "These scenarios are given outright, so there are no fresh ones. Choose a synthetic problem to sample them.",
    );
  const own = Math.max(
    evaluation.missProbability,
    ...Object.values(evaluation.thresholds).map(({ missProbability }) => missProbability),
  );
  const full = Math.max(own, fresh.missRate, LEAST_FULL_BAR);
  const bar = (id: string, label: string, rate: number) =>
    html`<div class="miss"><span>${label}</span><b id="${id}">${formatPercent(rate)}</b><i style="width:${(100 * rate) / full}%"></i></div>`;
  return [
    bar("own-misses", `Misses in its own ${figure(statistics.scenarios)}`, own),
    bar("fresh-misses", `Misses in ${figure(fresh.scenarios)} fresh`, fresh.missRate),
  ];
}

export function answerView({ sites }: Problem, { allocation, evaluation }: Result): Content {
  if (evaluation === null) return note("There is no answer.");
  const siteOfId = new Map(sites.map((site) => [site.id, site]));
  const fields = (["population", "proportion", "tpr", "tnr", "cost"] as const).filter(
    (field) => sites[0][field] !== undefined,
  );
  return [
    note(EVIDENCE_NOTICE),
    allocation.length > 0 &&
      table(allocation, [
        { heading: "site", cell: ({ id }) => id, text: true },
        { heading: "units", cell: ({ units }) => figure(units) },
        ...fields.map((field) => ({
          heading: field,
          cell: ({ id }: { id: string }) => orNone(siteOfId.get(id)?.[field] ?? null),
        })),
      ]),
  ];
}

/** What an answer is expected to do, in round figures. */
export function outcomeCards({ evaluation }: Result): Card[] {
  if (evaluation === null) return [];
  const { detected, falsePositives, falseNegatives } = evaluation;
  return [
    ["Cases detected", amount(detected.mean), `${amount(detected.min)} at worst`],
    ["False positives", amount(falsePositives), "expected"],
    ["False negatives", amount(falseNegatives), "expected"],
  ];
}
