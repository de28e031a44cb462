/** Numbers and times as text. */

const PLAIN = new Intl.NumberFormat("en", {maximumFractionDigits: 2});
const COMPACT = new Intl.NumberFormat("en", {notation: "compact", maximumSignificantDigits: 3});
const DATE = new Intl.DateTimeFormat(undefined, {dateStyle: "medium", timeStyle: "short"});

/** @param {number | null | undefined} value */
export const number = (value) => (value == null ? "–" : PLAIN.format(value));

/** @param {number} value */
export const compact = (value) => (value < 100_000 ? PLAIN.format(Math.round(value)) : COMPACT.format(value));

/** @param {number} amount @param {string} noun */
export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1024) return count(bytes, "byte");
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), 3);
  return `${number(Math.round((10 * bytes) / 1024 ** power) / 10)} ${["KiB", "MiB", "GiB"][power - 1]}`;
}

/** @param {number} value @param {number} digits */
export const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, "0");

/** @param {string} time */
export const date = (time) => DATE.format(new Date(time));

/** As 4:57.31. @param {number} seconds */
export function duration(seconds) {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, "0")}`;
}

/** "four_screen" as "Four screen". @param {string} word */
export const sentence = (word) => word.charAt(0).toUpperCase() + word.slice(1).replaceAll("_", " ");
