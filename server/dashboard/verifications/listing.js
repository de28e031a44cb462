/** Lines of fixed-width text, in a box that scrolls. */
import {h} from "../ui/dom.js";

/** @param {string} label @param {string[]} lines */
export const listing = (label, lines) =>
  h("pre", {class: "listing", tabindex: 0, role: "region", "aria-label": label}, lines.join("\n"));
