/** Messages on a serial port that also carries the log. The device's side is update/frame.c. */
import { crc32 } from "./crc32.js";

const START = 0x02;
const END = 0x03;
const ESCAPE = 0x10;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const FLIP = 0x20;
const SPECIAL = [START, END, ESCAPE, NEWLINE, RETURN];
const CRC_BYTES = 4;
const MAX_FRAME_BYTES = 256;
const MAX_LINE_BYTES = 4096;

export function encodeFrame(message: Uint8Array): Uint8Array {
  const checked = new Uint8Array(message.length + CRC_BYTES);
  checked.set(message);
  new DataView(checked.buffer).setUint32(message.length, crc32(message), true);
  const frame = [START];
  for (const byte of checked) {
    if (SPECIAL.includes(byte)) frame.push(ESCAPE, byte ^ FLIP);
    else frame.push(byte);
  }
  frame.push(END);
  return new Uint8Array(frame);
}

export interface Sink {
  message(bytes: Uint8Array): void;
  line(text: string): void;
}

/** Sorts a stream into messages and log lines. A damaged frame is dropped; its sender repeats it. */
export class Splitter {
  private frame?: number[];
  private escaped = false;
  private text: number[] = [];

  constructor(private readonly sink: Sink) {}

  feed(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte === START) {
        this.frame = [];
        this.escaped = false;
      } else if (this.frame) this.inFrame(this.frame, byte);
      else this.inText(byte);
    }
  }

  private inFrame(frame: number[], byte: number): void {
    if (byte === END || byte === NEWLINE || frame.length > MAX_FRAME_BYTES) {
      this.frame = undefined;
      if (byte === END && frame.length > CRC_BYTES) this.check(Uint8Array.from(frame));
    } else if (byte === ESCAPE) {
      this.escaped = true;
    } else {
      frame.push(this.escaped ? byte ^ FLIP : byte);
      this.escaped = false;
    }
  }

  private check(frame: Uint8Array): void {
    const message = frame.slice(0, -CRC_BYTES);
    const sum = new DataView(frame.buffer).getUint32(message.length, true);
    if (sum === crc32(message)) this.sink.message(message);
  }

  private inText(byte: number): void {
    // An END out here closes a frame whose start we missed, so what came before it is no text.
    if (byte === END) this.text = [];
    else if (byte !== NEWLINE && byte !== RETURN) this.text.push(byte);
    if (byte !== NEWLINE && this.text.length < MAX_LINE_BYTES) return;
    this.sink.line(printable(new TextDecoder().decode(Uint8Array.from(this.text))));
    this.text = [];
  }
}

/** A device's text, made safe for a terminal: no colours, and no other control character. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}\[[\d;]*m/gu, "").replace(/[^\P{Cc}\t]/gu, "?");
}
