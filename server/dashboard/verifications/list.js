/** The verifications, newest first, under the form that starts one. */
import {get, withQuery} from "../client/api.js";
import {onChange} from "../client/events.js";
import {picture} from "../client/pictures.js";
import {romNames} from "../client/roms.js";
import {curlButton} from "../ui/copy.js";
import {arrange, h, setText} from "../ui/dom.js";
import {date} from "../ui/format.js";
import {coalesce, repeat, sleep} from "../ui/time.js";
import {badge, emptyState, heading, link, problemLine} from "../ui/widgets.js";
import {movieForm} from "./form.js";
import {inspectPanel} from "./inspect.js";
import {isPending, stateOf, titleOf} from "./verdict.js";

const PAGE = 30;
const PAUSE = 500;

/** @param {import("../router.js").Visit} visit */
export async function verificationsPage({query, signal, show}) {
  const rom = query.get("rom");
  const path = withQuery("/v1/verifications", {rom, order: "desc", limit: PAGE, cursor: query.get("before")});
  const [nameOf, problem] = [romNames(signal), problemLine()];
  const list = h("ul", {class: "panel rows runs", "aria-label": "Verifications"});
  const older = link("Older", "");
  const nothing = emptyState(
    "shield",
    h("h2", {}, "No verifications yet"),
    "Have no movie? Play a ROM from the library, and download yours.",
  );
  /** @type {Map<string, HTMLElement>} */
  let rows = new Map();
  let pending = false;

  async function refresh() {
    /** @type {List<VerificationSummary>} */
    const {items, next} = await get(path, signal);
    const key = (/** @type {VerificationSummary} */ run) => run.id + run.status;
    rows = new Map(items.map((run) => [key(run), rows.get(key(run)) ?? row(run, nameOf)]));
    for (const run of items) rows.get(key(run))?.querySelector("progress")?.setAttribute("value", `${run.progress}`);
    arrange(list, [...rows.values()]);
    Object.assign(older, {hidden: !next, href: withQuery("#/verifications", {rom, before: next})});
    list.hidden = !(nothing.hidden = items.length > 0);
    pending = items.some(isPending);
  }

  const form = await movieForm(signal, refresh);
  const subtitle = rom
    ? [`Only those of ${await nameOf(rom)}. `, h("a", {href: "#/verifications"}, "Show all")]
    : "famid replays a movie from power-on, and says whether it does what is claimed.";
  await refresh();
  show(
    "Verifications",
    heading(
      "Verifications",
      subtitle,
      curlButton("this list", () => [{path}]),
    ),
    form,
    inspectPanel(),
    problem.element,
    list,
    h("div", "row", older),
    nothing,
  );
  const update = coalesce(async () => {
    await refresh().then(() => problem.report(null), problem.report);
    await sleep(PAUSE);
  });
  onChange(["verifications"], signal, update);
  // Progress makes no events.
  repeat(
    signal,
    () => PAUSE,
    async () => pending && void update(),
  );
}

/** @param {VerificationSummary} run @param {(id: string) => Promise<string>} nameOf */
function row(run, nameOf) {
  const game = h("span", {});
  nameOf(run.rom).then((name) => setText(game, name));
  const {text, tone} = stateOf(run);
  const about = [run.movie.author && `by ${run.movie.author}`, date(run.created)]
    .filter(Boolean)
    .map((part) => ` · ${part}`);
  const name = h("a", {class: "card-name clip", href: `#/verifications/${run.id}`}, titleOf(run));
  return h(
    "li",
    {},
    run.status === "done" ? picture(`/v1/verifications/${run.id}/screenshot`) : h("div", "screen"),
    h("div", "grow", name, h("p", "muted small clip", game, about)),
    h(
      "div",
      "run-outcome",
      isPending(run) ? h("progress", {"aria-label": "Progress"}) : h("code", {}, run.time),
      badge(text, tone),
    ),
  );
}
