/** What every page says of a ROM. */
import {get} from "./api.js";

/** @type {Record<string, string>} */
export const REGIONS = {ntsc: "NTSC", pal: "PAL", multi: "Multi-region", dendy: "Dendy"};

/** @type {Record<string, string>} */
export const FORMATS = {
  nes2: "NES 2.0",
  ines: "iNES",
  "ines_0.7": "iNES 0.7",
  archaic_ines: "Archaic iNES",
  unif: "UNIF",
  fds: "FDS",
  nsf: "NSF",
};

/** @type {Record<string, string>} */
export const WARNINGS = {
  dirty_header: "Junk in the header",
  unusable_header: "Header of the wrong length",
  bad_signature: "Wrong signature",
  contradictory_header: "Contradictory header",
  trailing_data: "Extra bytes at the end",
  repeated_data: "Repeated banks",
  no_save_ram: "A battery with no RAM",
  missing_data: "Missing parts",
  no_chr: "No graphics memory",
  unknown_vs_ppu: "Unknown arcade palette",
  unemulated_protection: "Copy protection not emulated",
  assumed_values: "Guessed header",
  database_mismatch: "Differs from the database",
  unemulated_mix: "Mixing levels not applied",
  bad_checksum: "Wrong checksum",
  damaged_disk: "Damaged disk",
  bad_dump: "Known bad dump",
};

/** A list's name for it, or else the file's with no ending. @param {RomSummary} rom */
export const nameOf = (rom) => rom.game?.name ?? rom.name.replace(/(?<=.)\.(nes|nsfe?|unh|fds|uni?f)$/i, "");

/** @param {RomSummary} rom */
export const boardOf = (rom) => rom.board ?? `Mapper ${rom.mapper}`;

/** Looks up ROMs' names by id, each once. @param {AbortSignal} signal @returns {(id: string) => Promise<string>} */
export function romNames(signal) {
  /** @type {Map<string, Promise<string>>} */
  const names = new Map();
  return (id) => {
    const name = names.get(id) ?? get(`/v1/roms/${id}`, signal).then(nameOf, () => id.slice(0, 12));
    names.set(id, name);
    return name;
  };
}
