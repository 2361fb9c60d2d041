/** Sends each new build to the device, through the firmware's own update path, once it is awake. */
import { decodeImage, type PolicyImage } from "../../image/index.js";
import type { Build, Notice } from "../messages.js";

export function imageOf({ image }: Build): PolicyImage {
  return decodeImage(Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)));
}

export class Swapper {
  /** By the name that a `push` step gives. */
  readonly images = new Map<string, PolicyImage>();
  private readonly builtIn: number;
  /** The builds in the device's two slots. The last one runs. */
  private slots: number[] = [];
  private offered: number;
  private waiting?: number;
  private sending?: { id: number; isInterrupted: boolean };
  /** How the last build fared. */
  private fate: Notice = {
    tone: "busy",
    text: "Edit and save it: the device takes it as it runs.",
  };

  constructor(builtIn: Build) {
    this.images.set(`${builtIn.id}`, imageOf(builtIn));
    this.builtIn = this.offered = builtIn.id;
  }

  get running(): PolicyImage {
    return this.images.get(`${this.slots.at(-1) ?? this.builtIn}`) as PolicyImage;
  }

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  offer(build: Build): void {
    if (build.id === this.offered) return;
    this.images.set(`${build.id}`, imageOf(build));
    this.offered = this.waiting = build.id;
  }

  /** The name to push now, if any. Call it only while the firmware runs. */
  next(): string | undefined {
    if (this.waiting === undefined || this.sending) return undefined;
    this.sending = { id: this.waiting, isInterrupted: false };
    this.waiting = undefined;
    return `${this.sending.id}`;
  }

  /** The chip has gone to sleep, been reset or lost its power. */
  interrupt(): void {
    if (this.sending) this.sending.isInterrupted = true;
  }

  finish(ok: boolean, message: string): void {
    if (!this.sending) return;
    const { id, isInterrupted } = this.sending;
    this.sending = undefined;
    if (ok) {
      this.slots = [...this.slots.slice(-1), id];
      this.fate = { tone: "good", text: `Build ${id} was signed, sent and swapped in.` };
    } else if (isInterrupted) this.waiting ??= id;
    else this.fate = { tone: "bad", text: `Build ${id}${message.replace(/^push \d+/, "")}` };
  }

  fault(reason: string): void {
    // A build that fails as it starts has had a slot already, and `finish` will tell of it.
    if (this.sending) return void (this.slots = this.slots.slice(-1));
    const id = this.slots.pop() ?? this.builtIn;
    this.fate = { tone: "bad", text: `The firmware stopped build ${id}: ${reason}` };
  }

  notice(chip: string): Notice {
    const id = this.waiting ?? this.sending?.id;
    if (id === undefined) return this.fate;
    if (chip === "on") return { tone: "busy", text: `Sending build ${id}…` };
    const why = chip === "off" ? "has no power" : "is in deep sleep, and hears nothing";
    return { tone: "busy", text: `The device ${why}. Build ${id} goes in when it is next awake.` };
  }
}
