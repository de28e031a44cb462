/** A Famicom Disk System image: its label, and the files on each side. */
import {h} from "../ui/dom.js";
import {count, hex, size} from "../ui/format.js";
import {badge, facts, panel} from "../ui/widgets.js";

/** @type {Record<string, string>} */
const KINDS = {prg: "Program", chr: "Tiles", nametable: "Nametable"};

/** @param {DiskSide[]} sides */
export function diskFacts(sides) {
  const {label} = sides[0];
  return facts([
    ["Format", "Famicom Disk System image"],
    ["Sides", sides.length],
    ["Game code", label?.game],
    ["Version", String(label?.version)],
    ["Maker", label?.maker],
    ["Made", label?.made],
    [
      "Rewritten",
      Boolean(label?.rewrites) &&
        `${count(label?.rewrites ?? 0, "time")}, last on ${label?.rewritten ?? "an unknown date"}`,
    ],
  ]);
}

/** @param {DiskFile} file */
function fileRow(file) {
  const details = `${KINDS[file.kind]} · ${size(file.size)} at $${hex(file.address, 4)} · id ${file.id}`;
  return h(
    "li",
    {},
    h("div", "grow", h("code", {}, file.name ?? "(no name)"), h("p", "muted small", details)),
    file.boot && badge("loaded at boot"),
    file.hidden && badge("hidden"),
  );
}

/** @param {DiskSide} side */
function sidePanel(side) {
  const files = side.label ? h("ul", "rows", side.files.map(fileRow)) : h("p", "muted", "It is blank or damaged.");
  return panel(`Side ${side.name}`, h("span", "muted small", count(side.files.length, "file")), files);
}

/** @param {DiskSide[]} sides */
export const sidePanels = (sides) => h("div", "columns", sides.map(sidePanel));
