//! The monitor on QEMU's `netduinoplus2`, an STM32F405, with `bp-sim`'s pump, valve, sensor and arm.
//!
//! USART2 is the monitor's own port. On USART1 a test works the bench, one letter at a time, and
//! gets a line of JSON for each. The monitor's clock stands still between those letters, so a slow
//! computer changes no result. The test is `bp-cli/tests/cli/serial/firmware`.
//!
//! | Letter | Meaning |
//! |---|---|
//! | `p`, `w` | First of all: start as at power-on, or as after the watchdog |
//! | `+` | Let half a second pass |
//! | `s`, `a` | The same, with a press of the button for a single reading or the average |
//! | `k` | Kink the hose |
//! | `?` | Only report |
#![no_std]
#![no_main]

mod display;

use core::cell::{Cell, RefCell};
use core::fmt::Write as _;

use bp_core::MmHg;
use bp_hal::parts::{Motor, Pneumatics, Pwm, Solenoid, Switch};
use bp_hal::sensors::analog::{self, Wiring};
use bp_sim::{Board, Defect, Hardware, Injection, Scenario, ValveKind};
use bp_stm32f407::{Buttons, Firmware, Lcd, Lights, Panel, Parts, Port};
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{entry, exception};
use embedded_hal::delay::DelayNs as _;
use embedded_hal::digital::OutputPin as _;
use panic_semihosting as _;
use stm32f4xx_hal::{pac, prelude::*};

use display::Display;

const STEP_US: u64 = 500_000;
/// A button is held from 0.1 to 0.2 s into its step.
const PRESS_US: core::ops::Range<u64> = 100_000..200_000;
/// A stopped bench looks for a letter each millisecond of the 168 MHz that QEMU pretends to.
const WAKE_CYCLES: u32 = 168_000;
/// The valve that the README asks for.
const VALVE_ML_S: f32 = 45.0;
/// About halfway along the hose.
const KINK: Defect = Defect::KinkedHose { hose_ml: 4.0 };

#[derive(Default)]
struct Front {
    buttons: Cell<Buttons>,
    lights: Cell<Lights>,
}

impl Panel for &Front {
    fn buttons(&mut self) -> Buttons {
        self.buttons.get()
    }

    fn light(&mut self, lights: Lights) {
        self.lights.set(lights);
    }
}

fn board() -> Board<'static> {
    let mut case = Scenario::General.case(1, 0);
    (case.subject.systolic, case.subject.diastolic) = (MmHg(135.0), MmHg(85.0));
    let mut hardware = Hardware::IDEAL;
    hardware.valve = ValveKind::OnOff;
    (hardware.bleed_ml_s, hardware.dump_ml_s) = (VALVE_ML_S, 0.0);
    let board = Board::built_from(&case, &hardware).expect("the parts are in range");
    // The simulator has a pin for a dump valve. Without power, that would open the only valve.
    let Ok(()) = board.dump_valve().set_high();
    board
}

#[entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().expect("taken once");
    let mut systick = cortex_m::Peripherals::take().expect("taken once").SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(WAKE_CYCLES);
    systick.enable_interrupt();
    systick.enable_counter();
    // QEMU has no clock tree to set up, and its pins lead nowhere.
    let mut rcc = chip.RCC.constrain();
    let (a, d) = (chip.GPIOA.split(&mut rcc), chip.GPIOD.split(&mut rcc));
    let bench = chip.USART1.serial((a.pa9, a.pa10), 115_200.bps(), &mut rcc);
    let (mut reports, mut letters) = bench.expect("the rate is valid").split();
    writeln!(reports, "{{}}").expect("a port takes any text");
    let restarted = loop {
        match letters.read() {
            Ok(letter) => break letter == b'w',
            Err(_) => cortex_m::asm::wfi(),
        }
    };

    let (board, front) = (board(), Front::default());
    let (display, mut adc) = (RefCell::new(Display::new()), board.adc());
    let wiring = Wiring::ratiometric(16).expect("the resolution is in range");
    let parts = Parts {
        outputs: Pneumatics::new(
            Motor(Pwm::active_high(board.pump())),
            Solenoid::normally_open(Switch::active_high(board.bleed_valve())),
        ),
        sensor: analog::mpx5050(move || adc.read().map(i32::from), wiring),
        clock: || board.clock().now_us(),
        panel: &front,
        lcd: Lcd::new(display::pins(&display, &board), board.delay()),
        port: Port::new(chip.USART2, a.pa2, d.pd6, &mut rcc),
        delay: board.delay(),
    };
    let mut firmware = Firmware::start(parts, restarted);

    // The feeds of the watchdog: how many, and the shortest and longest time between two.
    let (mut feeds, mut fed_us, mut gaps_us) = (0_u32, None, [u64::MAX, 0]);
    let (mut letter, mut began_us) = (Some(b'?'), board.time_us());
    loop {
        let into_step_us = board.time_us() - began_us;
        let held = |button| letter == Some(button) && PRESS_US.contains(&into_step_us);
        front.buttons.set(Buttons {
            single: held(b's'),
            average: held(b'a'),
        });
        let idle_us = firmware.pass(|| {
            feeds += 1;
            if let Some(before_us) = fed_us.replace(board.time_us()) {
                let gap_us = board.time_us() - before_us;
                gaps_us = [gaps_us[0].min(gap_us), gaps_us[1].max(gap_us)];
            }
        });
        if idle_us == 0 {
            continue;
        }
        match letter {
            Some(b'+' | b's' | b'a') if into_step_us < STEP_US => {
                board.delay().delay_us(idle_us);
            }
            Some(done) => {
                if done == b'k' {
                    let now_s = board.time_us() as f32 / 1e6;
                    board.inject(Injection::new(KINK, now_s).expect("it is now"));
                }
                let (demand, lights) = (board.demand(), front.lights.get());
                writeln!(
                    reports,
                    concat!(
                        r#"{{"mmhg":{},"peak_mmhg":{},"released":{},"feeds":{},"feed_gaps_us":{:?},"#,
                        r#""green":{},"orange":{},"red":{},"blue":{},"lcd":{:?}}}"#
                    ),
                    board.cuff_pressure().0,
                    board.exposure().peak().0,
                    demand.pump == 0.0 && demand.bleed == 1.0,
                    feeds,
                    gaps_us,
                    lights.green,
                    lights.orange,
                    lights.red,
                    lights.blue,
                    display.borrow().rows(),
                )
                .expect("a port takes any text");
                letter = None;
            }
            None => {
                (letter, began_us) = (letters.read().ok(), board.time_us());
                if letter.is_none() {
                    cortex_m::asm::wfi();
                }
            }
        }
    }
}

/// It only ends a `wfi`.
#[exception]
fn SysTick() {}
