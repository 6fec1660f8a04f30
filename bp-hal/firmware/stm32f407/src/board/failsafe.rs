//! Pump off and valve open after a reset, a panic, a hard fault or a stray interrupt.
#![expect(unsafe_code, reason = "a handler cannot borrow the runner's pins")]

use core::panic::PanicInfo;

use cortex_m_rt::exception;
use stm32f4xx_hal::pac::{GPIOE, RCC};

/// Drives PE9 (pump) and PE11 (valve) low, whatever state the port and the timer are in.
#[inline(always)]
pub fn release_cuff() {
    // SAFETY: there is one core, and nothing can interrupt this. It runs before the serial port's
    // interrupt is enabled and the HAL owns the registers, or in `halt`, which masks interrupts and
    // never returns to the HAL.
    let (rcc, port) = unsafe { (RCC::steal(), GPIOE::steal()) };
    rcc.ahb1enr().modify(|_, clocks| clocks.gpioeen().set_bit());
    // A port ignores writes just after its clock starts; reading back waits that out.
    rcc.ahb1enr().read();
    port.bsrr()
        .write(|pins| pins.br9().set_bit().br11().set_bit());
    // This takes the pump's pin from the timer, which runs on by itself.
    port.moder()
        .modify(|_, pins| pins.moder9().output().moder11().output());
}

/// Releases the cuff and waits for the watchdog, whose reset the next start reports. Before the
/// watchdog is started, the monitor stays here.
#[inline(always)]
fn halt() -> ! {
    cortex_m::interrupt::disable();
    release_cuff();
    loop {
        core::hint::spin_loop();
    }
}

#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    halt()
}

#[exception(trampoline = false)]
unsafe fn HardFault() -> ! {
    halt()
}

#[exception]
unsafe fn DefaultHandler(_number: i16) -> ! {
    halt()
}
