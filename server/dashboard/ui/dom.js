/** Making elements. Strings always become text nodes, never markup. */

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | (Leaf | Leaf[])[]} Child */

/** @param {Child[]} children */
const nodes = (children) =>
  children.flat(2).flatMap((child) => (child instanceof Node ? child : child || child === 0 ? `${child}` : []));

/**
 * h("a", {href, onclick}, "text"), or h("p", "its classes", "text"). Attributes that are false or null are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string | Record<string, unknown>} attributes @param {Child[]} children
 */
export function h(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === "string" ? {class: attributes} : attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : `${value}`);
  }
  element.append(...nodes(children));
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
}

/** Leaves the page alone if the text is the same. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Makes these the children, and moves none that stays, so that the focus stays too. @param {Element} parent @param {Element[]} children */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Whether a key press belongs to a form or a dialog, and is no shortcut. @param {KeyboardEvent} event */
export function isTyping(event) {
  const inControl = event.target instanceof Element && event.target.closest("input, select, textarea, dialog");
  return Boolean(inControl) || event.ctrlKey || event.metaKey || event.altKey;
}
