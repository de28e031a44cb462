/**
 * Shows the page that the address names after its #, and keeps each history entry's place on the page.
 *
 * A page is an async function of a Visit. It fetches what it needs, calls `show`, and stops all that it started when
 * `signal` aborts. If it throws, the router shows the error.
 */
import {ApiError} from "./client/api.js";
import {byId, fill, h} from "./ui/dom.js";
import {button, emptyState, link} from "./ui/widgets.js";

/**
 * @typedef {object} Visit
 * @property {string} id What the route's path captured.
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal Aborts when the page is left.
 * @property {(title: string, ...content: import("./ui/dom.js").Child[]) => void} show
 */
/** @typedef {{path: RegExp, page: (visit: Visit) => Promise<void>, tab: HTMLElement}} Route */

/** @type {Route[]} */
let routes = [];
/** @type {Map<number, number>} How far down each history entry was left. */
const places = new Map();
let entry = 0;
let leaving = new AbortController();

/** @param {Route[]} all */
export function startRouter(all) {
  routes = all;
  history.scrollRestoration = "manual";
  addEventListener("hashchange", reload);
  addEventListener("pagehide", () => leaving.abort());
  addEventListener("pageshow", (event) => event.persisted && reload());
  // A file dropped where no page wants it would otherwise replace the dashboard.
  for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
  reload();
}

/** Writes a page's settings into its address, with no new history entry. @param {Record<string, string>} settings */
export function remember(settings) {
  const query = String(new URLSearchParams(Object.entries(settings).filter(([, value]) => value)));
  history.replaceState(history.state, "", (location.hash.split("?")[0] || "#/") + (query && `?${query}`));
}

/** Shows the page anew. */
export async function reload() {
  const main = byId("page");
  const first = !entry;
  places.set(entry, scrollY);
  if (!history.state) history.replaceState(1 + Math.random(), "");
  entry = history.state;
  leaving.abort();
  const {signal} = (leaving = new AbortController());

  const [, path, query] = /^#?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const route = routes.find((candidate) => candidate.path.test(path || "/"));
  for (const {tab} of routes) tab.ariaCurrent = tab === route?.tab ? "page" : null;
  fill(main, h("p", {class: "loading", role: "status"}, "Loading…"));
  scrollTo(0, 0);

  /** @type {Visit["show"]} */
  const show = (title, ...content) => {
    signal.throwIfAborted();
    document.title = `${title} · famid`;
    fill(main, ...content);
    if (!first) main.focus({preventScroll: true});
  };
  try {
    if (!route) throw new ApiError(404, "no_page", "The dashboard has no page at this address.");
    await route.page({id: route.path.exec(path)?.[1] ?? "", query: new URLSearchParams(query), signal, show});
    const place = places.get(entry);
    if (place && !signal.aborted) scrollTo(0, place);
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof ApiError)) reportError(error);
    const missing = error instanceof ApiError && error.status === 404;
    const title = missing ? "Not found" : "This page could not be loaded";
    const way = missing ? link("Go to the library", "#/") : button("Try again", reload);
    show(title, emptyState("alert", h("h1", {}, title), /** @type {Error} */ (error).message, way));
  }
}
