/** The console's 2 KiB of RAM, a page of 256 bytes at a time, with the bytes that changed marked. */
import {h, setText} from "./dom.js";
import {hex} from "./format.js";

const PAGE = 256;
const ROW = 16;
const HEX = Array.from({length: PAGE}, (_, value) => hex(value, 2));

export function ramView() {
  let page = 0;
  /** @type {Uint8Array | undefined} */
  let now;
  /** @type {Uint8Array | undefined} */
  let before;
  let pointed = -1;

  const cells = HEX.map(() => h("td", {}, "··"));
  const labels = HEX.slice(0, ROW).map(() => h("th", {scope: "row"}));
  const tabs = HEX.slice(0, 8).map((_, i) => h("button", {type: "button", onclick: () => turnTo(i)}, `$${i}00`));
  const reading = h("p", "muted small");
  const columns = HEX.slice(0, ROW).map((text) => h("th", {scope: "col"}, text[1]));
  const rows = labels.map((label, row) => h("tr", {}, label, cells.slice(row * ROW, (row + 1) * ROW)));
  const head = h("thead", {}, h("tr", {}, h("td", {}), columns));
  const table = h("table", {"aria-label": "RAM"}, head, h("tbody", {}, rows));
  table.onpointerover = table.onpointerleave = (event) => {
    pointed = cells.indexOf(/** @type {HTMLTableCellElement} */ (event.target));
    paint();
  };

  function paint() {
    const [bytes, old] = [now, before ?? now];
    if (!bytes || !old) return;
    cells.forEach((cell, i) => {
      const value = bytes[page * PAGE + i];
      const kind = value !== old[page * PAGE + i] ? "changed" : value ? "" : "zero";
      setText(cell, HEX[value]);
      if (cell.className !== kind) cell.className = kind;
    });
    tabs.forEach((tab, i) => {
      const changed = bytes.subarray(i * PAGE, (i + 1) * PAGE).some((value, k) => value !== old[i * PAGE + k]);
      tab.classList.toggle("changed", changed);
    });
    const at = page * PAGE + pointed;
    const was = old[at] === bytes[at] ? "" : `, and was ${old[at]}`;
    setText(reading, pointed < 0 ? "Marked bytes have just changed." : `$${hex(at, 4)} (${at}) is ${bytes[at]}${was}.`);
  }

  /** @param {number} to */
  function turnTo(to) {
    page = to;
    tabs.forEach((tab, i) => (tab.ariaPressed = `${i === page}`));
    labels.forEach((label, row) => setText(label, hex(page * PAGE + row * ROW, 3)));
    paint();
  }

  turnTo(0);
  return {
    element: h(
      "div",
      "ram",
      h("div", {class: "segments", role: "group", "aria-label": "Page of RAM"}, tabs),
      table,
      reading,
    ),
    /** @param {Uint8Array} bytes */
    update(bytes) {
      [before, now] = [now, bytes];
      paint();
    },
  };
}
