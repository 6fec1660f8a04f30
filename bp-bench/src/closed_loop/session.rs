//! Works a runner as firmware would, from power-on, and keeps what it reports.

use bp_hal::{Duty, Event, Mode, SafetyLimits, Tick};
use bp_sim::{Board, Demand};

use super::observer::Observer;
use super::run::{Moment, Run};
use super::running::Running;

/// The time allowed for a cuff to empty after an alarm, in seconds.
const AFTER_ALARM_S: f32 = 30.0;
/// An idle monitor whose cuff is inflated is watched for this much longer, which is past every limit.
const LONGEST_WATCH_S: f32 = 200.0;
/// The manual mode pumps at this duty, up to this share of the highest pressure.
const MANUAL_DUTY: Duty = Duty::from_share(0.6);
const MANUAL_SHARE: f32 = 0.4;

/// What the monitor is asked to do.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub self_test: bool,
    pub mode: Mode,
    /// Before the mode, and after it.
    pub idle_s: [f32; 2],
    /// The mode is cancelled at this time.
    pub longest_s: f32,
}

pub(super) struct Session<'s, 'a> {
    board: &'s Board<'a>,
    plan: Plan,
    limits: SafetyLimits,
    watcher: &'s mut dyn FnMut(&Moment),
    observer: Observer<'s, 'a>,
}

impl<'s, 'a> Session<'s, 'a> {
    pub fn new(
        board: &'s Board<'a>,
        plan: Plan,
        limits: SafetyLimits,
        watcher: &'s mut dyn FnMut(&Moment),
    ) -> Self {
        Self {
            board,
            plan,
            limits,
            watcher,
            observer: Observer::new(board),
        }
    }

    pub fn run(mut self, runner: &mut dyn Running) -> Run {
        let (board, plan) = (self.board, self.plan);
        // Starts a mode if one is given, and ticks for `seconds` and until the monitor is idle.
        let mut work = |session: &mut Self, mode: Option<Mode>, seconds: f32| {
            if let Some(mode) = mode {
                runner
                    .start(mode)
                    .expect("the runner has been ticked until it was idle");
            }
            let until_s = session.time_s() + f64::from(seconds);
            while runner.is_busy() || session.time_s() < until_s {
                let (tick, moment) = session.observer.tick(runner);
                (session.watcher)(&moment);
                if plan.mode == Mode::MANUAL {
                    // It is refused until the mode is holding, and once it has ended.
                    let _ = runner.drive(session.manual_demand(&tick));
                }
                if session.time_s() >= plan.longest_s.into() {
                    runner.cancel();
                }
            }
        };
        work(&mut self, plan.self_test.then_some(Mode::SELF_TEST), 0.0);
        let passed = !plan.self_test
            || self
                .observer
                .reports
                .iter()
                .all(|one| one.event == Event::SelfTestPassed);
        work(&mut self, None, plan.idle_s[0]);
        work(&mut self, passed.then_some(plan.mode), 0.0);
        work(&mut self, None, plan.idle_s[1]);
        let watched_s = self.time_s() + f64::from(LONGEST_WATCH_S);
        while plan.idle_s[1] > 0.0
            && board.cuff_pressure() > self.limits.deflated()
            && self.observer.inflated_at_alarm_s.is_none()
            && self.time_s() < watched_s
        {
            work(&mut self, None, 1.0);
        }
        let ended_s = self.time_s();
        // Before the runner is dropped, which would release them whatever it had done.
        let outputs_released = board.demand() == Demand::RELEASE;
        if self.observer.inflated_at_alarm_s.is_some() {
            board.wait_s(AFTER_ALARM_S);
        }
        Run {
            reports: self.observer.reports,
            peak: board.exposure().peak(),
            inflated_s: board.exposure().inflated_s(),
            final_pressure: board.cuff_pressure(),
            outputs_released,
            inflated_at_alarm_s: self.observer.inflated_at_alarm_s,
            ended_s,
            checksum: self.observer.checksum,
        }
    }

    fn time_s(&self) -> f64 {
        self.board.time_us() as f64 / 1e6
    }

    fn manual_demand(&self, tick: &Tick) -> bp_hal::Demand {
        if tick.pressure.0 < MANUAL_SHARE * self.limits.highest().0 {
            bp_hal::Demand::inflate(MANUAL_DUTY)
        } else {
            bp_hal::Demand::HOLD
        }
    }
}
