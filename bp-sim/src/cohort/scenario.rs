//! Named cohorts.

use core::fmt;
use core::str::FromStr;

use bp_core::MmHg;

use crate::case::Case;
use crate::cohort::families;
use crate::cohort::population::{AgeGroup, Population, gap};
use crate::common::random::{Purpose, Seed, Stream};
use crate::physics::movement::Shake;
use crate::physics::subject::{Rhythm, Waveform};
use crate::script::{Level, Profile};

/// A digital sensor's resolution, for pulses that a logger of whole mmHg would simply not show.
const FINE: MmHg = MmHg(0.026);

/// Keeps each scenario's variant, name and summary on one row.
macro_rules! scenarios {
    ($($variant:ident, $name:literal, $summary:literal;)*) => {
        /// A cohort: the general one, or one that differs from it in a named way.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Scenario {
            $(#[doc = $summary] $variant,)*
        }

        impl Scenario {
            /// Every scenario, the general one first.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name used on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it is, in one line.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

scenarios! {
    General, "general", "Adults at rest, over the spread of pressures of a validation study";
    StiffArteries, "stiff-arteries", "Stiff arteries and a wide pulse pressure, about 155/78";
    Hypotension, "hypotension", "Low pressure, about 84/52";
    SevereHypertension, "severe-hypertension", "Very high pressure, about 205/118";
    Child, "child", "Children, about 101/61 at 95 a minute";
    Neonate, "neonate", "Newborns, about 66/40 at 138 a minute, with small pulses";
    SlowPulse, "slow-pulse", "A pulse of about 37 to 50";
    FastPulse, "fast-pulse", "A pulse of about 115 to 170";
    PrematureBeats, "premature-beats", "An early beat after 8 to 25% of the normal ones";
    Fibrillation, "fibrillation", "Atrial fibrillation, with pressure changing from beat to beat";
    Movement, "movement", "Bumps and flexes of several mmHg at random moments";
    Tremor, "tremor", "A tremor of 0.2 to 1 mmHg at 4 to 7 Hz";
    Vehicle, "vehicle", "Road vibration of 0.2 to 0.8 mmHg, and road noise";
    WeakPulse, "weak-pulse", "A largest pulse of 0.4 to 1 mmHg, and faint sounds";
    CheapSensor, "cheap-sensor", "A noisy 10-bit converter with hum, spikes and lost samples";
    AuscultatoryGap, "auscultatory-gap", "Hypertension with a silent band below the first sounds";
    NoisyRoom, "noisy-room", "Loud room noise and frequent rubbing";
    Stepped, "stepped", "Deflation in steps of 5 to 8 mmHg";
    Inflating, "inflating", "Measured while inflating at 4 to 7 mmHg/s";
    EarlyRelease, "early-release", "Released 3 to 10 mmHg under diastolic, as many monitors do";
    SinusArrhythmia, "sinus-arrhythmia", "A young heart whose intervals follow the breath, with an SD of 4 to 14%";
    Bigeminy, "bigeminy", "Every second beat is early";
    Trigeminy, "trigeminy", "Every third beat is early";
    TextbookArteries, "textbook-arteries", "The papers' arteries, from near-symmetric to skewed, whatever the pulse pressure";
    BenchTester, "bench-tester", "A pressure simulator on a mandrel: identical beats and a near-symmetric envelope";
    VariedPulses, "varied-pulses", "Narrow, broad and dicrotic pulses, with pulse pressures of 25 to 110 mmHg";
    Diverse, "diverse", "A mix of seven kinds of artery, pulse and pressure, for calibrating";
    Held, "held", "No sweep: the cuff is held for 5 to 7 s at pressures 12 to 16 mmHg apart";
}

impl Scenario {
    /// The scenario of that [`name`](Self::name). [`str::parse`] does the same, with an error that
    /// lists the names.
    pub fn by_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|scenario| scenario.name() == name)
    }

    /// Whether its subjects are adults, children or neonates.
    pub const fn age_group(self) -> AgeGroup {
        self.population().group
    }

    /// Member `index` of the cohort `seed`. Scenarios that change only the equipment or the
    /// surroundings measure the same people as the general one.
    pub fn case(self, seed: u64, index: u64) -> Case<'static> {
        self.draw(seed, index, None)
    }

    /// Member `index` of the cohort `seed`, with a recorded arterial pressure in place of its own.
    /// The arm and the script are drawn for the waveform's pressures, by this scenario's rule.
    pub fn replaying(self, seed: u64, index: u64, waveform: Waveform<'_>) -> Case<'_> {
        self.draw(seed, index, Some(waveform))
    }

    /// The scenario that member `index` of the cohort `seed` comes from. That is this one, unless
    /// this is the [`Diverse`](Self::Diverse) mix.
    pub fn family(self, seed: u64, index: u64) -> Self {
        /// Each entry is a tenth of the mix.
        const MIX: [Scenario; 10] = [
            Scenario::General,
            Scenario::General,
            Scenario::General,
            Scenario::General,
            Scenario::TextbookArteries,
            Scenario::BenchTester,
            Scenario::VariedPulses,
            Scenario::StiffArteries,
            Scenario::SevereHypertension,
            Scenario::Hypotension,
        ];
        match self {
            Self::Diverse => Seed::new(seed, index).stream(Purpose::Family).pick(&MIX),
            _ => self,
        }
    }

    fn draw(self, seed: u64, index: u64, waveform: Option<Waveform<'_>>) -> Case<'_> {
        let family = self.family(seed, index);
        let (population, seed) = (family.population(), Seed::new(seed, index));
        let mut subject = population.subject(&mut seed.stream(Purpose::Subject));
        let random = &mut seed.stream(Purpose::Pulses);
        match family {
            Self::BenchTester => subject = families::set_point(random),
            Self::VariedPulses => families::vary_pulse(&mut subject, random),
            _ => {}
        }
        if let Some(waveform) = waveform {
            subject.replay(waveform);
        }
        let mut case = population.equip(subject, seed);
        family.adjust(&mut case, &mut seed.stream(Purpose::Scenario));
        case.limit_lumen();
        case
    }

    const fn population(self) -> Population {
        const fn adults(
            diastolic: [f32; 2],
            pulse_pressure: [f32; 2],
            pulse: [f32; 2],
        ) -> Population {
            Population {
                diastolic,
                pulse_pressure,
                pulse,
                ..Population::ADULTS
            }
        }
        let Population {
            diastolic,
            pulse_pressure,
            pulse,
            ..
        } = Population::ADULTS;
        match self {
            Self::Child => Population::CHILDREN,
            Self::Neonate => Population::NEONATES,
            Self::StiffArteries => adults([78.0, 10.0], [77.0, 0.15], pulse),
            Self::Hypotension => adults([52.0, 4.0], [32.0, 0.12], [88.0, 0.15]),
            Self::SevereHypertension => adults([118.0, 7.0], [87.0, 0.11], pulse),
            Self::AuscultatoryGap => adults([94.0, 9.0], [72.0, 0.14], pulse),
            Self::SlowPulse => adults(diastolic, pulse_pressure, [43.0, 0.06]),
            Self::FastPulse => adults(diastolic, pulse_pressure, [140.0, 0.08]),
            Self::VariedPulses => adults(diastolic, pulse_pressure, [80.0, 0.2]),
            Self::Fibrillation => adults(diastolic, pulse_pressure, [88.0, 0.18]),
            _ => Population::ADULTS,
        }
    }

    fn adjust(self, case: &mut Case<'_>, random: &mut Stream) {
        match self {
            Self::StiffArteries => {
                case.arm.stiffen(random.between(1.2, 1.6));
                case.arm.transmission = random.between(0.95, 0.99);
                case.subject.reflection = random.between(0.65, 0.85);
                case.sound.pitch_hz *= 1.3;
            }
            Self::Hypotension => {
                case.arm.lumen_ml *= 0.7;
                case.sound.loudness *= 0.5;
            }
            Self::PrematureBeats => {
                case.subject.rhythm = Rhythm::Premature {
                    share: random.between(0.08, 0.25),
                };
            }
            Self::Fibrillation => {
                case.subject.rhythm = Rhythm::Fibrillation {
                    variation: random.between(0.15, 0.28),
                };
                case.subject.stroke_variation = random.between(0.04, 0.09);
            }
            Self::Movement => {
                case.movement.sway.0 *= 2.0;
                case.movement.bumps_per_minute = random.between(3.0, 10.0);
                case.movement.flexes_per_minute = random.between(0.5, 3.0);
                case.movement.jolt_size = MmHg(random.between(3.0, 8.0));
            }
            Self::Tremor => {
                case.movement.tremor =
                    Shake::new(MmHg(random.between(0.2, 1.0)), random.between(4.0, 7.0));
            }
            Self::Vehicle => {
                case.movement.vehicle = MmHg(random.between(0.2, 0.8));
                case.sound.room = random.between(0.02, 0.05);
            }
            Self::Neonate => case.sensor.resolution = FINE,
            Self::WeakPulse => {
                case.sensor.resolution = FINE;
                case.set_largest_pulse(MmHg(random.between(0.4, 1.0)));
                case.sound.loudness *= 0.25;
                case.sound.infrasound *= 0.25;
            }
            Self::CheapSensor => {
                let sensor = &mut case.sensor;
                sensor.set_adc(10, MmHg(375.0));
                sensor.noise = MmHg(random.between(0.15, 0.4));
                sensor.hum = MmHg(random.between(0.05, 0.3));
                sensor.offset = MmHg(random.between(-2.0, 2.0));
                sensor.drift_per_minute = MmHg(random.between(-1.0, 1.0));
                sensor.spikes_per_minute = random.between(5.0, 30.0);
                sensor.losses_per_minute = random.between(5.0, 20.0);
            }
            Self::AuscultatoryGap => case.sound.gap = Some(gap(random)),
            Self::NoisyRoom => {
                case.sound.room = random.between(0.015, 0.05);
                case.sound.rubs_per_minute = random.between(8.0, 25.0);
                case.sound.rub = random.between(0.05, 0.15);
            }
            Self::Stepped => {
                let step = random.between(5.0, 8.0);
                case.script.profile = Profile::Stepped { step: MmHg(step) };
                // Monitors hold each step for two or three beats, after it has settled.
                let hold_s = 0.4 + random.between(2.0, 3.0) * 60.0 / case.subject.pulse_bpm;
                case.script.rate_mmhg_s = step / hold_s;
            }
            Self::Held => {
                let step = random.between(12.0, 16.0);
                case.script.profile = Profile::Stepped { step: MmHg(step) };
                case.script.rate_mmhg_s = step / random.between(5.0, 7.0);
                case.script.top = Level::FromSystolic(MmHg(random.between(14.0, 30.0)));
                case.script.bottom = Level::FromDiastolic(MmHg(-10.0));
            }
            Self::Inflating => {
                case.script.profile = Profile::Inflating;
                case.script.bottom = Level::At(MmHg(random.between(15.0, 25.0)));
                case.script.rate_mmhg_s = random.between(4.0, 7.0);
            }
            Self::EarlyRelease => {
                case.script.bottom = Level::FromDiastolic(MmHg(-random.between(3.0, 10.0)));
            }
            Self::SinusArrhythmia => {
                case.subject.rhythm = Rhythm::SinusArrhythmia {
                    variation: random.between(0.04, 0.14),
                };
                case.subject.breaths_per_minute = random.between(6.0, 16.0);
            }
            Self::Bigeminy => {
                case.subject.rhythm = Rhythm::Bigeminy {
                    coupling: random.between(0.6, 0.85),
                };
            }
            Self::Trigeminy => {
                case.subject.rhythm = Rhythm::Trigeminy {
                    coupling: random.between(0.6, 0.85),
                };
            }
            Self::TextbookArteries => families::textbook_artery(case, random),
            Self::BenchTester => families::mandrel(case, random),
            Self::VariedPulses => families::loosen_stiffness(case, random),
            Self::General
            | Self::Diverse
            | Self::SevereHypertension
            | Self::Child
            | Self::SlowPulse
            | Self::FastPulse => {}
        }
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scenario {
    type Err = UnknownScenario;

    fn from_str(name: &str) -> Result<Self, UnknownScenario> {
        Self::by_name(name).ok_or(UnknownScenario)
    }
}

/// No scenario has that name. The message lists those that exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownScenario;

impl fmt::Display for UnknownScenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lead = "the scenario must be one of";
        for scenario in Scenario::ALL {
            write!(f, "{lead} {scenario}")?;
            lead = ",";
        }
        Ok(())
    }
}

impl core::error::Error for UnknownScenario {}
