/** The page: it passes what the user does to the worker, and shows what the worker reports. */
import { fromExtensions } from "../../scenario/extension.js";
import { SignalTable } from "../../scenario/signal-table.js";
import type { Action } from "../../scenario/steps.js";
import { HOUR, MINUTE, SECOND } from "../../text/units.js";
import type {
  Excerpt,
  Frame,
  BuildStatus,
  WorkerRequest,
  Recording,
  Report,
  Setup,
} from "../messages.js";
import { Chart } from "./chart.js";
import { Contacts } from "./contacts.js";
import { DeviceView } from "./device.js";
import { DiagramView } from "./diagram.js";
import { byId, element, segments, showNotice } from "./dom.js";
import { History } from "./history.js";
import { showPanels } from "./panels.js";
import { Readout } from "./readout.js";
import { showSettings } from "./settings.js";

// prettier-ignore
const SPEEDS: [string, number][] = [["Pause", 0], ["1×", 1], ["10×", 10], ["100×", 100], ["1000×", 1000]];
// prettier-ignore
const SPANS: [string, number][] = [["10 s", 10 * SECOND], ["1 min", MINUTE], ["10 min", 10 * MINUTE], ["1 h", HOUR], ["All", Infinity]];

const setup = (await (await fetch("setup.json")).json()) as Setup;
const { board } = setup;
const worker = new Worker("worker.js", { type: "module" });
const send = (request: WorkerRequest): void => worker.postMessage(request);
const act = (action: Action): void => send({ kind: "act", action });
const { signals } = new SignalTable(board);
const chart = new Chart(byId("timeline") as HTMLCanvasElement, signals);
const diagram = new DiagramView(redraw);

let { build } = setup;
let run:
  { history: History; device: DeviceView; readout: Readout; end: AbortController } | undefined;
let isDrawDue = false;

function begin(): void {
  run?.end.abort();
  const end = new AbortController();
  const contacts = new Contacts(send, end.signal);
  const page = { act, button: contacts.button.bind(contacts) };
  const widgets = fromExtensions((extension) => extension.widgets?.(board, page));
  const moreSignals = widgets.flatMap((some) => some.signals);
  run = {
    history: new History(),
    device: new DeviceView(board, contacts, widgets),
    readout: new Readout(board, signals, moreSignals),
    end,
  };
  showPanels(board, act, widgets);
  for (const about of ["time", "settings", "save"]) showNotice(about);
}

function redraw(): void {
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    if (!run) return;
    run.device.show(run.history.latest);
    run.readout.show(run.history);
    diagram.show(run.history.position, run.history.latest.get("chip") === "deep-sleep");
    chart.draw(run.history);
  });
}

function showFrame(frame: Frame): void {
  run?.history.add(frame);
  run?.readout.log(frame.lines);
  document.body.dataset.pace = frame.pace;
  redraw();
}

function showProblem(title: string, message: string, excerpt?: Excerpt): void {
  const problem = byId("problem");
  problem.replaceChildren(element("strong", {}, title), element("p", {}, message));
  if (excerpt)
    problem.append(element("pre", {}, element("span", {}, `${excerpt.line}  `), excerpt.text));
}

async function save(recording: Recording): Promise<void> {
  try {
    const response = await fetch("scenario", { method: "POST", body: JSON.stringify(recording) });
    const answer = await response.text();
    const path = /\s/.test(answer) ? `"${answer}"` : answer;
    if (response.ok)
      showNotice("save", { tone: "good", text: `Saved. Replay it with: catnap sim ${path}` });
    else showNotice("save", { tone: "bad", text: `Not saved: ${answer}` });
  } catch {
    showNotice("save", { tone: "bad", text: "Not saved: catnap play is no longer running." });
  }
}

function onWorkerReport(report: Report): void {
  switch (report.kind) {
    case "started":
      return begin();
    case "frame":
      return showFrame(report.frame);
    case "settings":
      return showSettings(report.settings, act);
    case "notice":
      return showNotice(report.about, report.notice);
    case "recording":
      return void save(report.recording);
    case "halted":
      return showProblem(
        "The simulation has stopped. Save it as a scenario, or start over.",
        report.reason,
      );
  }
}

function onBuildStatus(status: BuildStatus): void {
  if (status.kind === "building") return showNotice("policy", { tone: "busy", text: "Building…" });
  if (status.kind === "failed") {
    showNotice("policy", { tone: "bad", text: "The build failed." });
    return showProblem(
      "The policy does not build, so the last one runs on.",
      status.message,
      status.excerpt,
    );
  }
  byId("problem").replaceChildren();
  build = status.build;
  diagram.add(build);
  send({ kind: "swap", build });
}

document.title = `${board.name} · catnap play`;
byId("board-name").textContent = board.name;
byId("board-description").textContent = board.description;
byId("source").textContent = byId("source").title = setup.source;

segments(byId("speeds"), SPEEDS, 1, (factor) => send({ kind: "speed", factor }));
segments(byId("spans"), SPANS, chart.spanUs, (spanUs) => {
  chart.spanUs = spanUs;
  redraw();
});
byId("next-deadline").addEventListener("click", () => send({ kind: "jump", goal: "deadline" }));
byId("next-state").addEventListener("click", () => send({ kind: "jump", goal: "state" }));
byId("save").addEventListener("click", () => send({ kind: "record" }));
byId("restart").addEventListener("click", () => {
  byId("problem").replaceChildren();
  send({ kind: "start", board, build });
});
addEventListener("resize", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);

worker.addEventListener("message", (event: MessageEvent<Report>) => onWorkerReport(event.data));
worker.addEventListener("error", (event) =>
  showProblem("The simulator did not start.", event.message ?? ""),
);
diagram.add(build);
send({ kind: "start", board, build });

const server = new EventSource("news");
server.addEventListener("message", (event: MessageEvent<string>) =>
  onBuildStatus(JSON.parse(event.data) as BuildStatus),
);
server.addEventListener("error", () => {
  // Another run on this port would number its builds afresh.
  server.close();
  showProblem(
    "catnap play has stopped.",
    "The device runs on, but nothing can be swapped in or saved. Start it again and reload.",
  );
});
