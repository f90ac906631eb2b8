/** The playground's page: its empty frame and its script, under a policy that forbids any request. */
import { SYNTHETIC_NOTICE } from "../../report/format.js";
import { type Content, html, Markup } from "../../report/html/markup.js";
import { STYLE } from "../../report/html/page.js";
import { PLAYGROUND_STYLE } from "./style.js";
import { type Given, TABS } from "./tabs.js";

const POLICY =
  "default-src 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'wasm-unsafe-eval'";

function panel(id: string, title: string, { tools, style }: { tools?: Content; style?: string } = {}): Markup {
  return html`<section class="panel ${style}" id="${id}-panel"><div class="heading"><h2>${title}</h2>${tools}</div><div id="${id}"${id === "tableau" && html` tabindex="0"`}></div></section>`;
}

function button(id: string, label: string, name?: string, key?: string): Markup {
  return html`<button type="button" id="${id}"${name && html` aria-label="${name}" title="${name} (${key})"`}>${label}</button>`;
}

function opener(id: string, label: string): Markup {
  return html`<label class="opener">${label}<input id="${id}" type="file"></label>`;
}

function options(choices: Readonly<Record<string, string>>): Content {
  return Object.entries(choices).map(([value, words]) => html`<option value="${value}">${words}</option>`);
}

function list(id: string, label: string, choices: Readonly<Record<string, string>>): Markup {
  return html`<label class="field"><span>${label}</span><select id="${id}">${options(choices)}</select></label>`;
}

function amount(id: string, label: string, value = ""): Markup {
  return html`<label class="field"><span>${label}</span><input id="${id}" type="number" min="0" step="any" value="${value}" placeholder="none"></label>`;
}

const sitesSettings = () => html`<div class="for-sites settings">
  <fieldset><legend>Problem</legend>
    <label class="field"><select id="example" aria-label="Problem"></select></label>
    <label class="field" hidden><span>Bias scenario</span><select id="bias"></select></label>
    <label class="field" hidden><span>Year</span><select id="year"></select></label>
    ${opener("file", "Open a file…")}
  </fieldset>
  <fieldset><legend>Limits</legend><div id="sliders"></div></fieldset>
  <fieldset><legend>Uncertainty</legend><div id="sampling"></div><div id="misses" aria-live="polite"></div></fieldset>
  <div id="techniques"></div></div>`;

const modelSettings = () => html`<div class="for-model">
  <fieldset><legend>Model, in LP or MPS format</legend>
    <label class="field"><select id="model-example" aria-label="Example"></select></label>
    <div class="editor"><div aria-hidden="true"><div id="line-numbers"></div></div>
      <textarea id="model-text" aria-label="Model" aria-describedby="model-error" wrap="off" spellcheck="false" autocapitalize="off" autocomplete="off"></textarea></div>
    <p class="notice" id="model-error" role="alert" hidden></p>
    ${opener("model-file", "Open a file…")} ${button("share", "Copy a link to it")}
    <input id="link" type="text" aria-label="The link" readonly hidden>
  </fieldset>
  <fieldset id="model-rules"><legend>Rules</legend>
    ${list("solver", "Solver", { textbook: "Textbook, in exact fractions", engine: "The real engine" })}
    <div id="textbook-rules"><div class="two">
      ${list("method", "Simplex method", { primal: "Primal", dual: "Dual" })}
      ${list("pivot-rule", "Pivot rule", { dantzig: "Dantzig's", bland: "Bland's" })}</div>
      <div class="bar"><label><input type="checkbox" id="cut-gomory">Gomory cuts</label><label><input type="checkbox" id="cut-cover">Cover cuts</label></div></div>
  </fieldset></div>`;

const planSettings = () => html`<div class="for-plan">
  <fieldset><legend>1. Open a table</legend>
    <div class="bar">${opener("plan-file", "Open a CSV file or workbook…")}${button("plan-sample", "Try a synthetic one")}</div>
    <label class="field" hidden><span>Sheet</span><select id="sheet"></select></label>
  </fieldset>
  <form id="plan-form" hidden>
  <fieldset><legend>2. Pick its columns</legend><div id="columns"></div></fieldset>
  <fieldset><legend>3. Set the rest</legend>
    <div class="pick"><label for="plan-goal">In every scenario, detect</label>
      <select id="plan-goal">${options({ share: "at least this % of all cases:", count: "at least this many cases:", max: "as many as the budget allows" })}</select>
      <input id="plan-level" type="number" min="0" step="any" value="25" aria-label="How much to detect"></div>
    <div class="two">${amount("plan-budget", "Budget")}${amount("plan-cleared", "Most people cleared")}</div>
    <div class="pick"><label for="plan-spread-kind">Each proportion may be off by</label>
      <select id="plan-spread-kind">${options({ relativeSpread: "this % of the proportion:", spread: "this many percentage points:" })}</select>
      <input id="plan-spread" type="number" min="0" max="100" step="any" required aria-label="The uncertainty"></div>
    <div class="two">${amount("plan-scenarios", "Scenarios", "1000")}${amount("plan-reliability", "% of them that must be met", "100")}</div>
  </fieldset>
  <button class="main" id="solve-plan">Solve</button></form></div>`;

const stepper = () => html`<section class="panel" id="stepper" aria-label="Steps"><div class="bar">
  ${button("first", "Start", "First step", "Home")}${button("previous-node", "« Node", "Previous node", "Shift+←")}
  ${button("previous", "‹ Back", "Previous step", "←")}${button("next", "Next ›", "Next step", "→")}
  ${button("next-node", "Node »", "Next node", "Shift+→")}${button("last", "End", "Last step", "End")}${button("play", "Play")}
  <input id="step" type="range" min="1" aria-label="Step"><span id="position"></span></div>
  <div id="caption" aria-live="polite"></div></section>`;

const treePanel = () => html`<section class="panel" id="tree-panel"><div class="heading"><h2>Search tree</h2>
  ${button("zoom-out", "−", "Zoom out", "−")}${button("zoom-in", "+", "Zoom in", "+")}${button("zoom-fit", "Fit", "Fit the whole tree", "0")}</div>
  <figure><figcaption id="tree-title"></figcaption>
  <div id="tree" tabindex="0" role="group" aria-label="Search tree. The arrow keys pan it, and plus and minus zoom"></div><div id="tree-key"></div></figure></section>`;

const frame = () => html`<header><h1>dtrap playground</h1>
  <div role="tablist">${Object.entries(TABS).map(([tab, title]) => html`<button type="button" role="tab" id="tab-${tab}" aria-controls="frame">${title}</button>`)}</div>
  <p>The solver runs in this page, and nothing leaves it.</p></header>
  <div id="frame" role="tabpanel"><aside aria-label="Settings">${sitesSettings()}${modelSettings()}${planSettings()}</aside><main>
  <noscript><p class="notice">The playground needs JavaScript.</p></noscript>
  <p class="notice" id="synthetic" hidden>${SYNTHETIC_NOTICE}</p>
  <section class="panel for-plan"><h2>The table</h2><div id="preview">
    <p>Where should scarce monitoring go? Open a table with a row for each place, route or vessel, just as you keep it. It needs a
    name for each, the people there, and an estimate of the proportion who are trafficked. Anything else can be set for all at once.</p></div></section>
  <div id="results">
  <p class="notice" id="error" role="alert" hidden></p>
  <p class="notice" id="warnings" hidden></p>
  <div id="summary" class="outcome"></div>
  <p class="notice" id="diagnosis" role="status" hidden></p>
  <p class="bar" id="working" hidden>${button("stop", "Stop, and keep the best so far")}</p>
  <section class="panel for-plan outcome" id="plan-panel"><h2>The plan</h2><div class="bar">
    <button type="button" class="main" id="save-plan">Download the plan</button><button type="button" class="main" id="save-report">Download the report</button>
    ${button("watch-plan", "Step through the solve")}</div><div id="plan"></div></section>
  <div id="views" class="outcome">${stepper()}<div id="panels">
    ${panel("plot", "The feasible region")}${treePanel()}${panel("bounds", "The bound closes on the answer")}${panel("tableau", "Tableau")}
    ${panel("scenarios", "Scenarios", { tools: html`<select id="threshold" aria-label="Threshold"></select>` })}
    <section class="panel across for-sites"><h2>Why this site, and why not that one?</h2>
      <form class="bar" id="ask"><input id="site" type="text" list="ids" aria-label="A site's id" placeholder="A site's id (optional)">
      <datalist id="ids"></datalist><button>Force the opposite</button></form><div id="why" aria-live="polite"></div></section>
    ${panel("answer", "The answer", { style: "across for-sites" })}
  </div></div></div>
  <footer><p>The monitoring models are those of Ray, Arora, Maass and Ventresca, “Optimal resource allocation to
  minimize errors when detecting human trafficking”, IISE Transactions, 2023.</p></footer>
  </main></div>`;

/** `script` is the linked playground.browser.ts. */
export function playgroundPage(script: string, given: Given = {}): string {
  // Inside a script element, only these two sequences mean anything to HTML.
  const code = new Markup(script.replace(/<(?=\/script|!--)/gi, "\\x3C"));
  const data = new Markup(JSON.stringify(given).replaceAll("<", "\\u003C"));
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
    <title>dtrap playground</title><style>${new Markup(STYLE + PLAYGROUND_STYLE)}</style></head>
    <body data-tab="sites" data-state="idle">${frame()}<script type="application/json" id="given">${data}</script><script>${code}</script></body></html>
    `.text;
}
