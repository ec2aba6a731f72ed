import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { Failure, reasonOf } from "../../failure.ts";

/** By its byte-order mark; without one, by the zero in an ASCII character at the start (YAML 1.2, section 5.2). */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Reads text as editors on any system save it. Throws a Failure. */
export function readTextFile(path: string): string {
  let octets: Buffer;
  try {
    octets = readFileSync(path);
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${reasonOf(error)} (check the path and its permissions)`);
  }
  const encoding = encodingOf(octets);
  // The decoder drops one byte-order mark. Joining files can leave more, and DOS editors end a file with Ctrl-Z.
  const text = new TextDecoder(encoding)
    .decode(octets)
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "")
    .replace(/\r+\n?/g, "\n");
  if (encoding === "utf-8" && !isUtf8(octets)) {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw new Failure(`${path}:${line}: a character here is in a legacy code page (save the file as UTF-8)`);
  }
  return text;
}

/** Without the line end that an editor or `echo` adds. Throws a Failure. */
export function readSecretFile(path: string): string {
  return readTextFile(path).replace(/\n+$/, "");
}
