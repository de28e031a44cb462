/** The RAM search, from a first look to a data.json that an environment loads. */
import {DEMO, variant} from "./daemon.js";
import {button, choose, downloaded, expect, expectAccessible, file, test} from "./fixtures.js";

/** Opens a ROM, paused. The test then drives the instance itself, so that nothing depends on the clock. */
async function open(page, daemon, bytes) {
  const rom = await daemon.upload(bytes);
  await page.goto(`/#/roms/${rom}/play`);
  await button(page, "Pause (P)").click();
  await expect(page.locator("#rate")).toHaveText("Paused");
  const path = `/v1/instances/${(await daemon.items("/v1/instances"))[0].id}`;
  const write = (space, offset, data) =>
    daemon.call("PUT", `${path}/memory/${space}?offset=${offset}`, Buffer.from(data));
  return {rom, path, write};
}

const summary = (page) => page.locator(".ram-search [role=status]");
const found = (page) => page.getByRole("table", {name: "Addresses found"}).getByRole("rowheader");
const variables = (page) => page.getByRole("table", {name: "Variables"}).locator("tbody tr");

async function look(page, name) {
  const before = await summary(page).textContent();
  await button(page, name).click();
  await expect(summary(page)).not.toHaveText(before);
}

test("a search finds the demo game's score, and an environment loads its data.json", async ({page, daemon}) => {
  const {rom, path} = await open(page, daemon, DEMO);
  const ram = () => daemon.get(`${path}/memory/ram`);
  const score = async () => (await ram()).readUInt16LE(0x10);
  async function flyUntil(wanted) {
    while ((await score()) < wanted) {
      const [height, over] = await ram().then((bytes) => [bytes[0x19], bytes[0x13]]);
      expect(over).toBe(0);
      await daemon.post(`${path}/step`, {frames: 3, input: height > 130 ? ["Down"] : height < 126 ? ["Up"] : []});
    }
  }
  await daemon.post(`${path}/step`, {inputs: [["Power"]]});
  await look(page, "New search");
  await flyUntil(2);
  await look(page, "Rose");
  await daemon.post(`${path}/step`, {frames: 1});
  await look(page, "Same");
  await page.getByLabel("By how much").fill("1");
  await flyUntil((await score()) + 1);
  await look(page, "Rose");
  await page.getByLabel("Value").fill(`${await score()}`);
  await look(page, "Equal");
  await page.getByRole("combobox", {name: "Type", exact: true}).selectOption("<u2");
  await expect(found(page)).toHaveText(["$0010", "$001E"]); // the score, and the best score

  await look(page, "Fell");
  await expect(summary(page)).toHaveText("0 addresses left after 6 looks");
  await look(page, "Undo");
  await button(page, "Keep $0010 as a variable").click();
  await page.keyboard.type("score");
  await expect(variables(page).getByRole("cell").nth(3)).toHaveText(`${await score()}`);
  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 360],
  ]) {
    await page.emulateMedia({colorScheme});
    await page.setViewportSize({width, height: 800});
    await expectAccessible(page);
  }

  const {name, buffer} = await downloaded(page, "data.json");
  const data = JSON.parse(buffer);
  expect([name, data]).toEqual(["data.json", {info: {score: {address: 16, type: "<u2"}}}]);
  const state = (await daemon.get(`${path}/state`)).toString("base64");
  const env = await daemon.post("/v1/envs", {rom, data, state});
  expect((await daemon.post(`/v1/envs/${env.id}/reset`, {})).info.score).toEqual([await score()]);

  await page.reload();
  await expect(variables(page).getByLabel("name")).toHaveValue("score");
});

test("it finds digits in the cartridge's RAM, and shows every type as environments read it", async ({page, daemon}) => {
  const {rom, path, write} = await open(page, daemon, variant(3, {6: [DEMO[6] | 2]}));
  await write("prg_ram", 0x1ffa, [1, 2, 3, 4, 5, 0]);
  await look(page, "New search");
  await expect(summary(page)).toHaveText("10,240 addresses, in $0000–$07FF and $6000–$7FFF");
  await button(page, "Equal").click();
  await expect(page.getByText("The value must be a whole number")).toBeVisible();
  await write("prg_ram", 0x1ffa, [1, 2, 2, 9, 5, 0]);
  await page.getByLabel("By how much").fill("$1F4");
  await look(page, "Fell");
  await page.getByLabel("Value").fill("122950");
  await look(page, "Equal");
  await expect(found(page).first()).toHaveText("$7FFA");
  await expect(page.getByLabel("Type at $7FFA")).toHaveValue(">n6");

  await write("prg_ram", 0, [0x9a, 0x01, 0xf3, 0x47, 0x80, 0x2c]);
  const types = ["<", ">", "=", "|", "><", "<>", ">=", "<="].flatMap((order) =>
    ["u4", "i1", "i3", "d5", "n6"].map((rest) => order + rest),
  );
  const info = Object.fromEntries(types.map((type) => [type, {address: 0x6000, type}]));
  info.masked = {address: 0x6000, type: "|u1", mask: 15};
  info.scattered = {address: [0x6003, 0x6000], type: ">u2"};
  await choose(page, "Open", [file("scenario.json", Buffer.from('{"done": {}}'))]);
  await expect(page.getByText('scenario.json was not opened. It has no "info"')).toBeVisible();
  await choose(page, "Open", [file("data.json", Buffer.from(`\ufeff${JSON.stringify({info})}`, "utf16le"))]);
  await expect(variables(page)).toHaveCount(types.length + 2);
  const data = JSON.parse((await downloaded(page, "data.json")).buffer);
  expect(data).toEqual({info});
  const state = (await daemon.get(`${path}/state`)).toString("base64");
  const env = await daemon.post("/v1/envs", {rom, data, state});
  const read = (await daemon.post(`/v1/envs/${env.id}/reset`, {})).info;
  await button(page, "Next frame (N)").click();
  await expect(variables(page).locator("td:nth-child(4)")).toHaveText(Object.keys(info).map((key) => `${read[key]}`));

  await variables(page).first().getByLabel("name").fill("masked");
  await expect(page.getByText("Two variables are called masked.")).toBeVisible();
});
