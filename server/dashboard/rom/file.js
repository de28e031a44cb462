/** The panels about a ROM as a file: its parts, its hashes, and the forms that it can be downloaded in. */
import {ApiError, download, withQuery} from "../client/api.js";
import {copyable, curlButton} from "../ui/copy.js";
import {ask} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {hex, number, size} from "../ui/format.js";
import {button, facts, panel} from "../ui/widgets.js";

/** @type {Record<string, string>} */
const PARTS = {
  header: "Header",
  trainer: "Trainer",
  prg: "PRG ROM, the program",
  chr: "CHR ROM, the graphics",
  hints: "PlayChoice hints",
  prom: "PlayChoice PROM",
  misc: "Other ROMs",
  title: "Title",
  music: "The music and its program",
  chunks: "UNIF chunks",
  sides: "Disk sides",
  extra: "Extra bytes",
};

/** @param {Rom} rom */
export function mapPanel(rom) {
  const blocks = rom.parts.map((part) => {
    const block = h("span", {class: `part-${part.name}`, title: `${PARTS[part.name]}: ${size(part.size)}`});
    block.style.flexGrow = `${part.size}`;
    return block;
  });
  const digits = Math.max(4, hex(rom.size, 0).length);
  const legend = rom.parts.map((part) => {
    const range = `$${hex(part.offset, digits)}–$${hex(part.offset + part.size - 1, digits)}`;
    const text = h("div", {}, PARTS[part.name], h("p", "muted small", `${size(part.size)} at `, h("code", {}, range)));
    return h("li", {}, h("span", `swatch part-${part.name}`), text);
  });
  const total = h("span", "muted small", `${number(rom.size)} bytes, to scale`);
  return panel(
    "The file's parts",
    total,
    h("div", {class: "file-map", "aria-hidden": "true"}, blocks),
    h("ul", "legend", legend),
  );
}

const SCOPES = /** @type {const} */ ([
  ["rom", "Game", "PRG and CHR with no header: how No-Intro and movies know a game."],
  ["file", "File", "Every byte of the file. Its SHA-256 is the ROM's id in the API."],
  ["prg", "PRG", "The program alone."],
  ["chr", "CHR", "The graphics alone."],
]);
const WITHOUT_CHIPS = /** @type {const} */ (["rom", "Contents", "The file without its header."]);
const DIGESTS = /** @type {const} */ ([
  ["crc32", "CRC32"],
  ["md5", "MD5"],
  ["sha1", "SHA-1"],
  ["sha256", "SHA-256"],
]);

/** @param {Rom} rom */
export function hashesPanel(rom) {
  const chips = SCOPES.filter(([scope]) => scope !== "chr" || rom.chr_rom);
  const scopes = rom.disk || rom.nsf ? [WITHOUT_CHIPS, SCOPES[1]] : chips;
  const body = h("div", "hashes stack");
  const tabs = scopes.map(([, label], i) => h("button", {type: "button", onclick: () => choose(i)}, label));
  /** @param {string} name @param {string | false} hash @returns {[string, import("../ui/dom.js").Child]} */
  const row = (name, hash) => [name, hash && copyable(hash, `the ${name}`)];
  /** @param {number} chosen */
  function choose(chosen) {
    const [scope, , about] = scopes[chosen];
    tabs.forEach((tab, i) => (tab.ariaPressed = `${i === chosen}`));
    body.replaceChildren(
      h("p", "muted", about),
      facts([
        ...DIGESTS.map(([key, name]) => row(name, rom.hashes[scope][key])),
        row("RetroAchievements", !rom.nsf && scope === "rom" && rom.hashes.retroachievements),
      ]),
    );
  }
  choose(0);
  return panel("Hashes", h("div", {class: "segments", role: "group", "aria-label": "What is hashed"}, tabs), body);
}

const FORMS = [
  ["original", "As it came", "Byte for byte."],
  ["ines", "iNES", "A clean header that every emulator reads."],
  ["nes2", "NES 2.0", "A header that states everything."],
  ["database", "The database's header", "NES 2.0, as the header database has it."],
  [
    "database_ines",
    "The database's header, as iNES",
    "Its values in a plain header, for old emulators and flash carts.",
  ],
  ["none", "No header", "PRG and CHR alone."],
];

const DISK_FORMS = [FORMS[0], ["none", "No header", "The sides alone."]];

/** iNES cannot say all that NES 2.0 can, and the user may accept the loss. @param {string} path */
async function downloadOrAsk(path) {
  try {
    await download(path);
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== "needs_nes2") throw error;
    const content = h("p", "muted", error.message);
    ask({
      title: "iNES would lose something",
      action: "Download anyway",
      content,
      submit: () => download(`${path}&lossy=true`),
    });
  }
}

/** @param {Rom} rom */
export function downloadsPanel(rom) {
  const forms = rom.nsf ? FORMS.slice(0, 1) : rom.disk ? DISK_FORMS : FORMS;
  const rows = forms
    .filter(([header]) => !header.startsWith("database") || rom.database)
    .map(([header, name, about]) => {
      const output = rom.disk ? "game.fds" : header === "none" ? "game.unh" : "game.nes";
      const path = withQuery(`/v1/roms/${rom.id}/file`, {header});
      return h(
        "li",
        {},
        h("div", "grow", name, h("p", "muted small", about)),
        curlButton(`download: ${name}`, () => [{path, output}]),
        button(`Download: ${name}`, () => downloadOrAsk(path), {icon: "download", bare: true, kind: "outlined"}),
      );
    });
  return panel("Download", null, h("ul", "rows", rows));
}
