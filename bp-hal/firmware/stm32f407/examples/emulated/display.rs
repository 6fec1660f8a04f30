//! An HD44780 as its pins show it, after its data sheet. It panics if it is hurried.
//!
//! It shares no constant with the firmware. Its clock is the slowest that the data sheet allows.

use core::cell::RefCell;
use core::convert::Infallible;

use bp_sim::Board;
use bp_stm32f407::{COLUMNS, ROWS};
use embedded_hal::digital::{ErrorType, OutputPin};
use liquid_crystal::{Interface, Parallel, lcd_dummy};

/// After power-on, and after the first two instructions of a reset.
const POWER_ON_US: u64 = 40_000;
const RESET_US: [u64; 2] = [4_100, 100];
/// Clearing or homing, and anything else. The data sheet's times are at 270 kHz, not 190.
const HOME_US: u64 = (1_520_u64 * 270).div_ceil(190);
const USUAL_US: u64 = ((37_u64 + 4) * 270).div_ceil(190);
/// Where each row of a 20 × 4 display begins in the chip's memory.
const ROW_ADDRESSES: [usize; ROWS] = [0x00, 0x40, 0x14, 0x54];
/// The lines, in the order of `levels`. D4 to D7 come first.
const RS: usize = 4;
const E: usize = 5;

pub struct Display {
    levels: [bool; 6],
    /// When a line last changed. The simulator counts microseconds, and one is more than any of the
    /// set-up, pulse and hold times.
    changed_us: u64,
    busy_until_us: u64,
    instructions: usize,
    four_lines: bool,
    two_rows: bool,
    on: bool,
    high_nibble: Option<u8>,
    address: usize,
    memory: [u8; 128],
}

impl Display {
    pub const fn new() -> Self {
        Self {
            levels: [false; 6],
            changed_us: 0,
            busy_until_us: POWER_ON_US,
            instructions: 0,
            four_lines: false,
            two_rows: false,
            on: false,
            high_nibble: None,
            address: 0,
            memory: [b'?'; 128],
        }
    }

    pub fn rows(&self) -> [&str; ROWS] {
        assert!(self.on && self.two_rows, "the display is not set up");
        ROW_ADDRESSES.map(|start| {
            let row = str::from_utf8(&self.memory[start..][..COLUMNS]);
            row.expect("it is ASCII").trim_end()
        })
    }

    fn set(&mut self, line: usize, level: bool, now_us: u64) {
        if core::mem::replace(&mut self.levels[line], level) == level {
            return;
        }
        let steady = now_us > core::mem::replace(&mut self.changed_us, now_us);
        if line != E {
            return assert!(!self.levels[E], "a line changed while E was high");
        }
        assert!(steady, "E changed too soon after another edge");
        assert!(now_us >= self.busy_until_us, "the display was still busy");
        if !level {
            let nibble = (0..4).map(|bit| u8::from(self.levels[bit]) << bit).sum();
            match self.high_nibble.take() {
                Some(high) => self.obey(high << 4 | nibble, now_us),
                None if self.four_lines => self.high_nibble = Some(nibble),
                None => self.obey(nibble << 4, now_us),
            }
        }
    }

    fn obey(&mut self, byte: u8, now_us: u64) {
        let mut takes_us = *RESET_US.get(self.instructions).unwrap_or(&USUAL_US);
        self.instructions += 1;
        match byte {
            _ if self.levels[RS] => {
                self.memory[self.address] = byte;
                self.address += 1;
            }
            0x01 => (self.memory, self.address, takes_us) = ([b' '; 128], 0, HOME_US),
            0x02 => (self.address, takes_us) = (0, HOME_US),
            // From left to right, without scrolling.
            0x06 => {}
            0x08..0x10 => self.on = byte & 0x04 != 0,
            0x20..0x40 => (self.four_lines, self.two_rows) = (byte & 0x10 == 0, byte & 0x08 != 0),
            0x80.. => self.address = usize::from(byte & 0x7F),
            _ => panic!("the instruction {byte:#04x} is not modelled"),
        }
        self.busy_until_us = now_us + takes_us;
    }
}

/// The same driver's pins as on the board.
pub fn pins<'a>(display: &'a RefCell<Display>, board: &'a Board<'static>) -> impl Interface {
    let pin = |line| Pin(display, board, line);
    Parallel::new(pin(0), pin(1), pin(2), pin(3), pin(RS), pin(E), lcd_dummy)
}

struct Pin<'a>(&'a RefCell<Display>, &'a Board<'static>, usize);

impl ErrorType for Pin<'_> {
    type Error = Infallible;
}

impl OutputPin for Pin<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().set(self.2, false, self.1.time_us());
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.borrow_mut().set(self.2, true, self.1.time_us());
        Ok(())
    }
}
