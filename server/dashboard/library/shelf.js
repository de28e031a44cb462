/** The games that match a query, fetched as far as someone has looked. */
import {get, withQuery} from "../client/api.js";

const BATCH = 200;
const MOST = 10_000;

export class Shelf {
  /** @param {Record<string, string>} query @param {AbortSignal} signal */
  static async open(query, signal) {
    return new Shelf(query, signal, await get(withQuery("/v1/games", {...query, limit: BATCH}), signal));
  }

  /** @param {Record<string, string>} query @param {AbortSignal} signal @param {GameList} first */
  constructor(query, signal, {items, next, total}) {
    this.query = query;
    this.signal = signal;
    this.items = items;
    this.next = next;
    this.total = total;
  }

  /** Fetches past that many items. One call at a time. @param {number} wanted */
  async reach(wanted) {
    while (this.next && this.items.length < wanted) {
      const limit = Math.min(wanted - this.items.length + BATCH, MOST);
      /** @type {GameList} */
      const page = await get(withQuery("/v1/games", {...this.query, limit, cursor: this.next}), this.signal);
      this.items.push(...page.items);
      this.next = page.next;
      // Others may have added or deleted ROMs since the first page.
      this.total = page.next ? Math.max(page.total, this.items.length + 1) : this.items.length;
    }
  }
}
