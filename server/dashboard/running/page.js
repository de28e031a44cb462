/** Running now: the daemon's load, each environment with its first consoles, and the instances. */
import {get, request, withQuery} from "../client/api.js";
import {curl} from "../client/curl.js";
import {onChange} from "../client/events.js";
import {romNames} from "../client/roms.js";
import {codeBlock, curlButton} from "../ui/copy.js";
import {arrange, h, setText} from "../ui/dom.js";
import {compact, number, size} from "../ui/format.js";
import {coalesce, repeat, sleep} from "../ui/time.js";
import {emptyState, figures, heading, link, panel, problemLine} from "../ui/widgets.js";
import {consoleTiles, describe, endButton, environmentFigures, whose} from "./consoles.js";
import {Meter} from "./meter.js";
import {budgetMenu, figuresPause, Tile, Wall} from "./wall.js";

const ENVIRONMENTS = 10;
const CONSOLES = 6;
const INSTANCES = 24;

/** @param {AbortSignal} signal @returns {Promise<Record<string, number>>} */
async function readMetrics(signal) {
  const text = await (await request("/metrics", {signal})).text();
  return Object.fromEntries(
    [...text.matchAll(/^famid_(\w+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
  );
}

/**
 * Keeps one view for each item of a list that changes.
 * @template {{id: string}} Item
 * @param {HTMLElement} parent @param {(item: Item) => {element: HTMLElement, update: (item: Item) => unknown}} make
 */
function follow(parent, make) {
  /** @type {Map<string, ReturnType<typeof make>>} */
  let views = new Map();
  return (/** @type {Item[]} */ items) => {
    views = new Map(items.map((item) => [item.id, views.get(item.id) ?? make(item)]));
    arrange(
      parent,
      [...views.values()].map(({element}) => element),
    );
    for (const item of items) views.get(item.id)?.update(item);
  };
}

/** @param {import("../router.js").Visit} visit */
export async function runningPage({query, signal, show}) {
  const [wall, nameOf, frames, problem] = [new Wall(signal), romNames(signal), new Meter(), problemLine()];
  const totals = figures("Frames a second", "Consoles", "Environments", "Instances", "Memory");
  const [environments, tiles] = [h("div", "stack"), h("ul", "wall")];
  const [moreEnvironments, moreInstances] = [link("More environments", ""), link("More instances", "")];
  const instances = panel(
    "Instances",
    curlButton("list the instances", () => [{path: "/v1/instances"}]),
    tiles,
    h("div", "row", moreInstances),
  );
  const nothing = nothingRunning();

  /** @param {Environment} env */
  function environmentView(env) {
    const title = h("a", {href: `#/running/${env.id}`}, "Environment");
    nameOf(env.rom).then((name) => setText(title, name));
    const [numbers, consoles] = [environmentFigures(), consoleTiles(env.id, 0, CONSOLES, wall, signal)];
    const all =
      env.count > CONSOLES && link(`All ${number(env.count)} consoles`, `#/running/${env.id}`, {kind: "small"});
    const terms = h("p", "muted small terms");
    const about = h("div", {}, h("h2", {}, title), terms, h("p", "muted small", describe(env)));
    const top = h(
      "div",
      "panel-top",
      about,
      h("div", "row", all, endButton(`/v1/envs/${env.id}`, "this environment", refresh)),
    );
    let latest = env;
    // It may have been deleted since the list was made, which the next list will show.
    const look = coalesce(() => consoles.update(latest).catch(() => {}));
    return {
      element: h("section", "panel", top, numbers.element, consoles.element),
      update(/** @type {Environment} */ now) {
        numbers.update((latest = now));
        setText(terms, whose(now));
        look();
      },
    };
  }

  /** @param {Instance} instance */
  function instanceView({id, rom}) {
    const tile = wall.add(new Tile(`/v1/instances/${id}/screenshot`, `Instance ${id}`, `#/roms/${rom}`));
    const meter = new Meter();
    nameOf(rom).then((name) => setText(tile.name, name));
    const terms = h("p", "muted small terms");
    tile.element.append(terms, endButton(`/v1/instances/${id}`, `instance ${id}`, refresh));
    return {
      element: tile.element,
      update(/** @type {Instance} */ now) {
        const {frame, jammed} = now;
        setText(terms, whose(now));
        const rate = meter.read(frame);
        tile.update(frame, `Frame ${compact(frame)} · ${jammed ? "jammed" : rate ? `${compact(rate)}/s` : "idle"}`, id);
      },
    };
  }

  const [showEnvironments, showInstances] = [follow(environments, environmentView), follow(tiles, instanceView)];
  let busy = false;
  async function refresh() {
    /** @type {[List<Environment>, List<Instance>, Record<string, number>]} */
    const [envs, singles, metrics] = await Promise.all([
      get(withQuery("/v1/envs", {limit: ENVIRONMENTS, cursor: query.get("envs")}), signal),
      get(withQuery("/v1/instances", {limit: INSTANCES, cursor: query.get("instances")}), signal),
      readMetrics(signal),
    ]);
    const rate = frames.read(metrics.frames_total);
    busy = Boolean(metrics.consoles || metrics.background_jobs || rate);
    totals.set(
      rate === undefined ? "–" : compact(rate),
      ...[metrics.consoles, metrics.environments, metrics.instances].map(number),
      size(metrics.memory_bytes),
    );
    showEnvironments(envs.items);
    showInstances(singles.items);
    Object.assign(moreEnvironments, {hidden: !envs.next, href: `#/running?envs=${envs.next}`});
    Object.assign(moreInstances, {hidden: !singles.next, href: `#/running?instances=${singles.next}`});
    environments.hidden = !envs.items.length;
    instances.hidden = !singles.items.length;
    nothing.hidden = !(environments.hidden && instances.hidden);
  }

  await refresh();
  const calls = () => [{path: "/v1/envs"}, {path: "/v1/instances"}, {path: "/metrics"}];
  show(
    "Running now",
    heading(
      "Running now",
      "Every console on this daemon, live. Watching changes no result.",
      curlButton("these lists", calls),
      budgetMenu(),
    ),
    problem.element,
    h("div", "panel", totals.element),
    environments,
    moreEnvironments,
    instances,
    nothing,
  );
  // A search may fork thousands of instances a second, so events too get at most one refresh for each pause.
  const update = coalesce(async () => {
    if (signal.aborted) return;
    await Promise.all([refresh().then(() => problem.report(null), problem.report), sleep(figuresPause())]);
  });
  onChange(["envs", "instances", "verifications"], signal, update);
  // Steps make no events, so the figures are polled while anything runs.
  repeat(signal, figuresPause, async () => busy && void update());
}

function nothingRunning() {
  const text = "Instances and environments show here as soon as a program makes one. To try it:";
  const element = emptyState("pulse", h("h2", {}, "Nothing is running"), text);
  const example = (/** @type {string} */ rom) => codeBlock(curl({path: "/v1/envs", json: {rom, count: 8}}));
  const block = element.appendChild(example("ROM_ID"));
  const useStored = (/** @type {RomList} */ {items}) => items.length && block.replaceWith(example(items[0].id));
  get("/v1/roms?supported=true&limit=1").then(useStored, () => {});
  return element;
}
