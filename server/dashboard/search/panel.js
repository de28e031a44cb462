/** The RAM search of the player: its tests, and the addresses that are left. */
import {fill, h, setText} from "../ui/dom.js";
import {count, number} from "../ui/format.js";
import {button, field, panel, problemLine, select} from "../ui/widgets.js";
import {addressText, LiveMemory} from "./memory.js";
import {Search} from "./search.js";
import {decode, describe, parseNumber, SEARCH_TYPES} from "./types.js";
import {variablesPanel} from "./variables.js";

/** @typedef {import("./search.js").Test} Test */

const ROWS_AT_A_TIME = 8;

/** @param {HTMLInputElement} input @param {string} name */
function numberIn(input, name) {
  const value = parseNumber(input.value);
  if (Number.isNaN(value)) throw new Error(`${name} must be a whole number, such as 30 or $1E.`);
  return value;
}

/** @param {(makeTest: () => Test) => unknown} narrow */
function testControls(narrow) {
  const value = h("input", {"aria-label": "Value", placeholder: "value"});
  const amount = h("input", {"aria-label": "By how much", placeholder: "by any"});
  /** @param {string} label @param {() => Test} makeTest */
  const test = (label, makeTest) => button(label, () => narrow(makeTest), {kind: "small"});
  /** @param {string} label @param {(now: number, given: number) => boolean} holds */
  const byValue = (label, holds) =>
    test(label, () => {
      const given = numberIn(value, "The value");
      return (now) => holds(now, given);
    });
  /** @param {string} label @param {(change: number) => number} size */
  const byChange = (label, size) =>
    test(label, () => {
      if (!amount.value.trim()) return (now, before) => size(now - before) > 0;
      const given = numberIn(amount, "The amount");
      return (now, before) => size(now - before) === given;
    });
  const equal = byValue("Equal", (now, given) => now === given);
  value.onkeydown = (event) => {
    if (event.key === "Enter") equal.click();
  };
  /** @param {string} legend @param {HTMLElement[]} controls */
  const group = (legend, ...controls) => h("fieldset", {}, h("legend", "muted small", legend), controls);
  return [
    group(
      "Now it is",
      equal,
      byValue("Not equal", (now, given) => now !== given),
      byValue("Above", (now, given) => now > given),
      byValue("Below", (now, given) => now < given),
      value,
    ),
    group(
      "Since the last look",
      test("Same", () => (now, before) => now === before),
      byChange("Changed", Math.abs),
      byChange("Rose", (change) => change),
      byChange("Fell", (change) => -change),
      amount,
    ),
  ];
}

/**
 * @param {number} address @param {import("./types.js").Type[]} types @param {Uint8Array} lastLook
 * @param {LiveMemory} memory @param {(address: number, type: string) => void} keep
 */
function resultRow(address, types, lastLook, memory, keep) {
  const place = addressText(address);
  const names = types.map(({name}) => [name, name]);
  const menu = select(names, null, {"aria-label": `Type at ${place}`});
  const [then, now] = [h("td", {}), h("td", {})];
  function paint() {
    const type = types[menu.selectedIndex];
    const [before, value] = [lastLook, memory.bytes].map((bytes) => decode(type, bytes, address));
    menu.title = describe(type);
    setText(then, `${before}`);
    setText(now, `${value}`);
    now.classList.toggle("changed", value !== before);
  }
  menu.onchange = paint;
  const add = button(`Keep ${place} as a variable`, () => keep(address, menu.value), {icon: "plus", bare: true});
  const element = h("tr", {}, h("th", {scope: "row"}, place), h("td", {}, menu), then, now, h("td", {}, add));
  return {element, address, paint};
}

/** @param {import("../play/game.js").Game} game @param {Rom} rom */
export function searchPanels(game, rom) {
  const memory = new LiveMemory(game, rom);
  const variables = variablesPanel(rom.id, memory);
  /** @type {Search | undefined} */
  let search;
  /** @type {ReturnType<typeof resultRow>[]} */
  let rows = [];

  const choices = SEARCH_TYPES.map((type) => [type.name, `${type.name} · ${describe(type)}`]);
  const typeMenu = select([["", "Any type"], ...choices], "");
  const types = () => SEARCH_TYPES.filter(({name}) => !typeMenu.value || name === typeMenu.value);
  const [body, summary, problem] = [h("tbody", {}), h("p", {class: "grow small", role: "status"}), problemLine()];
  const headings = ["Address", "Type", "Last look", "Now"].map((text) => h("th", {scope: "col"}, text));
  const head = h("thead", {}, h("tr", {}, headings, h("td", {})));
  const table = h("table", {class: "found", "aria-label": "Addresses found"}, head, body);
  const more = button("Show more", () => show(2 * rows.length), {kind: "small"});
  const undo = button("Undo", () => change((begun) => begun.undo()), {kind: "small"});
  const start = button("New search", begin, {icon: "search", kind: "small"});
  const hint = h("p", "muted small", "Finds where the game keeps a number, such as its score or lives.");
  const tools = h(
    "div",
    {class: "stack ram-search", hidden: true},
    field("Type", typeMenu),
    testControls(narrow),
    problem.element,
    h("div", "row", summary, undo),
    table,
    more,
  );
  typeMenu.onchange = () => change((begun) => begun.setTypes(types()));

  function paint() {
    for (const row of rows) row.paint();
    variables.paint();
  }

  function show(most = ROWS_AT_A_TIME) {
    if (!search) return;
    const [results, {lastLook, looks}] = [search.results(), search];
    rows = results.slice(0, most).map(([at, fitting]) => resultRow(at, fitting, lastLook, memory, variables.add));
    fill(body, ...rows.map((row) => row.element));
    const left = results.length === 1 ? "1 address" : `${number(results.length)} addresses`;
    const ranges = memory.ranges.map(([from, end]) => `${addressText(from)}–${addressText(end - 1)}`).join(" and ");
    setText(summary, looks > 1 ? `${left} left after ${count(looks, "look")}` : `${left}, in ${ranges}`);
    [table.hidden, more.hidden, undo.hidden] = [!rows.length, rows.length === results.length, looks === 1];
    paint();
  }

  /** @param {(begun: Search) => void} action */
  function change(action) {
    if (search) action(search);
    problem.report(undefined);
    show();
  }

  async function begin() {
    search = new Search(await memory.look(), types());
    [hint.hidden, tools.hidden] = [true, false];
    problem.report(undefined);
    show();
  }

  /** @param {() => Test} makeTest */
  async function narrow(makeTest) {
    try {
      const test = makeTest();
      const {bytes} = await memory.look();
      change((begun) => begun.narrow(bytes, test));
    } catch (error) {
      problem.report(error);
    }
  }

  return {
    elements: [panel("RAM search", start, hint, tools), variables.element],
    /** @param {Uint8Array} ram The console's, after a step. */
    async update(ram) {
      await memory.follow(ram, [...rows.map((row) => row.address), ...variables.addresses()]);
      paint();
    },
  };
}
