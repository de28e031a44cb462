/** Runs a game by the clock: reads the pads, steps the instance, and hands out the picture, the sound and the RAM. */
import {fromBase64} from "../client/api.js";
import {Pace} from "./pace.js";
import {Speaker} from "./speaker.js";

export const [RESET, POWER, COIN] = [2 ** 32, 2 ** 33, 2 ** 34];

/** Milliseconds between updates of the figures and the RAM. Faster, nobody could read them. */
const REPORT_EVERY = 125;

/**
 * @typedef {object} Outlets
 * @property {() => number} read The pads.
 * @property {() => object | undefined} readOthers The other devices, as members of an input object.
 * @property {(picture: ImageBitmap) => void} draw
 * @property {(result: StepResult, ram: Uint8Array) => void} report
 * @property {(error?: Error) => void} changed It has paused or resumed, perhaps for an error.
 */

export class Player {
  paused = true;
  muted = false;
  speed = 1;
  #pace = new Pace();
  #looping = false;
  #reported = 0;
  /** @type {number[]} The console's own buttons, for each of the coming frames. */
  #pending = [];
  /** @type {string | undefined} What the next frame does to the disk drive. */
  #disk;

  /** @param {import("./game.js").Game} game @param {Outlets} outlets @param {AbortSignal} signal */
  constructor(game, outlets, signal) {
    this.game = game;
    this.outlets = outlets;
    this.signal = signal;
    this.speaker = new Speaker(signal);
  }

  /** Runs frames. With none, it shows where the console is. @param {number} frames */
  async advance(frames) {
    const pads = frames ? this.outlets.read() : 0;
    const others = frames ? this.outlets.readOthers() : undefined;
    const inputs = Array.from({length: frames}, () => {
      const buttons = pads + (this.#pending.shift() ?? 0);
      const disk = this.#disk;
      this.#disk = undefined;
      return others || disk ? {buttons, ...others, disk} : buttons;
    });
    const report = this.paused || performance.now() - this.#reported > REPORT_EVERY;
    const audible = !this.paused && !this.muted && this.speed === 1;
    const result = await this.game.step(inputs, [
      "screenshot",
      ...(report ? ["ram"] : []),
      ...(audible ? ["audio"] : []),
    ]);
    if (this.signal.aborted) return;
    if (result.audio && result.sample_rate) this.speaker.play(result.audio, result.sample_rate);
    this.outlets.draw(await createImageBitmap(new Blob([fromBase64(result.screenshot)])));
    if (!result.ram) return;
    this.#reported = performance.now();
    this.outlets.report(result, fromBase64(result.ram));
  }

  /** @param {number} bit RESET, POWER or COIN. @param {number} [frames] */
  async press(bit, frames = 1) {
    this.#pending = Array(frames).fill(bit);
    if (this.paused) await this.advance(1);
  }

  /** @param {string} disk A side's name, or "eject". */
  async changeDisk(disk) {
    this.#disk = disk;
    if (this.paused) await this.advance(1);
  }

  /** @param {boolean} paused */
  setPaused(paused) {
    this.paused = paused;
    this.#pace.restart(performance.now());
    this.outlets.changed();
    if (!paused && !this.#looping) this.#loop();
  }

  async #loop() {
    this.#looping = true;
    try {
      while (!this.paused && !this.signal.aborted) {
        const now = await new Promise(requestAnimationFrame);
        const frames = this.paused ? 0 : this.#pace.take(now, this.game.framesPerSecond * this.speed);
        if (frames) await this.advance(frames);
        if (this.paused) await this.advance(0);
      }
    } catch (error) {
      this.paused = true;
      if (!this.signal.aborted) this.outlets.changed(/** @type {Error} */ (error));
    }
    this.#looping = false;
  }
}
