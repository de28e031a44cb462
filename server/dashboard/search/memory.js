/** The RAM that a variable can name: the console's, and the cartridge's from $6000. */
import {getBytes} from "../client/api.js";
import {hex} from "../ui/format.js";

const CARTRIDGE_AT = 0x6000;

/** @param {number} address */
export const addressText = (address) => `$${hex(address, 4)}`;

export class LiveMemory {
  /** By the CPU's address. It follows the game, for the values on show. */
  bytes = new Uint8Array(0x10000);
  /** @type {number[][]} */
  ranges = [];
  #following = false;

  /** @param {import("../play/game.js").Game} game @param {Rom} rom */
  constructor(game, rom) {
    this.game = game;
    // The Disk System's RAM runs on to $DFFF. A cartridge's has a window of 8 KiB.
    this.window = rom.disk ? 0x8000 : 0x2000;
  }

  /** @param {Uint8Array} ram @param {Uint8Array} cartridge */
  #take(ram, cartridge) {
    const visible = cartridge.subarray(0, this.window);
    this.bytes.set(ram);
    this.bytes.set(visible, CARTRIDGE_AT);
    this.ranges = [[0, ram.length], ...(visible.length ? [[CARTRIDGE_AT, CARTRIDGE_AT + visible.length]] : [])];
  }

  /** A copy of all of it, between two frames. @returns {Promise<import("./search.js").Memory>} */
  async look() {
    const [ram, cartridge] = await this.game.memories(["ram", "prg_ram"]);
    this.#take(ram, cartridge);
    return {bytes: this.bytes.slice(), ranges: this.ranges};
  }

  /** @param {number} address */
  has(address) {
    return this.ranges.some(([start, end]) => address >= start && address < end);
  }

  /**
   * Takes the console's RAM from a step. The cartridge's costs a request, so it is fetched only if some is on show.
   * @param {Uint8Array} ram @param {number[]} shown Addresses.
   */
  async follow(ram, shown) {
    this.bytes.set(ram);
    const wanted = shown.some((address) => !this.ranges.length || (address >= CARTRIDGE_AT && this.has(address)));
    if (!wanted || this.#following) return;
    this.#following = true;
    // The player reports a daemon that has stopped answering.
    const cartridge = await getBytes(`${this.game.path}/memory/prg_ram`, this.game.signal).catch(() => undefined);
    this.#following = false;
    if (cartridge) this.#take(this.bytes.slice(0, ram.length), cartridge);
  }
}
