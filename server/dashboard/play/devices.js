/** The controllers other than pads: the mouse is the Zapper or the paddle, and keys are the Power Pad and the microphone. */
import {h, isTyping} from "../ui/dom.js";

/** @type {Record<string, {label: string, devices: Partial<Devices>, headers: number[]}>} `headers` are NES 2.0's numbers. */
export const SETUPS = {
  pads: {label: "Two pads", devices: {}, headers: []},
  zapper: {label: "Zapper", devices: {port2: "zapper"}, headers: [0x08, 0x09]},
  zapper1: {label: "Zapper in port 1", devices: {port1: "zapper"}, headers: [0x07]},
  paddle: {label: "Paddle", devices: {port2: "paddle"}, headers: [0x0f]},
  famicom_paddle: {label: "Famicom paddle", devices: {expansion: "paddle"}, headers: [0x10, 0x11]},
  power_pad: {label: "Power Pad", devices: {port2: "power_pad"}, headers: [0x0b, 0x0c]},
  family_trainer: {label: "Family Trainer", devices: {expansion: "power_pad"}, headers: [0x0d, 0x0e]},
  famicom_pads: {label: "Four Famicom pads", devices: {expansion: "pad"}, headers: [0x03]},
};

/** @param {(setup: (typeof SETUPS)[string]) => boolean} matches */
const findSetup = (matches) => Object.keys(SETUPS).findLast((name) => matches(SETUPS[name])) ?? "pads";

/** The name of the setup that a ROM's header asks for. @param {Rom} rom */
export const setupOfRom = (rom) => findSetup(({headers}) => headers.includes(rom.expansion_device ?? 0));

/** The name of the setup that is nearest to a console's devices. @param {Record<string, string>} plugged */
export const setupOfDevices = (plugged) =>
  findSetup(({devices}) => Object.entries(devices).every(([socket, device]) => plugged[socket] === device));

const [WIDTH, HEIGHT] = [256, 240];
const [PADDLE_LEFT, PADDLE_STEPS] = [0x54, 0xa0];
const [FIRE, FIRE_AWAY, MICROPHONE] = ["fire", "fire away", "KeyV"];
const SENSOR_HINTS = [..."1234567890-="];
const SENSOR_KEYS = [...SENSOR_HINTS.slice(0, 10).map((digit) => `Digit${digit}`), "Minus", "Equal"];

/** @type {Record<string, string>} */
const HELP = {
  zapper: "Aim with the mouse and click to shoot. The right button shoots away from the screen.",
  paddle: "Move the mouse across the picture to turn the paddle, and click for its button.",
  power_pad: "Press the sensors here, or with the number row of the keyboard.",
};

/** @param {number} value @param {number} most */
const clamp = (value, most) => Math.max(0, Math.min(most, value));

/** @param {import("./game.js").Game} game @param {HTMLElement} screen @param {AbortSignal} signal */
export function accessories(game, screen, signal) {
  /** @type {Map<string | number, string>} What each key or pointer holds. */
  const held = new Map();
  /** @type {Set<string>} A press that was over between two reads still counts once. */
  const tapped = new Set();
  /** Where the pointer was last, as fractions of the picture. */
  let aim = {x: 0.5, y: 0.5, inside: false};
  const kind = () => Object.values(game.instance.devices).find((device) => device in HELP);
  const usesMouse = () => kind() === "zapper" || kind() === "paddle";

  /** @param {string | number} source @param {string} [what] */
  function hold(source, what) {
    if (what) {
      held.set(source, what);
      tapped.add(what);
    } else {
      held.delete(source);
    }
    sensors.forEach((sensor, i) => sensor.classList.toggle("down", [...held.values()].includes(SENSOR_KEYS[i])));
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (!isTyping(event) && [MICROPHONE, ...SENSOR_KEYS].includes(event.code)) hold(event.code, event.code);
  }
  addEventListener("keydown", press, {signal});
  addEventListener("keyup", (event) => hold(event.code), {signal});
  addEventListener("blur", () => held.forEach((_, source) => hold(source)), {signal});
  addEventListener("pointerup", (event) => hold(event.pointerId), {signal});
  addEventListener("pointercancel", (event) => hold(event.pointerId), {signal});

  /** @param {PointerEvent} event */
  function point(event) {
    const box = screen.getBoundingClientRect();
    aim = {x: (event.clientX - box.left) / box.width, y: (event.clientY - box.top) / box.height, inside: true};
  }
  screen.onpointermove = point;
  screen.onpointerdown = (event) => {
    point(event);
    hold(event.pointerId, event.button === 2 ? FIRE_AWAY : FIRE);
  };
  // A finger lifts before the game has looked for the light, so it keeps its aim.
  screen.onpointerleave = (event) => (aim.inside = event.pointerType === "touch");
  screen.oncontextmenu = (event) => usesMouse() && event.preventDefault();

  const sensors = SENSOR_HINTS.map((hint, i) => {
    const sensor = h("span", "round", String(i + 1), h("kbd", {}, hint));
    sensor.onpointerdown = (event) => hold(event.pointerId, SENSOR_KEYS[i]);
    return sensor;
  });
  const mat = h("div", {class: "pad mat", role: "img", "aria-label": "The Power Pad's twelve sensors"}, sensors);
  const help = h("p", "muted small");
  const element = h("div", "stack", mat, help);

  /** Call when the console's devices may have changed. */
  function update() {
    element.hidden = !kind();
    mat.hidden = kind() !== "power_pad";
    help.textContent = HELP[kind() ?? ""] ?? "";
    screen.classList.toggle("aimed", usesMouse());
  }
  update();

  /** After a shot away from the screen the Zapper stays there, for the game to see no light, until the next shot. */
  let away = false;

  return {
    element,
    update,
    /** The members of an input object, or nothing if the buttons say it all. @returns {object | undefined} */
    read() {
      const down = new Set([...held.values(), ...tapped]);
      tapped.clear();
      const fires = down.has(FIRE) || down.has(FIRE_AWAY);
      if (fires) away = down.has(FIRE_AWAY);
      const pixel = {x: clamp(Math.floor(aim.x * WIDTH), WIDTH - 1), y: clamp(Math.floor(aim.y * HEIGHT), HEIGHT - 1)};
      /** @type {Record<string, object>} */
      const inputs = {
        zapper: {...(aim.inside && !away && pixel), trigger: fires},
        paddle: {position: PADDLE_LEFT + clamp(Math.round(aim.x * PADDLE_STEPS), PADDLE_STEPS), button: fires},
        power_pad: SENSOR_KEYS.flatMap((key, i) => (down.has(key) ? [i + 1] : [])),
      };
      const [device, microphone] = [kind(), down.has(MICROPHONE)];
      if (!device && !microphone) return undefined;
      return {...(device && {[device]: inputs[device]}), ...(microphone && {microphone})};
    },
  };
}
