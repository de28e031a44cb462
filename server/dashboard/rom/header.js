/** The 16 bytes of the header. Pointing at a byte or focusing it explains each of its bits. */
import {curlButton} from "../ui/copy.js";
import {fill, h} from "../ui/dom.js";
import {hex} from "../ui/format.js";
import {badge, button, panel} from "../ui/widgets.js";
import {editHeader} from "./edit.js";

const SIGNATURE = [0x4e, 0x45, 0x53, 0x1a];

/** @param {HeaderByte} byte @param {HeaderBits} run */
const isDirt = (byte, run) => (run.ignored ? run.value !== 0 : byte.value !== (SIGNATURE[byte.offset] ?? byte.value));

/** @param {HeaderByte} byte */
const isDirty = (byte) => byte.bits.some((run) => isDirt(byte, run));

/** The byte's eight bits, with those of one run picked out. @param {HeaderByte} byte @param {HeaderBits} run */
function bitRow(byte, run) {
  const bits = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) =>
    bit <= run.high && bit >= run.low ? h("b", {}, (byte.value >> bit) & 1) : h("i", {}),
  );
  return h(
    "li",
    isDirt(byte, run) ? "dirty" : "",
    h("span", "bits", bits),
    h("span", "muted small", run.high === run.low ? `bit ${run.low}` : `bits ${run.high}–${run.low}`),
    h("span", "grow", run.meaning),
  );
}

/** @param {Rom} rom */
export function headerPanel(rom) {
  const explanation = h("div", {
    id: "header-byte",
    class: "byte-explanation",
    role: "tabpanel",
    "aria-label": "The byte's bits",
  });
  const tabs = rom.header.map((byte) => {
    const printable = byte.value > 0x20 && byte.value < 0x7f;
    const choose = () => explain(byte);
    return h(
      "button",
      {
        type: "button",
        role: "tab",
        class: `byte ${isDirty(byte) ? "dirty" : byte.value ? "" : "zero"}`,
        "aria-label": `Byte ${byte.offset}: $${hex(byte.value, 2)}, ${byte.name}${isDirty(byte) ? ", dirty" : ""}`,
        "aria-controls": "header-byte",
        onpointerenter: choose,
        onfocus: choose,
      },
      h("small", {}, byte.offset),
      h("b", {}, hex(byte.value, 2)),
      h("small", {}, printable ? String.fromCharCode(byte.value) : "·"),
    );
  });

  /** @param {HeaderByte} byte */
  function explain(byte) {
    tabs.forEach((tab, offset) => {
      tab.ariaSelected = `${offset === byte.offset}`;
      tab.tabIndex = offset === byte.offset ? 0 : -1;
    });
    const title = h("h3", "row", `Byte ${byte.offset}: ${byte.name}`, isDirty(byte) && badge("dirty", "warn"));
    const rows = byte.bits.map((run) => bitRow(byte, run));
    fill(explanation, title, h("ul", {}, rows));
  }

  const strip = h("div", {class: "bytes", role: "tablist", "aria-label": "Header bytes"}, tabs);
  strip.onkeydown = (event) => {
    const at = tabs.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    const to = {ArrowLeft: at + 15, ArrowRight: at + 1, Home: 0, End: 15}[event.key];
    if (to === undefined || event.altKey) return;
    event.preventDefault();
    tabs[to % 16].focus();
  };
  explain(rom.header.find(isDirty) ?? rom.header[6]);
  const calls = () => [{path: `/v1/roms/${rom.id}/convert`, json: {header: "nes2", mapper: rom.mapper}}];
  const edit = button("Edit", () => editHeader(rom), {icon: "edit", kind: "small"});
  return panel(
    "Header",
    [curlButton("rewrite the header", calls), edit],
    h("div", "columns header-view", strip, explanation),
  );
}
