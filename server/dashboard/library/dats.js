/** The DAT lists that name the games, and an audit of the library against one. */
import {download, get, remove, upload} from "../client/api.js";
import {reload} from "../router.js";
import {curlButton} from "../ui/copy.js";
import {askToDelete} from "../ui/dialog.js";
import {fill, h, setText} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {count, number} from "../ui/format.js";
import {toast} from "../ui/toast.js";
import {backLink, badge, button, emptyState, heading, link, notice, panel} from "../ui/widgets.js";
import {statusBadge, STATUSES} from "./game.js";

const LINES_AT_ONCE = 200;

/** @param {Dat} dat */
const nameOf = (dat) => dat.name || "Unnamed list";

/** @param {Dat} dat */
function datRow(dat) {
  const about = [count(dat.dumps, "dump"), dat.version, `starts with ${dat.first_file}`].filter(Boolean).join(" · ");
  const discard = () =>
    askToDelete(`Delete ${nameOf(dat)}?`, "Your ROMs stay, but lose the names that only this list gives.", () =>
      remove(`/v1/dats/${dat.id}`).then(reload),
    );
  return h(
    "li",
    {},
    h("div", "grow", h("strong", {}, nameOf(dat)), h("p", "muted small", about)),
    link("Audit", `#/dats/${dat.id}`, {icon: "check"}),
    dat.fixed ? badge("--dat") : button("Delete", discard, {icon: "trash", bare: true, kind: "outlined"}),
  );
}

/** @param {import("../router.js").Visit} visit */
export async function datsPage({signal, show}) {
  const [lists, refusals, status] = [h("div", {}), h("div", "stack"), h("span", {role: "status"})];

  async function load() {
    /** @type {List<Dat>} */
    const {items} = await get("/v1/dats", signal);
    const help = "Drop a No-Intro, TOSEC or libretro .dat file here. It names your games and checks their files.";
    const none = emptyState("list", h("h2", {}, "No lists yet"), help);
    setText(status, "Where two lists know a file, the upper one names it.");
    fill(lists, items.length ? h("section", "panel", h("ul", "rows", items.map(datRow))) : none);
  }

  /** @param {import("../ui/files.js").Picked[]} files */
  async function add(files) {
    fill(refusals);
    for (const {file} of files) {
      setText(status, `Looking up your ROMs in ${file.name}…`);
      await upload("/v1/dats", file).then(
        (reply) => toast(reply.status === 201 ? `Added ${file.name}` : `${file.name} is here already`),
        (error) => refusals.append(notice("bad", `${file.name} was not added`, error.message)),
      );
    }
    if (!signal.aborted) await load();
  }

  await load();
  show(
    "Lists",
    backLink("Library", "#/"),
    heading("Lists", status, fileButton("Add a list", add, {icon: "plus", kind: "primary"})),
    refusals,
    lists,
    dropTarget("Drop DAT files", add, signal),
  );
}

/** @param {AuditLine} line */
function auditRow({status, game, file, rom, repairable}) {
  const title = rom ? h("a", {href: `#/roms/${rom}`}, game ?? file) : game;
  const unknown = status === "wrong_header" && !repairable && "the right header is not known";
  const note = h("p", "muted small", [game && file, unknown].filter(Boolean).join(" · "));
  return h("li", {}, h("div", "grow", title, note), statusBadge(status));
}

/** @param {import("../router.js").Visit} visit */
export async function auditPage({id, signal, show}) {
  const path = `/v1/dats/${id}`;
  /** @type {[{items: AuditLine[], counts: Record<string, number>}, List<Dat>]} */
  const [audit, dats] = await Promise.all([get(`${path}/audit`, signal), get("/v1/dats", signal)]);
  const dat = dats.items.find((item) => item.id === id);
  const [rows, more] = [h("ul", "rows"), h("div", {})];
  const tabs = Object.entries(STATUSES).map(([status, {text}]) => ({
    status,
    element: button(`${text}: ${number(audit.counts[status])}`, () => choose(status, LINES_AT_ONCE)),
  }));

  /** @param {string} status @param {number} most */
  function choose(status, most) {
    const lines = audit.items.filter((line) => line.status === status);
    for (const tab of tabs) tab.element.ariaPressed = `${tab.status === status}`;
    fill(rows, lines.slice(0, most).map(auditRow));
    const rest = lines.length > most && button("Show more", () => choose(status, 4 * most));
    fill(more, lines.length ? rest : h("p", "muted", "None."));
  }
  choose(["wrong_header", "bad_dump", "unknown"].find((status) => audit.counts[status]) ?? "verified", LINES_AT_ONCE);

  const exportAll = () => download(`${path}/export`);
  show(
    "Audit",
    backLink("Lists", "#/dats"),
    heading(
      "Audit",
      `Against ${dat ? nameOf(dat) : id}. An export is a zip of copies: your stored files never change.`,
      curlButton("this audit", () => [{path: `${path}/audit`}]),
      button("Repair, rename and export", exportAll, {icon: "download", kind: "primary"}),
    ),
    h(
      "div",
      "row audit-tabs",
      tabs.map(({element}) => element),
    ),
    panel("Files", null, rows, more),
  );
}
