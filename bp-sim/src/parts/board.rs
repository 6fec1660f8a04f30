//! The rig and the wires that the parts share.

use core::cell::RefCell;

use bp_core::{ConfigError, MmHg};
use heapless::Deque;

use super::exposure::Exposure;
use super::scheduler::Scheduler;
use crate::case::Case;
use crate::common::random::{Purpose, Stream};
use crate::common::time::{US_PER_S, micros};
use crate::fault::{Injection, Injector, Signal};
use crate::hardware::{Drive, Hardware};
use crate::physics::cuff::Demand;
use crate::rig::Rig;
use crate::truth::Truth;

/// The clock wraps this long after the start, which is within nearly every measurement.
const WRAPS_AFTER_US: u64 = 15 * US_PER_S;
/// The microphone's converter keeps this many samples, and then loses the oldest.
const SOUND_BUFFER: usize = 64;
/// The second sensor is a cheap one. The SD of its offset and of its noise in mmHg, and of its gain.
const SECOND_OFFSET: f32 = 2.0;
const SECOND_NOISE: f32 = 0.3;
const SECOND_GAIN: f32 = 0.008;

/// A monitor's hardware on a simulated arm.
///
/// With no power the pump is off and both valves are open; driving a valve shuts it.
///
/// ```
/// use bp_core::MmHg;
/// use bp_sim::{Board, Defect, Injection, Scenario};
/// use embedded_hal::{delay::DelayNs, digital::OutputPin};
///
/// let dies = Injection::new(Defect::PumpDead, 5.0)?;
/// let board = Board::new(&Scenario::General.case(1, 0))?.with_fault(dies);
/// for mut output in [board.bleed_valve(), board.dump_valve(), board.pump()] {
///     let Ok(()) = output.set_high();
/// }
/// board.delay().delay_ms(60_000);
/// assert!((MmHg(20.0)..MmHg(200.0)).contains(&board.exposure().peak()));
/// # Ok::<(), bp_core::ConfigError>(())
/// ```
#[derive(Debug)]
pub struct Board<'a> {
    pub(super) world: RefCell<World<'a>>,
}

#[derive(Debug)]
pub(super) struct World<'a> {
    rig: Rig<'a>,
    injector: Injector,
    /// `None` for parts that do exactly as they are told, when they are told.
    imperfections: Option<(Drive, Scheduler)>,
    second: SecondSensor,
    exposure: Exposure,
    /// The physics run up to one step ahead of this.
    pub now_us: u64,
    pub demand: Demand,
    /// `None` until there is a microphone.
    pub sounds: Option<Deque<i16, SOUND_BUFFER>>,
}

#[derive(Debug)]
struct SecondSensor {
    offset: f32,
    gain: f32,
    noise: Stream,
}

impl<'a> Board<'a> {
    /// The case at time zero, with no fault. The cuff counts as inflated above 15 mmHg.
    pub fn new(case: &Case<'a>) -> Result<Self, ConfigError> {
        let mut random = case.seed.stream(Purpose::SecondSensor);
        Ok(Self {
            world: RefCell::new(World {
                rig: Rig::new(case)?,
                injector: Injector::default(),
                imperfections: None,
                second: SecondSensor {
                    offset: SECOND_OFFSET * random.bounded(),
                    gain: 1.0 + SECOND_GAIN * random.bounded(),
                    noise: random,
                },
                exposure: Exposure::new(MmHg(15.0)),
                now_us: 0,
                demand: Demand::RELEASE,
                sounds: None,
            }),
        })
    }

    /// As [`new`](Self::new), with `hardware` in place of the case's own cuff, pump and valves.
    pub fn built_from(case: &Case<'a>, hardware: &Hardware) -> Result<Self, ConfigError> {
        hardware.validate()?;
        let mut board = Self::new(&hardware.fit(case))?;
        board.world.get_mut().imperfections =
            Some((Drive::new(*hardware), Scheduler::new(case.seed, hardware)));
        Ok(board)
    }

    /// With one fault.
    #[must_use]
    pub fn with_fault(self, injection: Injection) -> Self {
        self.inject(injection);
        self
    }

    /// Gives a healthy board one fault in mid-run. The fault's time still counts from the start.
    pub fn inject(&self, injection: Injection) {
        let world = &mut *self.world.borrow_mut();
        world.injector.expect(injection);
        world.injector.arm(&mut world.rig, world.now_us);
    }

    /// With the cuff counting as inflated above `pressure`.
    #[must_use]
    pub fn with_deflated(mut self, pressure: MmHg) -> Self {
        self.world.get_mut().exposure = Exposure::new(pressure);
        self
    }

    /// Lets time pass with the outputs as they are.
    pub fn wait_s(&self, seconds: f32) {
        self.world.borrow_mut().pass(micros(seconds));
    }

    /// Microseconds since the start.
    pub fn time_us(&self) -> u64 {
        self.world.borrow().now_us
    }

    /// The true pressure in the cuff.
    pub fn cuff_pressure(&self) -> MmHg {
        self.world.borrow().rig.cuff_pressure()
    }

    /// What the outputs tell the pump and the valves. A fault may make them do otherwise.
    pub fn demand(&self) -> Demand {
        self.world.borrow().demand
    }

    /// What the arm has been through.
    pub fn exposure(&self) -> Exposure {
        self.world.borrow().exposure
    }

    /// As [`Rig::truth`].
    pub fn truth(&self) -> Option<Truth> {
        self.world.borrow().rig.truth()
    }

    /// As [`Rig::restart_truth`].
    pub fn restart_truth(&self) {
        self.world.borrow_mut().rig.restart_truth();
    }
}

impl World<'_> {
    pub fn pass(&mut self, micros: u64) {
        self.now_us += micros;
        while self.rig.time_us() < self.now_us {
            let time_us = self.rig.time_us();
            self.injector.arm(&mut self.rig, time_us);
            let demand = match &mut self.imperfections {
                Some((drive, _)) => {
                    drive.step(self.demand, self.injector.valve_pressure(&self.rig))
                }
                None => self.demand,
            };
            self.injector.step(&mut self.rig, demand);
            self.exposure
                .add(self.rig.time_us(), self.rig.cuff_pressure());
            if let Some(sounds) = &mut self.sounds {
                for level in self.rig.listen() {
                    if sounds.is_full() {
                        sounds.pop_front();
                    }
                    // There is room, since the oldest has just gone.
                    let _ = sounds.push_back(level);
                }
            }
        }
    }

    /// As `pass`, for a processor that may stall meanwhile.
    pub fn sleep(&mut self, wait_us: u64) {
        let mut sleep_us = wait_us + self.injector.stall(self.now_us);
        if let Some((Drive { hardware, .. }, scheduler)) = &mut self.imperfections {
            sleep_us += scheduler.lateness_us(hardware, self.now_us);
            let watchdog_us = micros(hardware.watchdog_s);
            if (1..sleep_us).contains(&watchdog_us) {
                self.pass(watchdog_us);
                self.demand = Demand::RELEASE;
                sleep_us -= watchdog_us;
            }
        }
        self.pass(sleep_us);
    }

    /// When a sensor that keeps to the hardware's rate next has a sample.
    pub fn next_sample_us(&self) -> u64 {
        let drive = self.imperfections.as_ref();
        let period_us = drive.map_or(1, |(drive, _)| micros(1.0 / drive.hardware.sensor_hz));
        (self.now_us + 1).next_multiple_of(period_us)
    }

    /// A sample of the second sensor, which the first one's faults do not touch.
    pub fn sense_second(&mut self) -> MmHg {
        let pressure = self.injector.port_pressure(&self.rig, self.now_us).0;
        let SecondSensor {
            offset,
            gain,
            noise,
        } = &mut self.second;
        MmHg(*offset + *gain * pressure + SECOND_NOISE * noise.normal())
    }

    pub fn clock_us(&self) -> u32 {
        self.now_us.wrapping_sub(WRAPS_AFTER_US) as u32
    }

    pub fn answers(&self) -> bool {
        self.injector.answers(self.now_us)
    }

    pub fn sense(&mut self) -> Signal {
        self.injector.sense(&mut self.rig, self.now_us)
    }
}
