/** The playground's page: its style, its empty frame and its script, under a policy that forbids any request. */
import type { Problem } from "../../dtrap/problem.js";
import { SYNTHETIC_NOTICE } from "../../report/format.js";
import { type Content, html, Markup } from "../../report/html/markup.js";
import { STYLE } from "../../report/html/page.js";

const POLICY =
  "default-src 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'wasm-unsafe-eval'";

/** On top of the reports' style. */
const PLAYGROUND_STYLE = `
body{font-size:15px;background:var(--wash)}
[hidden]{display:none!important}
header,main,footer{max-width:none;margin:0;padding:0}
header{display:flex;flex-wrap:wrap;align-items:baseline;gap:2px 16px;padding:10px 20px;color:#fff;background:#12344d}
h1{margin:0;font-size:1.2rem}header p{margin:0;max-width:none;color:#c9d9e6;font-size:.875rem}
h2,legend{margin:0 0 6px;padding:0;border:0;color:var(--soft);font-size:.75rem;font-weight:700;letter-spacing:.06em;text-transform:uppercase}
.frame{display:grid;grid-template-columns:288px minmax(0,1fr);max-width:1700px;margin:0 auto}
aside{padding:14px 4px 14px 20px;font-size:.875rem}main{padding:14px 20px}
fieldset{min-width:0;margin:0 0 16px;padding:0;border:0}
button,select,input{font:inherit;color:inherit;accent-color:var(--accent)}
button,select,input[type=number],input[type=text],::file-selector-button{padding:4px 9px;border:1px solid #aab3bd;border-radius:5px;background:#fff;font:inherit}
button,::file-selector-button{cursor:pointer}button:hover{background:#e8f1f7}button[aria-disabled=true]{opacity:.45;cursor:default}
:focus-visible{outline:2px solid var(--accent);outline-offset:1px}
aside select,aside input[type=file],input[type=range]{width:100%;margin:0}
.field{display:block;margin-bottom:7px}.field span{display:block;color:var(--soft);font-size:.8rem}
.slider{display:grid;grid-template-columns:1fr 84px;align-items:center;gap:2px 8px;margin-bottom:7px}
.slider input[type=range]{grid-column:1/-1}.slider input[type=number]{padding:2px 6px;text-align:right}input:disabled{opacity:.45}
label input[type=checkbox]{margin:0 6px 0 0;vertical-align:-2px}
.technique{display:flex;align-items:center;padding:1px 0}.technique output{margin-left:auto;color:var(--soft);font-variant-numeric:tabular-nums}
.notice{max-width:none;margin:0 0 10px;padding:5px 12px;font-size:.875rem}#error{border-color:#b3261e;background:#fbeceb}
.cards{grid-template-columns:repeat(auto-fit,minmax(130px,1fr));gap:10px;margin:0 0 10px}
.cards div,.panel{border:1px solid var(--line);border-radius:8px;background:#fff}
.cards div{padding:6px 12px}.cards dd{font-size:1.2rem}.cards small{min-height:1.3em}
.panel{min-width:0;padding:10px 14px}.panel p{max-width:none}
.bar{display:flex;flex-wrap:wrap;align-items:center;gap:6px}.bar input[type=range]{flex:1;width:auto;min-width:120px;margin:0 8px}
#position{min-width:9.5em;color:var(--soft);font-size:.875rem;font-variant-numeric:tabular-nums;text-align:right}#play{width:4.4em}
#stepper{position:sticky;top:0;z-index:2}
#caption{height:4.7em;margin-top:8px;overflow:auto;line-height:1.45}#caption code{padding:1px 6px;border-radius:4px;background:var(--wash)}
.panels{display:grid;grid-template-columns:minmax(0,3fr) minmax(0,2fr);gap:10px;margin-top:10px}.whole{grid-column:1/-1}
[aria-busy=true]{opacity:.55;transition:opacity .2s .2s}
figcaption{color:var(--soft);font-size:.8rem;font-weight:400}.legend{gap:0 10px;margin:2px 0 0;font-size:.78rem}.legend span{gap:0}
.panel h2 select{float:right;margin-top:-3px;padding:1px 4px;font-weight:400;letter-spacing:0;text-transform:none}
.panel .note{margin:4px 0;font-size:.8rem}.panel .scroll{margin:4px 0}
#tableau{height:330px;overflow:auto}#tableau table{width:auto;margin-bottom:10px;font-size:.75rem}#tableau th,#tableau td{padding:2px 6px;white-space:nowrap}#tableau th{position:static}
#tableau tbody th{position:sticky;left:0;background:#fff;font-weight:400}#tableau .note{position:sticky;left:0}#tableau .goal>*{border-bottom:2px solid #aab3bd;font-weight:650}
#tableau .moving{background:#e8f1f7}#tableau .pivot{color:#fff;background:var(--accent);font-weight:700}#tableau .violated{color:#b34700;font-weight:700}
.ahead{opacity:.2}.edge{fill:none;stroke:#8793a0}.path{fill:none;stroke:var(--ink);stroke-width:2}
svg .small{font-size:11px}[data-step]{cursor:pointer}
footer{padding:12px 0 0}footer p{border:0;padding:0;margin:0}
@media(max-width:1050px){.panels{grid-template-columns:minmax(0,1fr)}}
@media(max-width:760px){.frame{display:block}aside,main{padding:12px}#stepper{position:static}#caption{height:9em}}
`;

function panel(id: string, title: Content, whole = false): Markup {
  return html`<section class="panel${whole && " whole"}"><h2>${title}</h2><div id="${id}"${id === "tableau" && html` tabindex="0"`}></div></section>`;
}

function button(id: string, label: string, name: string, key: string): Markup {
  return html`<button type="button" id="${id}" aria-label="${name}" title="${name} (${key})">${label}</button>`;
}

const FRAME = () => html`<header><h1>dtrap playground</h1>
  <p>Where should scarce monitoring go? The solver runs in this page, and nothing leaves it.</p></header>
  <div class="frame"><aside aria-label="Settings">
  <fieldset><legend>Problem</legend>
    <label class="field"><select id="example" aria-label="Problem"></select></label>
    <label class="field" hidden><span>Bias scenario</span><select id="bias"></select></label>
    <label class="field" hidden><span>Year</span><select id="year"></select></label>
    <label class="field"><span>Or open your own CSV or JSON</span><input id="file" type="file"></label>
  </fieldset>
  <fieldset><legend>Limits</legend><div id="sliders"></div></fieldset>
  <div id="techniques"></div>
  </aside><main>
  <noscript><p class="notice">The playground needs JavaScript.</p></noscript>
  <p class="notice" id="error" role="alert" hidden></p>
  <p class="notice" id="warnings" hidden></p>
  <p class="notice" id="synthetic" hidden>${SYNTHETIC_NOTICE}</p>
  <div id="summary"></div>
  <p class="notice" id="diagnosis" role="status" hidden></p>
  <p class="bar" id="working" hidden><button type="button" id="stop">Stop, and keep the best so far</button></p>
  <div id="views">
  <section class="panel" id="stepper" aria-label="Steps"><div class="bar">
    ${button("first", "Start", "First step", "Home")}${button("previous-node", "« Node", "Previous node", "Shift+←")}
    ${button("previous", "‹ Back", "Previous step", "←")}${button("next", "Next ›", "Next step", "→")}
    ${button("next-node", "Node »", "Next node", "Shift+→")}${button("last", "End", "Last step", "End")}
    <button type="button" id="play">Play</button>
    <input id="step" type="range" min="1" aria-label="Step"><span id="position"></span></div>
    <div id="caption" aria-live="polite" tabindex="0"></div></section>
  <div class="panels">
    ${panel("tree", "Search tree")}${panel("bounds", "The bound closes on the answer")}
    ${panel("tableau", "Tableau")}${panel("scenarios", html`Scenarios <select id="threshold" aria-label="Threshold"></select>`)}
    <section class="panel whole"><h2>Why this site, and why not that one?</h2>
      <form class="bar" id="ask"><input id="site" type="text" list="ids" aria-label="A site's id" placeholder="A site's id (optional)">
      <datalist id="ids"></datalist><button>Force the opposite</button></form><div id="why" aria-live="polite"></div></section>
    ${panel("answer", "The answer", true)}
  </div></div>
  <footer><p>The models are those of Ray, Arora, Maass and Ventresca, “Optimal resource allocation to
  minimize errors when detecting human trafficking”, IISE Transactions, 2023.</p></footer>
  </main></div>`;

/** `script` is the linked playground.browser.ts. With a problem, the page opens on it. */
export function playgroundPage(script: string, problem?: Problem): string {
  // Inside a script element, only these two sequences mean anything to HTML.
  const code = new Markup(script.replace(/<(?=\/script|!--)/gi, "\\x3C"));
  const data = new Markup(JSON.stringify(problem ?? null).replaceAll("<", "\\u003C"));
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
    <title>dtrap playground</title><style>${new Markup(STYLE + PLAYGROUND_STYLE)}</style></head>
    <body>${FRAME()}<script type="application/json" id="problem">${data}</script><script>${code}</script></body></html>
    `.text;
}
