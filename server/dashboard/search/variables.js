/** The variables that have been found, which the browser keeps for each ROM, as a data.json. */
import {save} from "../client/api.js";
import {h, setText} from "../ui/dom.js";
import {fileButton} from "../ui/files.js";
import {count} from "../ui/format.js";
import {toast, toastError} from "../ui/toast.js";
import {button, panel, problemLine} from "../ui/widgets.js";
import {addressText} from "./memory.js";
import {decode, parseNumber, parseType} from "./types.js";

const [MAX_VARIABLES, MAX_NAME_BYTES, LAST_ADDRESS] = [256, 127, 0xffff];

/** @typedef {{name: string, address: string, type: string, mask?: number}} Draft A variable as it is typed. */

/** Throws an error that says what is wrong with it. @param {Draft} draft */
function check({name, address, type: typeName, mask}) {
  if (!name) throw new Error(`The variable at ${address} needs a name.`);
  if (new Blob([name]).size > MAX_NAME_BYTES) throw new Error(`A name may have ${MAX_NAME_BYTES} bytes at most.`);
  const type = parseType(typeName.trim());
  if (!type) throw new Error(`The type of ${name} must be a byte order, a kind and a width, such as <u2.`);
  const given = address.split(",").map(parseNumber);
  const places = given.length > 1 ? given : type.order.map((_, i) => given[0] + i);
  if (places.length !== type.width || !places.every((place) => place >= 0 && place <= LAST_ADDRESS))
    throw new Error(`The address of ${name} must be from $0000 to $FFFF, or a list with one for each of its bytes.`);
  if (mask !== undefined && !(Number.isSafeInteger(mask) && mask >= 0))
    throw new Error(`The mask of ${name} must be a whole number below 2 to the power of 53.`);
  return {type, places, entry: {address: given.length > 1 ? given : given[0], type: type.name, mask}};
}

/** @param {Draft[]} drafts */
function dataJson(drafts) {
  if (drafts.length > MAX_VARIABLES) throw new Error(`A data.json may have ${MAX_VARIABLES} variables at most.`);
  const entries = drafts.map((draft) => [draft.name, check(draft).entry]);
  const twice = drafts.find(({name}, i) => drafts.findIndex((other) => other.name === name) < i);
  if (twice) throw new Error(`Two variables are called ${twice.name}.`);
  return `${JSON.stringify({info: Object.fromEntries(entries)}, null, 2)}\n`;
}

/** @param {File} file @returns {Promise<Draft[]>} */
async function draftsOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = {0xff: "utf-16le", 0xfe: "utf-16be"}[bytes[0]];
  try {
    const {info, ...others} = JSON.parse(new TextDecoder(encoding).decode(bytes));
    if (typeof info !== "object" || Array.isArray(info)) throw new Error('It has no "info" with variables.');
    return Object.entries(info ?? {}).map(([name, {address, type, mask, ...more}]) => {
      const [unknown] = Object.keys({...others, ...more});
      if (unknown) throw new Error(`Its field "${unknown}" would be lost.`);
      const draft = {name, address: [address ?? NaN].flat().map(addressText).join(", "), type: `${type}`, mask};
      check(draft);
      return draft;
    });
  } catch (error) {
    throw new Error(`${file.name} was not opened. ${/** @type {Error} */ (error).message}`, {cause: error});
  }
}

/** @param {string} rom @param {import("./memory.js").LiveMemory} memory */
export function variablesPanel(rom, memory) {
  const key = `famid.variables.${rom}`;
  /** @type {Map<Draft, {element: HTMLElement, value: HTMLElement}>} */
  const rows = new Map();
  const [body, problem] = [h("tbody", {}), problemLine()];
  const headings = ["Name", "Address", "Type", "Now"].map((text) => h("th", {scope: "col"}, text));
  const head = h("thead", {}, h("tr", {}, headings, h("td", {})));
  const table = h("table", {class: "found variables", "aria-label": "Variables"}, head, body);
  const text = () => dataJson([...rows.keys()]);
  const download = button("data.json", () => save(new Blob([text()]), "data.json"), {icon: "download", kind: "small"});
  const none = h("p", "muted small", "Keep what the search finds here, and download it as a data.json for training.");

  /** @param {Draft} draft */
  function checked(draft) {
    try {
      return check(draft);
    } catch {
      return undefined;
    }
  }

  function paint() {
    for (const [draft, {value}] of rows) {
      const variable = checked(draft);
      if (!variable?.places.every((place) => memory.has(place))) {
        setText(value, "–");
        continue;
      }
      const bytes = variable.places.map((place) => memory.bytes[place]);
      setText(value, `${BigInt(decode(variable.type, bytes)) & BigInt(draft.mask ?? -1)}`);
    }
  }

  function changed() {
    table.hidden = download.hidden = !rows.size;
    none.hidden = rows.size > 0;
    if (rows.size) localStorage.setItem(key, JSON.stringify([...rows.keys()]));
    else localStorage.removeItem(key);
    try {
      text();
      problem.report(undefined);
    } catch (error) {
      problem.report(error);
    }
    paint();
  }

  /** @param {Draft} draft */
  function discard(draft) {
    rows.get(draft)?.element.remove();
    rows.delete(draft);
    changed();
  }

  /** Returns the field for its name. @param {Draft} draft */
  function append(draft) {
    const fields = /** @type {const} */ (["name", "address", "type"]).map((part) => {
      const input = h("input", {value: draft[part], "aria-label": part, spellcheck: "false", autocapitalize: "none"});
      input.oninput = () => {
        draft[part] = input.value;
        changed();
      };
      return input;
    });
    const value = h("td", {title: draft.mask === undefined ? null : `With the mask ${draft.mask}`});
    const drop = button("Remove this variable", () => discard(draft), {icon: "trash", bare: true});
    const cells = fields.map((input) => h("td", {}, input));
    rows.set(draft, {element: body.appendChild(h("tr", {}, cells, value, h("td", {}, drop))), value});
    return fields[0];
  }

  /** @param {import("../ui/files.js").Picked[]} picked */
  async function open(picked) {
    const drafts = (await Promise.all(picked.map(({file}) => draftsOf(file)))).flat();
    const known = new Set([...rows.keys()].map((draft) => JSON.stringify(draft)));
    const added = drafts.filter((draft) => !known.has(JSON.stringify(draft)));
    added.forEach(append);
    changed();
    toast(`Added ${count(added.length, "variable")}`);
  }

  JSON.parse(localStorage.getItem(key) ?? "[]").forEach(append);
  changed();
  const opener = fileButton("Open", (picked) => open(picked).catch(toastError), {icon: "folder", kind: "small"});
  opener[0].title = "Add the variables of a data.json";
  return {
    element: panel("Variables", [...opener, download], none, table, problem.element),
    paint,
    addresses: () => [...rows.keys()].flatMap((draft) => checked(draft)?.places ?? []),
    /** @param {number} address @param {string} type */
    add(address, type) {
      const name = append({name: `ram_${addressText(address).slice(1)}`, address: addressText(address), type});
      changed();
      name.focus();
      name.select();
    },
  };
}
