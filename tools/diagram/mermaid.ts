/**
 * Writes a diagram as Mermaid's `stateDiagram-v2`.
 *
 * Mermaid 11 draws some things over the labels, so they are written another way:
 * - A parent's notes, and its arrows to its own children, belong to a box "(all of PARENT)".
 * - An arrow to the same state, or to its own parent, is a line in its box: "label → TARGET".
 * - Where it can, an arrow ends at a parent's edge, and `[*]` inside it points to the child.
 */
import { type Diagram, End } from "../image/origin.js";
import { childrenOf, joinArrows, type JoinedArrow, withParents } from "./index.js";

/** Mermaid's keywords and its own ids. It also takes "direction" at the end of any line for one. */
const RESERVED =
  /^(acc(Title|Descr)|as|class(Def)?|click|default|end|hide|href|note|root(_start|_end)?|scale|state(Diagram)?|style|.*direction)$/i;

/** Whatever Mermaid, or the Markdown and HTML in its labels, would not take as plain text. */
const SPECIAL = new RegExp(
  [
    /[:;#<>&*`~$\\{}@]/,
    /%(?=%)/,
    /(?<![a-z\d])_|_(?![a-z\d])/,
    /(?<=\])\(|(?<=www)\./,
    // A list or a rule starts like this.
    /^[-+=]|(?<=^\d+)[.)](?= |$)/,
    /(?<=directio)n(?=$| (?:TB|BT|RL|LR))/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gi",
);

function escape(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .replace(SPECIAL, (letter) => `#${letter.charCodeAt(0)};`);
}

/** Gives each name an id that Mermaid accepts. A name that is one already keeps it. */
class Ids {
  private readonly ids = new Map<string, string>([[End.Start, "[*]"]]);

  constructor(names: string[]) {
    for (const name of names.filter(Ids.isUsable)) this.ids.set(name, name);
  }

  private static isUsable(id: string): boolean {
    return /^\w+$/.test(id) && !RESERVED.test(id) && !(id in Object.prototype);
  }

  of(name: string): string {
    let id = this.ids.get(name);
    if (id !== undefined) return id;
    id = name.replace(/[()]/g, "").replace(/\W/g, "_");
    while (!Ids.isUsable(id) || [...this.ids.values()].includes(id)) id += "_";
    this.ids.set(name, id);
    return id;
  }
}

function allOf(parent: string): string {
  return `(all of ${parent})`;
}

function isParent(diagram: Diagram, name: string): boolean {
  return childrenOf(diagram, name).length > 0;
}

/** The arrows that Mermaid can draw, and the lines of each box, by its name. */
function rearrange(diagram: Diagram): { arrows: JoinedArrow[]; notes: Map<string, string[]> } {
  const boxOf = (name: string): string => (isParent(diagram, name) ? allOf(name) : name);
  const notes = new Map(diagram.states.map(({ name, notes }) => [boxOf(name), [...notes]]));
  notes.set(End.Any, diagram.notes);
  const arrows: JoinedArrow[] = [];
  for (const { from, to, labels } of joinArrows(diagram)) {
    if (withParents(diagram, from).includes(to)) {
      const lines = (labels.length > 0 ? labels : [""]).map((label) => `${label} → ${to}`);
      notes.get(boxOf(from))?.push(...lines);
    } else {
      const isInward = withParents(diagram, to).includes(from);
      arrows.push({ from: isInward ? boxOf(from) : from, to, labels });
    }
  }
  return { arrows, notes };
}

/**
 * If the only arrows that cross a parent's edge lead in to one state, this makes them end at the
 * parent, and returns that state. Mermaid then lays out the parent's inside by itself.
 */
function endAtEdge(diagram: Diagram, arrows: JoinedArrow[], parent: string): string | undefined {
  const inside = diagram.states
    .filter(({ name }) => withParents(diagram, name).includes(parent))
    .flatMap(({ name }) => (name === parent ? [allOf(name)] : [name, allOf(name)]));
  const crossing = arrows.filter(({ from, to }) => inside.includes(from) !== inside.includes(to));
  const entry = crossing.at(0)?.to ?? "";
  if (!inside.includes(entry) || crossing.some(({ to }) => to !== entry)) return undefined;
  for (const arrow of crossing) arrow.to = parent;
  return entry;
}

/** The text ends with a newline. */
export function formatMermaid(diagram: Diagram): string {
  const ids = new Ids(diagram.states.map(({ name }) => name));
  const { arrows, notes } = rearrange(diagram);

  /** The first description of a state takes the place of its id, so that one is its name. */
  function box(name: string): string[] {
    const id = ids.of(name);
    const lines = [name, ...(notes.get(name) ?? [])].map(escape).filter((line) => line !== "");
    return lines.length === 1 && lines[0] === id ? [id] : lines.map((line) => `${id}: ${line}`);
  }

  function boxIfUsed(name: string): string[] {
    const hasArrow = arrows.some(({ from, to }) => from === name || to === name);
    return hasArrow || notes.get(name)?.length ? box(name) : [];
  }

  function statesIn(parent?: string): string[] {
    return childrenOf(diagram, parent).flatMap(({ name }) => {
      if (!isParent(diagram, name)) return box(name);
      const [id, title] = [ids.of(name), escape(name)];
      const inside = [...statesIn(name), ...boxIfUsed(allOf(name))];
      const entry = endAtEdge(diagram, arrows, name);
      if (entry !== undefined) inside.push(`[*] --> ${ids.of(entry)}`);
      const head = title === id ? id : `"${title}" as ${id}`;
      return [`state ${head} {`, ...inside.map((line) => `  ${line}`), "}"];
    });
  }

  const lines = [
    ...statesIn(),
    ...arrows.map(({ from, to, labels }) => {
      const label = labels.map(escape).join("<br>or ");
      return `${ids.of(from)} --> ${ids.of(to)}${label === "" ? "" : `: ${label}`}`;
    }),
    ...[End.Any, End.Code, End.DeepSleep].flatMap(boxIfUsed),
  ];
  return `stateDiagram-v2\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
