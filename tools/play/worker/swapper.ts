/** Sends each new build to the device, through the firmware's own update path, once it is awake. */
import { decodeImage, type PolicyImage, tagOf } from "../../image/index.js";
import type { Build, Notice } from "../messages.js";

export function imageOf({ image }: Build): PolicyImage {
  return decodeImage(Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)));
}

export class Swapper {
  /** By the name that a `push` step gives. */
  readonly images = new Map<string, PolicyImage>();
  private readonly builtIn: number;
  /** The latest build that the device took, for each image's tag. */
  private readonly taken = new Map<number, number>();
  private offered: number;
  private waiting?: number;
  private sending?: { id: number; isInterrupted: boolean };
  /** What became of the last build. */
  private lastResult: Notice = {
    tone: "busy",
    text: "Edit and save it: the device takes it as it runs.",
  };

  constructor(builtIn: Build) {
    this.images.set(`${builtIn.id}`, imageOf(builtIn));
    this.builtIn = this.offered = builtIn.id;
  }

  /** The image with this tag, if the device took one, and otherwise the built-in one. */
  image(tag: number): PolicyImage {
    return this.imageOfBuild(this.buildWith(tag));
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
      this.taken.set(tagOf(this.imageOfBuild(id)), id);
      this.lastResult = { tone: "good", text: `Build ${id} was signed, sent and swapped in.` };
    } else if (isInterrupted) this.waiting ??= id;
    else this.lastResult = { tone: "bad", text: `Build ${id}${message.replace(/^push \d+/, "")}` };
  }

  fault(tag: number, reason: string): void {
    // If a build fails as it starts, `finish` will tell of it.
    if (this.sending) return;
    const id = this.buildWith(tag);
    this.lastResult = { tone: "bad", text: `The firmware stopped build ${id}: ${reason}` };
  }

  notice(chip: string): Notice {
    const id = this.waiting ?? this.sending?.id;
    if (id === undefined) return this.lastResult;
    if (chip === "on") return { tone: "busy", text: `Sending build ${id}…` };
    const why = chip === "off" ? "has no power" : "is in deep sleep, and hears nothing";
    return { tone: "busy", text: `The device ${why}. Build ${id} goes in when it is next awake.` };
  }

  private buildWith(tag: number): number {
    return this.taken.get(tag) ?? this.builtIn;
  }

  private imageOfBuild(id: number): PolicyImage {
    return this.images.get(`${id}`) as PolicyImage;
  }
}
