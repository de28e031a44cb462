/** The instance that is being played, which is deleted when the page is left. */
import {download, getBytes, post, remove} from "../client/api.js";

/** @param {string} id */
const discard = (id) => remove(`/v1/instances/${id}`).catch(() => {});

export class Game {
  /** @type {Promise<unknown>} Calls take turns, so that they reach the console in order. */
  #turn = Promise.resolve();

  /**
   * @param {string} rom
   * @param {{snapshot?: string, save?: string, region?: string, devices?: Partial<Devices>}} start
   * @param {AbortSignal} signal
   */
  static async start(rom, start, signal) {
    return new Game(await post("/v1/instances", {rom, ...start, audio: true, record: true}), signal);
  }

  /** @param {Instance} instance @param {AbortSignal} signal */
  constructor(instance, signal) {
    this.instance = instance;
    this.path = `/v1/instances/${instance.id}`;
    this.signal = signal;

    // A step on its way is let finish, unless the tab is closing and cannot wait.
    const ended = new AbortController();
    ended.signal.onabort = () => discard(instance.id);
    addEventListener("pagehide", () => ended.abort(), {signal: ended.signal});
    signal.addEventListener("abort", () => this.#turn.then(() => ended.abort()));
    if (signal.aborted) ended.abort();
  }

  get framesPerSecond() {
    return this.instance.region === "ntsc" ? 60.0988 : 50.007;
  }

  /** @template T @param {() => Promise<T>} task */
  #inTurn(task) {
    const result = this.#turn.then(() => this.signal.throwIfAborted()).then(task);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** @param {Input[]} inputs @param {string[]} include @returns {Promise<StepResult>} */
  step(inputs, include) {
    return this.run({inputs, include});
  }

  /** @param {object} step Any fields of a step. */
  run(step) {
    return this.#inTurn(() => post(`${this.path}/step`, step));
  }

  /** Those memories, all at the same frame. @param {string[]} spaces */
  memories(spaces) {
    return this.#inTurn(() => Promise.all(spaces.map((space) => getBytes(`${this.path}/memory/${space}`))));
  }

  /** @returns {Promise<Snapshot>} */
  snapshot() {
    return this.#inTurn(() => post(`${this.path}/snapshots`));
  }

  /** @param {string} snapshot */
  restore(snapshot) {
    return this.#inTurn(async () => {
      this.instance = await post(`${this.path}/restore`, {snapshot});
    });
  }

  /** @param {string} format @param {string} name */
  downloadMovie(format, name) {
    return download(`${this.path}/movie?format=${format}`, `${name}.${format}`);
  }
}
