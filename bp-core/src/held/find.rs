//! Finds the holds among a cycle's frames of sound, and how loud each was.

use heapless::Vec;

use super::Holds;
use crate::check::sensor;
use crate::median;
use crate::reason::Reason;
use crate::reasons::Reasons;
use crate::sound::Listener;
use crate::sweep::beat::pressure_to;
use crate::sweep::{SoundFrame, Sweep, Tap};
use crate::units::MmHg;

/// A hold's frames lie within this many mmHg of their mean, which allows for pulses and the cuff's creep.
const STEADY: f32 = 2.5;
/// A hold is judged in parts of at least this many seconds, so that each has a beat of a slow pulse.
const PART_S: f32 = 1.8;
/// It has this many parts. The quieter of two counts, or the median of more, so that one rub is no sound.
const FEWEST_PARTS: usize = 2;
const MOST_PARTS: usize = 15;
/// A cuff under this many mmHg is open.
const LOWEST_HOLD: f32 = 15.0;
/// The background is the quietest hold. In case every hold sounds, it is at most this many times the
/// quietest frame, which fell between two beats.
const BACKGROUND_SPREAD: f32 = 2.0;
/// With this many pulses in a hold, the sound on two of their upstrokes must reach this share of its loudness.
const FEWEST_TAPS: usize = 3;
const ON_BEAT: f32 = 0.6;
/// The loudest hold as a multiple of the background: refused under the first, doubted under the second.
const CONTRAST: [f32; 2] = [3.0, 5.0];
/// A cycle was held, and not swept, if it has this many holds that are on average this many mmHg
/// apart. A stepped sweep's are 4 to 8 apart, and a slow bleed seems steady over 5 or 6.
const FEWEST_HOLDS: usize = 3;
const LEAST_SPACING: f32 = 10.0;
/// And if those take this share of the time from the first to the last, which a bleed that only stalls does not.
const HELD_SHARE: f32 = 0.6;

impl Holds {
    /// The holds that `listener` has heard in the cycle of `sweep`, whether the pressure rose or
    /// fell between them. Each must last about 4.5 s. `None` unless the cycle was held rather than
    /// swept, at three or more pressures that are on average 10 mmHg or more apart.
    pub fn heard(sweep: &Sweep<'_>, listener: &Listener) -> Option<Self> {
        let (frames, taps) = listener.whole_cycle(sweep)?;
        let mut holds = Self::default();
        // The loudest hold whose sounds do not keep time with the pulse.
        let mut stray = 0.0_f32;
        let (mut quietest, mut held_s) = (f32::INFINITY, 0.0);
        let (mut first_s, mut last_s) = (f32::INFINITY, 0.0);
        for run in steady_runs(frames) {
            let (pressure, seconds) = (mean_pressure(run), duration_s(run));
            let parts = ((seconds / PART_S) as usize).min(MOST_PARTS);
            if parts < FEWEST_PARTS || pressure.0 < LOWEST_HOLD {
                continue;
            }
            let volume = loudness(run, parts);
            holds.add(pressure, amplitude(volume))?;
            if is_off_beat(volume, run, taps) {
                stray = stray.max(amplitude(volume));
            }
            quietest = quietest.min(amplitude(run.iter().map(|frame| frame.volume).min()?));
            last_s = run.last()?.time_s();
            (first_s, held_s) = (first_s.min(last_s - seconds), held_s + seconds);
        }
        let span = holds.rows.first()?.pressure - holds.rows.last()?.pressure;
        let count = holds.rows.len();
        let is_held = count >= FEWEST_HOLDS
            && span.0 >= LEAST_SPACING * (count - 1) as f32
            && held_s >= HELD_SHARE * (last_s - first_s);

        let holds_quietest = holds.rows.iter().map(|hold| hold.amplitude);
        let background =
            (holds_quietest.fold(BACKGROUND_SPREAD * quietest, f32::min)).max(amplitude(1));
        let contrast = holds.loudest() / background;
        for hold in &mut holds.rows {
            hold.amplitude = (hold.amplitude - background).max(0.0);
        }
        let silence = (contrast < CONTRAST[0]).then(|| Reason::NoSounds.into());
        holds.refusal = sensor::check(sweep).err().or(silence);
        // A valve's steps make the pulses look upside down.
        holds.doubts = sensor::add_doubts(Reasons::NONE, sweep)
            .without(Reason::SensorInverted)
            .with_if(
                contrast < CONTRAST[1] || holds.sounds(stray - background),
                Reason::Noisy,
            )
            .with_if(sweep.samples_lost, Reason::SamplesLost);
        is_held.then_some(holds)
    }
}

/// The frames, cut wherever one leaves the mean pressure of those before it.
fn steady_runs(mut frames: &[SoundFrame]) -> impl Iterator<Item = &[SoundFrame]> {
    core::iter::from_fn(move || {
        let (mut sum, mut count) = (frames.first()?.pressure().0, 1);
        while let Some(next) = frames.get(count)
            && (next.pressure().0 - sum / count as f32).abs() <= STEADY
        {
            (sum, count) = (sum + next.pressure().0, count + 1);
        }
        frames.split_off(..count)
    })
}

fn mean_pressure(run: &[SoundFrame]) -> MmHg {
    let sum: i32 = run.iter().map(|frame| i32::from(frame.pressure)).sum();
    pressure_to(sum.checked_div(run.len() as i32).unwrap_or(0) as i16)
}

/// From the start of the first frame, which is as long as the others, to the end of the last.
fn duration_s(run: &[SoundFrame]) -> f32 {
    match run {
        [first, .., last] => {
            (last.time_s() - first.time_s()) * run.len() as f32 / (run.len() - 1) as f32
        }
        _ => 0.0,
    }
}

/// The lower median, over that many equal parts of a run, of each part's loudest frame.
fn loudness(run: &[SoundFrame], parts: usize) -> u16 {
    let edge = |part: usize| (part * run.len()).checked_div(parts).unwrap_or(0);
    let mut loudest: Vec<u16, MOST_PARTS, u8> = Vec::new();
    for part in 0..parts {
        let frames = run.get(edge(part)..edge(part + 1)).unwrap_or_default();
        if let Some(volume) = frames.iter().map(|frame| frame.volume).max() {
            loudest.push(volume).ok();
        }
    }
    median::of_all(&loudest).unwrap_or(0)
}

/// Whether a run's `volume` comes from between the cuff's pulses, as rubbing does. Without pulses nothing tells.
fn is_off_beat(volume: u16, run: &[SoundFrame], taps: &[Tap]) -> bool {
    let [first, .., last] = run else { return false };
    let taps = (taps.iter()).filter(|tap| (first.end..=last.end).contains(&tap.time));
    // A tap's level is to one side, and a volume from peak to peak.
    let loud = |tap: &&Tap| 2.0 * f32::from(tap.level) >= ON_BEAT * f32::from(volume);
    taps.clone().count() >= FEWEST_TAPS && taps.filter(loud).count() < 2
}

/// A frame's volume, which is from peak to peak, as an amplitude and a share of full scale.
fn amplitude(volume: u16) -> f32 {
    f32::from(volume) / (2.0 * 65_536.0)
}
