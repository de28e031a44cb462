/** Reading the OpenAPI document. */

/**
 * Follows references. What stands beside one, such as a description, wins.
 * @template {{$ref?: string}} Part @param {OpenApi} spec @param {Part} part @returns {Part}
 */
export function resolve(spec, part) {
  const {$ref, ...own} = part;
  if (!$ref) return part;
  const target = $ref
    .split("/")
    .slice(1)
    .reduce((/** @type {any} */ at, key) => at[key], spec);
  return {...resolve(spec, target), ...own};
}

/** A schema with its references followed and its `allOf` joined. @param {OpenApi} spec @param {Schema} given @returns {Schema} */
export function flatten(spec, given) {
  const {allOf = [], ...own} = resolve(spec, given);
  return [...allOf.map((part) => flatten(spec, part)), own].reduce((whole, part) => ({
    ...whole,
    ...part,
    properties: {...whole.properties, ...part.properties},
    required: [...(whole.required ?? []), ...(part.required ?? [])],
  }));
}

/** @typedef {Operation & {method: string, path: string, parameters: Parameter[]}} Route */

/** @param {OpenApi} spec @returns {Route[]} */
export function routesOf(spec) {
  // The document's order is that of its source files, so each collection is moved ahead of the routes below it.
  const depth = (/** @type {[string, unknown]} */ [path]) => path.split("/").length;
  const paths = Object.entries(spec.paths).sort((a, b) => depth(a) - depth(b));
  return paths.flatMap(([path, {parameters: shared = [], ...methods}]) =>
    Object.entries(methods).map(([method, operation]) => {
      const parameters = [...shared, ...(operation.parameters ?? [])].map((part) => resolve(spec, part));
      return {...operation, method: method.toUpperCase(), path, parameters};
    }),
  );
}

/** The least that the schema takes, with names in capitals for the user to replace. @param {OpenApi} spec @param {Schema} given @param {string} name @returns {unknown} */
function example(spec, given, name) {
  const schema = flatten(spec, given);
  const choice = (schema.anyOf ?? schema.oneOf)?.[0];
  const stated = schema.examples?.[0] ?? schema.default ?? schema.enum?.[0];
  if (stated !== undefined) return stated;
  switch ([schema.type].flat()[0]) {
    case "object": {
      const needed = [...(schema.required ?? []), ...(choice?.required ?? [])];
      return Object.fromEntries(needed.map((key) => [key, example(spec, schema.properties?.[key] ?? {}, key)]));
    }
    case "array":
      return [example(spec, schema.items ?? {}, name)];
    case "integer":
    case "number":
      return schema.minimum ?? 0;
    case "boolean":
      return true;
    default:
      return choice ? example(spec, choice, name) : name.toUpperCase();
  }
}

/** @param {OpenApi} spec @param {Route} route @param {string} rom @returns {import("../client/curl.js").Call} */
export function exampleCall(spec, route, rom) {
  const path = route.path
    .replace("/roms/{id}", `/roms/${rom}`)
    .replace(
      /\{(\w+)\}/g,
      (_, name) => `${example(spec, route.parameters.find((part) => part.name === name)?.schema ?? {}, name)}`,
    );
  const [type, body] = Object.entries(resolve(spec, route.requestBody ?? {}).content ?? {})[0] ?? [];
  const [answer] = Object.keys(resolve(spec, Object.values(route.responses)[0]).content ?? {});
  const call = {
    path,
    method: route.method,
    output: {"image/png": "picture.png", "application/octet-stream": "OUTPUT"}[answer],
  };
  if (!body?.schema) return call;
  if (type === "application/json") {
    const json = /** @type {object} */ (example(spec, body.schema, "body"));
    return {...call, json: "rom" in json ? {...json, rom} : json};
  }
  if (type !== "multipart/form-data") return {...call, file: "FILE"};
  return {
    ...call,
    form: Object.fromEntries((flatten(spec, body.schema).required ?? []).map((name) => [name, "@FILE"])),
  };
}
