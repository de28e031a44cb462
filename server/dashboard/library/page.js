/** The opening page: every stored ROM, with search and filters, and the place to drop more. */
import {get, withQuery} from "../client/api.js";
import {onChange} from "../client/events.js";
import {remember} from "../router.js";
import {curlButton} from "../ui/copy.js";
import {fill, h, setText} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {count, number} from "../ui/format.js";
import {coalesce, sleep} from "../ui/time.js";
import {button, emptyState, heading, problemLine} from "../ui/widgets.js";
import {romCard} from "./card.js";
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
  const grid = virtualGrid(romCard, problem.report, signal);
  const bar = filterBar(query, signal, () => {
    remember(bar.settings());
    update();
  });

  async function load() {
    const [shelf, whole] = await Promise.all([
      Shelf.open(bar.query(), signal),
      /** @type {Promise<RomList>} */ (get("/v1/roms?limit=1&facets=true", signal)),
    ]);
    return () => {
      const all = count(whole.total, "ROM");
      setText(subtitle, shelf.total === whole.total ? all : `${number(shelf.total)} of ${all}`);
      bar.setFacets(whole);
      grid.show(shelf, bar.settings().view);
      fill(nothing, !shelf.total && (whole.total ? noMatch(bar.clear) : noRoms()));
      problem.report(null);
    };
  }
  const update = coalesce(() => load().then((apply) => apply(), problem.report));

  const [applyFirst, mappers] = await Promise.all([load(), get("/v1/mappers", signal)]);
  bar.setBoards(mappers.items);
  const calls = () => [{path: withQuery("/v1/roms", bar.query())}];
  show(
    "Library",
    heading(
      "Library",
      subtitle,
      curlButton("this list", calls),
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
  const follow = coalesce(() => update().then(() => sleep(2000)));
  uploads.addEventListener("added", follow, {signal});
  onChange(["roms"], signal, follow);
}

function noRoms() {
  const text = "Drop .nes, .unf or .fds files, zip or 7z archives, or a whole folder anywhere on this page.";
  return emptyState("upload", h("h2", {}, "No ROMs yet"), text);
}

/** @param {() => void} clear */
function noMatch(clear) {
  const text = "Search looks in names, titles, boards and hashes.";
  return emptyState("search", h("h2", {}, "No ROM matches"), text, button("Clear the search and filters", clear));
}
