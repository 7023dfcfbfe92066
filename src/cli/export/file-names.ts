/** Leaves room for a suffix within the 255 bytes that file systems allow. */
const MAX_STEM_BYTES = 160;

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Names for the entries of one folder. None leaves it, and no two are the same to any common file system. */
export class FileNames {
  private readonly taken = new Set<string>();

  /** The name itself, where that is safe and free. */
  claim(wanted: string, extension = ""): string {
    const stem = safeStem(wanted);
    for (let count = 1; ; count++) {
      const name = `${stem}${count > 1 ? `~${count}` : ""}${extension}`;
      const folded = name.normalize("NFKD").toUpperCase().toLowerCase();
      if (this.taken.has(folded)) continue;
      this.taken.add(folded);
      return name;
    }
  }
}

/** A leading dot would hide the file, and Windows drops a trailing one. */
function safeStem(wanted: string): string {
  let stem = "";
  for (const character of wanted.replace(/[^\p{L}\p{N}\p{M}_.@+-]/gu, "_")) {
    if (Buffer.byteLength(stem + character) > MAX_STEM_BYTES) break;
    stem += character;
  }
  stem = stem.replace(/^\.|\.$/g, "_");
  return stem === "" || WINDOWS_DEVICE.test(stem) ? `_${stem}` : stem;
}
