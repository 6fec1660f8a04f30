//! The serial protocol's decoder and server on a toy cuff, under any bytes and any requests.
#![no_main]

mod host;

use std::mem::discriminant;

use bp_core::{FixedMmHg, MmHg};
use bp_fuzz::tally::{self, reached};
use bp_fuzz::{Choices, Cuff};
use bp_hal::link::{Command, Decoder, Frame, FrameError, Job, Report, Request, Server};
use bp_hal::{Controller, Demand, Event, Mode, Sense, Settings, Tick};

/// The manual's promise: a host is gone after this long without an intact request.
const SILENCE_US: u32 = 2_000_000;
const TICK_US: u32 = 20_000;
/// Bounds a run's time: two minutes.
const MOST_TICKS: u32 = 6_000;
/// A host that stays polls this often.
const POLL_TICKS: u32 = 10;
/// A cancelled mode ends within a minute, even while the cuff drains slowly.
const RELEASE_TICKS: u32 = 3_300;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Owner {
    Nobody,
    Host,
    /// A host that has since gone silent, or been replaced.
    GoneHost,
    /// The firmware's own button, and whether anyone has asked to cancel.
    Button {
        cancelled: bool,
    },
}

struct Run {
    controller: Controller,
    server: Server,
    own_settings: Settings,
    cuff: Cuff,
    tick: Tick,
    ticks: u32,
    /// The most bytes that the line takes to the host after each tick.
    line_bytes: usize,
    /// What an observer of the line makes of each direction.
    requests: Decoder,
    reports: Decoder,
    /// The last report of each kind.
    heard: Vec<Report>,
    /// Since the last intact request; `None` without a greeted host.
    silence_us: Option<u32>,
    owner: Owner,
    id: u8,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    let choices = &mut Choices::new(bytes);
    let mut run = Run::new(choices);
    // The server has no clock but the ticks, so its time begins with the first.
    run.tick();
    if !choices.rarely() {
        run.ask(Command::Hello);
        run.ask(Command::Start(host::job(choices)));
        run.wait(3.0, true);
    }
    while !choices.is_spent() {
        run.act(choices);
    }
    run.fall_silent();
});

impl Run {
    fn new(choices: &mut Choices) -> Self {
        let own_settings = choices.pick(&[Settings::ADULT, Settings::CHILD, Settings::NEONATE]);
        let mut tick = Tick::IDLE;
        // The clock wraps early in the run.
        tick.now_us = 0_u32.wrapping_sub(u32::from(choices.any::<u8>()) * TICK_US);
        Self {
            controller: Controller::new(own_settings),
            server: Server::new(),
            own_settings,
            cuff: Cuff::new(choices),
            tick,
            ticks: 0,
            line_bytes: choices.pick(&[usize::MAX, 230, 19, 0]),
            requests: Decoder::new(),
            reports: Decoder::new(),
            heard: Vec::new(),
            silence_us: None,
            owner: Owner::Nobody,
            id: 0,
        }
    }

    fn act(&mut self, choices: &mut Choices) {
        match choices.index(12) {
            0 | 1 => self.wait(choices.near(1.0, 0.0, 20.0), true),
            2 => self.wait(choices.near(1.9, 0.0, 5.0), false),
            3..7 => self.ask(host::command(choices)),
            7 => {
                // It may repeat the last `id`, or be damaged on the way.
                let id = self.id.wrapping_add(choices.any());
                let mut frame = host::frame(id, host::command(choices));
                host::damage(&mut frame, choices);
                self.receive(&frame);
            }
            8 => self.receive(&host::raw(choices)),
            9 => self.receive(&host::framed(b'H', choices)),
            10 => {
                // As a line that echoes, and as a monitor that sends a host anything.
                let frame = match self.heard.get(choices.index(4)) {
                    Some(report) => host::forged(report, choices),
                    None => host::framed(b'M', choices),
                };
                self.receive(&frame);
                decode_as_a_host(&frame);
            }
            _ => {
                if self.controller.start(Mode::MANOMETER).is_ok() {
                    self.owner = Owner::Button { cancelled: false };
                }
            }
        }
    }

    fn ask(&mut self, command: Command) {
        self.id = self.id % u8::MAX + 1;
        self.receive(&host::frame(self.id, command));
    }

    fn receive(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let before = (self.controller.is_busy(), *self.controller.settings());
            self.server.receive(byte, &mut self.controller);
            let after = (self.controller.is_busy(), *self.controller.settings());
            self.check_limits();
            match self.requests.push::<Request>(byte) {
                Some(Ok(request)) => self.follow(request.command, after.0 && !before.0),
                dropped => {
                    assert_eq!(before, after, "{dropped:?} was acted on");
                    match dropped {
                        Some(Err(FrameError::Corrupt)) => reached("frame", "corrupt"),
                        Some(_) => reached("frame", "intact but foreign"),
                        None => {}
                    }
                }
            }
        }
    }

    /// Notes an intact request, and whether it has started a mode.
    fn follow(&mut self, command: Command, started: bool) {
        if started {
            assert!(matches!(command, Command::Start(_)), "{command:?} started");
            assert!(self.silence_us.is_some(), "a start without a greeting");
            self.owner = Owner::Host;
            if command == Command::Start(Job::Manual) {
                reached("mode", "manual");
            }
        }
        self.silence_us = (self.silence_us.is_some() || command == Command::Hello).then_some(0);
        match (command, &mut self.owner) {
            (Command::Hello, Owner::Host) => self.owner = Owner::GoneHost,
            (Command::Cancel, Owner::Button { cancelled }) => *cancelled = true,
            _ => {}
        }
    }

    fn wait(&mut self, seconds: f32, polling: bool) {
        let ticks = (seconds * 1e6) as u32 / TICK_US;
        for _ in 0..ticks.min(MOST_TICKS - self.ticks) {
            self.ticks += 1;
            if polling && self.ticks.is_multiple_of(POLL_TICKS) {
                self.ask(Command::Poll);
            }
            self.tick();
        }
    }

    /// Whatever was asked, silence ends a host's mode and takes its settings back.
    fn fall_silent(&mut self) {
        for ticks in 0.. {
            self.tick();
            if self.silence_us.is_none() && !matches!(self.owner, Owner::Host | Owner::GoneHost) {
                break;
            }
            let most_ticks = SILENCE_US / TICK_US + RELEASE_TICKS;
            assert!(ticks < most_ticks, "still {:?}", self.tick);
        }
        if self.owner == Owner::Nobody {
            assert_eq!(*self.controller.settings(), self.own_settings);
        }
    }

    fn tick(&mut self) {
        let tick = &mut self.tick;
        self.cuff.pass(TICK_US as f32 / 1e6, tick.demand);
        tick.now_us = tick.now_us.wrapping_add(TICK_US);
        // A little ripple, or the supervisor would find the sensor stuck.
        let mmhg = self.cuff.mmhg + (tick.now_us / TICK_US % 3) as f32 / 50.0;
        tick.sense = Sense::Pressure(FixedMmHg::from_mmhg(MmHg(mmhg)).expect("it is in range"));
        let step = self.controller.tick(tick.now_us, tick.sense);
        (tick.demand, tick.event) = (step.demand, step.event);
        (tick.phase, tick.pressure) = (self.controller.phase(), self.controller.pressure());
        self.server.tick(tick, &[], &mut self.controller);
        self.check_limits();
        self.check_owner();
        self.take_reports();
    }

    fn check_limits(&self) {
        let (now, own) = (self.controller.settings(), &self.own_settings);
        assert_eq!(now.safety(), own.safety());
        assert_eq!((now.limits(), now.method()), (own.limits(), own.method()));
    }

    fn check_owner(&mut self) {
        let Tick { demand, event, .. } = self.tick;
        match self.owner {
            Owner::Nobody | Owner::GoneHost => assert_eq!(demand, Demand::RELEASE),
            Owner::Button { cancelled: false } => assert_ne!(event, Some(Event::Cancelled)),
            _ => {}
        }
        self.silence_us = (self.silence_us.map(|us| us + TICK_US)).filter(|&us| us <= SILENCE_US);
        assert_eq!(self.server.has_host(), self.silence_us.is_some());
        if !self.controller.is_busy() {
            self.owner = Owner::Nobody;
        } else if self.owner == Owner::Host && self.silence_us.is_none() {
            self.owner = Owner::GoneHost;
            if demand != Demand::RELEASE {
                reached("silence", "with the cuff driven");
            }
        }
    }

    /// However slow the line is, only whole frames are sent.
    fn take_reports(&mut self) {
        for _ in 0..self.line_bytes {
            let Some(&byte) = self.server.unsent().first() else {
                break;
            };
            self.server.mark_sent(1);
            let report = self.reports.push(byte).transpose();
            let Some(report) = report.expect("it is intact") else {
                continue;
            };
            if let Report::Reply { denial, status, .. } = report {
                assert_eq!(status.highest, self.own_settings.safety().highest());
                reached("request", if denial.is_some() { "denied" } else { "done" });
            }
            self.heard
                .retain(|old| discriminant(old) != discriminant(&report));
            self.heard.push(report);
        }
    }
}

/// A report that a host accepts can be sent on, and is then accepted again.
fn decode_as_a_host(bytes: &[u8]) {
    let decode = |bytes: &[u8]| {
        let mut decoder = Decoder::new();
        bytes.iter().find_map(|&byte| decoder.push::<Report>(byte))
    };
    if let Some(Ok(report)) = decode(bytes) {
        let frame = Frame::new(&report).expect("every report fits");
        let again = decode(frame.bytes()).expect("it is one frame");
        // As bytes, since a NaN does not equal itself.
        assert_eq!(Frame::new(&again.expect("it is intact")), Some(frame));
        reached("frame", "a report");
    }
}
