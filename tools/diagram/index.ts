/** What every drawing of a policy's statechart needs to know. It runs in Node and in a browser. */
import type { PolicyImage } from "../image/index.js";
import { type Diagram, type DiagramState, diagramWithoutArrows, End } from "../image/origin.js";

/** All the arrows from one end to another, which are drawn as one. */
export interface JoinedArrow {
  from: string;
  to: string;
  /** None of them is empty. */
  labels: string[];
}

/** An image that was read from a file has only the names of its states. */
export function diagramOf({ origin, states }: PolicyImage): Diagram {
  return origin?.diagram ?? diagramWithoutArrows(states);
}

/** With no `parent`, the states at the top. */
export function childrenOf({ states }: Diagram, parent?: string): DiagramState[] {
  return states.filter((state) => state.parent === parent);
}

/** The name itself, then its parent, and so on outwards. */
export function withParents(diagram: Diagram, name: string): string[] {
  const parent = diagram.states.find((state) => state.name === name)?.parent;
  return parent === undefined ? [name] : [name, ...withParents(diagram, parent)];
}

export function joinArrows({ arrows }: Diagram): JoinedArrow[] {
  const firsts = arrows.filter(
    ({ from, to }, i) => i === arrows.findIndex((other) => other.from === from && other.to === to),
  );
  return firsts.map(({ from, to }) => {
    const same = arrows.filter((other) => other.from === from && other.to === to);
    const labels = new Set(same.map(({ label }) => label.trim()));
    // An arrow with no label would go unseen among those that have one.
    if (labels.delete("") && labels.size > 0) labels.add("otherwise");
    return { from, to, labels: [...labels] };
  });
}

/** Whether following the arrow can take the machine from `previous` to `current`. */
export function canLead(
  diagram: Diagram,
  { from, to }: JoinedArrow,
  previous: string,
  current: string,
): boolean {
  const sources =
    previous === End.Start ? [previous] : [...withParents(diagram, previous), End.Any];
  return [...sources, End.Code].includes(from) && withParents(diagram, current).includes(to);
}

/** A sentence for each state and each arrow, for a reader who cannot see the picture. */
export function diagramInWords({ states, notes, arrows }: Diagram): string[] {
  const sentence = (subject: string, details: string[]): string =>
    details.length > 0 ? `${subject}: ${details.join("; ")}` : subject;
  return [
    ...states.map(({ name, parent, notes }) =>
      sentence(parent === undefined ? name : `${name}, in ${parent}`, notes),
    ),
    ...(notes.length > 0 ? [sentence(End.Any, notes)] : []),
    ...arrows.map(({ from, to, label }) => sentence(`From ${from} to ${to}`, label ? [label] : [])),
  ];
}
