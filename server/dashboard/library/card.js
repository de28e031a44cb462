/** One ROM in the library. The style sheet lays it out as a tile or as a row. */
import {titleScreen} from "../client/pictures.js";
import {boardOf, FORMATS, nameOf, REGIONS, WARNINGS} from "../client/roms.js";
import {h} from "../ui/dom.js";
import {size} from "../ui/format.js";
import {icon} from "../ui/icons.js";
import {link} from "../ui/widgets.js";

/** @param {RomSummary} rom */
export function romCard(rom) {
  const warnings = rom.warnings.map(({code}) => WARNINGS[code] ?? code).join(", ");
  const details = [boardOf(rom), REGIONS[rom.region], size(rom.size), FORMATS[rom.format], rom.hashes.rom.crc32];
  const name = h("a", {class: "card-name clip", href: `#/roms/${rom.id}`, title: rom.title ?? rom.name}, nameOf(rom));
  const spans = details.map((text) => h("span", "clip", text));
  return h(
    "div",
    "card",
    titleScreen(rom),
    h("div", "card-text", name, h("div", "card-details", spans)),
    warnings && h("span", {class: "card-warning", role: "img", "aria-label": warnings, title: warnings}, icon("alert")),
    rom.supported &&
      rom.format !== "nsf" &&
      link(`Play ${nameOf(rom)}`, `#/roms/${rom.id}/play`, {icon: "play", bare: true, kind: "card-play"}),
  );
}
