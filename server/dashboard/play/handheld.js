/** On a phone held sideways, and in full screen on any touch screen, the pad moves in beside the picture. */
import {h} from "../ui/dom.js";

/** The style sheet has the same query. */
const sideways = matchMedia("(orientation: landscape) and (max-height: 500px)");
const touch = matchMedia("(any-pointer: coarse)");

/** Returns the pad's usual place. @param {HTMLElement} pad @param {HTMLElement} stage @param {AbortSignal} signal */
export function padPlace(pad, stage, signal) {
  const home = h("div", "pad-home");
  function place() {
    const beside = sideways.matches || (document.fullscreenElement === stage && touch.matches);
    (beside ? stage : home).append(pad);
  }
  sideways.addEventListener("change", place, {signal});
  document.addEventListener("fullscreenchange", place, {signal});
  place();
  return home;
}
