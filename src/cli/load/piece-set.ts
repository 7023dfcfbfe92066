/** Some of a file's pieces, by their positions. It takes one bit for each, so that a whole file may be in it. */
export class PieceSet {
  private bits = new Uint8Array(0);

  get isEmpty(): boolean {
    return this.bits.length === 0;
  }

  add(position: number): void {
    const at = Math.floor(position / 8);
    if (at >= this.bits.length) {
      const larger = new Uint8Array(2 * at + 1);
      larger.set(this.bits);
      this.bits = larger;
    }
    this.bits[at] = (this.bits[at] ?? 0) | (1 << (position % 8));
  }

  has(position: number): boolean {
    return ((this.bits[Math.floor(position / 8)] ?? 0) & (1 << (position % 8))) !== 0;
  }
}
