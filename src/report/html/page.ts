/** The frame of every report: one file, with its style and script inside and a policy that forbids any request. */
import { type Content, html, Markup } from "./markup.js";

/** The series colours are Okabe and Ito's, which stay apart under every common kind of colour blindness. */
export const STYLE = `
:root{--ink:#1b2530;--soft:#55616e;--line:#d9dee4;--wash:#f4f6f8;--accent:#0b5c8f}
*{box-sizing:border-box}
body{margin:0;color:var(--ink);background:#fff;font:16px/1.5 system-ui,"Segoe UI",Roboto,Helvetica,Arial,sans-serif;overflow-wrap:break-word;print-color-adjust:exact;-webkit-print-color-adjust:exact}
header,main,footer{max-width:1040px;margin:0 auto;padding:0 24px}
header{padding-top:36px}
h1{font-size:2rem;line-height:1.2;margin:4px 0 8px}
h2{font-size:1.3rem;margin:40px 0 8px;padding-top:16px;border-top:1px solid var(--line)}
h3{font-size:1.05rem;margin:24px 0 6px}
p,li{max-width:88ch}.note{max-width:none}p{margin:8px 0}
a{color:var(--accent)}
.kind{margin:0;color:var(--accent);font-size:.8rem;font-weight:700;letter-spacing:.08em;text-transform:uppercase}
.note,footer{color:var(--soft);font-size:.875rem}
.lead{font-size:1.15rem}
.notice{max-width:none;margin:12px 0;padding:8px 14px;border-left:4px solid #e69f00;background:#fdf6e6}
nav{display:flex;flex-wrap:wrap;gap:2px 18px;margin-top:14px;font-size:.875rem}
footer{margin-top:40px;padding-bottom:36px}footer p{max-width:none;padding-top:14px;border-top:1px solid var(--line)}
.findings{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,280px),1fr));gap:12px;margin:12px 0;font-size:.925rem;break-inside:avoid}
.findings p{margin:0;padding:10px 14px;border-left:3px solid #8793a0;background:var(--wash)}.findings p+p{border-color:var(--accent)}.findings b{display:block}
.cards{display:grid;grid-template-columns:repeat(auto-fit,minmax(150px,1fr));gap:12px;margin:18px 0}
.cards div{padding:12px 14px;border-radius:6px;background:var(--wash)}
.cards dt,.cards small{color:var(--soft);font-size:.8rem}.cards small{display:block;font-weight:400}
.cards dd{margin:0;font-size:1.35rem;font-weight:650;line-height:1.3}
.scroll{overflow:auto;margin:12px 0}.long{max-height:540px;border-bottom:1px solid var(--line)}
table{width:100%;border-collapse:collapse;font-size:.875rem;font-variant-numeric:tabular-nums}
th,td{padding:5px 10px;border-bottom:1px solid var(--line);text-align:right}
td{white-space:nowrap}
th{position:sticky;top:0;background:var(--wash);vertical-align:bottom;line-height:1.3}
.text{text-align:left}:not(.text)+.text{padding-left:26px}.few{max-width:680px}td.wrap{min-width:9em;white-space:normal;overflow-wrap:anywhere}
tr.first td{border-top:2px solid #aab3bd}
th button{all:unset;cursor:pointer}th button:focus-visible{outline:2px solid var(--accent)}
th button::after{content:"\\a0↕";color:var(--soft)}
th[aria-sort=ascending] button::after{content:"\\a0↑"}th[aria-sort=descending] button::after{content:"\\a0↓"}
.pairs td{white-space:normal;text-align:left;vertical-align:top}.pairs td:first-child{width:28%;color:var(--soft)}.key td:first-child{width:6em}
pre{padding:12px 14px;border-radius:6px;background:var(--wash);font-size:.85rem;white-space:pre-wrap;overflow-wrap:anywhere}
.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,max(320px,40%)),1fr));gap:16px 28px;margin:14px 0}
.charts.narrow{grid-template-columns:repeat(auto-fill,minmax(min(100%,270px),1fr))}
.full{min-width:640px}.many table{font-size:.8rem}.many th,.many td,.many :not(.text)+.text{padding:5px 5px 5px 8px}
figure{margin:0;min-width:0}figcaption{font-size:.9rem;font-weight:650}
svg{display:block;width:100%;height:auto;font-size:13px;overflow:visible}
svg text{fill:var(--soft)}svg .strong{fill:var(--ink);font-weight:650}
svg .halo{paint-order:stroke;stroke:#fff;stroke-width:3px;stroke-linejoin:round}
.grid{stroke:#e6eaee}.axis{stroke:#8793a0}.limit{stroke:var(--ink);stroke-width:1.5;stroke-dasharray:5 4}
.legend{display:flex;flex-wrap:wrap;gap:2px 18px;margin:6px 0;color:var(--soft);font-size:.85rem}
.legend span{display:flex;align-items:center;gap:6px}.legend svg{flex:none;width:28px;height:14px}
.s0{color:#0072b2}.s1{color:#d55e00}.s2{color:#009e73}.s3{color:#cc79a7}.s4{color:#e69f00}.s5{color:#56b4e9}.s6{color:#333}.s7{color:#8793a0}
.mark{fill:currentColor}.open{fill:#fff;stroke:currentColor;stroke-width:1.8}
.line{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round}
.area{fill:currentColor;fill-opacity:.22;stroke:currentColor;stroke-width:1.6}
@media(max-width:600px){header,main,footer{padding-left:14px;padding-right:14px}h1{font-size:1.5rem}.wide svg{font-size:15px}}
@page{margin:16mm 14mm}
@media print{html{font-size:13px}body{font-size:1rem}header,main,footer{max-width:none;padding:0}nav,th button::after{display:none}
h2{margin-top:22px}h2,h3,h2+p,h3+p,.legend{break-after:avoid}figure,tr,.cards,pre,.scroll:not(.long){break-inside:avoid}
.scroll{overflow:visible;max-height:none;border:0}th{position:static}th,td{padding:3px 5px}table{font-size:.8rem}.many table{font-size:.68rem}.many th,.many td{padding:3px}
.charts{grid-template-columns:1fr 1fr}.charts.narrow{grid-template-columns:1fr 1fr 1fr}}
`;

/** Makes the headings of sortable tables into buttons. Without scripts, the tables keep their first order. */
const SCRIPT = `
for (const heading of document.querySelectorAll(".sortable th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  button.onclick = () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const words = new Intl.Collator("en", { numeric: true });
    const isText = heading.classList.contains("text");
    const keyed = [...body.rows].map((row) => {
      const text = row.cells[heading.cellIndex].textContent;
      return { row, text, value: parseFloat(text.replaceAll(",", "").replace("−", "-")) };
    });
    keyed.sort((a, b) => isText ? sign * words.compare(a.text, b.text) : isNaN(a.value) - isNaN(b.value) || sign * (a.value - b.value));
    for (const { row } of keyed) body.append(row);
  };
}
`;

export interface Section {
  readonly title: string;
  readonly body: Content;
}

/** What every report may be told about where its figures come from. */
export interface ReportOptions {
  /** The page's heading. */
  readonly title?: string;
  /** The command that makes the report again. */
  readonly command?: string;
}

export interface Page {
  /** What sort of report it is, above the heading. */
  readonly kind: string;
  readonly title: string;
  readonly synthetic: boolean | undefined;
  readonly summary: Content;
  readonly sections: readonly (Section | false | undefined)[];
}

export function page({ kind, title, synthetic, summary, sections }: Page): string {
  const present = sections.filter((section) => !!section);
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
    <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
    <title>${title}</title><style>${new Markup(STYLE)}</style></head>
    <body><header><p class="kind">${kind}</p><h1>${title}</h1>
    ${synthetic && notice(html`<b>Synthetic data.</b> No figure on this page describes a real vessel, place or person.`)}
    </header><main>${summary}
    <nav aria-label="Contents">${present.map((section, index) => html`<a href="#part-${index + 1}">${section.title}</a>`)}</nav>
    ${present.map((section, index) => html`<section id="part-${index + 1}"><h2>${section.title}</h2>${section.body}</section>`)}
    </main><footer><p>An allocation ranks where to look. It is no evidence against any vessel, place or person.
    Made with dtrap, which solves the models of Ray, Arora, Maass and Ventresca, “Optimal resource allocation to
    minimize errors when detecting human trafficking”, IISE Transactions, 2023.</p></footer>
    <script>${new Markup(SCRIPT)}</script></body></html>
    `.text;
}

export function notice(content: Content): Markup {
  return html`<p class="notice">${content}</p>`;
}

export function note(content: Content): Markup {
  return html`<p class="note">${content}</p>`;
}

export type Card = readonly [label: string, value: string, detail?: string];

/** The few figures that a reader takes away. */
export function cards(list: readonly (Card | false | undefined)[]): Markup {
  const card = ([label, value, detail]: Card) =>
    html`<div><dt>${label}</dt><dd>${value}<small>${detail}</small></dd></div>`;
  return html`<dl class="cards">${list.map((entry) => entry && card(entry))}</dl>`;
}
