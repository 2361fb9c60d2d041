/** Little-endian fields, one after another. */

class Cursor {
  protected readonly view: DataView;

  constructor(
    protected readonly buffer: Uint8Array,
    private at = 0,
  ) {
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  }

  /** Moves past `size` bytes, and returns where they begin. */
  protected take(size: number): number {
    this.at += size;
    return this.at - size;
  }
}

export class Reader extends Cursor {
  u8(): number {
    return this.view.getUint8(this.take(1));
  }

  u16(): number {
    return this.view.getUint16(this.take(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.take(4), true);
  }

  i32(): number {
    return this.view.getInt32(this.take(4), true);
  }

  bytes(size: number): Uint8Array {
    const at = this.take(size);
    return Uint8Array.from(this.buffer.subarray(at, at + size));
  }

  /** Printable ASCII, padded with at least one NUL. Anything else is undefined. */
  name(size: number): string | undefined {
    const [text] = String.fromCharCode(...this.bytes(size)).split("\0");
    return text.length < size && /^[ -~]+$/.test(text) ? text : undefined;
  }
}

export class Writer extends Cursor {
  u8(value: number): this {
    this.view.setUint8(this.take(1), value);
    return this;
  }

  u16(value: number): this {
    this.view.setUint16(this.take(2), value, true);
    return this;
  }

  u32(value: number): this {
    this.view.setUint32(this.take(4), value, true);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    this.buffer.set(bytes, this.take(bytes.length));
    return this;
  }

  name(text: string, size: number): this {
    this.buffer.set(new TextEncoder().encode(text).subarray(0, size - 1), this.take(size));
    return this;
  }
}
