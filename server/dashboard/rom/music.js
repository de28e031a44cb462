/** An NSF music file: what it says of itself, and its tracks, to be heard or saved. */
import {download, getBlob, withQuery} from "../client/api.js";
import {REGIONS} from "../client/roms.js";
import {curlButton} from "../ui/copy.js";
import {h} from "../ui/dom.js";
import {duration} from "../ui/format.js";
import {badge, button, facts, field, panel, select} from "../ui/widgets.js";

/** @type {Record<string, string>} */
const KINDS = {nsf: "NSF", nsf2: "NSF2", nsfe: "NSFe"};
/** @type {Record<string, string>} */
const CHIPS = {
  vrc6: "VRC6",
  vrc7: "VRC7",
  fds: "Disk System",
  mmc5: "MMC5",
  namco163: "Namco 163",
  sunsoft5b: "Sunsoft 5B",
};

/** @param {Nsf} nsf */
export function musicFacts(nsf) {
  return facts([
    ["Artist", nsf.artist],
    ["Copyright", nsf.copyright],
    ["Ripper", nsf.ripper],
    ["Format", KINDS[nsf.kind]],
    ["Tracks", nsf.tracks.length],
    ["Sound chips", nsf.chips.map((chip) => CHIPS[chip]).join(", ") || "None"],
    ["Region", nsf.regions.map((region) => REGIONS[region]).join(", ")],
    ["Play rate", `${(1e6 / nsf.play_period).toFixed(2)} Hz`],
    ["Bank switching", nsf.banks ? "Yes" : "No"],
  ]);
}

/** @param {NsfTrack} track */
const trackName = (track) => (track.title ? `${track.number}. ${track.title}` : `Track ${track.number}`);

/** @param {Rom} rom @param {Nsf} nsf @param {AbortSignal} signal */
export function tracksPanel(rom, nsf, signal) {
  const audio = h("audio", {controls: true, class: "grow", "aria-label": "The track that is playing"});
  const playing = h("p", {class: "muted small", role: "status"}, "Choose a track.");
  const seconds = h("input", {type: "number", min: 0, max: 3600, step: "any", placeholder: "The file's, or 150"});
  const regions = nsf.regions.map((name) => [name, REGIONS[name]]);
  const region = select(regions, rom.region);
  /** @param {number} track */
  const path = (track) => withQuery(`/v1/roms/${rom.id}/wav`, {track, seconds: seconds.value, region: region.value});
  const release = () => {
    audio.pause();
    URL.revokeObjectURL(audio.src);
  };
  signal.addEventListener("abort", release);

  let wanted = 0;
  /** A link in the audio element could not carry the token, so the file is fetched. @param {NsfTrack} track */
  async function play(track) {
    wanted = track.number;
    const file = await getBlob(path(track.number), signal);
    if (wanted !== track.number) return;
    release();
    audio.src = URL.createObjectURL(file);
    playing.textContent = trackName(track);
    await audio.play();
  }

  /** @param {NsfTrack} track */
  function row(track) {
    const details = [track.artist, track.length_ms !== null && duration(track.length_ms / 1000)].filter(Boolean);
    const save = () => download(path(track.number));
    return h(
      "li",
      {},
      button(`Play track ${track.number}`, () => play(track), {icon: "play", bare: true, kind: "outlined"}),
      h("div", "grow", trackName(track), h("p", "muted small", details.join(" · "))),
      track.sound_effect && badge("sound effect"),
      track.number === nsf.starting_track && nsf.tracks.length > 1 && badge("starting track"),
      button(`Save track ${track.number} as WAV`, save, {icon: "download", bare: true, kind: "outlined"}),
    );
  }

  return panel(
    "Tracks",
    curlButton("a track", () => [{path: path(wanted || nsf.starting_track), output: "track.wav"}]),
    h("div", "row", audio, field("Seconds", seconds), regions.length > 1 && field("Region", region)),
    playing,
    h("ul", "rows", nsf.tracks.map(row)),
  );
}
