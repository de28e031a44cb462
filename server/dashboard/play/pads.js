/** The keyboard, gamepads and the pad on the page, as the API's input bits. */
import {h, isTyping} from "../ui/dom.js";

const [A, B, SELECT, START, UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8, 16, 32, 64, 128];

/** @type {Record<string, number>} By place on the keyboard, whatever its language. */
const KEYS = {
  KeyX: A,
  KeyZ: B,
  ShiftRight: SELECT,
  Backspace: SELECT,
  Enter: START,
  ArrowUp: UP,
  ArrowDown: DOWN,
  ArrowLeft: LEFT,
  ArrowRight: RIGHT,
};

/** The buttons of the standard gamepad layout, in its order. */
const BUTTONS = [A, A, B, B, 0, 0, 0, 0, SELECT, START, 0, 0, UP, DOWN, LEFT, RIGHT];
const TILT = 0.5;

/** @param {Gamepad | undefined} pad */
function readGamepad(pad) {
  if (!pad) return 0;
  const [x, y] = pad.axes;
  const stick = (x < -TILT ? LEFT : x > TILT ? RIGHT : 0) | (y < -TILT ? UP : y > TILT ? DOWN : 0);
  return BUTTONS.reduce((bits, bit, i) => (pad.buttons[i]?.pressed ? bits | bit : bits), stick);
}

/** No real pad can press both, and some games break if one does. @param {number} bits */
const withoutOpposites = (bits) =>
  [UP | DOWN, LEFT | RIGHT].reduce((left, both) => ((left & both) === both ? left & ~both : left), bits);

export const gamepads = () => (navigator.getGamepads?.() ?? []).filter((pad) => pad !== null);

/** @param {AbortSignal} signal */
export function pads(signal) {
  /** @type {Map<string | number, number>} By key or by pointer. */
  const held = new Map();
  /** A press that was over between two reads still counts once. */
  let tapped = 0;
  const heldBits = () => [...held.values()].reduce((all, bits) => all | bits, 0);

  /** @param {string | number} source @param {number} bits */
  function hold(source, bits) {
    if (bits) held.set(source, bits);
    else held.delete(source);
    tapped |= bits;
    for (const key of keys) key.classList.toggle("down", Boolean(heldBits() & Number(key.dataset.bits)));
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const onButton = event.target instanceof Element && event.target.closest("a, button");
    if (!KEYS[event.code] || isTyping(event) || (event.code === "Enter" && onButton)) return;
    event.preventDefault();
    hold(event.code, KEYS[event.code]);
  }
  addEventListener("keydown", press, {signal});
  addEventListener("keyup", (event) => hold(event.code, 0), {signal});
  addEventListener("blur", () => held.forEach((_, source) => hold(source, 0)), {signal});

  /** @param {number} bits @param {string} kind @param {string} [text] @param {string} [hint] */
  const key = (bits, kind, text, hint) => h("span", {class: kind, "data-bits": bits}, text, hint && h("kbd", {}, hint));
  const corners = [UP | LEFT, UP | RIGHT, DOWN | LEFT, DOWN | RIGHT].map((bits) => key(bits, "corner"));
  const [up, left, right, down] = [UP, LEFT, RIGHT, DOWN].map((bits, i) => key(bits, "arm", "↑←→↓"[i]));
  const middle = [key(SELECT, "pill", "Select", "R Shift"), key(START, "pill", "Start", "Enter")];
  const round = [key(B, "round", "B", "Z"), key(A, "round", "A", "X")];
  const keys = [up, left, right, down, ...middle, ...round];
  const cross = h("div", "cross", corners[0], up, corners[1], left, key(0, "arm"), right, corners[2], down, corners[3]);
  const label = "The pad. Arrow keys move, X is A, Z is B, Enter is Start and right Shift is Select.";
  const element = h(
    "div",
    {class: "pad", role: "img", "aria-label": label},
    cross,
    h("div", "pills", middle),
    h("div", "rounds", round),
  );

  // A thumb slides from one button to the next without lifting.
  element.onpointerdown = element.onpointermove = (event) => {
    if (!event.buttons) return;
    element.setPointerCapture(event.pointerId);
    const under = document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-bits]");
    hold(event.pointerId, Number(under?.getAttribute("data-bits") ?? 0));
  };
  element.onpointerup = element.onpointercancel = (event) => hold(event.pointerId, 0);
  element.oncontextmenu = (event) => event.preventDefault();

  return {
    element,
    /** Pad 1 is all three; further gamepads are pads 2 to 4. */
    read() {
      const [first, ...others] = gamepads().slice(0, 4);
      const bits = heldBits() | tapped | readGamepad(first);
      tapped = 0;
      return [bits, ...others.map(readGamepad)].reduce((all, pad, n) => all + withoutOpposites(pad) * 256 ** n, 0);
    },
  };
}
