//! A 20 × 4 character display with an HD44780, on four data lines.
//!
//! Nothing is read from it, so a display that is missing or broken cannot stop the monitor. Its
//! busy flag is unknown for the same reason, and each write waits for as long as the slowest chip
//! needs. The data sheet gives its times for a clock of 270 kHz, which may be as slow as 190 kHz.

use embedded_hal::delay::DelayNs;
use liquid_crystal::{BusBits, EN, Interface, LCD20X4, LiquidCrystal, RS};

use crate::screen::{COLUMNS, ROWS, Screen};

/// Storing a character or an address takes 37 µs and 4 more for the counter, times 270/190.
const WRITE_US: u32 = 60;
/// The slowest instruction, which homes the cursor, takes 1.52 ms, times 270/190.
const HOME_US: u32 = 2_200;
/// It covers the lines' set-up before E rises (60 ns), E's width (450 ns) and its period (1 µs).
const EDGE_US: u32 = 1;
/// A row is sent as its address and then its characters.
const ROW_BYTES: usize = 1 + COLUMNS;

/// The display. `I` is its pins, such as [`liquid_crystal::Parallel`].
pub struct Lcd<I, D> {
    bus: Bus<I, D>,
    screen: Screen,
    /// How many bytes of `screen` have been sent.
    sent: usize,
}

impl<I: Interface, D: DelayNs + Copy> Lcd<I, D> {
    /// [`step`](Self::step) takes less than this.
    pub(crate) const STEP_US: u32 = 250;

    /// Resets the display, whatever state a restart has left it in. That takes 0.1 s.
    pub fn new(pins: I, mut delay: D) -> Self {
        let mut bus = Bus {
            pins,
            delay,
            enabled: false,
            busy_us: HOME_US,
        };
        bus.driver().begin(&mut delay);
        bus.busy_us = WRITE_US;
        Self {
            bus,
            screen: Screen::BLANK,
            sent: ROWS * ROW_BYTES,
        }
    }

    /// Whether all of the last screen has been sent.
    pub(crate) const fn is_done(&self) -> bool {
        self.sent == ROWS * ROW_BYTES
    }

    /// Begins to send a screen. All of it is sent each time, which mends a character that the
    /// pump's noise has spoilt.
    pub(crate) fn show(&mut self, screen: Screen) {
        (self.screen, self.sent) = (screen, 0);
    }

    /// Sends one more byte, if there is one.
    pub(crate) fn step(&mut self) {
        if self.is_done() {
            return;
        }
        let (row, place) = (self.sent / ROW_BYTES, self.sent % ROW_BYTES);
        let mut delay = self.bus.delay;
        let mut driver = self.bus.driver();
        match place.checked_sub(1) {
            None => _ = driver.set_cursor(&mut delay, row, 0),
            Some(column) => driver.send(&mut delay, self.screen.0[row][column], RS),
        }
        self.sent += 1;
    }
}

/// The pins, with the data sheet's waits. The driver's own are too short for a fast processor: it
/// leaves 2 µs after a character, and none after the change to four lines.
struct Bus<I, D> {
    pins: I,
    delay: D,
    /// Whether E is high. The display takes the data as it falls.
    enabled: bool,
    /// The wait after that.
    busy_us: u32,
}

impl<I: Interface, D: DelayNs> Bus<I, D> {
    /// The driver borrows the bus and remembers nothing that changes, so one is made for each use.
    fn driver(&mut self) -> LiquidCrystal<'_, Self, { COLUMNS as u8 }, ROWS> {
        LiquidCrystal::new(self, BusBits::Bus4Bits, LCD20X4)
    }
}

impl<I: Interface, D: DelayNs> Interface for Bus<I, D> {
    fn send(&mut self, control: u8, data: u8) {
        self.pins.send(control, data);
        let enabled = control & EN != 0;
        let taken = core::mem::replace(&mut self.enabled, enabled) && !enabled;
        self.delay
            .delay_us(if taken { self.busy_us } else { EDGE_US });
    }
}
