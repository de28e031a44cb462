/** The API reference, made from the daemon's own OpenAPI document. */
import {download, get} from "../client/api.js";
import {curl} from "../client/curl.js";
import {codeBlock, copy} from "../ui/copy.js";
import {h} from "../ui/dom.js";
import {sentence} from "../ui/format.js";
import {icon} from "../ui/icons.js";
import {badge, button, emptyState, heading, panel} from "../ui/widgets.js";
import {fieldList, fieldRow, prose} from "./schema.js";
import {exampleCall, resolve, routesOf} from "./spec.js";

/** @type {Record<string, string>} In the order of reading. Other tags follow. */
const TITLES = {
  roms: "ROMs",
  games: "Games and lists",
  instances: "Instances",
  snapshots: "Snapshots",
  envs: "Environments",
  verifications: "Verifications",
};
/** @type {Record<string, string>} */
const TONES = {GET: "info", POST: "good", PUT: "warn", PATCH: "warn", DELETE: "bad"};

/** @param {import("../router.js").Visit} visit */
export async function referencePage({id, signal, show}) {
  /** @type {[OpenApi, RomList]} */
  const [spec, roms] = await Promise.all([
    get("/v1/openapi.json", signal),
    get("/v1/roms?supported=true&limit=1", signal),
  ]);
  const rom = roms.items[0]?.id ?? "ROM";
  const routes = routesOf(spec).map((route) => ({route, element: routeView(spec, route, rom)}));
  const groups = [...new Set([...Object.keys(TITLES), ...spec.tags.map(({name}) => name)])].map((tag) => {
    const members = routes.filter(({route}) => route.tags[0] === tag).map(({element}) => element);
    const about = h("p", "muted", prose(spec.tags.find(({name}) => name === tag)?.description));
    return {members, element: panel(TITLES[tag] ?? sentence(tag), null, about, h("div", {}, members))};
  });
  const start = introduction(spec, rom);
  const nothing = emptyState(
    "search",
    h("h2", {}, "No route matches"),
    "Search looks in methods, paths, summaries and parameters.",
  );
  const search = h("input", {
    type: "search",
    "aria-label": "Search the routes",
    placeholder: "Search the routes",
    oninput: filter,
  });

  function filter() {
    const words = search.value.toLowerCase().split(" ");
    for (const {route, element} of routes) {
      const text = [route.method, route.path, route.summary, ...route.parameters.map(({name}) => name)]
        .join(" ")
        .toLowerCase();
      element.hidden = !words.every((word) => text.includes(word));
    }
    for (const {members, element} of groups) element.hidden = members.every(({hidden}) => hidden);
    start.hidden = Boolean(search.value);
    nothing.hidden = groups.some(({element}) => !element.hidden);
  }

  filter();
  const file = button("openapi.json", () => download("/v1/openapi.json", "openapi.json"), {icon: "download"});
  show(
    "API",
    heading(
      "API",
      `famid ${spec.info.version}. This dashboard uses these routes and no others.`,
      h("div", "search", icon("search"), search),
      file,
    ),
    start,
    groups.map(({element}) => element),
    nothing,
  );
  const linked = routes.find(({route}) => route.operationId === id)?.element;
  linked?.setAttribute("open", "");
  linked?.scrollIntoView();
}

/** The document's description ends with the same, as a Markdown table. @param {OpenApi} spec */
function errorCodes(spec) {
  const rows = Object.entries(spec["x-error-codes"]).flatMap(([status, codes]) =>
    Object.entries(codes).map(([code, meaning]) =>
      h("li", {}, h("div", {}, `${status} `, h("code", {}, code)), h("div", "muted", prose(meaning))),
    ),
  );
  return h("details", {}, h("summary", {}, "Every error code"), h("ul", "schema error-codes", rows));
}

/** @param {OpenApi} spec @param {string} rom */
function introduction(spec, rom) {
  const commands = [
    `id=$(${curl({path: "/v1/instances", json: {rom}})} | jq -r .id)`,
    curl({path: "/v1/instances/@id/step", json: {frames: 300, input: ["Start"]}}).replace("@id", "$id"),
    curl({path: "/v1/instances/@id/screenshot", output: "frame.png"}).replace("@id", "$id"),
  ];
  const errors = h(
    "details",
    {},
    h("summary", {}, "What an error looks like"),
    fieldList(spec, {$ref: "#/components/schemas/Problem"}, false),
  );
  return panel(
    "Power on a console, press Start, take a picture",
    null,
    codeBlock(commands.join("\n")),
    h("p", "muted", prose(spec.info.description.split("\n\n|")[0])),
    errors,
    errorCodes(spec),
  );
}

/** @param {OpenApi} spec @param {import("./spec.js").Route} route @param {string} rom */
function routeView(spec, route, rom) {
  const summary = h(
    "summary",
    {},
    badge(route.method, TONES[route.method]),
    h("code", {}, route.path),
    h("span", "muted", route.summary),
  );
  const element = h("details", "route", summary);
  element.addEventListener("toggle", () => element.append(routeBody(spec, route, rom)), {once: true});
  return element;
}

/** @param {OpenApi} spec @param {string} title @param {Message} given @param {boolean} sent */
function message(spec, title, given, sent) {
  const {description, content = {}} = resolve(spec, given);
  const fields = Object.values(content).map(({schema}) => schema && fieldList(spec, schema, sent));
  return [
    h("h3", {}, title, " ", h("span", "muted small", Object.keys(content).join(" or "))),
    description && h("p", {}, prose(description)),
    fields.find(Boolean),
  ];
}

/** @param {OpenApi} spec @param {import("./spec.js").Route} route @param {string} rom A stored ROM's id, for the example. */
function routeBody(spec, route, rom) {
  const parameters = route.parameters.map((parameter) => fieldRow(spec, parameter, true));
  const answers = Object.entries(route.responses).filter(([status]) => status !== "default");
  // Every error has the same fields, which the introduction gives.
  const errors = answers
    .filter(([status]) => Number(status) >= 400)
    .map(([status, answer]) =>
      h("li", {}, h("code", {}, status), h("p", {}, prose(resolve(spec, answer).description))),
    );
  const address = String(new URL(`#/api/${route.operationId}`, location.href));
  return h(
    "div",
    "stack route-body",
    route.description && h("p", {}, prose(route.description)),
    codeBlock(curl(exampleCall(spec, route, rom))),
    parameters.length > 0 && [h("h3", {}, "Parameters"), h("ul", "schema", parameters)],
    route.requestBody && message(spec, "Body", route.requestBody, true),
    answers.map(([status, answer]) => (Number(status) < 400 ? message(spec, `Answer ${status}`, answer, false) : null)),
    errors.length > 0 && [h("h3", {}, "Errors"), h("ul", "schema", errors)],
    h(
      "div",
      "row",
      button("Copy a link to this route", () => copy(address, "the link"), {icon: "link", kind: "small"}),
    ),
  );
}
