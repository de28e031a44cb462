/** Plays each step's samples straight after those of the step before. */
import {fromBase64} from "../client/api.js";

/** Seconds of sound in hand: the least covers a late answer, and more than the most is heard as lag. */
const LEAD = 0.06;
const MOST_LEAD = 0.25;

export class Speaker {
  /** @type {AudioContext | undefined} */
  #context;
  /** The sample of the context's clock at which the queue ends. */
  #end = 0;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    signal.addEventListener("abort", () => this.#context?.close());
    for (const type of ["keydown", "pointerup"]) addEventListener(type, () => this.#context?.resume(), {signal});
  }

  /** @param {string} base64 Little-endian 16-bit samples. @param {number} rate */
  play(base64, rate) {
    // A browser allows no sound before the first key press or click.
    if (navigator.userActivation?.hasBeenActive === false) return;
    const context = (this.#context ??= new AudioContext({sampleRate: rate, latencyHint: "interactive"}));
    const samples = new Int16Array(fromBase64(base64).buffer);
    const now = Math.ceil(context.currentTime * rate);
    if (context.state !== "running" || !samples.length || this.#end > now + MOST_LEAD * rate + samples.length) return;
    if (this.#end < now) this.#end = now + Math.round(LEAD * rate);

    const buffer = context.createBuffer(1, samples.length, rate);
    const channel = buffer.getChannelData(0);
    for (let i = 0; i < samples.length; i++) channel[i] = samples[i] / 32768;
    const source = new AudioBufferSourceNode(context, {buffer});
    source.connect(context.destination);
    source.start(this.#end / rate);
    this.#end += samples.length;
  }
}
