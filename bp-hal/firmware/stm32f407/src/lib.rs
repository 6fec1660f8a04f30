//! The monitor of İlhan's paper on an STM32F407, apart from its clocks and pins.
//!
//! Two programs give it parts: `src/board` those of a Discovery board, and `examples/emulated`
//! simulated ones under QEMU.
#![no_std]

mod button;
mod console;
mod firmware;
mod gate;
mod lcd;
mod panel;
mod port;
mod screen;

pub use firmware::{Firmware, Parts};
pub use lcd::Lcd;
pub use panel::{Buttons, Lights, Panel};
pub use port::Port;
pub use screen::{COLUMNS, ROWS};
