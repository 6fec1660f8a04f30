//! The server, on a controller whose cuff stays empty.

use bp_core::{FixedMmHg, MmHg};
use bp_hal::control::Target;
use bp_hal::link::{Command, Denial, Job, MOST_SOUNDS, Report, Request, Server, Status};
use bp_hal::{Controller, Demand, Duty, Event, Mode, Phase, Sense, Settings, Tick};

use crate::frames::{decode, encode, frame};

struct Bench {
    controller: Controller,
    server: Server,
    tick: Tick,
    id: u8,
}

impl Bench {
    fn new() -> Self {
        let mut tick = Tick::IDLE;
        // The clock wraps within every test.
        tick.now_us = u32::MAX - 1_500_000;
        tick.sense = Sense::Pressure(FixedMmHg::default());
        Self {
            controller: Controller::new(Settings::ADULT),
            server: Server::new(),
            tick,
            id: 0,
        }
    }

    fn greeted() -> Self {
        let mut bench = Self::new();
        assert_eq!(bench.ask(Command::Hello), None);
        bench
    }

    fn manual() -> Self {
        let mut bench = Self::greeted();
        assert_eq!(bench.ask(Command::Start(Job::Manual)), None);
        bench.run(100);
        assert_eq!(bench.ask(Command::Drive(Demand::HOLD)), None);
        bench
    }

    fn sent(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        while !self.server.unsent().is_empty() {
            bytes.extend(self.server.unsent());
            self.server.mark_sent(self.server.unsent().len());
        }
        bytes
    }

    fn reports(&mut self) -> Vec<Report> {
        decode(&self.sent())
            .into_iter()
            .map(Result::unwrap)
            .collect()
    }

    fn receive(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.server.receive(byte, &mut self.controller);
        }
    }

    fn repeat(&mut self, command: Command) -> (Option<Denial>, Status) {
        self.receive(&encode(&Request {
            id: self.id,
            command,
        }));
        match self.reports().pop() {
            Some(Report::Reply { id, denial, status }) if id == self.id => (denial, status),
            other => panic!("no reply: {other:?}"),
        }
    }

    fn ask(&mut self, command: Command) -> Option<Denial> {
        self.id += 1;
        self.repeat(command).0
    }

    fn status(&mut self) -> Status {
        self.id += 1;
        self.repeat(Command::Poll).1
    }

    fn tick(&mut self, sounds: &[i16]) {
        let tick = &mut self.tick;
        tick.now_us = tick.now_us.wrapping_add(10_000);
        let step = self.controller.tick(tick.now_us, tick.sense);
        (tick.demand, tick.event, tick.phase) = (step.demand, step.event, self.controller.phase());
        self.server.tick(tick, sounds, &mut self.controller);
    }

    /// Ticks at 100 Hz, and gives what was sent.
    fn run(&mut self, ticks: u32) -> Vec<Report> {
        let reports = (0..ticks).flat_map(|_| {
            self.tick(&[]);
            self.reports()
        });
        reports.collect()
    }
}

#[test]
fn nothing_is_sent_or_started_before_hello() {
    let mut bench = Bench::new();
    assert_eq!(bench.run(10), []);
    assert_eq!(
        bench.ask(Command::Start(Job::Single)),
        Some(Denial::NoSession)
    );
    assert!(!bench.controller.is_busy() && !bench.server.has_host());
}

#[test]
fn a_sample_and_a_reply_have_the_bytes_that_the_manual_gives() {
    let mut bench = Bench::greeted();
    bench.tick.now_us = 0;
    bench.tick(&[1, -1]);
    let sample = b"M\x01\x01\x00\x90\x4e\x01\0\0\0\0\0\0\0\0\x00\x00\xff\xff\x03\x01\x02\x02\x01";
    assert_eq!(bench.sent(), frame(sample));
    bench.receive(&frame(b"H\x01\x05\x07\x00"));
    let reply = b"M\x01\x00\x05\x01\x05\x00\x00\x00\x00\x01\0\0\x40\x40\0\0\x96\x43\x00";
    assert_eq!(bench.sent(), frame(reply));
}

#[test]
fn two_seconds_of_silence_release_the_cuff_whatever_noise_arrives() {
    let mut bench = Bench::manual();
    for _ in 0..200 {
        bench.receive(b"noise\0");
        bench.receive(&frame(b"H\x02\x01\x01"));
        bench.run(1);
        assert_eq!(bench.tick.demand, Demand::HOLD);
    }
    bench.run(2);
    assert_eq!(bench.tick.demand, Demand::RELEASE);
    assert_eq!(bench.run(1000), []);
    assert_eq!(
        bench.ask(Command::Drive(Demand::HOLD)),
        Some(Denial::NoSession)
    );
    let status = bench.status();
    assert_eq!(
        (status.corrupt_frames, status.busy, status.next_event),
        (200, false, 1)
    );
}

#[test]
fn a_new_host_ends_the_mode_of_the_last() {
    let mut bench = Bench::manual();
    bench.ask(Command::Hello);
    bench.run(1);
    assert_eq!(bench.tick.demand, Demand::RELEASE);
}

#[test]
fn a_mode_that_a_button_started_outlives_the_host_which_can_only_cancel_it() {
    let mut bench = Bench::manual();
    bench.ask(Command::Cancel);
    while bench.status().busy {
        bench.run(50);
    }
    bench.controller.start(Mode::MANUAL).unwrap();
    bench.run(500);
    bench.ask(Command::Hello);
    assert_eq!(bench.controller.phase(), Phase::Holding);
    let pump = Command::Drive(Demand::inflate(Duty::FULL));
    assert_eq!(bench.ask(pump), Some(Denial::NotManual));
    bench.run(300);
    assert_eq!(bench.controller.phase(), Phase::Holding);
    assert_eq!(bench.ask(Command::Cancel), None);
    assert_eq!(bench.controller.phase(), Phase::Releasing);
}

#[test]
fn a_repeated_start_is_answered_and_not_done_again() {
    let mut bench = Bench::greeted();
    bench.ask(Command::Start(Job::Single));
    bench.controller.cancel();
    bench.run(5);
    let (denial, status) = bench.repeat(Command::Start(Job::Single));
    assert_eq!((denial, status.busy), (None, false));
}

#[test]
fn the_supervisor_overrules_a_host_that_drives_the_pump() {
    let mut bench = Bench::manual();
    for mmhg in 0..320 {
        bench.id %= 200;
        bench.ask(Command::Drive(Demand::inflate(Duty::FULL)));
        bench.tick.sense = Sense::Pressure(FixedMmHg::from_whole(mmhg));
        bench.run(5);
        assert!(mmhg <= 301 || bench.tick.demand == Demand::RELEASE);
        assert!(mmhg > 280 || bench.tick.demand.pump == Duty::FULL);
    }
    assert_eq!(bench.status().alarm, Some(bp_hal::Fault::OverPressure));
}

#[test]
fn no_request_reaches_past_the_profiles_limits() {
    let mut bench = Bench::greeted();
    bench.controller.set_settings(Settings::NEONATE).unwrap();
    let target = |mmhg| Command::SetTarget(Target::Fixed(MmHg(mmhg)));
    for command in [
        target(136.0),
        target(f32::NAN),
        Command::SetBleedRate(0.0),
        Command::SetBleedRate(f32::INFINITY),
        Command::Start(Job::Interval { period_s: 1.0 }),
        Command::Start(Job::Continuous { length_s: 901.0 }),
    ] {
        assert_eq!(bench.ask(command), Some(Denial::OutOfRange), "{command:?}");
    }
    assert_eq!(*bench.controller.settings(), Settings::NEONATE);
    assert_eq!(bench.ask(target(135.0)), None);
    assert_eq!(bench.status().highest, MmHg(150.0));
}

#[test]
fn a_hosts_settings_leave_with_it() {
    let mut bench = Bench::greeted();
    bench.ask(Command::SetTarget(Target::Fixed(MmHg(250.0))));
    bench.ask(Command::SetBleedRate(5.0));
    bench.ask(Command::Start(Job::Manometer));
    assert_eq!(bench.ask(Command::SetBleedRate(4.0)), Some(Denial::Busy));
    let status = bench.status();
    assert_eq!(
        (status.target, status.bleed_rate),
        (Target::Fixed(MmHg(250.0)), 5.0)
    );
    bench.run(1000);
    assert_eq!(*bench.controller.settings(), Settings::ADULT);
}

#[test]
fn a_profile_that_the_firmware_chose_meanwhile_stays() {
    let mut bench = Bench::greeted();
    bench.ask(Command::SetBleedRate(5.0));
    let own = Settings::NEONATE.with_bleed_rate(2.0).unwrap();
    bench.controller.set_settings(own).unwrap();
    bench.run(300);
    assert_eq!(*bench.controller.settings(), own);
}

#[test]
fn a_missed_event_is_sent_again() {
    let mut bench = Bench::greeted();
    for _ in 0..5 {
        bench.ask(Command::Start(Job::Single));
        bench.ask(Command::Cancel);
        bench.run(1);
    }
    assert_eq!(bench.status().next_event, 5);
    assert_eq!(bench.ask(Command::Resend(0)), Some(Denial::NoSuchEvent));
    bench.receive(&encode(&Request {
        id: 99,
        command: Command::Resend(1),
    }));
    let first = bench.reports().remove(0);
    assert!(matches!(
        first,
        Report::Event {
            number: 1,
            event: Event::Cancelled,
            ..
        }
    ));
}

#[test]
fn a_slow_line_loses_whole_samples_and_no_reply() {
    let mut bench = Bench::greeted();
    for _ in 0..50 {
        bench.tick(&[i16::MIN; MOST_SOUNDS]);
    }
    bench.receive(&encode(&Request {
        id: 7,
        command: Command::Poll,
    }));
    let reports = [bench.reports(), bench.run(1)].concat();
    let [
        Report::Sample(first),
        Report::Reply { id: 7, .. },
        Report::Sample(later),
    ] = &reports[..]
    else {
        panic!("{reports:?}");
    };
    assert_eq!(
        (first.number, first.sounds.len(), later.number),
        (0, MOST_SOUNDS, 50)
    );
}
