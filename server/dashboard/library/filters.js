/** The library's search box, filters, order and view. */
import {FORMATS, REGIONS, WARNINGS} from "../client/roms.js";
import {fill, h, isTyping} from "../ui/dom.js";
import {number} from "../ui/format.js";
import {icon} from "../ui/icons.js";
import {button, dress, select} from "../ui/widgets.js";

/** @type {Record<string, {text: string, sort: string, order: string}>} */
const ORDERS = {
  "": {text: "Name, A to Z", sort: "name", order: "asc"},
  "name-desc": {text: "Name, Z to A", sort: "name", order: "desc"},
  newest: {text: "Newest first", sort: "added", order: "desc"},
  oldest: {text: "Oldest first", sort: "added", order: "asc"},
  played: {text: "Last played", sort: "played", order: "desc"},
  year: {text: "By year", sort: "year", order: "asc"},
  largest: {text: "Largest first", sort: "size", order: "desc"},
  smallest: {text: "Smallest first", sort: "size", order: "asc"},
  mapper: {text: "By mapper", sort: "mapper", order: "asc"},
};

/** @type {Record<string, {text: string, query: Record<string, string>}>} */
const SHOWN = {
  "": {text: "All games", query: {}},
  favourites: {text: "Favourites", query: {favourite: "true"}},
  played: {text: "Recently played", query: {played: "true", sort: "played", order: "desc"}},
  unidentified: {text: "Unidentified", query: {identified: "false"}},
  duplicates: {text: "Duplicates", query: {duplicate: "true"}},
};

/** @param {URLSearchParams} initial @param {AbortSignal} signal @param {() => void} changed */
export function filterBar(initial, signal, changed) {
  /** @param {string} name @param {string} label @param {string[][]} choices */
  const menu = (name, label, choices) => select(choices, initial.get(name), {"aria-label": label, onchange: changed});
  /** Until the counts come, it offers only what the address asks for. @param {string} name @param {string} label */
  const facet = (name, label) => {
    const asked = initial.get(name);
    return menu(name, label, [["", `Any ${label.toLowerCase()}`], ...(asked ? [[asked, asked]] : [])]);
  };
  const hint = "Search names, boards, hashes";
  const q = h("input", {
    type: "search",
    "aria-label": "Search",
    placeholder: hint,
    value: initial.get("q"),
    oninput: changed,
  });
  const kinds = Object.entries(SHOWN).map(([key, {text}]) => [key, text]);
  const show = menu("show", "Games to show", kinds);
  const facets = {
    tag: facet("tag", "Tag"),
    genre: facet("genre", "Genre"),
    year: facet("year", "Year"),
    mapper: facet("mapper", "Board"),
    region: facet("region", "Region"),
    format: facet("format", "Header"),
  };
  const warning = menu("warning", "Warning", [
    ["", "Clean or not"],
    ["any", "With warnings"],
    ["none", "No warnings"],
    ...Object.entries(WARNINGS),
  ]);
  const filters = {q, show, ...facets, warning};
  const orders = Object.entries(ORDERS).map(([key, {text}]) => [key, text]);
  const sort = menu("sort", "Order", orders);
  /** @type {Record<string, Record<string, string>>} */
  const names = {mapper: {}, region: REGIONS, format: FORMATS};

  let view = initial.get("view") === "list" ? "list" : "";
  const viewButton = button("", () => {
    view = view ? "" : "list";
    dressView();
    changed();
  });
  const dressView = () =>
    dress(viewButton, view ? "Show as tiles" : "Show as a list", {icon: view ? "grid" : "list", bare: true});
  dressView();

  /** @param {KeyboardEvent} event */
  function slashSearches(event) {
    if (event.key !== "/" || isTyping(event)) return;
    event.preventDefault();
    q.select();
  }
  addEventListener("keydown", slashSearches, {signal});

  const values = () => Object.fromEntries(Object.entries(filters).map(([name, {value}]) => [name, value.trim()]));
  const menus = h("div", "filter-menus", show, Object.values(facets), warning, sort);
  return {
    element: h("div", {class: "filters", role: "search"}, h("div", "search", icon("search"), q), menus, viewButton),
    /** For the page's address. */
    settings: () => ({...values(), sort: sort.value, view}),
    /** For GET /v1/games. An order that was chosen outweighs the one that goes with what is shown. */
    query() {
      const order = {sort: ORDERS[sort.value].sort, order: ORDERS[sort.value].order};
      return {...values(), show: "", ...order, ...SHOWN[show.value].query, ...(sort.value && order)};
    },
    clear() {
      for (const control of Object.values(filters)) control.value = "";
      changed();
    },
    /** @param {{mapper: number, name: string}[]} boards */
    setBoards(boards) {
      names.mapper = Object.fromEntries(boards.map(({mapper, name}) => [mapper, `${mapper}: ${name}`]));
    },
    /** @param {GameList} whole */
    setFacets(whole) {
      for (const [name, control] of Object.entries(facets)) {
        const {value} = control;
        const counts = {...(value && {[value]: 0}), ...whole.facets[name]};
        const options = Object.entries(counts).map(([key, amount]) =>
          h("option", {value: key}, `${names[name] ? (names[name][key] ?? `Mapper ${key}`) : key} (${number(amount)})`),
        );
        fill(control, control.options[0], options);
        control.value = value;
        control.hidden = !options.length;
      }
    },
  };
}
