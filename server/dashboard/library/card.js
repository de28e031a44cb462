/** One game in the library. The style sheet lays it out as a tile or as a row. */
import {titleScreen} from "../client/pictures.js";
import {boardOf, FORMATS, REGIONS, WARNINGS} from "../client/roms.js";
import {h} from "../ui/dom.js";
import {count, size} from "../ui/format.js";
import {icon} from "../ui/icons.js";
import {link} from "../ui/widgets.js";

/** What the lists know of the game comes before what the file says. @param {GameSummary} game */
function detailsOf({year, publisher, genre, rom}) {
  const known = [publisher, year, genre].flatMap((fact) => (fact ? [`${fact}`] : []));
  const technical = [boardOf(rom), REGIONS[rom.region], size(rom.size), FORMATS[rom.format]];
  return [...[...known, ...technical].slice(0, technical.length), rom.hashes.rom.crc32];
}

/** @param {GameSummary} game */
export function gameCard(game) {
  const {rom, name, favourite, file_count: files} = game;
  const warnings = rom.warnings.map(({code}) => WARNINGS[code] ?? code).join(", ");
  const title = h("a", {class: "card-name clip", href: `#/roms/${rom.id}`, title: rom.game?.name ?? rom.name}, name);
  const spans = detailsOf(game).map((text) => h("span", "clip", text));
  const star = favourite && h("span", {class: "star", role: "img", "aria-label": "Favourite"}, icon("star"));
  const marks = h("div", "card-marks", star, files > 1 && h("span", {}, count(files, "file")));
  return h(
    "div",
    "card",
    titleScreen(rom),
    h("div", "card-text", title, h("div", "card-details", spans)),
    marks,
    warnings && h("span", {class: "card-warning", role: "img", "aria-label": warnings, title: warnings}, icon("alert")),
    rom.supported &&
      rom.format !== "nsf" &&
      link(`Play ${name}`, `#/roms/${rom.id}/play`, {icon: "play", bare: true, kind: "card-play"}),
  );
}
