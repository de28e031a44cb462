/** The library and a ROM's page. */
import {execFileSync} from "node:child_process";
import {createHash} from "node:crypto";
import {mkdirSync, writeFileSync} from "node:fs";
import {DEMO, variant} from "./daemon.js";
import {button, clipboard, downloaded, drop, expect, link, test} from "./fixtures.js";

test("a dropped folder gives each file's result, and a headerless one can be given a header", async ({
  page,
  daemon,
  refusals,
}, info) => {
  refusals.push(422);
  const folder = info.outputPath("roms");
  mkdirSync(`${folder}/more`, {recursive: true});
  const files = {
    "same.nes": DEMO,
    "more/Pokémon.NES": variant(1),
    "bare.unh": variant(2).subarray(16),
    "notes.txt": "",
    ".DS_Store": "",
    "../a.nes": variant(3),
    "../cut.nes": variant(4, {5: [9]}),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(`${folder}/${name}`, bytes);
  execFileSync("python3", ["-m", "zipfile", "-c", `${folder}/set.zip`, `${folder}/../a.nes`, `${folder}/../cut.nes`]);

  await page.goto("/");
  await expect(link(page, "demo")).toBeVisible();
  await drop(page, [folder]);
  await expect(page.getByText("Finished. 2 added, 1 already here, 2 refused, 1 skipped")).toBeVisible();
  const cut = page.getByRole("listitem").filter({hasText: "roms/set.zip/cut.nes"});
  await expect(cut).toContainText("has 24592 bytes");
  await button(cut, "Give it a header…").click();
  await page.getByLabel("The file is").selectOption("A .nes file with a wrong header");
  await page.getByLabel("CHR ROM, KiB").fill("8");
  await button(page, "Add it").click();
  await expect(cut).toContainText("added");
  await button(page, "Give it a header…").click();
  await page.getByLabel("Mirroring").selectOption("vertical");
  await button(page, "Add it").click();
  await expect(page.locator(".roms .card-name")).toHaveText(["a", "bare", "cut", "demo", "Pokémon"]);
  const [{id}] = await daemon.items("/v1/roms?q=bare");
  expect((await daemon.get(`/v1/roms/${id}/file`)).equals(variant(2))).toBe(true);
});

test("a large library keeps few elements, and the back button returns to the same filters and place", async ({
  page,
  daemon,
}) => {
  // Mapper 255 does not run, which saves drawing their title screens.
  const name = (i) => `Game ${`${i}`.padStart(3, "0")}`;
  for (let i = 1; i <= 450; i++)
    await daemon.upload(variant(i, {6: [0xf0, 0xf0, 0, i % 50 ? 0 : 1]}), `${name(i)}.nes`);
  const names = page.locator(".roms .card-name");
  await page.goto("/");
  await expect(page.getByText("451 ROMs")).toBeVisible();
  await page.getByLabel("Region").selectOption("pal");
  await expect(names).toHaveCount(9);
  await page.getByLabel("Warning").selectOption("any");
  await button(page, "Clear the search and filters").click();
  await page.keyboard.press("/");
  await page.keyboard.type("game");
  await page.getByLabel("Order").selectOption("name-desc");
  await expect(page.getByText("450 of 451 ROMs")).toBeVisible();
  await expect(names.first()).toHaveText(name(450));

  await page.evaluate(() => scrollTo(0, 1e6));
  await link(page, name(2)).focus();
  await page.keyboard.press("ArrowRight");
  await expect(link(page, name(1))).toBeFocused();
  expect(await names.count()).toBeLessThan(70);
  await page.keyboard.press("Enter");
  await expect(page.getByText("famid cannot run this ROM")).toBeVisible();
  await page.goBack();
  await expect(link(page, name(1))).toBeInViewport();
  await expect(page.getByLabel("Search")).toHaveValue("game");
});

test("a ROM's page explains its bytes, and copies, trims, edits, renames and deletes", async ({page, daemon}) => {
  await page.goto(`/#/roms/${await daemon.upload(Buffer.concat([variant(1), Buffer.alloc(8192)]))}`);
  await page.getByRole("tab", {name: "Byte 5:"}).hover();
  await expect(page.getByRole("tabpanel")).toContainText("8 KiB of CHR ROM");
  await page.getByRole("tab", {name: "Byte 5:"}).press("ArrowRight");
  await expect(page.getByRole("tabpanel")).toContainText("Vertical mirroring");
  const width = async (part) => (await page.locator(`.file-map .part-${part}`).boundingBox()).width;
  expect((await width("prg")) / (await width("extra"))).toBeCloseTo(2, 1);

  const md5 = createHash("md5").update(variant(1).subarray(16)).digest("hex");
  await button(page, md5).click();
  await expect.poll(() => clipboard(page)).toBe(md5);
  await button(page, "Trim the file").click();
  await expect(page.getByText("game.nes · 24 KiB")).toBeVisible();
  expect((await downloaded(page, "Download: No header")).buffer.equals(variant(1).subarray(16))).toBe(true);

  await button(page, "Edit").click();
  await page.getByLabel("Mirroring").selectOption("horizontal");
  await button(page, "Save as a copy").click();
  await expect(page.getByRole("tab", {name: "Byte 6: $00"})).toBeVisible();
  await button(page, "Rename").click();
  await page.getByLabel("Name", {exact: true}).fill("夜のフクロウ.nes");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", {name: "夜のフクロウ"})).toBeVisible();
  expect((await downloaded(page, "Download: NES 2.0")).name).toBe("夜のフクロウ.nes");
  await button(page, "Delete").click();
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(page.getByText("3 ROMs")).toBeVisible();
});

test("a ROM's page shows its newest snapshot of many, and offers iNES at a loss", async ({page, daemon, refusals}) => {
  refusals.push(422);
  const rom = await daemon.upload(variant(1, {7: [0x08, 0, 0, 0x07, 0, 3]}));
  const {id} = await daemon.post("/v1/instances", {rom});
  for (let i = 1; i <= 101; i++) await daemon.post(`/v1/instances/${id}/snapshots`, {name: `Take ${i}`});
  await page.goto(`/#/roms/${rom}`);
  await expect(page.locator(".snapshot").first()).toContainText("Take 101");
  await button(page, "Download: iNES").click();
  await expect(page.getByRole("dialog")).toContainText("region dendy");
  expect((await downloaded(page, "Download anyway")).buffer.equals(variant(1, {7: Buffer.alloc(9)}))).toBe(true);
});
