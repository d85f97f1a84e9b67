/** A growable list of bytes. */
export class ByteList {
  items: Uint8Array = new Uint8Array(64);
  length = 0;

  /** Makes room for `extra` more bytes and returns the array that has it. */
  reserve(extra: number): Uint8Array {
    if (this.length + extra > this.items.length) {
      const larger = new Uint8Array(Math.max(this.length + extra, Math.min(2 * this.items.length, 2 ** 32 - 1)));
      larger.set(this.view());
      this.items = larger;
    }
    return this.items;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  view(): Uint8Array {
    return this.items.subarray(0, this.length);
  }
}
