/**
 * How many frames a console owes to the clock.
 *
 * One step is in flight at a time, and runs all the frames that are due. So a slow link shows fewer pictures, and the
 * game and its sound keep their speed.
 */

/** After a longer gap, as when the tab was hidden, the game goes on from where it was. */
const MOST_BEHIND = 0.5;
/** A screen and a console of nearly the same rate would otherwise flicker between no frame and two. */
const SLACK = 0.25;

export class Pace {
  #owed = 0;
  #last = 0;

  /** @param {number} now In milliseconds. */
  restart(now) {
    this.#owed = 0;
    this.#last = now;
  }

  /** The frames to run now. @param {number} now @param {number} rate Frames a second. */
  take(now, rate) {
    this.#owed += Math.min(Math.max(now - this.#last, 0) / 1000, MOST_BEHIND) * rate;
    this.#last = now;
    const frames = this.#owed < SLACK ? 0 : Math.max(1, Math.floor(this.#owed + SLACK));
    this.#owed -= frames;
    return frames;
  }
}
