/** Patches, dropped on a game's page, on its card, or on neither. */
import {createHash} from "node:crypto";
import {mkdirSync, writeFileSync} from "node:fs";
import {DEMO, variant} from "./daemon.js";
import {button, drop, expect, link, test} from "./fixtures.js";

/** Writes an IPS patch that sets the file's byte 32. */
function patchFile(info, name, value) {
  mkdirSync(info.outputDir, {recursive: true});
  const path = info.outputPath(name);
  writeFileSync(path, Buffer.concat([Buffer.from("PATCH\0\0\x20\0\x01"), Buffer.of(value), Buffer.from("EOF")]));
  return path;
}

test("a patch makes a new ROM, wherever it is dropped, and is never offered a header", async ({page, daemon}, info) => {
  const heading = (name) => page.getByRole("heading", {name, exact: true, level: 1});
  await page.goto("/");
  const card = await link(page, "demo").boundingBox();
  await drop(page, [patchFile(info, "Card.ips", DEMO[32] ^ 1)], {x: card.x + 5, y: card.y + 5});
  await expect(heading("demo (Card)")).toBeVisible();
  await drop(page, [patchFile(info, "Page.ips", DEMO[32] ^ 2)]);
  await expect(heading("demo (Card) (Page)")).toBeVisible();
  const [{id}] = await daemon.items("/v1/roms?q=page");
  expect((await daemon.get(`/v1/roms/${id}/file`))[32]).toBe(DEMO[32] ^ 2);

  await page.goto("/");
  await expect(button(page, "Add ROMs")).toBeVisible();
  await drop(page, [patchFile(info, "Loose.ips", DEMO[32] ^ 3)], {x: 600, y: 5});
  await expect(button(page, "Apply it to a game…")).toBeVisible();
  await expect(button(page, "Give it a header…")).toHaveCount(0);
  await button(page, "Apply it to a game…").click();
  await page.getByRole("dialog").getByRole("combobox").selectOption({label: "demo.nes"});
  await button(page, "Apply it").click();
  await expect(heading("demo (Loose)")).toBeVisible();
});

test("a movie that is dropped together with its patch plays on the patched game", async ({page, daemon}, info) => {
  const hack = Buffer.from(DEMO);
  hack[32] ^= 1;
  const checksum = `romChecksum base64:${createHash("md5").update(hack.subarray(16)).digest("base64")}`;
  const patch = patchFile(info, "Hack.ips", hack[32]);
  const movie = info.outputPath("run.fm2");
  writeFileSync(movie, `${await daemon.movie(3)}`.replace(/^romChecksum .*/m, checksum));
  await page.goto("/#/verifications");
  await expect(button(page, "Choose a movie")).toBeVisible();
  await drop(page, [patch, movie]);
  await expect(page.locator(".verdict")).toBeVisible();
  await expect(page.getByRole("main")).toContainText("demo (Hack)");
  const [{id}] = await daemon.items("/v1/verifications");
  const {rom, rom_matches: matches} = await daemon.get(`/v1/verifications/${id}?wait=60`);
  expect([await daemon.get(`/v1/roms/${rom}/file`), matches]).toEqual([hack, true]);
});

test("a save that is dropped on a game's page is imported, and not taken for a patch", async ({page, daemon}, info) => {
  const rom = await daemon.upload(variant(1, {6: [3]}));
  writeFileSync(info.outputPath("game.SRM"), Buffer.alloc(8192, 7));
  await page.goto(`/#/roms/${rom}`);
  await expect(button(page, "Import a .sav")).toBeVisible();
  await drop(page, [info.outputPath("game.SRM")]);
  await button(page, "Store").click();
  await expect(button(page, "Export the save default")).toBeVisible();
  expect(await daemon.get(`/v1/roms/${rom}/saves/default`)).toEqual(Buffer.alloc(8192, 7));
});
