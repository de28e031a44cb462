/** A request as a shell command. The token is written as $FAMID_TOKEN, so that a command can be shown to others. */
import {ROOT} from "./api.js";
import {session} from "./token.js";

/**
 * @typedef {object} Call
 * @property {string} path
 * @property {string} [method] By default GET, or POST where there is a body.
 * @property {unknown} [json]
 * @property {string} [file] The name of a file to send as the body.
 * @property {Record<string, string>} [form] A value that starts with @ names a file.
 * @property {string} [output] The name to save the answer under.
 */

/** @param {string} word */
const quote = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @param {Call} call */
export function curl({path, method, json, file, form, output}) {
  const body = json === undefined ? [] : ["-d", JSON.stringify(json)];
  if (file) body.push("--data-binary", `@${file}`);
  for (const [name, value] of Object.entries(form ?? {})) {
    body.push(value.startsWith("@") ? "-F" : "--form-string", `${name}=${value}`);
  }
  const verb = method && method !== (body.length ? "POST" : "GET") ? ["-X", method] : [];
  const words = [...verb, ROOT + path, ...body, ...(output ? ["-o", output] : [])].map(quote);
  return ["curl", ...(session.required ? ['-H "Authorization: Bearer $FAMID_TOKEN"'] : []), ...words].join(" ");
}
