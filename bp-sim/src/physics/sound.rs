//! What a microphone under the cuff's lower edge hears.
//!
//! A Korotkoff sound starts when arterial pressure passes the cuff's and snaps the artery open,
//! so its timing follows from the physics. Its loudness and pitch lie between two kinds: the
//! clinical description of the five phases, which starts and ends abruptly, and the gradual swell
//! of two real recordings.

use bp_core::{ConfigError, MmHg};
use libm::{expf, powf};

use crate::common::random::{BandNoise, Purpose, Seed, Stream};
use crate::common::time::{SOUND_S, SOUNDS_PER_STEP, STEP_S, lag};
use crate::common::validate::ranges;
use crate::common::wave::{ease, fraction, mix, sine};
use crate::physics::subject::Blood;

/// The phases, by the cuff's place between a beat's peak (0) and its foot (1): place, loudness,
/// pitch, and the murmur's share.
const PHASES: [[f32; 4]; 7] = [
    [0.0, 0.25, 0.9, 0.0],   // I: the first faint taps
    [0.15, 0.7, 1.0, 0.05],  // I: clear taps
    [0.35, 0.55, 1.0, 0.35], // II: softer, with a swish
    [0.55, 0.9, 1.15, 0.1],  // III: crisp
    [0.75, 1.0, 1.1, 0.0],   // III: loudest
    [0.88, 0.55, 0.7, 0.0],  // IV: muffled
    [1.0, 0.3, 0.55, 0.0],   // V: fading
];
/// The loudness of a gradual sound at the same places. It is 0.4 to 0.5 of its peak at systolic and
/// diastolic, which is about where a listener marked one of the recordings.
const GRADUAL_LOUDNESS: [f32; 7] = [0.4, 0.55, 0.75, 0.92, 1.0, 0.85, 0.5];
/// Above systolic a gradual sound fades by 1/e over this many mmHg.
const GRADUAL_ONSET: f32 = 4.5;
/// Below diastolic it takes this many mmHg more than [`Sound::fade`] to do so.
const GRADUAL_FADE: f32 = 3.0;
/// A beat that cannot open the artery taps when it reaches this share of its height.
const CREST: f32 = 0.95;
/// In the recordings the pulse under 20 Hz is several times the size of the taps, so a gradual
/// sound has this many times the infrasound.
const GRADUAL_INFRASOUND: f32 = 3.5;
/// Its taps and rubs are this share as loud, to leave that pulse room in the converter's range.
const GRADUAL_GAIN: f32 = 0.22;
/// Its room is this share as loud, which leaves the recordings' noise of about 2% of a loud tap.
const GRADUAL_ROOM: f32 = 0.3;
/// Its taps are duller, at this share of the pitch.
const GRADUAL_PITCH: f32 = 0.75;
/// Pitch of the dull knock at every pressure, as a share of a tap's.
const KNOCK_PITCH: f32 = 0.45;
/// A tap dies away by 1/e in this many of its own cycles, and has an overtone at this multiple of
/// its pitch with this weight.
const RING_CYCLES: f32 = 0.8;
const OVERTONE: [f32; 2] = [2.3, 0.4];
/// Brings the crest of that shape to about 1.
const TAP_GAIN: f32 = 1.25;
/// SD of the logarithm of a tap's loudness and pitch, and loudness's swing with breathing.
const TAP_SPREAD: [f32; 3] = [0.15, 0.08, 0.1];
/// A murmur lasts this many seconds, and every sound is over by then.
const MURMUR_S: f32 = 0.14;
/// Centre and width in Hz of the murmur, of a room, and of cloth rubbing.
const MURMUR: [f32; 2] = [140.0, 120.0];
const ROOM: [f32; 2] = [70.0, 160.0];
const RUBBING: [f32; 2] = [120.0, 200.0];
/// A gap's edges are this share of pulse pressure wide, and this share of the sound is left in it.
const GAP_EDGE: f32 = 0.06;
const GAP_REMNANT: f32 = 0.02;
/// Time constant in seconds of the microphone's coupling, which passes only changes of volume.
const COUPLING_S: f32 = 0.06;
/// About the share of the lumen that passes that coupling in the largest pulse.
const LARGEST_SWELL: f32 = 0.35;
/// Rubbing for each mmHg/s of movement, the most that it reaches, and the pump's noise at full
/// speed, as shares of full scale.
const RUB_PER_SPEED: f32 = 0.003;
const LOUDEST_RUB: f32 = 0.3;
const PUMP_NOISE: f32 = 0.04;
/// Shortest and longest random rub, in seconds.
const RUB_S: [f32; 2] = [0.03, 0.4];

/// An auscultatory gap: a silent band, placed from 0 at systolic to 1 at diastolic.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// Where the silence starts.
    pub from: f32,
    /// Where it ends.
    pub to: f32,
}

impl Gap {
    /// A gap between those places.
    pub const fn new(from: f32, to: f32) -> Self {
        Self { from, to }
    }
}

/// The sounds of an arm and its room. Levels are shares of the microphone's full scale.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// The crest of a loud tap.
    pub loudness: f32,
    /// The pitch of a clear tap. A stiffer artery's is higher.
    pub pitch_hz: f32,
    /// Below diastolic the muffled sound fades by 1/e over this pressure.
    pub fade: MmHg,
    /// The dull knock that every beat makes at every pressure, as a share of `loudness`.
    pub knock: f32,
    /// The crest of the inaudible pulse under 20 Hz, where the cuff's pulses are largest.
    pub infrasound: f32,
    /// An auscultatory gap.
    pub gap: Option<Gap>,
    /// SD of the room's noise.
    pub room: f32,
    /// Rubs and clicks at random moments. Movement rubs as well.
    pub rubs_per_minute: f32,
    /// Their median SD.
    pub rub: f32,
    /// From 0 for sounds that start at systolic and stop at diastolic, to 1 for sounds like those
    /// of real recordings. These swell from faint taps above systolic, are about half their peak
    /// loudness at systolic and diastolic, and ride on a large slow pulse. The other settings
    /// describe the sound at 0: towards 1 the taps grow softer and duller, and the infrasound larger.
    pub gradual: f32,
}

impl Sound {
    /// Clear sounds in a silent room.
    pub const CLEAR: Self = Self {
        loudness: 0.5,
        pitch_hz: 60.0,
        fade: MmHg(2.0),
        knock: 0.03,
        infrasound: 0.12,
        gap: None,
        room: 0.0,
        rubs_per_minute: 0.0,
        rub: 0.04,
        gradual: 0.0,
    };

    /// The levels as the microphone gets them, with [`gradual`](Self::gradual) allowed for.
    fn as_heard(&self) -> Self {
        let part = |factor: f32| powf(factor, self.gradual);
        Self {
            loudness: self.loudness * part(GRADUAL_GAIN),
            pitch_hz: self.pitch_hz * part(GRADUAL_PITCH),
            fade: MmHg(self.fade.0 + self.gradual * GRADUAL_FADE),
            infrasound: self.infrasound * part(GRADUAL_INFRASOUND),
            room: self.room * part(GRADUAL_ROOM),
            rub: self.rub * part(GRADUAL_GAIN),
            ..*self
        }
    }

    pub(crate) fn validate(&self) -> Result<(), ConfigError> {
        if let Some(Gap { from, to }) = self.gap {
            ranges(&[
                ("start of the gap", from, 0.0, 1.0),
                ("end of the gap", to, from, 1.0),
            ])?;
        }
        ranges(&[
            ("loudness", self.loudness, 0.0, 4.0),
            ("pitch (Hz)", self.pitch_hz, 25.0, 150.0),
            ("fade (mmHg)", self.fade.0, 0.1, 100.0),
            ("knock", self.knock, 0.0, 1.0),
            ("infrasound", self.infrasound, 0.0, 1.0),
            ("room noise", self.room, 0.0, 1.0),
            ("rubs a minute", self.rubs_per_minute, 0.0, 600.0),
            ("rub level", self.rub, 0.0, 1.0),
            ("gradualness", self.gradual, 0.0, 1.0),
        ])
    }
}

/// What the microphone needs to know of one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Scene {
    pub blood: Blood,
    /// The pressure on the artery from outside, in mmHg.
    pub outside: f32,
    /// Blood under the cuff, as a share of the lumen.
    pub filling: f32,
    /// The pressure from movement, in mmHg.
    pub movement: f32,
    /// How well the cuff presses the microphone on an arm, from 0 to 1.
    pub contact: f32,
    pub pump: f32,
}

/// One sound dying away.
#[derive(Debug, Clone, Copy, Default)]
struct Tap {
    age_s: f32,
    crest: f32,
    hz: f32,
    murmur: f32,
}

impl Tap {
    fn next(&mut self, turbulence: f32) -> f32 {
        self.age_s = (self.age_s + SOUND_S).min(MURMUR_S);
        if self.age_s <= 0.0 || self.age_s >= MURMUR_S {
            return 0.0;
        }
        let cycles = self.age_s * self.hz;
        let ring = sine(fraction(cycles)) + OVERTONE[1] * sine(fraction(cycles * OVERTONE[0]));
        let swish = self.murmur * turbulence * sine(0.5 * self.age_s / MURMUR_S);
        self.crest * (TAP_GAIN * ring * expf(-cycles / RING_CYCLES) + 0.5 * swish)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Microphone {
    sound: Sound,
    taps: Stream,
    noise: Stream,
    rubs: Stream,
    bands: [BandNoise; 3],
    tap: Tap,
    knock: Tap,
    /// Whether this beat has yet to open the artery, and to knock.
    pending: [bool; 2],
    /// The filling that the coupling has caught up with, once it has seen any.
    settled: Option<f32>,
    rub_in_s: f32,
    rub_for_s: f32,
    rub: f32,
}

impl Microphone {
    pub fn new(sound: &Sound, seed: Seed) -> Self {
        let (mut noise, mut rubs) = (seed.stream(Purpose::Room), seed.stream(Purpose::Rubs));
        Self {
            sound: sound.as_heard(),
            taps: seed.stream(Purpose::Taps),
            bands: [MURMUR, ROOM, RUBBING]
                .map(|[hz, width]| BandNoise::new(hz, width, SOUND_S, &mut noise)),
            noise,
            tap: Tap::default(),
            knock: Tap::default(),
            pending: [false; 2],
            settled: None,
            rub_in_s: rubs.wait_s(sound.rubs_per_minute),
            rubs,
            rub_for_s: 0.0,
            rub: 0.0,
        }
    }

    /// The samples of the step from `before` to `now`.
    pub fn hear(&mut self, before: &Scene, now: &Scene) -> [i16; SOUNDS_PER_STEP] {
        self.start_sounds(before, now);

        let was_settled = self.settled.unwrap_or(before.filling);
        let settled = mix(was_settled, now.filling, lag(COUPLING_S));
        self.settled = Some(settled);
        let swell = [before.filling - was_settled, now.filling - settled];
        let infrasound = now.contact * self.sound.infrasound / LARGEST_SWELL;

        let speed = (now.movement - before.movement).abs() / STEP_S;
        let rubbing = (RUB_PER_SPEED * speed).min(LOUDEST_RUB) + self.random_rub();
        let room = self.sound.room + PUMP_NOISE * now.pump;

        core::array::from_fn(|i| {
            let [turbulence, hiss, scratch] =
                self.bands.each_mut().map(|band| band.next(&mut self.noise));
            let level = self.tap.next(turbulence)
                + self.knock.next(0.0)
                + infrasound * mix(swell[0], swell[1], i as f32 / SOUNDS_PER_STEP as f32)
                + room * hiss
                + rubbing * scratch;
            // The cast clips, as a converter does.
            (level * f32::from(i16::MAX)) as i16
        })
    }

    fn start_sounds(&mut self, before: &Scene, now: &Scene) {
        let blood = now.blood;
        if blood.began {
            self.pending = [true; 2];
        }
        let loudness = self.sound.loudness * now.contact;
        if self.pending[1] && blood.pressure > mix(blood.foot, blood.peak, 0.5) {
            self.pending[1] = false;
            let (crest, hz) = (
                loudness * self.sound.knock,
                self.sound.pitch_hz * KNOCK_PITCH,
            );
            self.knock = Tap {
                crest,
                hz,
                ..Tap::default()
            };
        }

        let gradual = self.sound.gradual;
        // Above systolic the pulse still pushes some way under the cuff, and can tap there.
        let latest = if gradual > 0.0 {
            mix(blood.foot, blood.peak, CREST)
        } else {
            f32::INFINITY
        };
        let [was, is] = [before, now].map(|scene| scene.blood.pressure - scene.outside.min(latest));
        if !self.pending[0] || is <= 0.0 {
            return;
        }
        self.pending[0] = false;
        let place = (blood.peak - now.outside) / (blood.peak - blood.foot);
        let [_, level, pitch, murmur] = phase(place.clamp(0.0, 1.0), gradual);
        let swelling = match now.outside - blood.peak {
            above if above > 0.0 && gradual > 0.0 => expf(-above / (gradual * GRADUAL_ONSET)),
            _ => 1.0,
        };
        // Below diastolic the artery no longer shuts, and only flutters.
        let fading = expf((now.outside - blood.foot).min(0.0) / self.sound.fade.0);
        let audible = self.sound.gap.map_or(1.0, |gap| {
            let depth = (place - gap.from).min(gap.to - place);
            mix(1.0, GAP_REMNANT, ease(depth / GAP_EDGE + 1.0))
        });
        let varied = self.taps.around(1.0, TAP_SPREAD[0]) * (1.0 + TAP_SPREAD[2] * blood.breath);
        self.tap = Tap {
            age_s: if was < 0.0 {
                STEP_S * was / (is - was)
            } else {
                0.0
            } - SOUND_S,
            crest: loudness * level * swelling * fading * audible * varied,
            hz: self.taps.around(self.sound.pitch_hz * pitch, TAP_SPREAD[1]),
            murmur,
        };
    }

    fn random_rub(&mut self) -> f32 {
        self.rub_in_s -= STEP_S;
        self.rub_for_s = (self.rub_for_s - STEP_S).max(0.0);
        if self.rub_in_s <= 0.0 {
            self.rub_in_s = self.rubs.wait_s(self.sound.rubs_per_minute);
            self.rub_for_s = self.rubs.between(RUB_S[0], RUB_S[1]);
            self.rub = self.rubs.around(self.sound.rub, 0.5);
        }
        self.rub * ease(self.rub_for_s / RUB_S[0])
    }
}

/// The row of [`PHASES`] at `place`, moved that share of the way to a gradual sound, which has no murmur.
fn phase(place: f32, gradual: f32) -> [f32; 4] {
    let i = PHASES[1..PHASES.len() - 1]
        .iter()
        .filter(|row| place >= row[0])
        .count();
    let [from, to] = [i, i + 1].map(|row| {
        let [place, loudness, pitch, murmur] = PHASES[row];
        let loudness = mix(loudness, GRADUAL_LOUDNESS[row], gradual);
        [place, loudness, pitch, murmur * (1.0 - gradual)]
    });
    core::array::from_fn(|k| mix(from[k], to[k], (place - from[0]) / (to[0] - from[0])))
}
