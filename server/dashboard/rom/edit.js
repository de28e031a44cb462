/** Forms for a header's fields: to correct a stored ROM, or to bring in a file that was refused. */
import {post} from "../client/api.js";
import {REGIONS} from "../client/roms.js";
import {ask} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {sentence} from "../ui/format.js";
import {toast} from "../ui/toast.js";
import {field, select} from "../ui/widgets.js";

/** @param {string[]} words */
const choices = (...words) => words.map((word) => [word, sentence(word)]);
const YES_NO = Object.entries({false: "No", true: "Yes"});

/** @type {{name: string, label: string, unit?: number, choices?: string[][]}[]} */
const FIELDS = [
  {name: "mapper", label: "Mapper", unit: 1},
  {name: "submapper", label: "Submapper", unit: 1},
  {name: "prg_rom", label: "PRG ROM, KiB", unit: 1024},
  {name: "chr_rom", label: "CHR ROM, KiB", unit: 1024},
  {name: "prg_ram", label: "PRG RAM, KiB", unit: 1024},
  {name: "chr_ram", label: "CHR RAM, KiB", unit: 1024},
  {name: "prg_nvram", label: "Saved PRG RAM, KiB", unit: 1024},
  {
    name: "mirroring",
    label: "Mirroring",
    choices: choices("horizontal", "vertical", "single", "four_screen", "mapper"),
  },
  {name: "battery", label: "Battery", choices: YES_NO},
  {name: "trainer", label: "Trainer", choices: YES_NO},
  {name: "region", label: "Region", choices: Object.entries(REGIONS)},
  {
    name: "console",
    label: "Console",
    choices: Object.entries({
      nes: "NES",
      vs_system: "Vs. System",
      playchoice_10: "PlayChoice-10",
      extended: "Extended",
    }),
  },
  {name: "vs_ppu", label: "Vs. PPU number", unit: 1},
];

/** @type {Record<string, Record<string, unknown>>} What a refused file may be, and the upload's options for it. */
const LAYOUTS = {
  "No header: PRG, then CHR": {format: "raw"},
  "No header: PRG and CHR interleaved": {format: "interleaved"},
  "An FFE copier's image": {format: "ffe"},
  "An FFE copier's image, interleaved": {format: "ffe", interleaved: true},
  "PasoFami's files in an archive": {format: "pasofami"},
  "A .nes file with a wrong header": {},
  "A dump that the header database knows": {header: "database"},
};

/** `changes` gives only what the user has altered. @param {Record<string, any>} [rom] */
function headerFields(rom) {
  const rows = FIELDS.filter(({name}) => (rom ? rom[name] !== null : name !== "vs_ppu")).map((row) => {
    const initial = rom ? `${row.unit ? rom[row.name] / row.unit : rom[row.name]}` : "";
    const control = row.choices
      ? select(rom ? row.choices : [["", "Work it out"], ...row.choices], initial)
      : h("input", {
          type: "number",
          min: 0,
          step: row.unit === 1 ? 1 : "any",
          value: initial,
          placeholder: "Work it out",
        });
    return {...row, initial, control};
  });
  const labelled = rows.map(({label, control}) => field(label, control));
  const changes = () => {
    const altered = rows.filter(({control, initial}) => control.value && control.value !== initial);
    return Object.fromEntries(
      altered.map(({name, unit, control: {value}}) => [
        name,
        unit ? Number(value) * unit : ({true: true, false: false}[value] ?? value),
      ]),
    );
  };
  return {element: h("div", "fields", labelled), changes};
}

/** Opens a ROM that was made from another. @param {Rom} original @param {Rom} copy */
export function openCopy(original, copy) {
  if (copy.id === original.id) throw new Error("That gives the same file. Nothing was changed.");
  location.hash = `#/roms/${copy.id}`;
  toast("This is the repaired copy. The original is still in the library.");
}

/** @param {Rom} rom */
export function editHeader(rom) {
  const {element, changes} = headerFields(rom);
  return ask({
    title: "Edit the header",
    action: "Save as a copy",
    content: [h("p", "muted", "The result is a new file. This one stays as it is."), element],
    submit: async () => openCopy(rom, await post(`/v1/roms/${rom.id}/convert`, changes())),
  });
}

/** @param {string} name @param {(header: Record<string, unknown>) => Promise<void>} send */
export function askForHeader(name, send) {
  const layout = select(Object.keys(LAYOUTS).map((text) => [text, text]));
  const {element, changes} = headerFields();
  return ask({
    title: `A header for ${name}`,
    action: "Add it",
    content: [field("The file is", layout), element],
    submit: () => send({...LAYOUTS[layout.value], ...changes()}),
  });
}
