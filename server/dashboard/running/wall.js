/**
 * Live pictures of consoles, on a budget.
 *
 * Watching must cost a training run next to nothing, so the whole page shares a few pictures a second. They are asked
 * for one at a time, and only of consoles that are in the window and have run since their last picture.
 */
import {getBlob} from "../client/api.js";
import {h, setText} from "../ui/dom.js";
import {repeat} from "../ui/time.js";
import {liveScreen, select} from "../ui/widgets.js";

/** Pictures a second, and milliseconds between figures. tests/bench/dashboard.py measures what the first costs. */
const LIGHT = {pictures: 3, pause: 2000};
const SMOOTH = {pictures: 60, pause: 500};
let budget = LIGHT;

export const figuresPause = () => budget.pause;

export function budgetMenu() {
  const choices = Object.entries({light: "Light refresh", smooth: "Smooth refresh"});
  const title = "Smooth takes more processor time from a training run on the same machine.";
  const menu = select(choices, budget === SMOOTH ? "smooth" : "light", {"aria-label": "Refresh", title});
  menu.onchange = () => (budget = menu.value === "smooth" ? SMOOTH : LIGHT);
  return menu;
}

/** A console in the middle of a long step gives no picture until that ends. */
const PATIENCE = 1000;

export class Tile {
  visible = false;
  /** Changes when the console has run. */
  version = -1;
  /** It ran between the last two looks at its figures, and so is taken to be running still. */
  moving = false;
  drawn = -1;
  /** Its first picture does not wait for the budget. */
  blank = true;
  busyUntil = 0;

  /** @param {string} path Of its screenshot. @param {string} label @param {string} [href] */
  constructor(path, label, href) {
    this.path = path;
    this.screen = liveScreen(label);
    this.name = h(href ? "a" : "span", {class: "card-name clip", href}, label);
    this.lines = [h("p", "clip muted small"), h("p", "clip muted small")];
    this.element = h("li", "card", this.screen.element, h("div", "card-text", this.name, this.lines));
  }

  /** @param {number} version @param {string[]} texts */
  update(version, ...texts) {
    this.moving = this.version >= 0 && version !== this.version;
    this.version = version;
    this.lines.forEach((line, i) => setText(line, texts[i] ?? ""));
  }
}

export class Wall {
  /** @type {Map<Element, Tile>} */
  #tiles = new Map();
  /** When the last pictures were asked for, and how many they were. */
  #last = {time: 0, pictures: 0};
  #observer = new IntersectionObserver((entries) => {
    for (const {target, isIntersecting} of entries) {
      const tile = this.#tiles.get(target);
      if (tile) tile.visible = isIntersecting;
    }
  });

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.signal = signal;
    signal.addEventListener("abort", () => this.#observer.disconnect());
    repeat(
      signal,
      () => 1000 / budget.pictures,
      () => this.#refresh(),
    );
  }

  /** It is watched for as long as it stays on the page. @param {Tile} tile */
  add(tile) {
    this.#tiles.set(tile.element, tile);
    this.#observer.observe(tile.element);
    return tile;
  }

  /** All are drawn together, since each repaint costs the browser more than a picture does. */
  async #refresh() {
    /** @type {(() => void)[]} */
    const strokes = [];
    const now = performance.now();
    const paidFor = now >= this.#last.time + (1000 * this.#last.pictures) / budget.pictures;
    for (const [element, tile] of this.#tiles) {
      if (!element.isConnected) {
        this.#observer.unobserve(element);
        this.#tiles.delete(element);
      } else if (tile.visible && tile.drawn !== tile.version && tile.busyUntil < now && (tile.blank || paidFor)) {
        const {version} = tile;
        try {
          const bitmap = await createImageBitmap(
            await getBlob(tile.path, AbortSignal.any([this.signal, AbortSignal.timeout(PATIENCE)])),
          );
          strokes.push(() => tile.screen.draw(bitmap));
          tile.drawn = tile.moving ? -1 : version;
          tile.blank = false;
        } catch {
          tile.busyUntil = performance.now() + 10 * PATIENCE;
        }
      }
    }
    strokes.forEach((stroke) => stroke());
    if (strokes.length) this.#last = {time: now, pictures: strokes.length};
  }
}
