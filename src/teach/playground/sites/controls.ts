/** The sliders and the switches: from a problem to their places, and from their places to a problem. */
import { CUT_FAMILIES, type Technique } from "../../../base/techniques.js";
import type { Problem } from "../../../dtrap/problem.js";
import type { Result } from "../../../dtrap/result.js";
import { DEFAULT_SPREAD } from "../../../dtrap/validation/uncertainty.js";
import { type Content, html } from "../../../report/html/markup.js";
import { figure } from "../../explain/wording.js";
import { noteOn, SITE_TECHNIQUES } from "../../techniques.js";
import { element, fill, input } from "../dom.js";

const SLIDERS = {
  minDetected: "K, least detected",
  budget: "B, budget",
  maxCleared: "L, most cleared",
  penalty: "ε, price of a miss",
} as const;
type Field = keyof typeof SLIDERS;
const FIELDS = Object.keys(SLIDERS) as Field[];

/** What a problem samples unless it says otherwise. */
const DEFAULT_SCENARIOS = 1000;
/** Each control's id is its field's name, but a panel already has this one's. */
const COUNT_ID = "scenario-count";
/** The paper's ε. */
const FIRST_PENALTY = 20;
/** About this many positions make a slider smooth, and its values round. */
const NOTCHES = 100;

const SITE_CUTS = SITE_TECHNIQUES.filter((name) => (CUT_FAMILIES as readonly string[]).includes(name));

/** Where a slider starts and ends. A limit above what all sites together reach would change nothing. */
function rangeOf(problem: Problem, field: Field): { value: number; most: number; share: boolean } {
  if (field === "penalty") {
    const { penalty = {} } = problem;
    const value = typeof penalty === "number" ? penalty : (Object.values(penalty)[0] ?? FIRST_PENALTY);
    return { value, most: Math.max(2 * value, 2.5 * FIRST_PENALTY), share: false };
  }
  const given = problem[field];
  if (typeof given === "object") return { value: given.share, most: 1, share: true };
  const total = problem.sites.reduce((sum, { cost, population, tpr, tnr, max = 1 }) => {
    return sum + max * { budget: cost, maxCleared: population * tnr, minDetected: population * tpr }[field];
  }, 0);
  const value = typeof given === "number" ? given : Math.ceil(total);
  return { value, most: Math.min(total, 2 * value) || total || 1, share: false };
}

export function showSliders(problem: Problem): void {
  const integral = problem.sites.every(({ cost }) => Number.isInteger(cost));
  const sliders = FIELDS.map((field) => {
    const { value, most, share } = rangeOf(problem, field);
    const power = 10 ** Math.floor(Math.log10(most / NOTCHES));
    const notch = Math.max(power * (most / NOTCHES / power > 3 ? 5 : 1), field === "budget" && integral ? 1 : 0);
    const [step, max] = [notch, Math.ceil(most / notch) * notch].map((number) => String(+number.toPrecision(9)));
    const label = `${SLIDERS[field]}${share ? " (share)" : ""}`;
    const toggle = problem[field] !== undefined && problem[field] !== "max";
    return slider(field, label, value, { min: "0", max, step }, toggle);
  });
  fill("sliders", [
    sliders,
    html`<p class="note">With K switched off, as many are detected as the other limits allow.</p>`,
  ]);
  const { scenarios = DEFAULT_SCENARIOS, seed = 1, reliability = 1 } = problem;
  const spread = spreadField(problem);
  const sampling = typeof scenarios === "number" && [
    slider(COUNT_ID, "Scenarios", scenarios, { min: "1", max: String(Math.max(200, scenarios)), step: "1" }),
    slider("seed", "Seed", typeof seed === "number" ? seed : 1, { min: "1", max: "50", step: "1" }),
    spread === "spread"
      ? slider(spread, "Spread", problem.spread ?? DEFAULT_SPREAD, { min: "0", max: "0.3", step: "0.005" })
      : slider(spread, "Relative spread", problem.relativeSpread ?? 0, { min: "0", max: "1", step: "0.01" }),
  ];
  fill("sampling", [
    sampling,
    slider("reliability", "Reliability", reliability, { min: "0.5", max: "1", step: "0.01" }),
  ]);
}

function spreadField(problem: Problem) {
  return problem.relativeSpread === undefined ? "spread" : "relativeSpread";
}

/** A number beside a slider. With `toggle` it has a switch too, which starts on or off. */
function slider(
  field: string,
  label: string,
  value: number,
  { min, max, step }: Record<"min" | "max" | "step", string>,
  toggle?: boolean,
): Content {
  const state = html`value="${String(value)}" aria-label="${label}"${toggle === false && " disabled"}`;
  const name =
    toggle === undefined
      ? html`<label for="${field}">${label}</label>`
      : html`<label><input type="checkbox" id="${field}-on"${toggle && " checked"}>${label}</label>`;
  return html`<div class="slider" data-field="${field}">${name}<input type="number" id="${field}" min="0" step="any" ${state}>
    <input type="range" id="${field}-slider" min="${min}" max="${max}" step="${step}" ${state}></div>`;
}

const isOn = (field: string | undefined) => input(`${field}-on`)?.checked ?? true;

/** Keeps a slider, its number and its switch together, after one of them has changed. */
export function followSlider(changed: HTMLElement): void {
  const field = changed.closest<HTMLElement>(".slider")?.dataset.field;
  const [number, range] = [input(`${field}`), input(`${field}-slider`)];
  number.disabled = range.disabled = !isOn(field);
  if (changed === range) number.value = range.value;
  else range.value = number.value;
}

/** Undefined while a number is half typed. */
export function withSliders(problem: Problem): Problem | undefined {
  const changed: Record<string, unknown> = { ...problem };
  for (const field of FIELDS) {
    const given = problem[field];
    const { valueAsNumber: value, defaultValue } = input(field);
    if (!isOn(field)) changed[field] = field === "minDetected" ? "max" : undefined;
    else if (Number.isNaN(value)) return undefined;
    else if (typeof given !== "object") changed[field] = value;
    else if (field !== "penalty") changed[field] = { ...given, share: value };
    else if (value !== Number(defaultValue))
      changed[field] = Object.fromEntries(Object.keys(given).map((name) => [name, value]));
  }
  for (const { id, valueAsNumber, defaultValue } of element("sampling").querySelectorAll<HTMLInputElement>(
    "[type=number]",
  )) {
    if (Number.isNaN(valueAsNumber)) return undefined;
    if (valueAsNumber !== Number(defaultValue)) changed[id === COUNT_ID ? "scenarios" : id] = valueAsNumber;
  }
  return changed as unknown as Problem;
}

export function showTechniques(): void {
  const group = (title: Content, techniques: readonly Technique[]) =>
    html`<fieldset><legend>${title}</legend>${techniques.map(
      (
        name,
      ) => html`<label class="technique" title="${noteOn(name)}"><input type="checkbox" id="use-${name}" checked>${name}
        <output id="count-${name}" aria-live="off"></output></label>`,
    )}</fieldset>`;
  fill("techniques", [
    group(html`<label><input type="checkbox" id="use-cuts" checked>Cut families</label>`, SITE_CUTS),
    group(
      "Other techniques",
      SITE_TECHNIQUES.filter((name) => !SITE_CUTS.includes(name)),
    ),
    html`<p class="note">Beside each is how often it acted. Switching one off changes the search, never the optimum.</p>`,
  ]);
}

/** Keeps the switch for all cut families and the families' own together, after any switch has changed. */
export function followSwitch(changed: EventTarget | null): void {
  const all = input("use-cuts");
  const families = SITE_CUTS.map((name) => input(`use-${name}`));
  if (changed === all) for (const family of families) family.checked = all.checked;
  all.checked = families.every(({ checked }) => checked);
  all.indeterminate = !all.checked && families.some(({ checked }) => checked);
}

export function disabledTechniques(): Technique[] {
  return SITE_TECHNIQUES.filter((name) => !input(`use-${name}`).checked);
}

export function showCounts({ statistics }: Result): void {
  for (const name of SITE_TECHNIQUES) {
    const count = statistics.techniques[name]?.count;
    element(`count-${name}`).textContent = count ? figure(count) : "";
  }
}
