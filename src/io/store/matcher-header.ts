/** How a saved matcher starts. It stands apart, so that a reader of tables can tell one without loading the matcher's code. */

export const HEADER_BYTES = 24;
/** As in PNG, the first and last bytes show a transfer that treated the file as text. */
export const MATCHER_MAGIC = [0x89, 0x47, 0x53, 0x4d, 0x0d, 0x0a, 0x1a, 0x0a];

export function looksLikeMatcher(head: Uint8Array): boolean {
  return MATCHER_MAGIC.slice(0, 4).every((byte, at) => head[at] === byte);
}
