/** Ends escaped text or bytes, and sorts before any of their content. */
const END = 0x00;
const ESCAPE = 0x01;

/** A buffer that grows as bytes are appended. Numbers are written big-endian. */
export class ByteSink {
  #buffer = Buffer.allocUnsafe(64);
  length = 0;

  /** Appends the low eight bits of `value`. */
  byte(value: number): void {
    if (this.length === this.#buffer.length) this.#grow(1);
    this.#buffer[this.length++] = value;
  }

  /** Appends the low `width` bytes, at most four, of an integer. */
  integer(value: number, width: number): void {
    for (let shift = 8 * (width - 1); shift >= 0; shift -= 8) this.byte(value >>> shift);
  }

  bytes(bytes: Uint8Array): void {
    if (this.length + bytes.length > this.#buffer.length) this.#grow(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Appends bytes and an end mark, keeping their order. */
  delimitedBytes(bytes: Uint8Array): void {
    for (const byte of bytes) this.#escaped(byte);
    this.byte(END);
  }

  /**
   * Appends UTF-8 and an end mark, keeping its order. A lone surrogate is encoded like any other code point,
   * where `Buffer` would turn them all into U+FFFD.
   */
  delimitedText(text: string): void {
    for (let i = 0; i < text.length; i++) {
      const code = text.codePointAt(i) ?? 0;
      if (code < 0x80) {
        this.#escaped(code);
        continue;
      }
      const trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
      this.byte((0xff80 >> trailing) | (code >> (6 * trailing)));
      for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) this.byte(0x80 | ((code >> shift) & 0x3f));
      if (trailing === 3) i++;
    }
    this.byte(END);
  }

  /** Flips every bit from `start` on, which reverses the order of a prefix-free encoding. */
  invertFrom(start: number): void {
    const buffer = this.#buffer;
    for (let i = start; i < this.length; i++) buffer[i] = ~(buffer[i] ?? 0);
  }

  /** The bytes from `start` on, not copied. Appending more leaves them as they are. */
  view(start = 0): Buffer {
    return this.#buffer.subarray(start, this.length);
  }

  #escaped(byte: number): void {
    if (byte <= ESCAPE) this.byte(ESCAPE);
    this.byte(byte);
  }

  #grow(extra: number): void {
    const grown = Buffer.allocUnsafe(2 * (this.length + extra));
    grown.set(this.#buffer);
    this.#buffer = grown;
  }
}
