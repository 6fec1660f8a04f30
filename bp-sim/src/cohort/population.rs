//! Draws ordinary people, and the equipment that they are measured with.
//!
//! The arm's medians and spreads were set so that recordings of the adult cohort measure like real
//! ones (`scripts/realism.py`). The other ranges are judgements of what is ordinary.

use bp_core::{Limits, MmHg};
use libm::{powf, sqrtf};

use crate::case::Case;
use crate::common::random::{Purpose, Seed, Stream};
use crate::physics::arm::{Arm, ArteryLaw};
use crate::physics::cuff::{Cuff, CuffSize};
use crate::physics::movement::{Movement, Shake};
use crate::physics::sensor::Sensor;
use crate::physics::sound::{Gap, Sound};
use crate::physics::subject::{Rhythm, Subject};
use crate::script::{Level, Profile, Script};

/// An adult's median pulse pressure, in mmHg, to which the arm's medians belong.
const USUAL_PULSE_PRESSURE: f32 = 47.0;
/// A fifth of the people above this systolic pressure, in mmHg, have an auscultatory gap.
const HYPERTENSIVE: f32 = 140.0;

/// Who is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AgeGroup {
    /// Over 12 years.
    Adult,
    /// From 3 to 12 years.
    Child,
    /// A newborn.
    Neonate,
}

impl AgeGroup {
    /// The limits that a reading of this group is checked against.
    pub const fn limits(self) -> Limits {
        match self {
            Self::Adult => Limits::ADULT,
            Self::Child => Limits::CHILD,
            Self::Neonate => Limits::NEONATE,
        }
    }
}

/// The centre and spread of a cohort's vital signs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Population {
    pub group: AgeGroup,
    /// Mean and SD, in mmHg.
    pub diastolic: [f32; 2],
    /// Median in mmHg, and SD of the logarithm.
    pub pulse_pressure: [f32; 2],
    /// Median a minute, and SD of the logarithm.
    pub pulse: [f32; 2],
    /// Median a minute.
    pub breaths: f32,
}

impl Population {
    /// Wide enough for the shares of high and low pressures that ISO 81060-2 asks of a study.
    pub const ADULTS: Self = Self {
        group: AgeGroup::Adult,
        diastolic: [79.0, 14.5],
        pulse_pressure: [USUAL_PULSE_PRESSURE, 0.22],
        pulse: [73.0, 0.15],
        breaths: 15.0,
    };
    pub const CHILDREN: Self = Self {
        group: AgeGroup::Child,
        diastolic: [61.0, 7.0],
        pulse_pressure: [40.0, 0.14],
        pulse: [95.0, 0.14],
        breaths: 22.0,
    };
    pub const NEONATES: Self = Self {
        group: AgeGroup::Neonate,
        diastolic: [40.0, 6.0],
        pulse_pressure: [26.0, 0.15],
        pulse: [138.0, 0.1],
        breaths: 45.0,
    };

    /// An arm, equipment and a script that suit the subject.
    pub fn equip<'a>(&self, subject: Subject<'a>, seed: Seed) -> Case<'a> {
        let mut fitting = seed.stream(Purpose::Cuff);
        let size = fitting.pick(match self.group {
            AgeGroup::Adult => &[
                CuffSize::SmallAdult,
                CuffSize::Adult,
                CuffSize::Adult,
                CuffSize::LargeAdult,
            ][..],
            AgeGroup::Child => &[CuffSize::Child],
            AgeGroup::Neonate => &[CuffSize::Neonate],
        });
        Case {
            seed,
            subject,
            arm: self.arm(&subject, size, &mut seed.stream(Purpose::Arm)),
            cuff: cuff(size, &mut fitting),
            sensor: sensor(&mut seed.stream(Purpose::Sensor)),
            movement: movement(&mut seed.stream(Purpose::Movement)),
            sound: self.sound(&subject, &mut seed.stream(Purpose::Sound)),
            script: self.script(&mut seed.stream(Purpose::Script)),
        }
    }

    pub fn subject(&self, random: &mut Stream) -> Subject<'static> {
        let diastolic = self.diastolic[0] + self.diastolic[1] * random.bounded();
        // Pulse pressure grows with pressure.
        let pulse_pressure = random.around(self.pulse_pressure[0], self.pulse_pressure[1])
            * powf(diastolic / self.diastolic[0], 0.4);
        let scale = sqrtf(pulse_pressure / USUAL_PULSE_PRESSURE);
        let share = random.between(0.02, 0.08);
        Subject {
            systolic: MmHg(diastolic + pulse_pressure),
            diastolic: MmHg(diastolic),
            pulse_bpm: random.around(self.pulse[0], self.pulse[1]),
            form_factor: random.between(0.33, 0.42),
            reflection: random.between(0.5, 0.75),
            rhythm: if random.chance(0.14) {
                Rhythm::Premature { share }
            } else {
                Rhythm::Sinus
            },
            breaths_per_minute: random.around(self.breaths, 0.2),
            breathing: MmHg(random.around(2.5 * scale, 0.45)),
            drift: MmHg(random.around(1.8 * scale, 0.35)),
            variability: random.around(0.035, 0.5),
            stroke_variation: random.around(0.025, 0.4),
            ..Subject::steady(MmHg(0.0), MmHg(0.0), 0.0)
        }
    }

    fn arm(&self, subject: &Subject<'_>, size: CuffSize, random: &mut Stream) -> Arm {
        // A wide pulse pressure is the mark of a stiff artery, so the two go together.
        let stiffness =
            random.around(1.0, 0.12) * powf(subject.pulse_pressure() / USUAL_PULSE_PRESSURE, 0.6);
        // A larger cuff lies on more artery. A small body has less artery for its cuff.
        let build = match self.group {
            AgeGroup::Adult => powf(size.scales().0, 0.7),
            AgeGroup::Child => 0.65 * size.scales().0,
            AgeGroup::Neonate => 0.28 * size.scales().0,
        };
        Arm {
            law: random.pick(ArteryLaw::ALL),
            collapse: MmHg(random.around(7.4 * stiffness, 0.12)),
            distension: MmHg(random.around(40.0 * stiffness, 0.42)),
            lumen_ml: random.around(3.75 * build, 0.2),
            tissue_loss: random.between(0.1, 0.35),
            transmission: random.between(0.98, 1.0),
            viscosity_s: random.around(0.045, 0.25),
            edge: random.around(0.17, 0.36),
            back_pressure: random.between(0.04, 0.24),
        }
    }

    fn sound(&self, subject: &Subject<'_>, random: &mut Stream) -> Sound {
        let gap = gap(random);
        let has_gap = random.chance(0.2) && subject.systolic.0 > HYPERTENSIVE;
        // Children's muffled sounds go on well below diastolic, and a newborn's are faint.
        let (loudness, fade) = match self.group {
            AgeGroup::Adult => (1.0, 2.0),
            AgeGroup::Child => (0.7, 5.0),
            AgeGroup::Neonate => (0.15, 3.0),
        };
        Sound {
            loudness: loudness * random.between(0.3, 0.7),
            pitch_hz: random.around(60.0, 0.18),
            fade: MmHg(random.around(fade, 0.4)),
            knock: random.around(0.03, 0.4),
            infrasound: loudness * random.around(0.12, 0.3),
            gap: has_gap.then_some(gap),
            room: random.around(0.004, 0.5),
            rubs_per_minute: random.around(1.5, 0.6),
            rub: random.around(0.03, 0.4),
            gradual: match self.group {
                AgeGroup::Adult | AgeGroup::Child => random.between(0.0, 1.0),
                AgeGroup::Neonate => 0.0,
            },
        }
    }

    fn script(&self, random: &mut Stream) -> Script {
        use Profile::{Exponential, HandBled, Linear};
        let profile = random.pick(&[Linear, Linear, Linear, Exponential, Exponential, HandBled]);
        let (profile, scale) = match self.group {
            AgeGroup::Neonate => (Linear, 0.75),
            _ => (profile, 1.0),
        };
        Script {
            profile,
            top: Level::FromSystolic(MmHg(scale * random.between(28.0, 45.0))),
            bottom: Level::FromDiastolic(MmHg(-scale * random.between(15.0, 30.0))),
            rate_mmhg_s: scale * random.between(2.5, 4.0),
        }
    }
}

/// A gap in phase II, a fifth to two fifths of the pulse pressure wide.
pub(crate) fn gap(random: &mut Stream) -> Gap {
    let from = random.between(0.18, 0.3);
    Gap::new(from, from + random.between(0.2, 0.4))
}

fn cuff(size: CuffSize, random: &mut Stream) -> Cuff {
    let usual = Cuff::new(size);
    Cuff {
        stretch_ml_mmhg: random.around(usual.stretch_ml_mmhg, 0.25),
        slack_ml: random.around(usual.slack_ml, 0.3),
        creep_ml_mmhg: random.around(usual.creep_ml_mmhg, 0.3),
        pump_ml_s: random.around(usual.pump_ml_s, 0.12),
        ripple: MmHg(random.around(usual.ripple.0, 0.5)),
        ripple_hz: random.between(28.0, 46.0),
        bleed_ml_s: random.around(usual.bleed_ml_s, 0.08),
        // Up to about 3 mmHg a minute.
        leak_ml_s: size.scales().0 * random.between(0.0, 0.03),
        ..usual
    }
}

fn sensor(random: &mut Stream) -> Sensor {
    // A 16-bit converter, a digital sensor or a 12-bit converter; and some loggers, as among the
    // real recordings, keep only whole mmHg.
    let fine = random.pick(&[0.006, 0.026, 0.092]);
    Sensor {
        noise: MmHg(random.around(0.04, 0.6)),
        hum: MmHg(random.around(0.015, 0.7)),
        hum_hz: random.pick(&[50.0, 60.0]) + random.between(-0.1, 0.1),
        resolution: MmHg(if random.chance(0.12) { 1.0 } else { fine }),
        offset: MmHg(0.4 * random.bounded()),
        drift_per_minute: MmHg(0.1 * random.bounded()),
        floor: MmHg(-20.0),
        ceiling: MmHg(375.0),
        ..Sensor::IDEAL
    }
}

/// People who are asked to keep still differ in how well they do.
fn movement(random: &mut Stream) -> Movement {
    let restless = random.around(1.0, 1.0);
    Movement {
        sway: MmHg(0.11 * restless),
        breathing: MmHg(random.around(0.1, 0.5)),
        bumps_per_minute: restless,
        jolt_size: MmHg(1.5),
        tremor: Shake::new(MmHg(random.around(0.015, 0.5)), random.between(8.0, 12.0)),
        ..Movement::STILL
    }
}
