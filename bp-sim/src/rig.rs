//! The physics, stepped in time.

use bp_core::{ConfigError, MmHg};

use crate::case::Case;
use crate::common::time::{SOUNDS_PER_STEP, STEP_S, STEP_US, seconds};
use crate::common::wave::mix;
use crate::physics::arm::Vessel;
use crate::physics::cuff::{Air, Cuff, Demand};
use crate::physics::movement::Limb;
use crate::physics::sensor::{Sensor, Transducer};
use crate::physics::sound::{Microphone, Scene};
use crate::physics::subject::Heart;
use crate::truth::{Tally, Truth};

/// A subject in a cuff, driven by pump and valve demands.
///
/// ```
/// use bp_core::MmHg;
/// use bp_sim::{Demand, Rig, Scenario};
///
/// let mut rig = Rig::new(&Scenario::General.case(1, 0))?;
/// while rig.cuff_pressure() < MmHg(180.0) {
///     rig.step(Demand::INFLATE);
/// }
/// rig.restart_truth();
/// while rig.cuff_pressure() > MmHg(50.0) {
///     rig.step(Demand { bleed: 0.12, ..Demand::HOLD });
///     let _what_firmware_sees: Option<MmHg> = rig.sense();
/// }
/// assert!(rig.truth().is_some_and(|truth| truth.beats > 20));
/// # Ok::<(), bp_core::ConfigError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Rig<'a> {
    cuff: Cuff,
    sensor: Sensor,
    heart: Heart<'a>,
    vessel: Vessel,
    air: Air,
    limb: Limb,
    transducer: Transducer,
    microphone: Microphone,
    /// One over the felt lumen in mL; zero without an arm.
    per_lumen: f32,
    volume_ml: f32,
    /// Before and after the last step.
    pressures: [f32; 2],
    scenes: [Scene; 2],
    time_us: u64,
    tally: Tally,
    counting: bool,
    /// Whether the cuff is on the arm.
    worn: bool,
}

impl<'a> Rig<'a> {
    /// The case at time zero, with an empty cuff.
    pub fn new(case: &Case<'a>) -> Result<Self, ConfigError> {
        case.validate_physics()?;
        let vessel = Vessel::new(&case.arm, &case.subject);
        Ok(Self {
            cuff: case.cuff,
            sensor: case.sensor,
            heart: Heart::new(&case.subject, case.seed),
            volume_ml: vessel.volume_ml(case.subject.mean(), 0.0),
            vessel,
            air: Air::default(),
            limb: Limb::new(&case.movement, case.seed),
            transducer: Transducer::new(case.seed),
            microphone: Microphone::new(&case.sound, case.seed),
            per_lumen: if case.arm.is_alive() {
                1.0 / case.arm.felt_ml()
            } else {
                0.0
            },
            pressures: [0.0; 2],
            scenes: [Scene::default(); 2],
            time_us: 0,
            tally: Tally::default(),
            counting: true,
            worn: true,
        })
    }

    /// Advances by [`STEP_MS`](crate::STEP_MS).
    pub fn step(&mut self, demand: Demand) {
        self.time_us += STEP_US;
        let (blood, ended) = self.heart.step();
        if let Some(beat) = ended.filter(|_| self.counting) {
            self.tally.add(&beat);
        }

        let pressure = self.pressures[1];
        self.vessel.drain(pressure);
        let grip = if self.worn {
            Vessel::grip(self.air.pressure)
        } else {
            0.0
        };
        // The swelling raises the cuff's pressure, which pushes back. Allowing for that here keeps
        // the step stable for any artery in any cuff.
        let push_back = self.vessel.peak_compliance * self.air.elastance;
        let share = self.vessel.mobility / (1.0 + self.vessel.mobility * push_back);
        let swelling_ml =
            share * (self.vessel.volume_ml(blood.pressure, pressure) - self.volume_ml);
        self.volume_ml += swelling_ml;
        self.air.step(&self.cuff, demand, grip * swelling_ml);

        let movement = grip * self.limb.step(self.time_us, blood.breath);
        self.pressures = [pressure, (self.air.pressure + movement).max(0.0)];
        let scene = Scene {
            blood,
            outside: self.vessel.transmission * self.pressures[1],
            filling: self.volume_ml * self.per_lumen,
            movement,
            contact: if self.has_arm() { grip } else { 0.0 },
            pump: self.air.speed(),
        };
        self.scenes = [self.scenes[1], scene];
    }

    /// Microseconds since the start.
    pub fn time_us(&self) -> u64 {
        self.time_us
    }

    /// The true pressure on the arm.
    pub fn cuff_pressure(&self) -> MmHg {
        MmHg(self.pressures[1])
    }

    /// The true pressure in the artery above the cuff, once a step has been made.
    pub fn arterial_pressure(&self) -> MmHg {
        MmHg(self.scenes[1].blood.pressure)
    }

    /// Takes a sample with the sensor; `None` if it is lost.
    pub fn sense(&mut self) -> Option<MmHg> {
        self.sense_at(self.time_us)
    }

    /// What the sensor reads if it is exposed to `pressure` instead, as behind a kinked hose.
    pub fn sense_pressure(&mut self, pressure: MmHg) -> Option<MmHg> {
        self.transducer.read(&self.sensor, pressure.0, self.time_us)
    }

    /// Takes a sample at a moment within the last step.
    pub(crate) fn sense_at(&mut self, time_us: u64) -> Option<MmHg> {
        self.transduce(self.port_pressure(time_us), time_us)
    }

    /// What the sensor makes of `pressure` in mmHg at that moment.
    pub(crate) fn transduce(&mut self, pressure: f32, time_us: u64) -> Option<MmHg> {
        self.transducer.read(&self.sensor, pressure, time_us)
    }

    /// The pressure in mmHg at the monitor's end of the hose, at a moment within the last step.
    pub(crate) fn port_pressure(&self, time_us: u64) -> f32 {
        let ago_s = seconds(self.time_us - time_us);
        mix(self.pressures[1], self.pressures[0], ago_s / STEP_S)
            + self.air.ripple(&self.cuff, ago_s)
            + self.air.hose_drop
    }

    /// The microphone's samples for the last step. Call it once after every step, or never: it
    /// costs nothing unused, and changes no pressure.
    pub fn listen(&mut self) -> [i16; SOUNDS_PER_STEP] {
        self.microphone.hear(&self.scenes[0], &self.scenes[1])
    }

    /// The cuff, pump and valves as they are now.
    pub fn cuff(&self) -> Cuff {
        self.cuff
    }

    /// Changes them in mid-run, as when a leak opens or the cuff works loose.
    pub fn set_cuff(&mut self, cuff: Cuff) -> Result<(), ConfigError> {
        cuff.validate().map(|()| self.cuff = cuff)
    }

    /// Gives the bladder more room. It keeps its air, and so loses pressure.
    pub(crate) fn loosen(&mut self, slack_ml: f32) {
        self.air.loosen(&mut self.cuff, slack_ml);
    }

    /// Opens a hole in the cuff.
    pub(crate) fn puncture(&mut self, ml_s: f32) {
        self.cuff.leak_ml_s += ml_s;
    }

    /// From now on the cuff feels nothing of the arm.
    pub(crate) fn take_off(&mut self) {
        self.worn = false;
    }

    /// The air on the monitor's side of a hose that has just shut.
    pub(crate) fn split_air(&mut self) -> Air {
        self.air.split()
    }

    /// The sensor as it is now.
    pub fn sensor(&self) -> Sensor {
        self.sensor
    }

    /// The mean of the beats counted so far; `None` before the first, and for a bottle.
    pub fn truth(&self) -> Option<Truth> {
        self.tally.truth().filter(|_| self.has_arm())
    }

    /// Forgets the beats counted so far. Call it when a sweep starts.
    pub fn restart_truth(&mut self) {
        self.tally = Tally::default();
    }

    /// Whether the beats that end from now on count towards the truth. At first they do.
    pub fn count_beats(&mut self, counting: bool) {
        self.counting = counting;
    }

    fn has_arm(&self) -> bool {
        self.per_lumen > 0.0
    }
}
