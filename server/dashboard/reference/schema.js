/** Schemas as lists of fields. */
import {h} from "../ui/dom.js";
import {number} from "../ui/format.js";
import {flatten} from "./spec.js";

/** Text with `code` in it. @param {string | undefined} text */
export const prose = (text) => (text ?? "").split("`").map((part, i) => (i % 2 ? h("code", {}, part) : part));

/** @param {OpenApi} spec @param {Schema} given @returns {string} */
function typeText(spec, given) {
  const schema = flatten(spec, given);
  const choices = schema.anyOf ?? schema.oneOf;
  if (schema.enum) return schema.enum.map(String).join(" | ");
  if (!schema.type)
    return choices ? [...new Set(choices.map((choice) => typeText(spec, choice)))].join(", or ") : "any";
  const names = [schema.type].flat().map((type) => {
    if (type === "array" && schema.items) return `list of ${typeText(spec, schema.items)}`;
    if (type === "string")
      return schema.format === "binary" ? "file" : (schema.contentEncoding ?? schema.format ?? type);
    if (type === "null" || schema.minimum === undefined) return type;
    const bounded = Number.isSafeInteger(schema.maximum);
    return `${type} from ${number(schema.minimum)}${bounded ? ` to ${number(schema.maximum)}` : ""}`;
  });
  return names.join(" or ");
}

/** The object whose fields explain a schema: itself, its items, or one of its choices. @param {OpenApi} spec @param {Schema} given @returns {Schema | undefined} */
function objectIn(spec, given) {
  const schema = flatten(spec, given);
  if (Object.keys(schema.properties ?? {}).length) return schema;
  const inner = [schema.items, schema.additionalProperties, ...(schema.anyOf ?? schema.oneOf ?? [])];
  return inner.map((part) => (typeof part === "object" ? objectIn(spec, part) : undefined)).find(Boolean);
}

/** @param {OpenApi} spec @param {{name: string, schema: Schema, required?: boolean, description?: string}} field @param {boolean} sent Whether the client sends it. */
export function fieldRow(spec, {name, schema: given, required, description}, sent) {
  const schema = flatten(spec, given);
  const text = description ?? schema.description;
  const usual = schema.default !== undefined && `, by default ${JSON.stringify(schema.default)}`;
  const inner = objectIn(spec, schema) && h("details", {}, h("summary", "small", "Its fields"));
  // A schema may contain itself, so each level is made when it is opened.
  inner?.addEventListener("toggle", () => inner.append(fieldList(spec, schema, sent) ?? ""), {once: true});
  return h(
    "li",
    {},
    h("div", {}, h("code", {}, name), sent && required && h("span", "needed", " required")),
    h("div", {}, h("p", "muted small", typeText(spec, schema), usual), text && h("p", {}, prose(text)), inner),
  );
}

/** @param {OpenApi} spec @param {Schema} given @param {boolean} sent @returns {HTMLElement | undefined} */
export function fieldList(spec, given, sent) {
  const object = objectIn(spec, given);
  const rows = Object.entries(object?.properties ?? {}).map(([name, schema]) =>
    fieldRow(spec, {name, schema, required: object?.required?.includes(name)}, sent),
  );
  return object && h("ul", "schema", rows);
}
