/** The measurements of dashboard.py, which passes the Python to run the learner with. */
import {chromium} from "@playwright/test";
import {spawn} from "node:child_process";
import {once} from "node:events";
import {mkdtempSync, readFileSync, rmSync, writeFileSync} from "node:fs";
import {availableParallelism, tmpdir} from "node:os";
import {setTimeout as sleep} from "node:timers/promises";
import {Daemon, DEMO, ROOT, variant} from "../dashboard/daemon.js";
import config from "../dashboard/playwright.config.js";

const [python, ...asked] = process.argv.slice(2);
/** A wall of 24 is drawn every 6 seconds, so a window holds one whole turn. */
const [ROUNDS, WINDOW, ROMS] = [5, 6000, 5000];

const row = (what, figure, target = "") =>
  console.log(what.padEnd(62), figure.padStart(18), target && `  target ${target}`);
const quantile = (values, part) => [...values].sort((a, b) => a - b)[Math.floor(part * (values.length - 1))];
const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;

/** Seconds of processor time, from Linux's ticks of 10 ms. */
function processorTime(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Windows with the wall open and with an empty tab take turns, so that a drift in the machine's speed cancels. */
async function watch(page, daemon, browser) {
  const learner = spawn(python, [`${ROOT}/tests/bench/dashboard.py`, "learn", daemon.url], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    await once(learner.stdout, "data");
    const [{id}] = await daemon.items("/v1/envs");
    const inspector = await browser.newBrowserCDPSession();
    async function read() {
      const {processInfo} = await inspector.send("SystemInfo.getProcessInfo");
      const {steps} = await daemon.get(`/v1/envs/${id}`);
      return [
        performance.now() / 1000,
        steps,
        processorTime(daemon.child.pid),
        processInfo.reduce((sum, {cpuTime}) => sum + cpuTime, 0),
      ];
    }
    async function measure(hash, ready) {
      await page.goto(`${daemon.url}/#${hash}`);
      await page.locator(ready).first().waitFor();
      await sleep(1500);
      const before = await read();
      await sleep(WINDOW);
      const [seconds, steps, inDaemon, inBrowser] = (await read()).map((value, i) => value - before[i]);
      return {rate: steps / seconds, cost: inDaemon / steps, browser: inBrowser / seconds / availableParallelism()};
    }
    const rounds = [];
    for (let i = 0; i < ROUNDS; i++)
      rounds.push([await measure("/still", ".empty"), await measure(`/running/${id}`, "canvas")]);
    const median = (pick) => quantile(rounds.map(pick), 0.5);
    row("a learner's steps a second, unwatched", median(([alone]) => alone.rate).toFixed(0));
    row(
      "steps lost to a wall of 24, the browser on the same machine",
      percent(median(([alone, watched]) => 1 - watched.rate / alone.rate)),
      "5%",
    );
    row(
      "  the daemon's processor time for each step rises by",
      percent(median(([alone, watched]) => watched.cost / alone.cost - 1)),
    );
    row("  the browser's share of the machine", percent(median(([, watched]) => watched.browser)));
  } finally {
    learner.kill();
    await once(learner, "exit");
  }
}

async function play(page, daemon) {
  await page.goto(`${daemon.url}/#/roms/${await daemon.upload(DEMO)}/play`);
  await page.locator("#frame", {hasText: /Frame \d\d/}).waitFor();
  await page.keyboard.press("Enter");
  await sleep(1000);
  async function read() {
    const steps = /^famid_requests_total.*\/step".* (\d+)$/m.exec(await daemon.get("/metrics"))[1];
    return [performance.now() / 1000, (await daemon.items("/v1/instances"))[0].frame, Number(steps)];
  }
  const before = await read();
  await sleep(10_000);
  const [seconds, frames, pictures] = (await read()).map((value, i) => value - before[i]);
  row("play with sound: frames a second", (frames / seconds).toFixed(1), "60.1");
  row("play with sound: pictures a second", (pictures / seconds).toFixed(1));
}

/** The milliseconds between the browser's frames while the page scrolls by 40 pixels in each. */
async function scroll() {
  const times = [];
  while (times.length < 300) {
    times.push(await new Promise(requestAnimationFrame));
    scrollBy(0, 40);
  }
  return times.slice(1).map((time, i) => time - times[i]);
}

async function library(page, daemon) {
  const folder = mkdtempSync(`${tmpdir()}/famid-roms-`);
  const shown = (name) => page.getByRole("link", {name, exact: true}).waitFor();
  const time = async (what, action) => row(`${ROMS} ROMs: ${what}`, `${(await timed(action)).toFixed(0)} ms`);
  try {
    for (let i = 1; i <= ROMS; i++) writeFileSync(`${folder}/Game ${`${i}`.padStart(4, "0")}.nes`, variant(i));
    await page.goto(daemon.url);
    await time("uploading their folder", async () => {
      await page.locator("[webkitdirectory]").setInputFiles(folder);
      await page
        .locator("[role=status]", {hasText: `Finished. ${ROMS.toLocaleString("en")} added`})
        .waitFor({timeout: 600_000});
    });
  } finally {
    rmSync(folder, {recursive: true});
  }
  await page.goto("about:blank");
  await time("opening the dashboard", () => page.goto(daemon.url).then(() => shown("Game 0001")));
  const gaps = await page.evaluate(scroll);
  row(
    `${ROMS} ROMs: a frame of scrolling, median and p95`,
    `${quantile(gaps, 0.5).toFixed(1)}, ${quantile(gaps, 0.95).toFixed(1)} ms`,
    "16.7",
  );
  await time("a jump to the end", () => page.evaluate(() => scrollTo(0, 1e7)).then(() => shown(`Game ${ROMS}`)));
  await time("a search", () =>
    page
      .getByLabel("Search")
      .fill("2500")
      .then(() => shown("Game 2500")),
  );
}

const browser = await chromium.launch(config.use.launchOptions);
for (const [name, benchmark] of Object.entries({watch, play, library})) {
  if (asked.length && !asked.includes(name)) continue;
  const [daemon, page] = await Promise.all([Daemon.start(), browser.newPage({viewport: {width: 1360, height: 1200}})]);
  try {
    await benchmark(page, daemon, browser);
  } finally {
    await page.close();
    await daemon.stop();
  }
}
await browser.close();
