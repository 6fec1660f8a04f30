//! The monitor on an STM32F407 Discovery board: its clocks and pins. It has not run on a board.
//!
//! The README has the wiring.
#![no_std]
#![no_main]

mod failsafe;
mod sensor;

use bp_hal::parts::{Motor, Pneumatics, Pwm, Solenoid, Switch};
use bp_stm32f407::{Buttons, Firmware, Lcd, Lights, Panel, Parts, Port};
use cortex_m_rt::entry;
use embedded_hal::delay::DelayNs;
use liquid_crystal::{Parallel, lcd_dummy};
use stm32f4xx_hal::gpio::{Input, Output, PA0, PD12, PD13, PD14, PD15, PE7};
use stm32f4xx_hal::watchdog::IndependentWatchdog;
use stm32f4xx_hal::{pac, prelude::*, rcc};

/// The board's crystal, and the speed at which the paper runs the chip.
const CRYSTAL_MHZ: u32 = 8;
const CORE_MHZ: u32 = 168;
/// Under the 5 kHz at which an L293D is meant to switch.
const PUMP_PWM_HZ: u32 = 4_000;
/// Ten ticks. Its RC oscillator may run at half speed, which still keeps within the 250 ms that the
/// supervisor allows between ticks.
const WATCHDOG_MS: u32 = 100;

#[entry]
fn main() -> ! {
    // Before the clocks, which wait for ever if the crystal does not start.
    failsafe::release_cuff();
    let chip = pac::Peripherals::take().expect("taken once");
    let restarted = chip.RCC.csr().read().wdgrstf().bit_is_set();
    chip.RCC.csr().modify(|_, flags| flags.rmvf().set_bit());

    let mut rcc = (chip.RCC).freeze(rcc::Config::hse(CRYSTAL_MHZ.MHz()).sysclk(CORE_MHZ.MHz()));
    let a = chip.GPIOA.split(&mut rcc);
    let d = chip.GPIOD.split(&mut rcc);
    let e = chip.GPIOE.split(&mut rcc);

    // `failsafe` knows these two pins too.
    let valve = e.pe11.into_push_pull_output();
    let (_, (pump, ..)) = chip.TIM1.pwm_hz(PUMP_PWM_HZ.Hz(), &mut rcc);
    let mut pump = pump.with(e.pe9);
    pump.set_duty(0);
    pump.enable();

    // TIM2 has 32 bits. This period loses a microsecond in 71 minutes.
    let mut timer = chip.TIM2.counter_us(&mut rcc);
    timer.start(u32::MAX.micros()).expect("it has 32 bits");
    let clock = || timer.now().ticks();
    let delay = Delay(&clock);

    // D4 to D7, RS and E. There is no second display.
    let lcd_pins = Parallel::new(
        d.pd0.into_push_pull_output(),
        d.pd1.into_push_pull_output(),
        d.pd2.into_push_pull_output(),
        d.pd3.into_push_pull_output(),
        d.pd7.into_push_pull_output(),
        d.pd8.into_push_pull_output(),
        lcd_dummy,
    );
    let parts = Parts {
        outputs: Pneumatics::new(
            Motor(Pwm::active_high(pump)),
            Solenoid::normally_open(Switch::active_high(valve)),
        ),
        sensor: sensor::new(chip.ADC1, a.pa1, a.pa3, &mut rcc),
        clock,
        panel: Pins {
            single: a.pa0.into_pull_down_input(),
            average: e.pe7.into_pull_up_input(),
            green: d.pd12.into_push_pull_output(),
            orange: d.pd13.into_push_pull_output(),
            red: d.pd14.into_push_pull_output(),
            blue: d.pd15.into_push_pull_output(),
        },
        lcd: Lcd::new(lcd_pins, delay),
        port: Port::new(chip.USART2, a.pa2, d.pd6, &mut rcc),
        delay,
    };
    // The outputs stay off until the first pass, so no watchdog is needed yet.
    let mut firmware = Firmware::start(parts, restarted);

    let mut watchdog = IndependentWatchdog::new(chip.IWDG);
    // A breakpoint must not leave the pump running either.
    watchdog.stop_on_debug(&chip.DBGMCU, false);
    watchdog.start(WATCHDOG_MS.millis());
    loop {
        firmware.pass(|| watchdog.feed());
    }
}

/// Waits by a clock of microseconds. Unlike the HAL's delays, it can be shared.
#[derive(Clone, Copy)]
struct Delay<'a>(&'a dyn Fn() -> u32);

impl DelayNs for Delay<'_> {
    fn delay_ns(&mut self, ns: u32) {
        let began_us = self.0();
        // One count more, since the first may come at once.
        while self.0().wrapping_sub(began_us) <= ns.div_ceil(1000) {}
    }
}

struct Pins {
    single: PA0<Input>,
    average: PE7<Input>,
    green: PD12<Output>,
    orange: PD13<Output>,
    red: PD14<Output>,
    blue: PD15<Output>,
}

impl Panel for Pins {
    fn buttons(&mut self) -> Buttons {
        Buttons {
            single: self.single.is_high(),
            average: self.average.is_low(),
        }
    }

    fn light(&mut self, lights: Lights) {
        self.green.set_state(lights.green.into());
        self.orange.set_state(lights.orange.into());
        self.red.set_state(lights.red.into());
        self.blue.set_state(lights.blue.into());
    }
}
