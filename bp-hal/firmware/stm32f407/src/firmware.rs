//! The monitor's start and its main loop.

use core::fmt::Debug;

use bp_core::MmHg;
use bp_hal::control::Method;
use bp_hal::link::Server;
use bp_hal::parts::{Clock, Outputs};
use bp_hal::sensors::{Gauge, Transducer};
use bp_hal::{Controller, Event, Mode, Runner, Settings, Tick};
use embedded_hal::delay::DelayNs;
use liquid_crystal::Interface;

use crate::button::Button;
use crate::console::Console;
use crate::gate::{Gate, Readiness};
use crate::lcd::Lcd;
use crate::panel::{Lights, Panel};
use crate::port::Port;
use crate::screen::{Screen, State};

/// The only valve is on/off and must also empty the cuff, so it bleeds in steps.
const STEP: MmHg = MmHg(8.0);
/// The MPX5050's 9.4 mmHg, and a little for the dividers. More may be air in the cuff.
const LARGEST_OFFSET: MmHg = MmHg(12.0);
/// Between attempts to zero the sensor.
const RETRY_MS: u32 = 2_000;
/// The display is written four times a second. Its crystals follow no faster.
const REFRESH_US: u32 = 250_000;
const TESTING: &str = "self-test: the cuff will fill a little; either button stops";
const MEASURING: &str = "measuring: keep still; either button stops";

/// All that the monitor is made of.
pub struct Parts<O, T, C, P, I, D> {
    pub outputs: O,
    pub sensor: Gauge<T>,
    pub clock: C,
    pub panel: P,
    pub lcd: Lcd<I, D>,
    pub port: Port,
    pub delay: D,
}

/// A monitor that has zeroed its sensor.
pub struct Firmware<O, T, C, P, I, D> {
    gate: Gate<Runner<O, Gauge<T>, C>>,
    server: Server,
    console: Console,
    port: Port,
    panel: P,
    single: Button,
    average: Button,
    lcd: Lcd<I, D>,
    refreshed_us: u32,
    /// The last event since a mode was started.
    outcome: Option<Event>,
}

impl<O, T, C, P, I, D> Firmware<O, T, C, P, I, D>
where
    O: Outputs,
    T: Transducer<Error: Debug>,
    C: Clock,
    P: Panel,
    I: Interface,
    D: DelayNs + Copy,
{
    /// Zeroes the sensor, however long that takes, and orders the self-test unless the watchdog has
    /// `restarted` the chip. Nothing is driven before the first [`pass`](Self::pass).
    pub fn start(mut parts: Parts<O, T, C, P, I, D>, restarted: bool) -> Self {
        let mut console = Console::new();
        if restarted {
            console.line("the watchdog restarted the monitor: rest the arm, then press a button");
        }
        while let Err(error) = parts.sensor.auto_zero(&mut parts.delay, LARGEST_OFFSET) {
            parts.panel.light(Lights {
                red: true,
                ..Lights::default()
            });
            console.line(format_args!("not ready: {error}"));
            parts.lcd.show(Screen::not_ready());
            while !(console.unsent().is_empty() && parts.lcd.is_done()) {
                console.mark_sent(parts.port.send(console.unsent()));
                parts.lcd.step();
            }
            parts.delay.delay_ms(RETRY_MS);
        }
        // Whoever asked for something meanwhile may be long gone.
        parts.port.discard();

        let settings = Settings::ADULT.with_method(Method::Stepped(STEP));
        let controller = Controller::new(settings.expect("the step is in range"));
        let mut firmware = Self {
            gate: Gate {
                runner: Runner::new(controller, parts.outputs, parts.sensor, parts.clock),
                readiness: Readiness::Restarted,
            },
            server: Server::new(),
            console,
            port: parts.port,
            panel: parts.panel,
            single: Button::new(),
            average: Button::new(),
            lcd: parts.lcd,
            refreshed_us: 0,
            outcome: None,
        };
        if !restarted {
            firmware.begin(Mode::SELF_TEST);
        }
        firmware
    }

    /// One pass of the main loop, which must go on between modes too: an alarm can come at any time.
    /// It takes one byte at most and then looks at the clock, so no host can hold up a tick.
    ///
    /// It gives the microseconds for which it has nothing to do, unless a byte arrives.
    pub fn pass(&mut self, feed_watchdog: impl FnOnce()) -> u32 {
        let received = self.receive();
        let sending = self.send();
        let wait_us = self.gate.runner.wait_us();
        if wait_us == 0 {
            let tick = self.gate.runner.poll();
            // Here alone, so that a stopped timer or a hung converter ends in a reset.
            feed_watchdog();
            self.follow(&tick);
        } else if !self.lcd.is_done() && wait_us > Lcd::<I, D>::STEP_US {
            self.lcd.step();
        } else if !received && !sending {
            return wait_us;
        }
        0
    }

    /// Whether there was a byte.
    fn receive(&mut self) -> bool {
        let Some(byte) = self.port.receive() else {
            return false;
        };
        let was_busy = self.gate.runner.is_busy();
        self.server.receive(byte, &mut self.gate);
        if self.gate.runner.is_busy() && !was_busy {
            self.outcome = None;
        }
        true
    }

    /// Whether there was anything to send. Text never gets inside a frame, and a host gets none.
    fn send(&mut self) -> bool {
        if self.server.has_host() {
            self.console.clear();
        }
        if !self.server.unsent().is_empty() {
            self.server.mark_sent(self.port.send(self.server.unsent()));
        } else if !self.console.unsent().is_empty() {
            self.console
                .mark_sent(self.port.send(self.console.unsent()));
        } else {
            return false;
        }
        true
    }

    /// Passes a tick on to the host, the console, the buttons, the LEDs and the display.
    fn follow(&mut self, tick: &Tick) {
        let had_host = self.server.has_host();
        // Before the buttons, so that the server never takes a button's mode for the host's.
        self.server.tick(tick, &[], &mut self.gate);
        if had_host && !self.server.has_host() {
            self.console.line("\r\nthe host has gone");
        }
        if let Some(event) = tick.event {
            self.console.event(&event);
            self.outcome = Some(event);
            if event == Event::SelfTestPassed {
                self.gate.readiness = Readiness::Tested;
            }
        }
        self.obey_buttons(tick);

        let state = State {
            readiness: self.gate.readiness,
            busy: self.gate.runner.is_busy(),
            alarm: self.gate.runner.controller().alarm(),
            outcome: self.outcome,
        };
        self.panel.light(Lights::of(&state, tick.now_us));
        if self.lcd.is_done() && tick.now_us.wrapping_sub(self.refreshed_us) >= REFRESH_US {
            self.lcd.show(Screen::of(&state, tick));
            self.refreshed_us = tick.now_us;
        }
    }

    fn obey_buttons(&mut self, tick: &Tick) {
        let down = self.panel.buttons();
        let single = self.single.was_pressed(down.single);
        let average = self.average.was_pressed(down.average);
        if !(single || average) {
            return;
        }
        // A press that meets the end of a cycle was meant to stop it, not to start another.
        if self.gate.runner.is_busy() || tick.event.is_some() {
            self.gate.runner.cancel();
        } else {
            self.begin(if single { Mode::SINGLE } else { Mode::AVERAGE });
        }
    }

    /// Starts `mode`, or the self-test in its place until one has passed.
    fn begin(&mut self, mode: Mode) {
        let (mode, notice, readiness) = match self.gate.readiness {
            Readiness::Tested => (mode, MEASURING, Readiness::Tested),
            _ => (Mode::SELF_TEST, TESTING, Readiness::Untested),
        };
        if self.gate.runner.start(mode).is_ok() {
            self.console.line(notice);
            (self.gate.readiness, self.outcome) = (readiness, None);
        }
    }
}
