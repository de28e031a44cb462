/** The opening page: every stored game, with search and filters, and the place to drop more. */
import {get, withQuery} from "../client/api.js";
import {onChange} from "../client/events.js";
import {remember} from "../router.js";
import {curlButton} from "../ui/copy.js";
import {fill, h, setText} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {count, number} from "../ui/format.js";
import {coalesce, sleep} from "../ui/time.js";
import {button, emptyState, heading, link, problemLine} from "../ui/widgets.js";
import {gameCard} from "./card.js";
import {filterBar} from "./filters.js";
import {virtualGrid} from "./grid.js";
import {Shelf} from "./shelf.js";
import {addFiles, uploadPanel, uploads} from "./uploads.js";
import {welcome} from "./welcome.js";

/** @param {import("../router.js").Visit} visit */
export async function libraryPage({query, signal, show}) {
  const subtitle = h("span", {role: "status"});
  const nothing = h("div", {});
  const problem = problemLine();
  const grid = virtualGrid(gameCard, problem.report, signal);
  const bar = filterBar(query, signal, () => {
    remember(bar.settings());
    update();
  });

  /** @param {Record<string, string>} filters @returns {Promise<number>} */
  const countRoms = async (filters) => (await get(withQuery("/v1/roms", {...filters, limit: 1}), signal)).total;
  /** @type {[GameList, number] | undefined} The whole library's, which a search does not change. */
  let totals;
  let stale = false;

  async function load() {
    if (stale) totals = undefined;
    stale = false;
    const [shelf, matching, counted] = await Promise.all([
      Shelf.open(bar.query(), signal),
      countRoms({...bar.query(), sort: ""}),
      totals ?? Promise.all([get("/v1/games?limit=1&facets=true", signal), countRoms({})]),
    ]);
    const [whole, roms] = (totals = counted);
    return () => {
      const part = matching === roms ? "" : `${number(matching)} of `;
      const pending = whole.pending ? `. Looking up ${number(whole.pending)} in the lists…` : "";
      setText(subtitle, `${count(shelf.total, "game")} in ${part}${count(roms, "ROM")}${pending}`);
      if (pending && !signal.aborted) follow();
      bar.setFacets(whole);
      grid.show(shelf, bar.settings().view);
      fill(nothing, !shelf.total && (whole.total ? noMatch(bar.clear) : noRoms()));
      problem.report(null);
    };
  }
  const update = coalesce(() => load().then((apply) => apply(), problem.report));
  const follow = coalesce(() => {
    stale = true;
    return update().then(() => sleep(2000));
  });

  const [applyFirst, mappers] = await Promise.all([load(), get("/v1/mappers", signal)]);
  bar.setBoards(mappers.items);
  const calls = () => [{path: withQuery("/v1/games", bar.query())}];
  show(
    "Library",
    heading(
      "Library",
      subtitle,
      curlButton("this list", calls),
      link("Lists", "#/dats", {icon: "list"}),
      fileButton("Add a folder", addFiles, {icon: "folder", folder: true}),
      fileButton("Add ROMs", addFiles, {icon: "plus", kind: "primary"}),
    ),
    welcome(),
    uploadPanel,
    bar.element,
    problem.element,
    grid.element,
    nothing,
    dropTarget("Drop ROMs, archives or a folder", addFiles, signal),
  );
  applyFirst();
  uploads.addEventListener("added", follow, {signal});
  onChange(["roms"], signal, follow);
}

function noRoms() {
  const text = "Drop .nes, .unf or .fds files, zip or 7z archives, or a whole folder anywhere on this page.";
  return emptyState("upload", h("h2", {}, "No ROMs yet"), text);
}

/** @param {() => void} clear */
function noMatch(clear) {
  const text = "Search looks in names, titles, publishers, boards and hashes.";
  return emptyState("search", h("h2", {}, "No ROM matches"), text, button("Clear the search and filters", clear));
}
