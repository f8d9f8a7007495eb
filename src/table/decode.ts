import { InputError } from "../study/errors.ts";

function unicodeEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows as a zero in every other byte of Latin text.
  const start = bytes.subarray(0, 400);
  const isZeroAt = (parity: number): boolean =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4;
  return isZeroAt(1) ? "utf-16le" : isZeroAt(0) ? "utf-16be" : "utf-8";
}

function decoded(bytes: Uint8Array, encoding: string, fatal: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Streaming, because Node 20's shortcut for this encoding reads it as Latin-1 and loses € and curly quotes.
  return decoder.decode(bytes, { stream: decoder.encoding === "windows-1252" });
}

/** Text from a file in UTF-8 or UTF-16, else in the Windows code page for Western Europe, or in a named encoding. */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; guessed: boolean } {
  let text: string;
  let guessed = false;
  try {
    text = decoded(bytes, encoding ?? unicodeEncoding(bytes), true);
  } catch {
    if (encoding !== undefined) {
      const message = `The file cannot be read with \`encoding\` "${encoding}". Valid names include utf-8, windows-1250 and shift_jis.`;
      throw new InputError({ key: "encoding", message });
    }
    text = decoded(bytes, "windows-1252", false);
    guessed = true;
  }
  if (text.includes("\0")) {
    throw new InputError({
      message: "The file is not text in UTF-8, UTF-16 or a Windows code page. Save it as UTF-8.",
    });
  }
  return { text, guessed };
}
