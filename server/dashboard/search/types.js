/** The types of stable-retro's data.json, such as "<u2": a byte order, a kind and a width. */

/** @typedef {{name: string, kind: string, width: number, order: number[]}} Type `order` has each byte's offset, from the most significant. */

/** @param {string} name @returns {Type | undefined} */
export function parseType(name) {
  const [, signs, kind, digit] = /^([<>=|]|><|<>|>=|<=)([uidn])([1-8])$/.exec(name) ?? [];
  if (!kind) return undefined;
  const width = Number(digit);
  // In a mixed order the two halves change places.
  const shift = ["><", ">=", "<>"].includes(signs) ? Math.floor(width / 2) : 0;
  const offsets = Array.from({length: width}, (_, i) => (shift + i) % width);
  return {name, kind, width, order: signs === ">" || signs === "<>" ? offsets : offsets.reverse()};
}

/** The number that environments read. @param {Type} type @param {ArrayLike<number>} bytes @param {number} [at] */
export function decode({kind, order}, bytes, at = 0) {
  let value = kind === "i" && bytes[at + order[0]] & 0x80 ? -1 : 0;
  for (const offset of order) {
    const byte = bytes[at + offset];
    // A nibble above nine wraps round: games draw a blank digit as $A.
    if (kind === "d") value = value * 100 + ((byte >> 4) % 10) * 10 + ((byte & 15) % 10);
    else if (kind === "n") value = value * 10 + ((byte & 15) % 10);
    else value = value * 256 + byte;
  }
  return value;
}

/** @type {Record<string, string>} */
const KINDS = {u: "unsigned", i: "signed", d: "BCD", n: "a digit a byte"};

/** @param {Type} type */
export function describe({kind, width, order}) {
  if (width === 1) return `1 byte, ${KINDS[kind]}`;
  return `${width} bytes, ${KINDS[kind]}, ${order[0] ? "low" : "high"} first`;
}

/** @param {string} kind @param {number[]} widths */
const bothOrders = (kind, widths) => widths.flatMap((width) => [`<${kind}${width}`, `>${kind}${width}`]);

/** The types that a search tries, the plainest first. */
export const SEARCH_TYPES = ["|u1", "|i1", "|d1", "|n1"]
  .concat(...["u", "i", "d"].map((kind) => bothOrders(kind, [2, 3, 4])), bothOrders("n", [2, 3, 4, 5, 6, 7, 8]))
  .flatMap((name) => parseType(name) ?? []);

/** A whole number in decimal, or in hexadecimal after $ or 0x. NaN for any other text. @param {string} text */
export function parseNumber(text) {
  const plain = text.trim().replace(/^\$/, "0x");
  return /^(-?\d+|0x[\da-f]+)$/i.test(plain) ? Number(plain) : NaN;
}
