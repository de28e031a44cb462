/**
 * The instance that is being played, which is deleted when the page is left.
 *
 * Restoring a snapshot ends the daemon's recording, so the inputs are kept here too. A movie after a restore is made by
 * replaying them on an instance of its own.
 */
import {download, getBytes, post, remove} from "../client/api.js";

/** @type {Map<string, Input[]>} The inputs that lead to each snapshot that this tab has taken. */
const histories = new Map();

/** @param {string} id */
const discard = (id) => remove(`/v1/instances/${id}`).catch(() => {});

export class Game {
  /** @type {Promise<unknown>} Calls take turns, so that `inputs` keeps in step with the console. */
  #turn = Promise.resolve();

  /**
   * @param {string} rom
   * @param {{snapshot?: string, region?: string, devices?: Partial<Devices>}} start
   * @param {AbortSignal} signal
   */
  static async start(rom, start, signal) {
    return new Game(await post("/v1/instances", {rom, ...start, audio: true, record: true}), start.snapshot, signal);
  }

  /** @param {Instance} instance @param {string | undefined} snapshot @param {AbortSignal} signal */
  constructor(instance, snapshot, signal) {
    this.instance = instance;
    this.path = `/v1/instances/${instance.id}`;
    this.signal = signal;
    this.restored = Boolean(snapshot);
    /** @type {Input[] | undefined} Every frame's input since power-on, where that is known. */
    this.inputs = snapshot ? histories.get(snapshot)?.slice() : [];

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
    return this.#inTurn(async () => {
      const result = await post(`${this.path}/step`, {inputs, include});
      this.inputs?.push(...inputs);
      // Another client has driven the instance too, or an answer was lost.
      if (this.inputs?.length !== result.frame) this.inputs = undefined;
      return result;
    });
  }

  /** Those memories, all at the same frame. @param {string[]} spaces */
  memories(spaces) {
    return this.#inTurn(() => Promise.all(spaces.map((space) => getBytes(`${this.path}/memory/${space}`))));
  }

  /** @returns {Promise<Snapshot>} */
  snapshot() {
    return this.#inTurn(async () => {
      const snapshot = await post(`${this.path}/snapshots`);
      if (this.inputs) histories.set(snapshot.id, this.inputs.slice());
      return snapshot;
    });
  }

  /** @param {string} snapshot */
  restore(snapshot) {
    return this.#inTurn(async () => {
      this.instance = await post(`${this.path}/restore`, {snapshot});
      this.restored = true;
      this.inputs = histories.get(snapshot)?.slice();
    });
  }

  /** @param {string} format @param {string} name */
  async downloadMovie(format, name) {
    const file = (/** @type {string} */ id) =>
      download(`/v1/instances/${id}/movie?format=${format}`, `${name}.${format}`);
    if (!this.restored) return file(this.instance.id);
    if (!this.inputs)
      throw new Error("A movie starts at power-on, and the inputs that led to this snapshot are not known.");
    const {rom, region, devices} = this.instance;
    const inputs = this.inputs.slice();
    const {id} = await post("/v1/instances", {rom, region, devices, record: true});
    try {
      await post(`/v1/instances/${id}/step`, {inputs});
      await file(id);
    } finally {
      await discard(id);
    }
  }
}
