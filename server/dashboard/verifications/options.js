/** The form for a verification's `options`. */
import {get, withQuery} from "../client/api.js";
import {REGIONS} from "../client/roms.js";
import {fill, h} from "../ui/dom.js";
import {coalesce} from "../ui/time.js";
import {toastError} from "../ui/toast.js";
import {button, field, select} from "../ui/widgets.js";

const OPERATIONS = Object.entries({
  equal: "=",
  "not-equal": "≠",
  "less-than": "<",
  "less-or-equal": "≤",
  "greater-than": ">",
  "greater-or-equal": "≥",
});
const TYPES = Object.entries({
  "|u1": "1 byte",
  "<u2": "2 bytes, low first",
  ">u2": "2 bytes, high first",
  "|d1": "1 byte, BCD",
  ">d2": "2 bytes, BCD",
  ">d3": "3 bytes, BCD",
});

/** Decimal, or hex after $ or 0x. @param {{value: string}} input @param {string} what */
function integer(input, what) {
  const text = input.value.trim();
  if (!/^(\d+|(\$|0x)[\da-f]+)$/i.test(text))
    throw new Error(`${what} must be a number such as 16 or $10, not "${text}".`);
  return Number(text.replace("$", "0x"));
}

/** @param {GoalCondition} condition */
export function conditionText({address, type, op, reference}) {
  const sign = OPERATIONS.find(([name]) => name === op)?.[1] ?? op;
  return `$${address.toString(16).toUpperCase()}${type === "|u1" ? "" : ` (${type})`} ${sign} ${reference ?? ""}`;
}

export function goalEditor() {
  const list = h("div", "stack");
  /** @type {Set<() => GoalCondition>} */
  const readers = new Set();
  function add() {
    const [address, value] = [h("input", {placeholder: "$0013"}), h("input", {placeholder: "1"})];
    const [type, op] = [select(TYPES), select(OPERATIONS)];
    const read = () => ({
      address: integer(address, "A goal's address"),
      type: type.value,
      op: op.value,
      reference: integer(value, "A goal's value"),
    });
    const drop = () => {
      readers.delete(read);
      row.remove();
    };
    const row = h(
      "div",
      "fields condition",
      field("Address", address),
      field("Read as", type),
      field("Is", op),
      field("Value", value),
      button("Remove this condition", drop, {icon: "close", bare: true}),
    );
    readers.add(read);
    list.append(row);
    address.focus();
  }
  return {
    element: [list, h("div", "row", button("Add a condition", add, {icon: "plus", kind: "small"}))],
    read: () => (readers.size ? [...readers].map((read) => read()) : undefined),
  };
}

/** A library can be too large for one menu, so a search narrows it. @param {AbortSignal} signal */
function romPicker(signal) {
  const menu = select([["", "By the movie's checksum"]]);
  const search = h("input", {type: "search", placeholder: "Name or hash"});
  const load = coalesce(async () => {
    /** @type {RomList} */
    const {items} = await get(withQuery("/v1/roms", {q: search.value.trim(), supported: true, sort: "name"}), signal);
    const chosen = menu.value;
    const options = items.map(({id, name}) => h("option", {value: id}, `${name} (${id.slice(0, 8)})`));
    fill(menu, menu.options[0], options);
    menu.value = items.some(({id}) => id === chosen) ? chosen : search.value.trim() ? (items[0]?.id ?? "") : "";
  });
  search.oninput = () => load().catch(toastError);
  return {menu, search, load};
}

/** @param {{name: string}[]} profiles @param {AbortSignal} signal */
export function optionsForm(profiles, signal) {
  const [rom, goal] = [romPicker(signal), goalEditor()];
  const profile = select([["", "As the movie says"], ...profiles.map(({name}) => [name, name])]);
  const region = select([["", "As the movie says"], ...Object.entries(REGIONS).filter(([key]) => key !== "multi")]);
  const extra = h("input", {type: "number", min: 0, placeholder: "0"});
  const strict = h("input", {type: "checkbox"});
  const [picture, ram] = [0, 1].map(() => h("input", {placeholder: "40 hex digits", spellcheck: "false"}));
  const latch = select(Object.entries({"": "Each strobe", frame: "Each frame that reads"}));
  const [blank, resets] = [
    h("input", {type: "number", min: 0, placeholder: "0"}),
    h("input", {placeholder: "0, 1200"}),
  ];
  const element = h(
    "details",
    {ontoggle: () => element.open && rom.load().catch(toastError)},
    h("summary", {}, "Set a goal, expected hashes or the ROM first"),
    h(
      "div",
      "stack",
      h("h3", {}, "What the movie must do"),
      h(
        "p",
        "muted small",
        "A goal is met when all its conditions hold at the end of one frame. With no goal and no hash, a movie is only played.",
      ),
      goal.element,
      h("div", "fields wide", field("SHA-1 of the last picture", picture), field("SHA-1 of the last RAM", ram)),
      h("label", "check", strict, "Strict: fail a run on the wrong ROM, or from a save or a custom start"),
      h("h3", {}, "How it is played"),
      h(
        "div",
        "fields",
        field("Find a ROM", rom.search),
        field("ROM", rom.menu),
        field("Profile", profile),
        field("Region", region),
        field("Frames after its end", extra),
      ),
      h("h3", {}, "If it is an R08"),
      h(
        "div",
        "fields",
        field("One row for", latch),
        field("Blank rows first", blank),
        field("Reset after rows", resets),
      ),
    ),
  );
  const given = (/** @type {{value: string}} */ {value}) => value.trim() || undefined;
  return {
    element,
    /** The options that only an R08 takes. */
    readFeeding: () => ({
      latch: given(latch),
      blank: Number(blank.value) || undefined,
      resets: given(resets)
        ?.split(/[\s,]+/)
        .map((value) => integer({value}, "A reset's row")),
    }),
    /** What is not set is undefined, which JSON leaves out. */
    read() {
      const expect = {goal: goal.read(), frame_sha1: given(picture), ram_sha1: given(ram)};
      return {
        rom: given(rom.menu),
        profile: given(profile),
        region: given(region),
        extra_frames: Number(extra.value) || undefined,
        strict: strict.checked || undefined,
        expect: Object.values(expect).some(Boolean) ? expect : undefined,
      };
    },
  };
}
