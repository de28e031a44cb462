/** Turns a counter into a rate. */
export class Meter {
  /** @type {{time: number, value: number} | undefined} */
  #last;

  /** How much it has risen a second since the last reading, or nothing at the first. @param {number} value */
  read(value) {
    const [before, now] = [this.#last, {time: performance.now(), value}];
    this.#last = now;
    return before && Math.max(0, (1000 * (now.value - before.value)) / (now.time - before.time));
  }
}
