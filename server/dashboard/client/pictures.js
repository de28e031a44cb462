/**
 * Pictures that never change, such as title screens. They are fetched, since an <img> cannot send the token, and only a
 * few at a time, since the daemon may have to play a game to draw one. One that has left the page loses its turn.
 */
import {h} from "../ui/dom.js";
import {getBlob} from "./api.js";

const AT_ONCE = 3;
const KEPT = 1500;

/** @type {Map<string, string>} Object URLs by path, the least recently used first. */
const kept = new Map();
/** @type {{path: string, frame: HTMLElement, alt: string}[]} */
let waiting = [];
let fetching = 0;

/** @param {string} path @param {string} url */
function keep(path, url) {
  kept.delete(path);
  kept.set(path, url);
  for (const [oldest, unused] of kept) {
    if (kept.size <= KEPT) break;
    URL.revokeObjectURL(unused);
    kept.delete(oldest);
  }
  return url;
}

async function work() {
  if (fetching === AT_ONCE) return;
  fetching++;
  while ((waiting = waiting.filter(({frame}) => frame.isConnected)).length) {
    const [{path, frame, alt}] = waiting.splice(0, 1);
    try {
      const src = kept.get(path) ?? keep(path, URL.createObjectURL(await getBlob(path)));
      frame.prepend(h("img", {src, alt, draggable: "false"}));
    } catch {
      frame.prepend(h("span", "screen-note", "No picture"));
    }
  }
  fetching--;
}

/** A frame that the picture will appear in. Put it on the page at once. @param {string} path @param {string} [alt] */
export function picture(path, alt = "") {
  const frame = h("div", "screen");
  const url = kept.get(path);
  if (url) {
    frame.append(h("img", {src: keep(path, url), alt, draggable: "false"}));
  } else {
    setTimeout(() => {
      waiting.push({path, frame, alt});
      work();
    });
  }
  return frame;
}

/** @param {RomSummary} rom @param {string} [alt] */
export function titleScreen(rom, alt) {
  if (rom.supported && rom.format === "nsf") return h("div", "screen", h("span", "screen-note", "Music"));
  if (rom.supported) return picture(`/v1/roms/${rom.id}/screenshot`, alt);
  return h("div", "screen", h("span", "screen-note", "Cannot run"));
}
