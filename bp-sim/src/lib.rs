//! A simulated person in a cuff: no heap, no `unsafe`, `f32` throughout.
//!
//! ```text
//! Scenario -> Case -> Rig (pump and valve in, pressure and sound out) -> Recording
//!
//! subject -> arterial pressure -> arm -> blood volume -> cuff air -> sensor
//!                                  ^------ cuff pressure ----'
//! ```
//!
//! - A [`Scenario`] is a cohort. [`Scenario::case`] draws one member, from `(seed, index)` alone.
//! - A [`Case`] is a plain value with public parts: [`Subject`], [`Arm`], [`Cuff`], [`Sensor`],
//!   [`Movement`], [`Sound`] and [`Script`]. Each has its own random streams, so changing one
//!   leaves the others' share of the recording as it was.
//! - A [`Rig`] steps the physics in time under any [`Demand`], for closed-loop work.
//! - A [`Board`] wires a rig to virtual `embedded-hal` [`parts`], and takes an [`Injection`] of a fault.
//! - [`Hardware`] gives a board the cuff, pump, valves and main loop of a real monitor, drawn or chosen.
//! - A [`Recording`] runs the case's script on a rig and yields [`Sample`]s, then the [`Truth`].
//!   [`TwoChannels`] gives it a board's amplified oscillation, beside a coarse or filtered cuff channel.
//!
//! ```
//! use bp_sim::{Sample, Scenario};
//!
//! let mut recording = Scenario::General.case(1, 0).record()?.with_microphone();
//! let (mut pressures, mut sounds) = (0, 0);
//! for sample in &mut recording {
//!     match sample {
//!         Sample::Cuff { pressure: Some(_), .. } => pressures += 1,
//!         Sample::Cuff { pressure: None, .. } => println!("a lost sample"),
//!         Sample::Sound { .. } => sounds += 1,
//!         _ => {}
//!     }
//! }
//! let truth = recording.truth().expect("an arm has beats");
//! assert!(truth.systolic > truth.diastolic && sounds > pressures);
//! # Ok::<(), bp_core::ConfigError>(())
//! ```
//!
//! # Changing one thing
//!
//! ```
//! use bp_core::MmHg;
//! use bp_sim::{Arm, ArteryLaw, Jolt, Level, Profile, Rhythm, Scenario, Shake};
//!
//! let mut case = Scenario::General.case(1, 0);
//! case.subject.pulse_bpm = 40.0;
//! case.subject.rhythm = Rhythm::Intervals(&[0.8, 0.5, 1.1]); // replayed, in seconds
//! case.arm.law = ArteryLaw::Sigmoid;
//! case.set_largest_pulse(MmHg(0.5));
//! let at_s = case.time_at(MmHg(100.0)).expect("the sweep passes 100 mmHg");
//! case.movement.bump = Some(Jolt::new(at_s, MmHg(8.0), 0.5));
//! case.movement.tremor = Shake::new(MmHg(0.3), 5.0);
//! case.sensor.spikes_per_minute = 20.0;
//! case.sensor.set_adc(10, MmHg(375.0));
//! case.sensor.rate_hz = 25;
//! case.sensor.ceiling = MmHg(130.0); // saturation
//! case.script.profile = Profile::Stepped { step: MmHg(8.0) };
//! case.script.top = Level::FromSystolic(MmHg(-10.0)); // under-inflation
//! case.script.bottom = Level::FromDiastolic(MmHg(10.0)); // an early stop
//! case.script.rate_mmhg_s = 12.0; // too fast a bleed
//! case.arm = Arm::BOTTLE;
//! case.movement.vibration = Shake::new(MmHg(1.0), 1.2);
//! case.validate()?;
//! # Ok::<(), bp_core::ConfigError>(())
//! ```
//!
//! The crate takes only plain types from `bp-core`, so a mistake in one cannot hide in the other.
//! Accuracy on simulated subjects is not clinical accuracy.
#![no_std]
#![forbid(unsafe_code)]

mod case;
mod cohort;
mod common;
mod fault;
mod hardware;
pub mod parts;
mod physics;
mod recording;
mod rig;
mod script;
mod truth;

pub use case::Case;
pub use cohort::population::AgeGroup;
pub use cohort::scenario::{Scenario, UnknownScenario};
pub use common::random::Seed;
pub use common::time::{SOUND_RATE_HZ, SOUNDS_PER_STEP, STEP_MS};
pub use fault::{Defect, FaultKind, Injection};
pub use hardware::{Hardware, ValveKind};
pub use parts::Board;
pub use physics::amplifier::{Filter, TwoChannels};
pub use physics::arm::{Arm, ArteryLaw};
pub use physics::cuff::{Cuff, CuffSize, Demand};
pub use physics::movement::{Jolt, Movement, Shake};
pub use physics::sensor::Sensor;
pub use physics::sound::{Gap, Sound};
pub use physics::subject::{Rhythm, Subject, Waveform};
pub use recording::{Recording, Sample};
pub use rig::Rig;
pub use script::{Level, Profile, Script};
pub use truth::Truth;
