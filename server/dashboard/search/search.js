/** Narrows down where a game keeps a number, by comparing looks at its memory. */
import {decode} from "./types.js";

/** @typedef {import("./types.js").Type} Type */
/** @typedef {(now: number, before: number) => boolean} Test */
/** @typedef {{bytes: Uint8Array, ranges: number[][]}} Memory `bytes` is by the CPU's address. A range of RAM is a start and an end. */

export class Search {
  /** @type {{bytes: Uint8Array, test: Test}[]} They are kept, so that a look can be undone and the types changed. */
  #looks;
  #ranges;
  /** @type {Map<Type, number[]>} The addresses that have passed every test. */
  #found = new Map();

  /** @param {Memory} memory The first look. @param {Type[]} types */
  constructor({bytes, ranges}, types) {
    this.#looks = [{bytes, test: () => true}];
    this.#ranges = ranges;
    this.setTypes(types);
  }

  get looks() {
    return this.#looks.length;
  }

  get lastLook() {
    return this.#looks[this.looks - 1].bytes;
  }

  /** Repeats the whole search with these types. @param {Type[]} types */
  setTypes(types) {
    const addresses = (/** @type {Type} */ {width}) =>
      this.#ranges.flatMap(([start, end]) => Array.from({length: end - start - width + 1}, (_, i) => start + i));
    this.#found = new Map(types.map((type) => [type, addresses(type)]));
    for (let look = 1; look < this.looks; look++) this.#filter(look);
  }

  /** @param {number} look */
  #filter(look) {
    const [{bytes: before}, {bytes, test}] = this.#looks.slice(look - 1);
    for (const [type, addresses] of this.#found) {
      const passes = (/** @type {number} */ at) => test(decode(type, bytes, at), decode(type, before, at));
      this.#found.set(type, addresses.filter(passes));
    }
  }

  /** @param {Uint8Array} bytes @param {Test} test */
  narrow(bytes, test) {
    this.#looks.push({bytes, test});
    this.#filter(this.looks - 1);
  }

  undo() {
    if (this.looks > 1) this.#looks.pop();
    this.setTypes([...this.#found.keys()]);
  }

  /** Each address that is left, with the types that fit it. Those that fit a plainer type come first. */
  results() {
    /** @type {Map<number, Type[]>} */
    const results = new Map();
    for (const [type, addresses] of this.#found) {
      for (const address of addresses) {
        if (!results.has(address)) results.set(address, []);
        results.get(address)?.push(type);
      }
    }
    return [...results];
  }
}
