/**
 * Value Change Dump (IEEE 1364), for GTKWave and PulseView. PulseView shows only single bits, so
 * each signal also appears as wires: `motor_a` beside `motor_a_duty`, and one wire for each state.
 */
import type { PolicyImage } from "../image/index.js";
import type { Observer } from "../scenario/observer.js";
import {
  channels,
  isLit,
  type Signal,
  type Signals,
  type SignalValue,
} from "../scenario/signals.js";

interface Variable {
  name: string;
  type: "wire 1" | "real 64";
  encode(value: SignalValue): string;
}

function wire(name: string, high: (value: SignalValue) => boolean): Variable {
  return {
    name,
    type: "wire 1",
    encode: (value) => (value === "float" ? "z" : high(value) ? "1" : "0"),
  };
}

/** Whole numbers are reals too: libsigrok 0.5 skips a real, but stops reading at a vector. */
function real(name: string, of: (value: SignalValue) => number): Variable {
  return { name, type: "real 64", encode: (value) => `r${of(value) || 0} ` };
}

function variables({ name: signal, kind, words = [] }: Signal): Variable[] {
  const parts = (names: string[], split: (value: SignalValue) => number[]): Variable[] =>
    names.map((name, i) => real(`${signal}_${name}`, (value) => split(value)[i]));
  switch (kind) {
    case "word":
      return words.map((word) => wire(`${signal}_${word}`, (value) => value === word));
    case "count":
      return [real(signal, Number)];
    case "output":
      return [wire(signal, isLit), real(`${signal}_duty`, Number)];
    case "pixel":
      return [wire(signal, isLit), ...parts(["red", "green", "blue"], channels)];
    case "pair":
      return parts(["x", "y"], (value) => String(value).split(",").map(Number));
    case "list":
      return [wire(signal, (value) => value !== "none")];
  }
}

export function vcdWriter(
  write: (text: string) => void,
  signals: Signals,
  policies: PolicyImage[],
): Observer {
  const words: Record<string, string[]> = {
    policy: [...new Set(policies.map(({ name }) => name))],
    state: [...new Set(policies.flatMap(({ states }) => states))],
    radio: ["on"],
  };
  const tracks = new Map<string, (Variable & { id: string; written?: string })[]>();
  let count = 0;
  write("$version catnap $end\n$timescale 1 us $end\n$scope module catnap $end\n");
  for (const [name, signal] of signals) {
    const drawn = variables({ ...signal, words: words[name] ?? signal.words });
    const track = drawn.map((variable) => ({ ...variable, id: `v${count++}` }));
    tracks.set(name, track);
    for (const one of track)
      write(`$var ${one.type} ${one.id} ${one.name.replace(/\W/g, "_")} $end\n`);
  }
  write("$upscope $end\n$enddefinitions $end\n");

  let stampedUs = -1;
  const stamp = (atUs: number): void => {
    if (Math.round(atUs) <= stampedUs) return;
    stampedUs = Math.round(atUs);
    write(`#${stampedUs}\n`);
  };
  return {
    change(atUs, signal, value) {
      for (const one of tracks.get(signal) ?? []) {
        const encoded = one.encode(value);
        if (encoded === one.written) continue;
        one.written = encoded;
        stamp(atUs);
        write(`${encoded}${one.id}\n`);
      }
    },
    end: stamp,
  };
}
