/** A ROM's warnings, each with the button that deals with it. A repair stores a copy and leaves the original. */
import {post} from "../client/api.js";
import {WARNINGS} from "../client/roms.js";
import {sentence} from "../ui/format.js";
import {button, notice} from "../ui/widgets.js";
import {editHeader, openCopy} from "./edit.js";

/** @param {Rom} rom @param {string} code @returns {[string, () => unknown] | undefined} */
function remedy(rom, code) {
  const convert = (/** @type {object} */ body) => async () =>
    openCopy(rom, await post(`/v1/roms/${rom.id}/convert`, body));
  const header = rom.format === "nes2" ? "nes2" : "ines";
  if (rom.disk && code !== "trailing_data") return undefined;
  if (rom.unif && code === "contradictory_header") return ["Edit the header", () => editHeader(rom)];
  switch (code) {
    case "dirty_header":
    case "bad_signature":
      return ["Repair the header", convert({header})];
    case "contradictory_header":
      return ["Repair the header", convert(header === "nes2" ? {battery: true} : {header})];
    case "unusable_header":
    case "database_mismatch":
      return ["Use the database's header", convert({header: "database"})];
    case "no_chr":
      return ["Give it 8 KiB of CHR RAM", convert({chr_ram: 8192})];
    case "trailing_data":
    case "repeated_data":
      return ["Trim the file", convert({trim: true})];
    case "no_save_ram":
      return ["Give it 8 KiB of saved RAM", convert({prg_ram: 0, prg_nvram: 8192})];
    case "bad_checksum":
    case "bad_dump":
      return undefined;
    default:
      return ["Edit the header", () => editHeader(rom)];
  }
}

/** @param {Rom} rom @param {Warning} warning */
export function warningNotice(rom, {code, detail}) {
  const way = rom.nsf ? undefined : remedy(rom, code);
  return notice("warn", WARNINGS[code] ?? sentence(code), detail, way && button(...way));
}
