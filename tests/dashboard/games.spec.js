/** Games, lists, audits and stored saves. */
import {execFileSync} from "node:child_process";
import {createHash} from "node:crypto";
import {writeFileSync} from "node:fs";
import {gzipSync} from "node:zlib";
import {Daemon, variant} from "./daemon.js";
import {button, choose, downloaded, expect, expectAccessible, file, link, test} from "./fixtures.js";

/** A gzip ends with the CRC-32 and then the size. */
const crc32 = (bytes) => gzipSync(bytes).subarray(-8).readUInt32LE();
const entry = (name, bytes) =>
  `game ( name "${name}" year 1988 publisher "<b>Soft</b>" genre Platform rom ( name "${name}.nes" ` +
  `size ${bytes.length} crc ${crc32(bytes).toString(16)} sha1 ${createHash("sha1").update(bytes).digest("hex")} ) )\n`;
const LIST = ["Owl (USA)", "Owl (Japan)", "Absent (World)"].map((name, i) => entry(name, variant(i + 1))).join("");

/** A game with a battery that writes $42 to $6000 once A is pressed, and shows $6000 at $00 as it starts. */
function savingGame() {
  const start = "ad0060 8500";
  const poll = "a901 8d1640 a900 8d1640 ad1640 4a 90f0";
  const prg = Buffer.alloc(16384);
  Buffer.from(`${start} ${poll} a942 8d0060 d0e9`.replaceAll(" ", ""), "hex").copy(prg);
  prg.writeUInt16LE(0x8000, 0x3ffc);
  return Buffer.concat([Buffer.from("4e45531a010002".padEnd(32, "0"), "hex"), prg]);
}

test("a list gathers files into games, which can be marked, filtered, audited and exported", async ({page, daemon}) => {
  await daemon.upload(variant(1), "us.nes");
  await daemon.upload(variant(2, {7: Buffer.from("DiskDude!")}), "jp.nes");
  await page.goto("/");
  await link(page, "Lists").click();
  await choose(page, "Add a list", [file("owl.dat", Buffer.from(LIST))]);
  await link(page, "Audit").click();
  await expect(page.locator(".rows li")).toHaveText([/Owl \(Japan\).*jp.nes.*Wrong header/]);
  await button(page, "Missing: 1").click();
  await expect(page.locator(".rows li")).toContainText("Absent (World)");
  await expectAccessible(page);
  expect((await downloaded(page, "Repair, rename and export")).buffer.includes("Owl (Japan).nes")).toBe(true);

  const names = page.locator(".roms .card-name");
  await page.goto("/");
  await expect(names).toHaveText(["demo", "Owl"]);
  await expect(page.locator(".card").last()).toContainText("<b>Soft</b>1988Platform");
  await link(page, "Owl").click();
  await expect(link(page, "Owl (Japan)")).toBeVisible();
  await button(page, "Favourite").click();
  await expect(button(page, "Favourite")).toHaveAttribute("aria-pressed", "true");
  await button(page, "Tags").click();
  await page.getByLabel("One on each line").fill("to finish");
  await button(page, "Save").click();
  await link(page, "to finish").click();
  await expect(names).toHaveText(["Owl"]);
  await expectAccessible(page);
  await page.getByLabel("Tag").selectOption("");
  await page.getByLabel("Games to show").selectOption("Unidentified");
  await expect(names).toHaveText(["demo"]);
  await page.getByLabel("Games to show").selectOption("Favourites");
  await expect(names).toHaveText(["Owl"]);
});

test("a list that is given to the library page names the games", async ({page, daemon}) => {
  await daemon.upload(variant(1), "us.nes");
  await page.goto("/");
  await choose(page, "Add ROMs", [file("owl.DAT", Buffer.from(LIST))]);
  await expect(page.locator(".roms .card-name")).toHaveText(["demo", "Owl"]);
});

test.describe("with a header database", () => {
  const dumps = {Alpha: variant(1).subarray(16), Beta: variant(2).subarray(16)};
  const rows = Object.entries(dumps).map(
    ([name, data]) =>
      `<game><!-- Homebrew\\${name}.nes --><prgrom size="16384"/><chrrom size="8192"/>` +
      `<rom sha1="${createHash("sha1").update(data).digest("hex")}"/><pcb mapper="3" mirroring="H" battery="0"/></game>`,
  );
  test.use({romdb: `<nes20db>${rows.join("")}</nes20db>`});

  test("an archive of headerless dumps is imported with the database's headers", async ({page, daemon}, info) => {
    const paths = Object.entries({...dumps, "plain.nes": variant(3)}).map(([name, data]) => {
      const path = info.outputPath(name.includes(".") ? name : `${name}.unh`);
      writeFileSync(path, data);
      return path;
    });
    execFileSync("python3", ["-m", "zipfile", "-c", info.outputPath("set.zip"), ...paths]);
    await page.goto("/");
    await choose(page, "Add ROMs", [info.outputPath("set.zip")]);
    await expect(page.getByText("The header database knows 2 dumps")).toBeVisible();
    await button(page, "Import with the database's headers").click();
    await expect(page.getByText("Finished. 3 added", {exact: true})).toBeVisible();
    await expect(page.locator(".roms .card-name")).toHaveText(["Alpha", "Beta", "demo", "plain"]);
    const stored = await daemon.items("/v1/roms?mapper=3&mirroring=horizontal&sort=name");
    const files = await Promise.all(stored.map(({id}) => daemon.get(`/v1/roms/${id}/file`)));
    expect(files.map((bytes) => bytes.subarray(16))).toEqual(Object.values(dumps));
  });
});

test("a save made in the game is there after a reload and a restart of the daemon", async ({browser}, info) => {
  const page = await browser.newPage();
  const start = () => Daemon.start([], "", info.outputPath("data"));
  let daemon = await start();
  try {
    const rom = await daemon.upload(savingGame(), "saver.nes");
    const peek = async (what) => {
      const playing = (await daemon.items("/v1/instances")).find(({save, frame}) => save && frame > 1);
      return playing && (await daemon.get(`/v1/instances/${playing.id}/${what}`).catch(() => []))[0];
    };
    await page.goto(`${daemon.url}/#/roms/${rom}/play`);
    await expect(page.getByText("What the game saves is kept")).toBeVisible();
    await expect.poll(() => peek("memory/ram")).toBeDefined();
    expect(await peek("memory/ram")).not.toBe(0x42);
    await page.keyboard.press("x");
    await expect.poll(() => peek("battery")).toBe(0x42);
    await page.reload();
    await expect.poll(() => peek("memory/ram")).toBe(0x42);
    await daemon.stop();
    daemon = await start();
    await page.goto(`${daemon.url}/#/roms/${rom}/play`);
    await expect.poll(() => peek("memory/ram")).toBe(0x42);

    await page.goto(`${daemon.url}/#/?show=played`);
    await expect(page.locator(".roms .card-name")).toHaveText(["saver"]);
    await link(page, "saver").click();
    const exported = await downloaded(page, "Export the save default");
    expect([exported.name, exported.buffer.length, exported.buffer[0]]).toEqual(["saver.sav", 8192, 0x42]);
    await choose(page, "Import a .sav", [file("padded.sav", Buffer.alloc(32768, 7))]);
    await button(page, "Store").click();
    await expect.poll(async () => (await daemon.get(`/v1/roms/${rom}/saves/default`))[0]).toBe(7);
  } finally {
    await page.close();
    await daemon.stop();
  }
});

test.describe("on a phone", () => {
  test.use({hasTouch: true, isMobile: true, viewport: {width: 844, height: 390}});

  test("the picture and the pad are both whole, sideways and in full screen", async ({page, daemon}) => {
    const expectWhole = async () => {
      for (const part of [".screen", ".cross", ".pills", ".rounds"])
        await expect(page.locator(`.stage ${part}`)).toBeInViewport({ratio: 0.99});
    };
    await page.goto(`/#/roms/${await daemon.upload(savingGame())}/play`);
    await expectWhole();
    await expect(page.locator(".stage .pad kbd").first()).toBeHidden();
    const [rounds, pills] = await Promise.all([".rounds", ".pills"].map((part) => page.locator(part).boundingBox()));
    expect(pills.y).toBeGreaterThan(rounds.y + rounds.height);
    await page.locator(".stage .round").last().tap();
    const [{id}] = await daemon.items("/v1/instances");
    await expect.poll(async () => (await daemon.get(`/v1/instances/${id}/battery`))[0]).toBe(0x42);
    await page.setViewportSize({width: 390, height: 844});
    await button(page, "Full screen (F)").click();
    await expectWhole();
  });
});

test("the API page lists the error codes, and shows no Markdown", async ({page}) => {
  await page.goto("/#/api");
  await page.getByText("Every error code").click();
  await expect(page.locator(".error-codes li").filter({hasText: "bad_dat"})).toContainText("422");
  await expect(page.getByRole("main")).not.toContainText("|---");
});
