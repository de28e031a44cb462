/** The parts of a ROM's page that are about its game: what the lists say, the user's marks, and its other files. */
import {post} from "../client/api.js";
import {FORMATS} from "../client/roms.js";
import {reload} from "../router.js";
import {ask} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {count} from "../ui/format.js";
import {badge, button, field, panel} from "../ui/widgets.js";

/** @type {Record<string, {text: string, tone: string}>} */
export const STATUSES = {
  verified: {text: "Verified", tone: "good"},
  wrong_header: {text: "Wrong header", tone: "warn"},
  bad_dump: {text: "Bad dump", tone: "bad"},
  unknown: {text: "Unknown", tone: ""},
  missing: {text: "Missing", tone: "info"},
};

/** @param {string} status */
export const statusBadge = (status) => badge(STATUSES[status].text, STATUSES[status].tone);

/** @param {string} rom @param {{favourite?: boolean, tags?: string[], played?: boolean}} marks */
export const markGame = (rom, marks) => post(`/v1/games/${rom}`, marks, "PATCH");

/** @param {GameDetails} game */
function editTags(game) {
  const input = h("textarea", {rows: 4}, game.tags.join("\n"));
  const tags = () => input.value.split("\n").flatMap((line) => line.trim() || []);
  const submit = () => markGame(game.id, {tags: tags()}).then(reload);
  return ask({title: "Tags", action: "Save", content: field("One on each line", input), submit});
}

/** @param {GameDetails} game @param {RomSummary} rom */
export function gameLine(game, rom) {
  const toggle = () => markGame(game.id, {favourite: !game.favourite}).then(reload);
  const star = button("Favourite", toggle, {icon: "star", kind: game.favourite ? "star" : ""});
  star.ariaPressed = `${game.favourite}`;
  /** @param {string} filter @param {string | number | null} value */
  const search = (filter, value) =>
    value && h("a", {href: `#/?${new URLSearchParams({[filter]: `${value}`})}`}, `${value}`);
  return h(
    "div",
    "row game-line",
    star,
    button("Tags", () => editTags(game), {icon: "tag"}),
    rom.game && statusBadge(rom.game.status),
    search("year", game.year),
    search("q", game.publisher),
    search("genre", game.genre),
    game.tags.map((tag) => h("span", "badge", search("tag", tag))),
  );
}

/** @param {RomSummary} file @param {RomSummary} shown */
function fileRow(file, shown) {
  const name = file.game?.name ?? file.name;
  const title = file.id === shown.id ? h("strong", {}, name) : h("a", {href: `#/roms/${file.id}`}, name);
  const same = file.id !== shown.id && file.hashes.rom.sha256 === shown.hashes.rom.sha256;
  const note = [file.game && file.name, FORMATS[file.format], same && "the same data as this file"].filter(Boolean);
  const own = file.warnings.length ? badge(count(file.warnings.length, "warning"), "warn") : badge("clean", "good");
  const words = h("div", "grow", title, h("p", "muted small", note.join(" · ")));
  return h("li", {}, words, file.game ? statusBadge(file.game.status) : own);
}

/** @param {GameDetails} game @param {RomSummary} shown */
export function versionsPanel(game, shown) {
  const rows = game.files.map((file) => fileRow(file, shown));
  return rows.length > 1 && panel("Files and versions", null, h("ul", "rows", rows));
}
