//! Invents one beat after another.

use libm::{expf, sqrtf};

use super::contour::Contour;
use super::settings::{Rhythm, Subject};
use crate::common::random::{BandNoise, Purpose, Seed, Stream};
use crate::common::time::STEP_S;
use crate::common::wave::{ease, mix};

/// Ejection lasts this many seconds times the root of the interval: 0.30 s at 70 a minute.
const EJECTION: f32 = 0.325;
/// The most of a short beat that ejection takes.
const LONGEST_EJECTION: f32 = 0.7;
/// Diastolic pressure's swing with breathing, as a share of systolic's.
const DIASTOLIC_BREATHING: f32 = 0.55;
/// Systolic pressure's slow waves, as a multiple of diastolic's.
const SYSTOLIC_DRIFT: f32 = 1.3;
/// Centre and width in Hz of Mayer waves, and of the slower wander beneath them.
const SLOW_BANDS: [[f32; 2]; 2] = [[0.1, 0.05], [0.015, 0.03]];
/// The slow waves are drawn this often, in seconds.
const SLOW_STEP_S: f32 = 0.1;
/// An early beat comes after this share of the usual interval.
const COUPLING: [f32; 2] = [0.55, 0.75];
/// The weights of the breath, the slow waves and chance in sinus arrhythmia. The breath is a sine,
/// so they share the variance about 40:57:3, which correlates neighbouring intervals as in young adults.
const ARRHYTHMIA: [f32; 3] = [0.9, 0.75, 0.17];
/// The ventricle starts to fill after this share of the usual interval, with this time constant.
const FILLING: [f32; 2] = [0.3, 0.7];
/// The weakest beat, as a share of the usual pulse pressure.
const WEAKEST: f32 = 0.1;
/// An endless pause would lower the foot by this share of pulse pressure, at this rate for each
/// usual interval.
const RUN_OFF: [f32; 2] = [0.4, 1.3];
/// The AV node passes no beat sooner than this, in seconds.
const REFRACTORY_S: f32 = 0.25;

/// The share of a beat of `interval_s` that ejection takes.
pub(super) fn ejection_share(subject: &Subject<'_>, interval_s: f32) -> f32 {
    (subject.ejection * EJECTION / sqrtf(interval_s)).min(LONGEST_EJECTION)
}

#[derive(Debug, Clone)]
pub(super) struct Synthetic<'a> {
    subject: Subject<'a>,
    contour: Contour,
    usual_s: f32,
    timing: Stream,
    strength: Stream,
    wander: Stream,
    slow: [BandNoise; 2],
    slow_due_s: f32,
    drift: f32,
    /// The place of the next interval in a rhythm that repeats.
    place: usize,
    pause_s: Option<f32>,
    age_s: f32,
    interval_s: f32,
    ejection_s: f32,
    pub foot: f32,
    pub peak: f32,
    next_foot: f32,
}

impl<'a> Synthetic<'a> {
    pub fn new(subject: &Subject<'a>, seed: Seed) -> Self {
        let usual_s = match subject.rhythm {
            Rhythm::Intervals(list) => list.iter().sum::<f32>() / list.len() as f32,
            _ => 60.0 / subject.pulse_bpm,
        };
        let mut wander = seed.stream(Purpose::Drift);
        let mut this = Self {
            subject: *subject,
            contour: Contour::new(subject, ejection_share(subject, usual_s)),
            usual_s,
            timing: seed.stream(Purpose::Rhythm),
            strength: seed.stream(Purpose::Beats),
            slow: SLOW_BANDS.map(|[hz, width]| BandNoise::new(hz, width, SLOW_STEP_S, &mut wander)),
            wander,
            slow_due_s: 0.0,
            drift: 0.0,
            place: 0,
            pause_s: None,
            age_s: 0.0,
            interval_s: usual_s,
            ejection_s: 0.0,
            foot: 0.0,
            peak: 0.0,
            next_foot: subject.diastolic.0,
        };
        this.begin_beat(0.0);
        this.age_s = this.timing.between(0.0, this.interval_s);
        this
    }

    /// The pressure one step later, and whether a beat began.
    #[inline]
    pub fn step(&mut self, breath: f32) -> (f32, bool) {
        self.slow_due_s -= STEP_S;
        if self.slow_due_s <= 0.0 {
            self.slow_due_s += SLOW_STEP_S;
            let [mayer, slower] = self.slow.each_mut().map(|band| band.next(&mut self.wander));
            self.drift = (mayer + slower) * core::f32::consts::FRAC_1_SQRT_2;
        }
        self.age_s += STEP_S;
        let began = self.age_s >= self.interval_s;
        if began {
            self.age_s -= self.interval_s;
            self.begin_beat(breath);
        }
        let diastole = (self.age_s - self.ejection_s) / (self.interval_s - self.ejection_s);
        let x = if diastole < 0.0 {
            self.age_s / self.ejection_s
        } else {
            1.0 + diastole
        };
        let floor = mix(self.foot, self.next_foot, ease(diastole));
        (floor + (self.peak - self.foot) * self.contour.at(x), began)
    }

    fn begin_beat(&mut self, breath: f32) {
        let subject = self.subject;
        let rested = self.interval_s / self.usual_s;
        self.interval_s = self.next_interval_s(breath);
        self.ejection_s = (subject.ejection * EJECTION * sqrtf(self.usual_s))
            .min(LONGEST_EJECTION * self.interval_s);

        // Frank-Starling: a longer rest fills the ventricle further, for a larger stroke.
        let filled = |rest: f32| 1.0 - expf((FILLING[0] - rest) / FILLING[1]);
        let stroke =
            filled(rested) / filled(1.0) * self.strength.around(1.0, subject.stroke_variation);
        let (swing, drift) = (subject.breathing.0 * breath, subject.drift.0 * self.drift);
        let usual = subject.pulse_pressure();
        let height =
            usual * stroke + (1.0 - DIASTOLIC_BREATHING) * swing + (SYSTOLIC_DRIFT - 1.0) * drift;
        self.foot = self.next_foot;
        self.peak = self.foot + height.max(WEAKEST * usual);

        // Windkessel: pressure keeps running off for as long as the beat lasts.
        let run_off =
            RUN_OFF[0] * (expf(RUN_OFF[1] * (1.0 - self.interval_s / self.usual_s)) - 1.0);
        let foot = subject.diastolic.0 + usual * run_off + DIASTOLIC_BREATHING * swing + drift;
        self.next_foot = foot.min(mix(self.foot, self.peak, 0.8)).max(1.0);
    }

    fn next_interval_s(&mut self, breath: f32) -> f32 {
        // Breathing, the baroreflex and chance share the variance about 5:3:2.
        let chance = self.timing.bounded();
        let change = breath - 0.55 * self.drift + 0.45 * chance;
        let sinus_s = self.usual_s * expf(self.subject.variability * change);
        match self.subject.rhythm {
            Rhythm::Sinus => sinus_s,
            Rhythm::Premature { share } => match self.pause_s.take() {
                Some(pause_s) => pause_s,
                None if self.timing.chance(share) => {
                    let early_s = sinus_s * self.timing.between(COUPLING[0], COUPLING[1]);
                    self.pause_s = Some(2.0 * sinus_s - early_s);
                    early_s
                }
                None => sinus_s,
            },
            Rhythm::Fibrillation { variation } => {
                let median_s = self.usual_s * expf(-variation * variation / 2.0);
                (median_s * expf(variation * self.timing.normal())).max(REFRACTORY_S)
            }
            Rhythm::Intervals(list) => self.next_of(list),
            Rhythm::SinusArrhythmia { variation } => {
                let [breathing, slow, random] = ARRHYTHMIA;
                let change = breathing * breath - slow * self.drift + random * chance;
                self.usual_s * expf(variation * change)
            }
            Rhythm::Bigeminy { coupling } => sinus_s * self.next_of(&[coupling, 2.0 - coupling]),
            Rhythm::Trigeminy { coupling } => {
                sinus_s * self.next_of(&[1.0, coupling, 2.0 - coupling])
            }
        }
    }

    /// The next item of a pattern that repeats.
    fn next_of(&mut self, pattern: &[f32]) -> f32 {
        let item = pattern[self.place];
        self.place = (self.place + 1) % pattern.len();
        item
    }
}
