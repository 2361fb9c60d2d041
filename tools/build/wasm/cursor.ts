/** Reads the primitive values of a WebAssembly binary that has already been validated. */
export class Cursor {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
    readonly end = bytes.length,
  ) {}

  get isDone(): boolean {
    return this.at >= this.end;
  }

  byte(): number {
    if (this.isDone) throw new RangeError("a section ends too soon");
    return this.bytes[this.at++];
  }

  unsigned(): number {
    return Number(this.leb().value);
  }

  signed(): bigint {
    const { value, bits } = this.leb();
    return BigInt.asIntN(bits, value);
  }

  /** A length, and a cursor over that many bytes. */
  sized(): Cursor {
    const size = this.unsigned();
    if (size > this.end - this.at) throw new RangeError("a section ends too soon");
    this.at += size;
    return new Cursor(this.bytes, this.at - size, this.at);
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.at, this.end);
  }

  name(): string {
    return new TextDecoder().decode(this.sized().rest());
  }

  list<T>(read: (index: number) => T): T[] {
    const items: T[] = [];
    for (let count = this.unsigned(); items.length < count;) items.push(read(items.length));
    return items;
  }

  private leb(): { value: bigint; bits: number } {
    let value = 0n;
    for (let bits = 7; bits <= 70; bits += 7) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(bits - 7);
      if (byte < 0x80) return { value, bits };
    }
    throw new RangeError("a number is too long");
  }
}

export function unsigned(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  return Uint8Array.of(...bytes, rest);
}

/** The bytes with their length in front. */
export function withSize(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([unsigned(bytes.length), bytes]);
}
