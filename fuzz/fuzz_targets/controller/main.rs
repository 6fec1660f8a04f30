//! The controller in a closed loop with a toy cuff, under any commands, sensor values and timing.
#![no_main]

mod rig;
mod settings;

use bp_core::estimators::Builtin;
use bp_core::{Listener, SoundConfig};
use bp_fuzz::tally::{self, reached};
use bp_fuzz::{Bounds, Choices, Oracle, check};
use bp_hal::{Controller, Demand, Event, Fault, Mode, Phase};

use self::rig::Rig;
use self::settings::Setup;

/// Bounds a run's time. At the usual tick it is over ten minutes, enough for any mode.
const MOST_TICKS: u32 = 16_000;
/// How long a mode is left to itself after the last command.
const LAST_WAIT_S: f32 = 200.0;
/// The controller waits 20 s for the cuff to empty, or 5 s more than the limits allow if that is longer.
const USUAL_RELEASE_S: f32 = 21.0;
const PAST_RELEASE_S: f32 = 6.0;
/// It waits up to this many times as long for a cuff that is still draining above the deflated pressure.
const DRAINING_TIMES: u32 = 3;
const SOUND_RATE_HZ: f32 = 250.0;

struct Run {
    controller: Controller<Builtin>,
    listener: Option<Listener>,
    rig: Rig,
    oracle: Oracle,
    bounds: Bounds,
    /// What is asked for whenever the manual mode is ready for it.
    manual: Demand,
    phase: Phase,
    ticks: u32,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    let choices = &mut Choices::new(bytes);
    let ((first_mode, task), setup) = (settings::mode(choices), Setup::new(choices));
    let sound = SoundConfig::new(SOUND_RATE_HZ).expect("the rate is valid");
    let mut run = Run {
        controller: Controller::with_estimator(setup.settings, bp_fuzz::estimator(choices)),
        // The held mode gets no further than 60 mmHg without one.
        listener: (choices.rarely() != (first_mode == Mode::HELD)).then(|| Listener::new(sound)),
        manual: rig::demand(choices),
        rig: Rig::new(choices),
        oracle: Oracle::new(setup.promises),
        bounds: setup.bounds,
        phase: Phase::Idle,
        ticks: 0,
    };
    run.controller.start(first_mode).expect("it is idle");
    run.oracle.start(task);
    while !choices.is_spent() {
        run.wait(choices.near(3.0, 0.0, 100.0));
        run.act(choices);
    }
    run.wait_until(LAST_WAIT_S, |controller| !controller.is_busy());
    run.wind_up();
});

impl Run {
    fn act(&mut self, choices: &mut Choices) {
        match choices.index(14) {
            0 | 1 => self.rig.mend(),
            2..5 => self.rig.corrupt(choices),
            5 | 6 => {
                self.rig.corrupt(choices);
                self.wait(choices.near(0.1, 0.0, 5.0));
                self.rig.mend();
            }
            7 => self.manual = rig::demand(choices),
            8 => {
                self.controller.cancel();
                self.oracle.cancel();
            }
            9 => {
                self.controller.abort(choices.pick(Fault::ALL));
                self.oracle.end("an abort");
            }
            10 => {
                let (setup, was_busy) = (Setup::new(choices), self.controller.is_busy());
                let changed = self.controller.set_settings(setup.settings).is_ok();
                assert_eq!(changed, !was_busy);
                if changed {
                    self.oracle.promise(setup.promises);
                    self.bounds = setup.bounds;
                    reached("settings", "changed");
                }
            }
            11 => check::pulse(self.controller.sweep().pulse_bpm()),
            _ => {
                let ((mode, task), was_busy) = (settings::mode(choices), self.controller.is_busy());
                let started = self.controller.start(mode).is_ok();
                assert_eq!(started, !was_busy);
                if started {
                    self.oracle.start(task);
                }
            }
        }
    }

    fn ticks_in(&self, seconds: f32) -> u32 {
        (seconds * 1e6) as u32 / self.rig.tick_us
    }

    /// Ticks for `seconds`, also while idle.
    fn wait(&mut self, seconds: f32) {
        self.wait_until(seconds, |_| false);
    }

    fn wait_until(&mut self, seconds: f32, done: fn(&Controller<Builtin>) -> bool) {
        for _ in 0..self.ticks_in(seconds).min(MOST_TICKS - self.ticks) {
            self.ticks += 1;
            self.tick();
            if done(&self.controller) {
                break;
            }
        }
    }

    /// Whatever is still broken, a cancelled mode comes to an end.
    fn wind_up(&mut self) {
        let within_s = USUAL_RELEASE_S.max(self.oracle.promises().release_s + PAST_RELEASE_S);
        self.controller.cancel();
        self.oracle.cancel();
        self.rig.mend_clock();
        let deflated = self.controller.settings().safety().deflated();
        for ticks in 1.. {
            self.tick();
            if !self.controller.is_busy() {
                break;
            }
            let pressure = self.controller.pressure();
            let draining = self.oracle.may_be_draining() && pressure > deflated;
            assert!(
                ticks < self.ticks_in(within_s) * if draining { DRAINING_TIMES } else { 1 },
                "still {:?} at {pressure:?} long after a cancel",
                self.phase
            );
        }
    }

    fn tick(&mut self) {
        let obeyed = self.controller.drive(self.manual).is_ok();
        assert!(!obeyed || self.controller.phase() == Phase::Holding);
        let sense = self.rig.tick(self.oracle.demand());
        if let Some(second) = self.rig.second_sense() {
            self.controller.second_sense(second);
            self.oracle.second_sense(second);
        }
        self.listen();
        let now_us = self.rig.now_us;
        let step = (self.controller).tick_listening(now_us, sense, self.listener.as_ref());
        let phase = self.controller.phase();
        self.oracle.tick(now_us, sense, step.demand, phase);

        if std::mem::replace(&mut self.phase, phase) != phase {
            reached("phase", phase.name());
        }
        let driven = matches!(phase, Phase::Inflating | Phase::Holding | Phase::Deflating);
        assert!(
            driven || step.demand == Demand::RELEASE,
            "{phase:?}: {step:?}"
        );
        if let Some(event) = step.event {
            assert_eq!(step.demand, Demand::RELEASE, "{event:?}");
            self.check(event);
        }
        self.oracle
            .alarm(self.controller.alarm(), step.event.is_some());
    }

    fn listen(&mut self) {
        let Some(listener) = &mut self.listener else {
            return;
        };
        let Rig {
            arm, cuff, tick_us, ..
        } = &mut self.rig;
        for n in 0..(SOUND_RATE_HZ * *tick_us as f32 / 1e6).ceil() as u32 {
            let sample = arm.sound(cuff.mmhg, n as f32 / SOUND_RATE_HZ);
            listener.push(sample, self.controller.analyzer());
        }
    }

    fn check(&mut self, event: Event) {
        match event {
            Event::Reading(found) | Event::Mean(found) => {
                self.oracle.reading();
                check::reading(&found.reading, &self.bounds);
                check::pulse(found.pulse_bpm);
                if matches!(event, Event::Mean(_)) {
                    reached("event", "mean");
                }
                if found.reinflations > 0 {
                    reached("reading", "after inflating again");
                }
            }
            Event::Refused(refusal) => check::refusal(refusal),
            Event::Fault(fault) => self.oracle.fault(fault),
            Event::SelfTestPassed => self.oracle.self_test_passed(),
            Event::Retry(fault) => self.oracle.retry(fault),
            Event::Cancelled => {
                self.oracle.end("a cancel");
                reached("event", "cancelled");
            }
            Event::LeakRate(rate) => {
                assert!(rate.is_finite(), "a leak of {rate}");
                reached("event", "leak rate");
            }
            _ => panic!("{event:?} is not checked"),
        }
    }
}
