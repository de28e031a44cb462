/** Starts famid and talks to it, and makes files to give it. FAMID names the binary; the default is build/famid. */
import {spawn} from "node:child_process";
import {once} from "node:events";
import {readFileSync} from "node:fs";
import {dirname, resolve} from "node:path";
import {fileURLToPath} from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FAMID = resolve(process.env.FAMID ?? `${ROOT}/build/famid`);
export const DEMO = readFileSync(`${dirname(FAMID)}/demo.nes`);
export const DISK = readFileSync(`${dirname(FAMID)}/tests/disk/game.fds`);
export const FDS_BIOS = `${dirname(FAMID)}/tests/disk/bios.rom`;

/** The demo game with these bytes of its header replaced, and a mark in its last tile that makes it another game. */
export function variant(mark, header = {}) {
  const file = Buffer.from(DEMO);
  for (const [offset, bytes] of Object.entries(header)) Buffer.from(bytes).copy(file, Number(offset));
  if (mark) file.writeUInt32LE(mark, file.length - 4);
  return file;
}

export class Daemon {
  static async start(flags = [], token = "", data = "") {
    const store = data ? ["--data", data] : ["--in-memory"];
    const words = ["serve", "--listen", "127.0.0.1:0", ...store, "--log-level", "error", ...flags];
    const child = spawn(FAMID, words, {stdio: ["ignore", "pipe", "inherit"]});
    const [line] = await once(child.stdout, "data");
    return Object.assign(new Daemon(), {child, token, url: /http:\S+/.exec(line)[0]});
  }

  /** Gives the JSON of a JSON answer, and the bytes of any other. A plain object is sent as JSON. */
  async call(method, path, body) {
    const response = await fetch(this.url + path, {
      method,
      body: body?.constructor === Object ? JSON.stringify(body) : body,
      headers: this.token ? {Authorization: `Bearer ${this.token}`} : {},
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    const json = response.headers.get("Content-Type") === "application/json";
    return json ? response.json() : Buffer.from(await response.arrayBuffer());
  }

  get = (path) => this.call("GET", path);
  post = (path, body) => this.call("POST", path, body);
  items = async (path) => (await this.get(path)).items;
  upload = async (file, name = "game.nes") => (await this.post(`/v1/roms?name=${encodeURIComponent(name)}`, file)).id;

  /** An FM2 of the demo game. */
  async movie(frames) {
    const {id} = await this.post("/v1/instances", {rom: await this.upload(DEMO, "demo.nes"), record: true});
    await this.post(`/v1/instances/${id}/step`, {frames});
    const movie = await this.get(`/v1/instances/${id}/movie`);
    await this.call("DELETE", `/v1/instances/${id}`);
    return movie;
  }

  async stop() {
    if (this.child.exitCode !== null) return;
    this.child.kill();
    await once(this.child, "exit");
  }
}
