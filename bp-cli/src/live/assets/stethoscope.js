// Plays the microphone as it arrives.

/** Sound is played this many seconds late, so that the next piece is there when one ends. */
const AUDIO_DELAY_S = 0.12;
/** Sound that would be later than this is left out: at 2.5 mmHg/s it is already 1 mmHg behind the gauge. */
const LATEST_AUDIO_S = 0.4;
/** A simulated Korotkoff sound fills about a tenth of the microphone's scale, and the ear is dull at its pitch. */
const AUDIO_GAIN = 5;
/** Under this many Hz a microphone has the pulse itself, which cannot be heard and would only clip. */
const LOWEST_AUDIO_HZ = 25;

function stethoscope() {
  /** @type {BiquadFilterNode | undefined} */
  let input;
  let endS = 0;
  let last = 0;

  /** A browser allows sound only after a click, so call this from one. */
  function switchOn() {
    if (input) return;
    const context = new AudioContext();
    input = new BiquadFilterNode(context, { type: "highpass", frequency: LOWEST_AUDIO_HZ });
    const amplifier = new GainNode(context);
    const setVolume = () => {
      const decibels = byId("volume").valueAsNumber;
      amplifier.gain.value = AUDIO_GAIN * 10 ** (decibels / 20);
    };
    setVolume();
    byId("volume").addEventListener("input", setVolume);
    input.connect(amplifier).connect(context.destination);
  }

  /** @param {number[]} counts Of 16 bits. @param {number} hz Their rate. */
  function play(counts, hz) {
    if (!input || !counts.length) return;
    const { context } = input;
    if (endS < context.currentTime) endS = context.currentTime + AUDIO_DELAY_S;
    if (endS > context.currentTime + LATEST_AUDIO_S) return;
    // A browser plays nothing as slow as a microphone's rate, so the samples are joined by straight lines.
    const piece = context.createBuffer(1, Math.ceil((counts.length * context.sampleRate) / hz), context.sampleRate);
    const levels = piece.getChannelData(0);
    for (let at = 0; at < levels.length; at++) {
      const position = (at * counts.length) / levels.length;
      const next = Math.floor(position);
      const before = next ? counts[next - 1] : last;
      levels[at] = (before + (counts[next] - before) * (position - next)) / 32768;
    }
    last = counts[counts.length - 1];
    const player = new AudioBufferSourceNode(context, { buffer: piece });
    player.connect(input);
    player.start(endS);
    endS += piece.duration;
  }

  return { switchOn, play };
}
