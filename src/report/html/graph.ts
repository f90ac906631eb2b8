/** The network, with its monitored nodes and edges picked out. */
import type { Allocation, Problem, Site } from "../../dtrap/problem.js";
import { figure } from "../figures.js";
import { counted } from "../format.js";
import { chart, charts, FULL, legend, shorten } from "./axes.js";
import { Labels } from "./labels.js";
import { layOut } from "./layout.js";
import { html } from "./markup.js";
import { note, type Section } from "./page.js";

/** More than this cannot be read on a page, so only the monitored part and what lies next to it is drawn. */
const MOST_NODES = 400;
const MOST_EDGES = 1500;
/** With more nodes than this, only those that are monitored or on a monitored edge are named. */
const ALL_NAMED = 70;
const LONGEST_NAME = 16;
/** The points of a monitored edge that labels keep off. */
const ALONG_AN_EDGE = [0.2, 0.35, 0.5, 0.65, 0.8];
const MARGIN = 44;

type Edge = Site & { readonly from: string; readonly to: string };

function isEdge(site: Site): site is Edge {
  return site.from !== undefined && site.to !== undefined;
}

/** The edges and nodes to draw, the monitored first, within the limits. */
function choose(sites: readonly Site[], units: ReadonlyMap<string, number>): { edges: Edge[]; nodes: string[] } {
  const interest = (edge: Edge) => (units.has(edge.id) ? 2 : Number(units.has(edge.from) || units.has(edge.to)));
  const nodes = new Set<string>();
  const add = (...ids: string[]) => {
    if (nodes.size + ids.filter((id) => !nodes.has(id)).length > MOST_NODES) return false;
    for (const id of ids) nodes.add(id);
    return true;
  };
  const allNodes = sites.filter((site) => !isEdge(site));
  for (const { id } of allNodes) if (units.has(id) && nodes.size < MOST_NODES / 2) add(id);
  const edges = sites
    .filter(isEdge)
    .sort((a, b) => interest(b) - interest(a))
    .filter((edge) => add(edge.from, edge.to))
    .slice(0, MOST_EDGES);
  for (const { id } of allNodes) add(id);
  return { edges, nodes: [...nodes] };
}

/** Undefined for a problem without edges. */
export function graphSection({ sites }: Problem, allocation: Allocation): Section | undefined {
  if (!sites.some(isEdge)) return undefined;
  const units = new Map(allocation.map((placement) => [placement.id, placement.units]));
  const { edges, nodes } = choose(sites, units);
  const numberOf = new Map(nodes.map((id, node) => [id, node]));
  const ends = edges.map(({ from, to }) => [numberOf.get(from) ?? 0, numberOf.get(to) ?? 0] as const);
  const height = Math.min(720, 200 + 60 * Math.sqrt(nodes.length));
  const at = layOut(nodes.length, ends).map(([x, y]) => [
    MARGIN + x * (FULL - 2 * MARGIN),
    MARGIN + y * (height - 1.5 * MARGIN),
  ]);

  const tip = (id: string) => `${id}: ${units.has(id) ? counted(units.get(id) ?? 0, "unit") : "not monitored"}`;
  const count = (id: string) => ((units.get(id) ?? 0) > 1 ? `×${units.get(id)}` : "");
  const drawnEdges = edges.map(({ id }, edge) => {
    const [[x1, y1], [x2, y2]] = ends[edge].map((node) => at[node]);
    const path = ends[edge][0] === ends[edge][1] ? html`c-30 36 30 36 0 0` : html`L${x2} ${y2}`;
    const look = units.has(id) ? html`stroke="#d55e00" stroke-width="4"` : html`stroke="#bcc4cd" stroke-width="1"`;
    return html`<path d="M${x1} ${y1}${path}" fill="none" ${look}><title>${tip(id)}</title></path>`;
  });
  const dot = (x: number, y: number, id?: string, monitored = id !== undefined && units.has(id)) =>
    html`<circle class="${monitored ? "s0 mark" : "s7 open"}" cx="${x}" cy="${y}" r="${monitored ? 7 : 4}"><title>${id && tip(id)}</title></circle>`;

  const monitoredEdges = ends.filter((_, edge) => units.has(edges[edge].id));
  const along = ([from, to]: readonly [number, number], share: number) =>
    at[from].map((value, axis) => value + share * (at[to][axis] - value));
  const labels = new Labels(
    [...at, ...monitoredEdges.flatMap((edge) => ALONG_AN_EDGE.map((share) => along(edge, share)))],
    FULL,
  );
  const nameOf = (node: number) =>
    labels.place(
      `${shorten(nodes[node], LONGEST_NAME)} ${count(nodes[node])}`.trim(),
      at[node],
      units.has(nodes[node]),
    );
  const monitoredNodes = [...nodes.keys()].filter((node) => units.has(nodes[node]));
  // The first labels get the best places, and the last may get none.
  const names = [
    monitoredNodes.map(nameOf),
    edges.map(({ id }, edge) => count(id) && labels.place(count(id), along(ends[edge], 0.5), true)),
    [...new Set([...monitoredEdges.flat(), ...(nodes.length <= ALL_NAMED ? nodes.keys() : [])])]
      .filter((node) => !units.has(nodes[node]))
      .map(nameOf),
  ];

  const frame = { width: FULL, height, left: 0, right: FULL, top: 0, bottom: height };
  const key = legend([
    ["monitored place", dot(14, 7, undefined, true)],
    ["other place", dot(14, 7)],
    ["monitored route", html`<path d="M0 7h28" stroke="#d55e00" stroke-width="4"/>`],
    ["other route", html`<path d="M0 7h28" stroke="#bcc4cd"/>`],
  ]);
  const drawing = [drawnEdges.reverse(), nodes.map((id, node) => dot(at[node][0], at[node][1], id)), names];
  const drawn = nodes.length + edges.length;
  return {
    title: "The network",
    body: html`${charts(chart("Monitored places and routes", frame, drawing, key), FULL)}
      ${note("Positions show how places are joined; this is not a map. A mark such as ×2 counts the units at a site. Rest the pointer on a site to see its name.")}
      ${drawn < sites.length && note(`${figure(drawn)} of the ${figure(sites.length)} sites are drawn: the monitored ones first, then those next to them.`)}`,
  };
}
