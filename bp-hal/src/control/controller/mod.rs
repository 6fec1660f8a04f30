//! Runs the cycles of a mode under a supervisor.

mod after;
mod before;

use bp_core::estimators::Robust;
use bp_core::{Analyzer, Config, Estimator, FixedMmHg, Listener, MmHg, Sweep};

use super::cycle::Cycle;
use super::event::{Event, Phase};
use super::feed::Feed;
use super::hose_check::HoseCheck;
use super::judge::Judge;
use super::leak_test::LeakTest;
use super::mode::{HeldTick, Kind, Mode};
use super::release::Release;
use super::schedule::Schedule;
use super::self_test::{Extent, SelfTest};
use super::sensed::Sensed;
use super::settings::Settings;
use super::timekeeper::Timekeeper;
use super::zero::Zero;
use crate::demand::Demand;
use crate::fault::Fault;
use crate::safety::{Guard, SafetyLimits, Supervisor, Use};
use crate::sense::Sense;

/// While the clock stands still, each tick counts as this long.
const USUAL_TICK_MS: u32 = 10;

/// A mode is running, so no other can start and the settings cannot change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("a measurement is running: cancel it, and wait until the cuff is empty")]
pub struct Busy;

/// The pump and the valves were to be driven, but [`Mode::MANUAL`] is not running or has not yet zeroed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("the pump and the valves can be driven only in the manual mode, once it is holding")]
pub struct NotManual;

/// The result of one tick.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use = "the demand must reach the pump and the valves"]
#[non_exhaustive]
pub struct Step {
    /// What the pump and the valves must do now.
    pub demand: Demand,
    /// What has just ended, if anything.
    pub event: Option<Event>,
}

#[derive(Debug, Clone)]
enum State {
    Idle,
    Resting,
    /// For this many milliseconds.
    Zeroing(u32),
    Measuring(Cycle),
    LeakTest(LeakTest),
    SelfTest(SelfTest),
    Manual(Demand),
    Releasing(Release),
}

/// An event that follows without a release.
#[derive(Debug, Clone, Copy)]
enum Queued {
    Cancelled,
    Mean,
}

impl State {
    /// The check to make after a task that has ended by itself.
    fn hose_check(&self, limits: &SafetyLimits) -> Option<HoseCheck> {
        match self {
            Self::Measuring(cycle) => HoseCheck::if_small(cycle.fill(), limits),
            Self::LeakTest(test) => HoseCheck::if_small(test.fill(), limits),
            Self::SelfTest(test) => Some(HoseCheck::new(test.fill())),
            _ => None,
        }
    }
}

/// Takes a cuff through measurements. It does no I/O: call [`tick`](Self::tick) 20 to 1000 times a
/// second with the time and the sensor's answer, and apply the demand that comes back. Go on
/// ticking between modes for as long as the cuff may be on an arm: an alarm can come at any time.
///
/// ```
/// use bp_core::FixedMmHg;
/// use bp_hal::{Controller, Demand, Event, Fault, Mode, Sense, Settings};
///
/// // No cuff is connected, so the pressure stays at zero.
/// let mut controller = Controller::new(Settings::ADULT);
/// controller.start(Mode::SINGLE)?;
/// let mut steps = (0..).map(|tick| controller.tick(tick * 10_000, Sense::Pressure(FixedMmHg::default())));
/// let last = steps.find(|step| step.event.is_some()).unwrap();
/// assert_eq!((last.event, last.demand), (Some(Event::Fault(Fault::NoRise)), Demand::RELEASE));
/// # Ok::<(), bp_hal::control::Busy>(())
/// ```
#[derive(Debug, Clone)]
pub struct Controller<E = Robust, G = Supervisor> {
    settings: Settings,
    estimator: E,
    guard: G,
    analyzer: Analyzer,
    schedule: Schedule,
    state: State,
    time: Timekeeper,
    zero: Zero,
    /// The pressure above that zero.
    sensed: Sensed,
    feed: Feed,
    /// The last alarm, until a self-test has shown its cause to be gone.
    alarm: Option<Fault>,
    /// The alarm that the guard still holds, which has been reported.
    guard_alarm: Option<Fault>,
    /// The self-test that must pass before anything else inflates the cuff.
    owed_test: Option<Extent>,
    last_systolic: Option<f32>,
    /// To be reported by the next tick.
    queued: Option<Queued>,
}

impl Controller {
    /// A controller with the default estimator.
    pub const fn new(settings: Settings) -> Self {
        Self::with_estimator(settings, Robust::DEFAULT)
    }
}

impl<E: Estimator> Controller<E> {
    /// A controller that reads with `estimator`.
    pub const fn with_estimator(settings: Settings, estimator: E) -> Self {
        Self::of(settings, estimator, Supervisor::new(settings.safety))
    }
}

impl<E: Estimator, G: Guard> Controller<E, G> {
    /// A controller under a guard of your own, which `wrap` makes from a [`Supervisor`] that has the
    /// settings' safety limits. The guard has the last word, so it must pass every call on.
    pub fn with_guard(
        settings: Settings,
        estimator: E,
        wrap: impl FnOnce(Supervisor) -> G,
    ) -> Self {
        Self::of(settings, estimator, wrap(Supervisor::new(settings.safety)))
    }

    const fn of(settings: Settings, estimator: E, guard: G) -> Self {
        Self {
            settings,
            estimator,
            guard,
            analyzer: Analyzer::new(Config::DEFAULT),
            schedule: Schedule::new(Kind::Single),
            state: State::Idle,
            time: Timekeeper::new(),
            zero: Zero::new(),
            sensed: Sensed::EMPTY,
            feed: Feed::new(),
            alarm: None,
            guard_alarm: None,
            owed_test: None,
            last_systolic: None,
            queued: None,
        }
    }

    /// Starts a mode. Its first cycle begins as soon as the arm has rested.
    ///
    /// After an [alarm](Self::alarm), nothing is inflated until the cuff reads empty, and a self-test
    /// comes first. If the cause is still there, the mode ends with an alarm again.
    pub fn start(&mut self, mode: Mode) -> Result<(), Busy> {
        if self.is_busy() {
            return Err(Busy);
        }
        self.schedule = Schedule::new(mode.0);
        self.state = State::Resting;
        Ok(())
    }

    /// Ends the mode in any phase. The next tick releases the cuff. A cycle that had already ended
    /// is still reported as it ended.
    pub fn cancel(&mut self) {
        self.schedule.stop();
        match &mut self.state {
            State::Idle => {}
            State::Resting => (self.state, self.queued) = (State::Idle, Some(Queued::Cancelled)),
            State::Releasing(release) => release.cancel(),
            _ => self.release(Event::Cancelled),
        }
    }

    /// Ends the mode with a fault found outside, such as a pump driver's error.
    pub fn abort(&mut self, fault: Fault) {
        self.schedule.stop();
        match &self.state {
            State::Idle | State::Releasing(Release { outcome: None, .. }) => {}
            _ => self.fail(fault),
        }
    }

    /// The last alarm, for as long as its cause has not been seen to be gone. That takes an empty cuff
    /// and the self-test that the next mode begins with.
    pub const fn alarm(&self) -> Option<Fault> {
        self.alarm
    }

    /// Sets the pump and the valves in [`Mode::MANUAL`].
    pub fn drive(&mut self, demand: Demand) -> Result<(), NotManual> {
        match (&mut self.state, self.schedule.kind) {
            (State::Manual(driven), Kind::Manual) => *driven = demand,
            _ => return Err(NotManual),
        }
        Ok(())
    }

    /// Replaces all settings between modes, as for another patient. The guard takes their safety
    /// limits and still remembers the arm's rest. The last reading and its beats are forgotten.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), Busy> {
        if self.is_busy() {
            return Err(Busy);
        }
        self.guard.set_limits(settings.safety);
        (self.settings, self.last_systolic) = (settings, None);
        self.analyzer.reset();
        Ok(())
    }

    /// The settings in force.
    pub const fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Whether a mode is running, or has something left to report.
    pub const fn is_busy(&self) -> bool {
        !matches!(self.state, State::Idle) || self.queued.is_some()
    }

    /// What it is doing.
    pub fn phase(&self) -> Phase {
        match &self.state {
            State::Idle => Phase::Idle,
            State::Resting => Phase::Resting,
            State::Zeroing(_) if !self.guard.is_rested(self.schedule.next_use()) => Phase::Resting,
            State::Zeroing(_) => Phase::Zeroing,
            State::Measuring(cycle) => cycle.phase(),
            State::LeakTest(test) => test.phase(),
            State::SelfTest(test) => test.phase(),
            State::Releasing(release) if release.is_checking() => Phase::Holding,
            State::Manual(_) => Phase::Holding,
            State::Releasing(_) => Phase::Releasing,
        }
    }

    /// The cuff's pressure above the last zero, without single spikes.
    pub fn pressure(&self) -> MmHg {
        self.sensed.now().to_mmhg()
    }

    /// What the sensor reads with an empty cuff, as far as is known.
    pub const fn zero(&self) -> MmHg {
        FixedMmHg::from_raw(self.zero.value()).to_mmhg()
    }

    /// While resting, for how many milliseconds no cycle is due. Firmware may sleep for that long,
    /// but for no more than an hour at a time, since the clock wraps after 71 minutes.
    pub const fn idle_ms(&self) -> u32 {
        if matches!(self.state, State::Resting) {
            self.schedule.wait_ms()
        } else {
            0
        }
    }

    /// The front end, for [`Listener::push`].
    pub const fn analyzer(&self) -> &Analyzer {
        &self.analyzer
    }

    /// The beats of the present cycle, or of the last one until the next has zeroed: to draw, to
    /// store, or to give to another estimator. Asking changes no result.
    ///
    /// A reported fault empties it. Only the [`Event`] is the cycle's result: it also knows of a zero
    /// that moved and of a bleed that skipped, which the beats do not show.
    pub fn sweep(&mut self) -> Sweep<'_> {
        self.analyzer.sweep()
    }

    /// Gives the supervisor the answer of a second pressure sensor, before each tick. From the first call
    /// on, a second sensor that fails or is silent is a fault, and so is one that differs from the first.
    pub fn second_sense(&mut self, second: Sense) {
        if let Err(fault) = self.guard.take_second(second) {
            self.abort(fault);
        }
    }

    /// One step. `now_us` is a clock in microseconds that may wrap.
    pub fn tick(&mut self, now_us: u32, sense: Sense) -> Step {
        self.tick_listening(now_us, sense, None)
    }

    /// As [`tick`](Self::tick), with a listener whose sounds go into the reading.
    pub fn tick_listening(
        &mut self,
        now_us: u32,
        sense: Sense,
        listener: Option<&Listener>,
    ) -> Step {
        let elapsed_ms = self.pass_time(now_us);
        let sense = self.take(elapsed_ms, sense);
        let mut event = match self.queued.take() {
            Some(Queued::Cancelled) => Some(Event::Cancelled),
            Some(Queued::Mean) => self.schedule.mean().map(Event::Mean),
            None => None,
        };
        let wanted = self.decide(listener);
        let verdict = self.guard.check(elapsed_ms, sense, wanted);
        self.obey(verdict);
        if event.is_none() {
            event = self.conclude();
        }
        if let Some(Event::Fault(_) | Event::Retry(_)) = event {
            self.analyzer.reset();
        }
        let driven = verdict.is_ok() && !self.is_open();
        Step {
            demand: if driven { wanted } else { Demand::RELEASE },
            event,
        }
    }

    /// Whether the state is one in which the valves are open and the pump is off.
    const fn is_open(&self) -> bool {
        match &self.state {
            State::Idle | State::Resting | State::Zeroing(_) => true,
            State::Releasing(release) => !release.is_checking(),
            _ => false,
        }
    }

    fn pass_time(&mut self, now_us: u32) -> u32 {
        let elapsed_ms = self.time.pass(now_us, self.is_open());
        self.schedule.pass(elapsed_ms);
        let mut waited_ms = elapsed_ms;
        if self.time.has_stopped() {
            // The release must still come to an end, so ticks stand in for the clock.
            self.abort(Fault::LateTick);
            waited_ms = USUAL_TICK_MS;
        }
        match &mut self.state {
            State::Zeroing(age_ms) => *age_ms = age_ms.saturating_add(waited_ms),
            State::Releasing(release) => release.pass(waited_ms),
            _ => {}
        }
        elapsed_ms
    }

    /// Takes the zero off a sample, and passes it to whatever follows the pressure.
    fn take(&mut self, elapsed_ms: u32, sense: Sense) -> Sense {
        let raw = match sense {
            Sense::Pressure(raw) => Some(raw),
            _ => None,
        };
        if self.is_open() {
            self.zero.follow(elapsed_ms, raw);
        } else {
            self.zero.shut();
        }
        let sample = raw.map(|raw| FixedMmHg::from_raw(raw.raw() - self.zero.value()));
        self.sensed.update(elapsed_ms, sample);
        let Some(sample) = sample else {
            return sense;
        };
        let elapsed_us = self.time.sample();
        if let State::Measuring(cycle) = &self.state
            && let Some((elapsed_us, shown)) =
                self.feed
                    .pass(elapsed_us, sample, cycle.place(), &self.settings)
        {
            self.analyzer.push_after(elapsed_us, shown);
        }
        Sense::Pressure(sample)
    }

    /// What the present state asks of the pump and the valves.
    fn decide(&mut self, listener: Option<&Listener>) -> Demand {
        let (sensed, settings) = (&self.sensed, &self.settings);
        let step = match &mut self.state {
            State::Measuring(cycle) => {
                let mut judge = Judge {
                    analyzer: &mut self.analyzer,
                    listener,
                    estimator: &self.estimator,
                    limits: &settings.limits,
                };
                match self.schedule.kind {
                    Kind::Held(HeldTick(tick)) => tick(cycle, sensed, settings, &mut judge),
                    _ => cycle.tick(sensed, settings, &mut judge),
                }
            }
            State::LeakTest(test) => test.tick(sensed, settings),
            State::SelfTest(test) => test.tick(sensed, settings),
            State::Manual(demand) => Ok(*demand),
            State::Releasing(release) => {
                let was_checking = release.is_checking();
                let demand = release.demand(sensed, &self.zero);
                if release.is_checking() && !was_checking {
                    // A puff of the pump is no new reading, and needs no rest.
                    self.guard.begin(Use::Service);
                }
                Ok(demand)
            }
            State::Idle | State::Resting | State::Zeroing(_) => {
                self.prepare();
                Ok(Demand::RELEASE)
            }
        };
        step.unwrap_or_else(|outcome| {
            let hose_check = self.state.hose_check(&self.settings.safety);
            self.state = State::Releasing(Release::new(outcome, hose_check));
            Demand::RELEASE
        })
    }
}
