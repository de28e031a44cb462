/** The small parts that pages are made of. */
import {fill, h, setText} from "./dom.js";
import {icon} from "./icons.js";
import {toastError} from "./toast.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{icon?: import("./icons.js").IconName, kind?: string, bare?: boolean}} Look With `bare`, only the icon shows. */

/** @param {HTMLElement} element @param {string} label @param {Look} look */
export function dress(element, label, look) {
  element.className = `button ${look.kind ?? ""} ${look.bare ? "bare" : ""}`;
  fill(element, look.icon && icon(look.icon), !look.bare && label);
  if (look.bare) element.ariaLabel = element.title = label;
}

/** It ignores clicks while its action runs, and shows the error if that fails. @param {string} label @param {() => unknown} action @param {Look} [look] */
export function button(label, action, look = {}) {
  const element = h("button", {type: "button"});
  dress(element, label, look);
  element.onclick = async () => {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      toastError(error);
    }
    element.ariaBusy = null;
  };
  return element;
}

/** A link that looks like a button. @param {string} label @param {string} href @param {Look} [look] */
export function link(label, href, look = {}) {
  const element = h("a", {href});
  dress(element, label, look);
  return element;
}

/** @param {string} label @param {string} href */
export const backLink = (label, href) => h("a", {class: "back", href}, icon("back"), h("span", "clip", label));

/** @param {string} text @param {string} [kind] good, warn, bad or info. */
export const badge = (text, kind = "") => h("span", `badge ${kind}`, text);

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) => h("label", "field", h("span", {}, label), control);

/** @param {string[][]} choices Each a value and its text. @param {string | null} [value] @param {Record<string, unknown>} [attributes] */
export function select(choices, value, attributes = {}) {
  const options = choices.map(([key, text]) => h("option", {value: key, selected: key === value}, text));
  return h("select", attributes, options);
}

/** @param {Child} title @param {Child} subtitle @param {Child[]} actions */
export function heading(title, subtitle, ...actions) {
  return h("div", "heading", h("div", {}, h("h1", {}, title), h("p", "muted", subtitle)), h("div", "row", ...actions));
}

/** @param {string} title @param {Child} actions @param {Child[]} content */
export function panel(title, actions, ...content) {
  return h("section", "panel", h("div", "panel-top", h("h2", {}, title), h("div", "row", actions)), ...content);
}

/** @param {import("./icons.js").IconName} name @param {HTMLElement} title @param {Child} text @param {Child[]} actions */
export function emptyState(name, title, text, ...actions) {
  return h("div", "empty", icon(name), title, h("p", "muted", text), h("div", "row", ...actions));
}

/** @param {string} kind @param {string} title @param {Child} text @param {Child} [action] */
export function notice(kind, title, text, action) {
  const words = h("div", {}, h("strong", {}, title), h("p", {}, text));
  return h("div", `notice ${kind}`, icon(kind === "good" ? "check" : "alert"), words, action);
}

/** A line that shows an error's message, and is hidden while there is none. */
export function problemLine() {
  const element = h("p", {class: "problem", role: "alert"});
  return {
    element,
    report: (/** @type {unknown} */ error) => setText(element, error instanceof Error ? error.message : ""),
  };
}

/** Names and values, less those with no value. @param {[string, Child][]} rows */
export function facts(rows) {
  const given = rows.filter(([, value]) => value || value === 0);
  const items = given.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
  return h("dl", "facts", items);
}

/** A row of figures that change. @param {string[]} names */
export function figures(...names) {
  const values = names.map(() => h("dd", {}, "–"));
  const items = names.map((name, i) => h("div", {}, h("dt", {}, name), values[i]));
  return {
    element: h("dl", "figures", items),
    set: (/** @type {string[]} */ ...texts) => texts.forEach((text, i) => setText(values[i], text)),
  };
}

/** A canvas for a console's picture. @param {string} label */
export function liveScreen(label) {
  const canvas = h("canvas", {width: 256, height: 240, role: "img", "aria-label": label});
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", {alpha: false}));
  return {
    element: h("div", "screen", canvas),
    /** @param {ImageBitmap} bitmap It is closed. */
    draw(bitmap) {
      context.drawImage(bitmap, 0, 0);
      bitmap.close();
    },
  };
}
