/** One ROM: what it is, what is wrong with it, and what can be done with it. */
import {get, post, remove} from "../client/api.js";
import {titleScreen} from "../client/pictures.js";
import {boardOf, FORMATS, nameOf, REGIONS} from "../client/roms.js";
import {gameLine, versionsPanel} from "../library/game.js";
import {savesOf, savesPanel} from "../play/saves.js";
import {snapshotCard, snapshotsOf} from "../play/snapshots.js";
import {reload} from "../router.js";
import {curlButton} from "../ui/copy.js";
import {ask, askToDelete} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {sentence, size} from "../ui/format.js";
import {toast} from "../ui/toast.js";
import {backLink, button, facts, field, link, notice, panel} from "../ui/widgets.js";
import {diskFacts, sidePanels} from "./disk.js";
import {downloadsPanel, hashesPanel, mapPanel} from "./file.js";
import {headerPanel} from "./header.js";
import {musicFacts, tracksPanel} from "./music.js";
import {patchControls} from "./patch.js";
import {tilesPanel} from "./tiles.js";
import {warningNotice} from "./warnings.js";

/** @type {Record<string, string>} */
const CONSOLES = {nes: "NES", vs_system: "Vs. System", playchoice_10: "PlayChoice-10"};
/** @type {Record<string, string>} */
const SOURCES = {default: "assumed", database: "from the database"};

/** @param {import("../router.js").Visit} visit */
export async function romPage({id, signal, show}) {
  /** @type {Rom} */
  const rom = await get(`/v1/roms/${id}`, signal);
  /** @type {[GameDetails, SaveList, Snapshot[], List<VerificationSummary>]} */
  const [game, saves, snapshots, verifications] = await Promise.all([
    get(`/v1/games/${id}`, signal),
    savesOf(id, signal),
    snapshotsOf(id, signal),
    get(`/v1/verifications?rom=${id}&limit=1`, signal),
  ]);
  const resume = (/** @type {Snapshot} */ snapshot) => (location.hash = `#/roms/${id}/play?snapshot=${snapshot.id}`);
  const cards = snapshots.map((snapshot) => snapshotCard(snapshot, resume, reload));
  const actions = h(
    "div",
    "row",
    rom.supported && !rom.nsf && link("Play", `#/roms/${id}/play`, {icon: "play", kind: "primary"}),
    button("Rename", () => rename(rom), {icon: "edit"}),
    patchControls(rom, signal),
    button("Delete", () => discard(rom), {icon: "trash", bare: true, kind: "outlined"}),
    verifications.items.length > 0 && link("Verifications", `#/verifications?rom=${id}`, {icon: "shield"}),
    curlButton("this ROM's metadata", () => [{path: `/v1/roms/${id}`}]),
  );
  const subtitle = [rom.title, rom.name, size(rom.size)].filter(Boolean).join(" · ");
  const title = h("div", {}, h("h1", {}, nameOf(rom)), h("p", "muted", subtitle));
  const about = rom.nsf ? musicFacts(rom.nsf) : rom.disk ? diskFacts(rom.disk.sides) : romFacts(rom);
  show(
    nameOf(rom),
    backLink("Library", "#/"),
    h(
      "div",
      "rom-top",
      titleScreen(rom, "The title screen"),
      h("div", "stack", title, actions, gameLine(game, rom), about),
    ),
    !rom.supported && notice("bad", "famid cannot run this ROM", rom.unsupported_reason),
    rom.warnings.map((warning) => warningNotice(rom, warning)),
    versionsPanel(game, rom),
    savesPanel(id, saves),
    rom.nsf && rom.supported && tracksPanel(rom, rom.nsf, signal),
    rom.nsf?.notes && panel("Notes", null, h("p", {}, rom.nsf.notes)),
    rom.unif?.notes && panel("Notes", null, h("p", {}, rom.unif.notes)),
    rom.disk && sidePanels(rom.disk.sides),
    rom.header.length > 0 && headerPanel(rom),
    mapPanel(rom),
    rom.nsf ? downloadsPanel(rom) : h("div", "columns", tilesPanel(rom, signal), downloadsPanel(rom)),
    hashesPanel(rom),
    cards.length > 0 && panel("Snapshots", null, h("ul", "snapshots", cards)),
  );
}

/** @param {Rom} rom */
function romFacts(rom) {
  /** @param {string} label @param {string} name @param {string | false} text @returns {[string, import("../ui/dom.js").Child]} */
  const row = (label, name, text) => {
    const source = SOURCES[rom.sources[name]];
    return [label, text && [text, source && h("span", "muted small", ` ${source}`)]];
  };
  /** @param {string} label @param {"prg_rom" | "chr_rom" | "prg_ram" | "chr_ram" | "prg_nvram" | "chr_nvram"} name */
  const memory = (label, name) => row(label, name, rom[name] > 0 && size(rom[name]));
  return facts([
    ["Board", h("a", {href: `#/?mapper=${rom.mapper}`}, boardOf(rom))],
    row("Mapper", "mapper", `${rom.mapper}${rom.submapper ? `, submapper ${rom.submapper}` : ""}`),
    ["Header", FORMATS[rom.format]],
    ["UNIF board", rom.unif?.board],
    ["Dumped by", rom.unif?.dumper],
    row("Region", "region", REGIONS[rom.region]),
    memory("PRG ROM", "prg_rom"),
    memory("CHR ROM", "chr_rom"),
    memory("PRG RAM", "prg_ram"),
    memory("CHR RAM", "chr_ram"),
    memory("Saved PRG RAM", "prg_nvram"),
    memory("Saved CHR RAM", "chr_nvram"),
    row("Mirroring", "mirroring", rom.mirroring === "mapper" ? "Set by the mapper" : sentence(rom.mirroring)),
    row("Battery", "battery", rom.battery ? "Yes" : "No"),
    row("Trainer", "trainer", rom.trainer && "512 bytes"),
    row("Console", "console", CONSOLES[rom.console] ?? rom.labels.extended_console),
    row("Vs. PPU", "vs_ppu", rom.labels.vs_ppu),
    row("Vs. cabinet", "vs_hardware", rom.labels.vs_hardware),
    row("Input", "expansion_device", Boolean(rom.expansion_device) && sentence(rom.labels.expansion_device ?? "")),
    ["In the database", rom.database?.category],
  ]);
}

/** @param {Rom} rom */
function rename(rom) {
  const input = h("input", {value: rom.name, required: true});
  const submit = () => post(`/v1/roms/${rom.id}`, {name: input.value}, "PATCH").then(reload);
  return ask({title: "Rename", action: "Rename", content: field("Name", input), submit});
}

/** @param {Rom} rom */
function discard(rom) {
  return askToDelete(`Delete ${rom.name}?`, "The file leaves famid's store for good.", async () => {
    await remove(`/v1/roms/${rom.id}`);
    toast(`Deleted ${rom.name}`);
    location.replace("#/");
  });
}
