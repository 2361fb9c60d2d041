/** One page that needs nothing else: no other file, and no network. */
import { basename } from "node:path";
import { Bundle } from "../bundle.js";
import { formatTime } from "../scenario/format.js";
import type { SimResult } from "../scenario/result.js";
import type { Run } from "../scenario/run.js";
import type { Entry } from "../scenario/timeline.js";
import { formatDuration, MS } from "../text/units.js";
import type { PageData } from "./page/data.js";
import { breakdown, caveats, headline, type Table, verdict } from "./tables.js";
import { describeRun } from "./text.js";

export const REPORT_PAGE = new Bundle("report", {
  "page.js": "page/main.ts",
  "page.css": "page/page.css",
});

class Markup {
  constructor(readonly text: string) {}
}

type Part = string | number | Markup | Part[];

function render(part: Part): string {
  if (Array.isArray(part)) return part.map(render).join("");
  return part instanceof Markup
    ? part.text
    : String(part).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

/** Everything put into it is escaped, unless it is markup already. */
function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(literals.map((literal, i) => literal + render(parts[i] ?? "")).join(""));
}

function table({ heading, rows }: Table): Markup {
  const body = rows.map(
    ({ cells: [name, ...cells], share }) => markup`
      <tr><th scope="row"><span style="width:${(100 * share).toFixed(1)}%"></span>${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`,
  );
  return markup`<table><thead><tr>${heading.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

/** A time that moves the plots to itself. */
function jump(us: number, label: string): Markup {
  return markup`<button data-at="${us}">${label}</button>`;
}

function event({ atUs, kind, text }: Entry): Markup {
  return markup`<li class="${kind}">${jump(atUs, formatTime(atUs))}<span>${text}</span></li>`;
}

function failures(result: SimResult): Markup[] {
  return result.failures.map(
    ({ line, at_ms: ms, expected, seen }) => markup`
      <p class="failure">${line === null ? "Expected" : `Line ${line} expected`} <code>${expected}</code>,
      but at ${jump(ms * MS, formatDuration(ms * MS))} ${seen}.</p>`,
  );
}

export async function renderPage({ result, timeline }: Run, data: PageData): Promise<string> {
  const files = await REPORT_PAGE.load();
  const bundled = (name: string): Markup => new Markup(new TextDecoder().decode(files.get(name)));
  const title = basename(result.scenario);
  const battery =
    result.battery_mah === null ? "" : ` The battery holds ${result.battery_mah} mAh.`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>${title} · catnap</title>
<style>${bundled("page.css")}</style>
</head>
<body>
<header>
  <h1>${title}</h1>
  <span class="${result.passed ? "passed" : "failed"}">${verdict(result)}</span>
  <p>${describeRun(result)}. Currents and battery life are modelled, not measured.${battery}</p>
  ${caveats(result).map((line) => markup`<p>${line}</p>`)}
</header>
<dl>${headline(result).map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>
${failures(result)}
<section id="plots">
  <nav aria-label="Zoom">
    <button id="earlier" aria-label="Earlier">←</button><button id="later" aria-label="Later">→</button>
    <button id="in" aria-label="Zoom in">+</button><button id="out" aria-label="Zoom out">−</button><button id="all">Whole run</button>
    <span>Drag or scroll to zoom, and double-click to go back. Keys: ← → + − 0</span>
    <span id="grain"></span>
  </nav>
  <ul id="legend" aria-label="States"></ul>
  <div id="lanes" role="img" aria-label="States, inputs and outputs over time"></div>
  <div id="current" role="img" aria-label="Current over time, on a log scale"></div>
  <output id="readout"></output>
</section>
<div class="tables">${breakdown(result).map((one) => markup`<section>${table(one)}</section>`)}</div>
<section><h2>What happened</h2><ol id="events">${timeline.map(event)}</ol></section>
<script id="data" type="application/json">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>
<script type="module">${bundled("page.js")}</script>
</body>
</html>
`.text;
}
