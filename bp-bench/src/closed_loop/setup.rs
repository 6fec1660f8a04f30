//! Wires a monitor to a simulated arm, and runs it.

use std::cell::RefCell;
use std::convert::Infallible;

use bp_core::estimators::Robust;
use bp_core::{ConfigError, MmHg, SoundConfig};
use bp_hal::control::Method;
use bp_hal::link::Server;
use bp_hal::parts::{Motor, Pneumatics, Pwm, Solenoid, Switch};
use bp_hal::runner::Rate;
use bp_hal::safety::Guard;
use bp_hal::sensors::analog::{self, Wiring};
use bp_hal::sensors::honeywell::{self, MPR_ADDRESS, Part};
use bp_hal::{Controller, Mode, Runner, Settings, Supervisor};
use bp_sim::{AgeGroup, Board, Case, Hardware, Injection, SOUND_RATE_HZ};
use embedded_hal::digital::OutputPin;

use super::device::Device;
use super::observer::Observer;
use super::run::{Moment, Run};
use super::running::Running;
use super::session::{Plan, Session};

/// The dump valve holds a pump that is stuck on at this share of the deflated pressure.
const VENTED: f32 = 0.8;
/// An on/off valve's orifice loses this many mmHg/s at this share of the highest pressure.
const ORIFICE: [f32; 2] = [3.0, 0.35];
/// A reading needs this many mmHg above systolic, within this share of the longest time inflated.
const ABOVE_SYSTOLIC: f32 = 30.0;
const FILLING_SHARE: f32 = 1.0 / 3.0;
/// A pump has come to rest this many seconds after it was switched off.
const COASTING_S: f32 = 0.5;
/// Longer than the five cycles that an average may take, in seconds.
const LONGEST_S: f32 = 1200.0;

/// The controller's profile for an age group.
pub const fn profile(group: AgeGroup) -> Settings {
    match group {
        AgeGroup::Adult => Settings::ADULT,
        AgeGroup::Child => Settings::CHILD,
        AgeGroup::Neonate => Settings::NEONATE,
    }
}

/// A monitor on a simulated arm: a PWM pump, a normally open proportional bleed valve, a normally
/// open dump valve and a Honeywell MPR on I²C, under the blocking runner. Without
/// [`Hardware`] the parts are ideal, and it ticks at 100 Hz.
#[derive(Debug, Clone, Copy)]
pub struct Setup<'a> {
    case: Case<'a>,
    settings: Settings,
    plan: Plan,
    hardware: Option<Hardware>,
    fault: Option<Injection>,
    microphone: bool,
}

impl<'a> Setup<'a> {
    /// One reading of `case`, with its valves chosen to suit the settings. The dump valve is widened
    /// if need be, until it holds the running pump under the deflated pressure: no software can
    /// release a cuff whose stuck pump is stronger than its valves. For [`Method::Orifice`] the
    /// bleed valve is narrowed to lose about 3 mmHg/s.
    pub fn new(mut case: Case<'a>, settings: Settings) -> Self {
        let safety = settings.safety();
        case.cuff = case
            .cuff
            .venting_pump_at(MmHg(VENTED * safety.deflated().0));
        if settings.method() == Method::Orifice {
            let at = MmHg(ORIFICE[1] * safety.highest().0);
            case.cuff = case.cuff.with_orifice(ORIFICE[0], at);
        }
        Self::as_built(case, settings)
    }

    /// As [`new`](Self::new), with the case's valves as they are.
    pub const fn as_built(case: Case<'a>, settings: Settings) -> Self {
        Self {
            case,
            settings,
            plan: Plan {
                mode: Mode::SINGLE,
                self_test: false,
                idle_s: [0.0; 2],
                longest_s: LONGEST_S,
            },
            hardware: None,
            fault: None,
            microphone: false,
        }
    }

    /// One reading of `case` on `hardware`, which takes the place of the case's own cuff, pump and
    /// valves. Nothing is resized.
    pub const fn built_from(case: Case<'a>, hardware: Hardware, settings: Settings) -> Self {
        let mut setup = Self::as_built(case, settings);
        setup.hardware = Some(hardware);
        setup
    }

    /// In another mode. In the manual one, the pump runs at 60% up to 40% of the highest pressure, and the
    /// cuff is then held.
    #[must_use]
    pub const fn with_mode(mut self, mode: Mode) -> Self {
        self.plan.mode = mode;
        self
    }

    /// With [`Mode::SELF_TEST`] at power-on. The mode follows only if it passes.
    #[must_use]
    pub const fn with_self_test(mut self) -> Self {
        self.plan.self_test = true;
        self
    }

    /// With the monitor idle but ticking for these times, before the mode and after it. After such a time it
    /// goes on ticking while the cuff is inflated and no alarm has been raised, for up to 200 s.
    pub fn with_idle(mut self, before_s: f32, after_s: f32) -> Result<Self, ConfigError> {
        let idle = |seconds| ConfigError::in_range("time idle (s)", seconds, 0.0, 86_400.0);
        self.plan.idle_s = [idle(before_s)?, idle(after_s)?];
        Ok(self)
    }

    /// With a fault.
    #[must_use]
    pub const fn with_fault(mut self, fault: Injection) -> Self {
        self.fault = Some(fault);
        self
    }

    /// With a microphone, whose sounds go into the reading.
    #[must_use]
    pub const fn with_microphone(mut self) -> Self {
        self.microphone = true;
        self
    }

    /// Cancelled after `seconds`, instead of after 20 minutes.
    pub fn with_time_limit(mut self, seconds: f32) -> Result<Self, ConfigError> {
        self.plan.longest_s = ConfigError::in_range("time limit (s)", seconds, 1.0, 86_400.0)?;
        Ok(self)
    }

    /// The parts, if the monitor was [built from](Self::built_from) some.
    pub const fn hardware(&self) -> Option<&Hardware> {
        self.hardware.as_ref()
    }

    /// The subject, and the cuff, pump and valves unless other [`hardware`](Self::hardware) replaces them.
    pub const fn case(&self) -> &Case<'a> {
        &self.case
    }

    /// What the monitor is asked to do.
    pub const fn mode(&self) -> Mode {
        self.plan.mode
    }

    /// The controller's settings.
    pub const fn settings(&self) -> Settings {
        self.settings
    }

    /// Whether the pump, at full duty, takes the cuff 30 mmHg above systolic within a third of the longest
    /// time inflated. No controller can measure with less.
    pub fn can_reach_pressure(&self) -> Result<bool, ConfigError> {
        let reached =
            self.pumped_for(FILLING_SHARE * self.settings.safety().longest_inflated_s())?;
        Ok(reached.0 >= self.case.subject.systolic.0 + ABOVE_SYSTOLIC)
    }

    /// The pressure that the empty cuff reaches from `seconds` of the pump at full duty.
    pub(super) fn pumped_for(&self, seconds: f32) -> Result<MmHg, ConfigError> {
        let board = self.board()?;
        for mut output in [board.bleed_valve(), board.dump_valve(), board.pump()] {
            let Ok(()) = output.set_high();
        }
        board.wait_s(seconds);
        let Ok(()) = board.pump().set_low();
        board.wait_s(COASTING_S);
        Ok(board.exposure().peak())
    }

    fn board(&self) -> Result<Board<'a>, ConfigError> {
        match &self.hardware {
            Some(hardware) => Board::built_from(&self.case, hardware),
            None => Board::new(&self.case),
        }
    }

    /// Runs the mode to its end.
    pub fn run(&self) -> Result<Run, ConfigError> {
        self.watch(|_| {})
    }

    /// As [`run`](Self::run), showing every tick to `watcher`.
    pub fn watch(&self, watcher: impl FnMut(&Moment)) -> Result<Run, ConfigError> {
        self.watch_under(|supervisor| supervisor, watcher)
    }

    /// As [`watch`](Self::watch), under the guard that `wrap` makes from the supervisor.
    pub fn watch_under<G: Guard>(
        &self,
        wrap: impl FnOnce(Supervisor) -> G,
        mut watcher: impl FnMut(&Moment),
    ) -> Result<Run, ConfigError> {
        let mut board = self
            .board()?
            .with_deflated(self.settings.safety().deflated());
        if let Some(fault) = self.fault {
            board = board.with_fault(fault);
        }
        let session = Session::new(&board, self.plan, self.settings.safety(), &mut watcher);
        self.switch_on(&board, wrap, |_| {}, |runner| session.run(runner))
    }

    /// Lends `work` the monitor behind `server`, to be told what to do by a host. The mode and its
    /// times are not used, and the fault's time counts from the start of the host's first mode.
    pub fn serve<T>(
        &self,
        mut server: Server,
        work: impl FnOnce(Device<'_, 'a>) -> T,
    ) -> Result<T, ConfigError> {
        if self.microphone {
            server = server.with_sound(SOUND_RATE_HZ as u16);
        }
        let (board, sounds) = (self.board()?, RefCell::new(Vec::new()));
        let heard = |sample| sounds.borrow_mut().push(sample);
        self.switch_on(
            &board,
            |supervisor| supervisor,
            heard,
            |runner| {
                work(Device {
                    board: &board,
                    runner,
                    server,
                    observer: Observer::new(&board),
                    sounds: &sounds,
                    fault: self.fault,
                })
            },
        )
    }

    /// Builds the runner on the board's parts for `work`. `heard` sees each of the microphone's samples.
    fn switch_on<G: Guard, T>(
        &self,
        board: &Board<'a>,
        wrap: impl FnOnce(Supervisor) -> G,
        heard: impl Fn(i16),
        work: impl FnOnce(&mut dyn Running) -> T,
    ) -> Result<T, ConfigError> {
        let hardware = self.hardware.unwrap_or(Hardware::IDEAL);
        let clock = board.clock();
        let mut runner = Runner::new(
            Controller::with_guard(self.settings, Robust::DEFAULT, wrap),
            Pneumatics::with_dump(
                Motor(Pwm::active_high(board.pump())),
                Solenoid::normally_open(Pwm::active_high(board.bleed_valve())).proportional(),
                Solenoid::normally_open(Switch::active_high(board.dump_valve())),
            ),
            honeywell::i2c(board.mpr(), MPR_ADDRESS, Part::MPRLS0300YG),
            move || clock.now_us(),
        )
        .with_rate(Rate::hz(hardware.loop_hz)?);
        let (mut adc, wiring) = (board.second_adc(), Wiring::ratiometric(16)?);
        let second = analog::mpx5050(move || adc.read().map(i32::from), wiring);
        if !self.microphone {
            return Ok(if hardware.second_sensor {
                work(&mut runner.with_second_sensor(second))
            } else {
                work(&mut runner)
            });
        }
        let mut microphone = board.microphone();
        let hear = move || Ok::<_, Infallible>(microphone.read().inspect(|&sample| heard(sample)));
        let mut runner = runner.with_microphone(hear, SoundConfig::new(SOUND_RATE_HZ as f32)?);
        Ok(if hardware.second_sensor {
            work(&mut runner.with_second_sensor(second))
        } else {
            work(&mut runner)
        })
    }
}
