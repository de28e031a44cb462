/** The token, users' text, and what the pages do when things go wrong. */
import {execSync} from "node:child_process";
import {DEMO, variant} from "./daemon.js";
import {button, choose, clipboard, expect, file, link, test} from "./fixtures.js";

test.describe("with a token", () => {
  test.use({token: "s3cret"});

  test("a wrong token is asked for again, and the right one lasts until it is forgotten", async ({page, refusals}) => {
    refusals.push(401);
    await page.goto("/#/verifications");
    await page.getByLabel("Token", {exact: true}).fill("wrong");
    await page.keyboard.press("Enter");
    await expect(page.getByText("That token was not accepted.")).toBeVisible();
    await page.getByLabel("Token", {exact: true}).fill(" s3cret ");
    await page.keyboard.press("Enter");
    await expect(page.getByText("No verifications yet")).toBeVisible();
    await page.reload();

    await button(page, "Copy as curl: this list").click();
    await expect.poll(() => clipboard(page)).toContain("curl");
    const command = await clipboard(page);
    expect(command).not.toContain("s3cret");
    const answer = execSync(command, {env: {PATH: process.env.PATH, FAMID_TOKEN: "s3cret"}, stdio: "pipe"});
    expect(JSON.parse(answer)).toEqual({items: [], next: null});

    await button(page, "Forget the token").click();
    await expect(page.getByRole("dialog", {name: "This famid needs a token"})).toBeVisible();
  });
});

test("markup in a file's name, a ROM's title and a movie's author shows as text", async ({page, daemon}) => {
  const [name, title, author] = ["name", "title", "author"].map((word) => `<img class="made" src=${word}>'&amp;`);
  const titled = Buffer.concat([variant(1), Buffer.from(title.padEnd(128, "\0"))]);
  async function expectText(...texts) {
    for (const text of texts) await expect(page.locator("main")).toContainText(text);
    await expect(page.locator(".made")).toHaveCount(0);
  }
  await page.goto("/");
  await choose(page, "Add ROMs", file(`${name}.nes`, titled));
  await link(page, name).click();
  await expectText(name, title);
  await expect(page).toHaveTitle(`${name} · famid`);

  const rom = await daemon.upload(titled);
  await daemon.post("/v1/instances", {rom});
  await link(page, "Running now").click();
  await expectText(name);

  const movie = `${await daemon.movie(10)}`.replace("\n", `\ncomment author ${author}\n`);
  await link(page, "Verifications").click();
  await choose(page, "Choose a movie", file("<b class=made>.fm2", Buffer.from(movie)));
  await expectText("Frame by frame", author, "<b class=made>.fm2");
  await page.goBack();
  await expectText("Drop a movie here", author, "<b class=made>.fm2");
});

test("what is missing, what is refused and a daemon that has stopped are each explained", async ({
  page,
  daemon,
  refusals,
}) => {
  refusals.push(404, 409, 503, "ERR_");
  await page.goto("/#/roms/0123");
  await expect(page.getByRole("heading", {name: "Not found"})).toBeVisible();

  const rom = await daemon.upload(DEMO);
  await daemon.post("/v1/instances", {rom});
  await page.goto(`/#/roms/${rom}`);
  await button(page, "Delete").click();
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(page.getByRole("dialog")).toContainText("instances");
  await page.keyboard.press("Escape");

  await link(page, "Play").click();
  await expect(page.locator("#frame")).toContainText("Frame");
  await daemon.stop();
  await expect(page.getByText("The game has stopped")).toBeVisible();
  await link(page, "Library").click();
  await expect(page.getByText("The daemon does not answer")).toBeVisible();
  await expect(button(page, "Try again")).toBeVisible();
});
