//! The memory of a whole monitor: runner, controller, supervisor, front end and default estimator.
//! Its cuff is a toy of a few integer operations, so that nearly all of the image is the library.
#![no_std]
#![no_main]

use core::cell::Cell;
use core::convert::Infallible;
use core::hint::black_box;

use bp_bench_firmware::harness::flash_bytes;
use bp_bench_firmware::host::{fail, report, succeed};
use bp_bench_firmware::stack;
use bp_core::FixedMmHg;
use bp_hal::parts::{Clock, Outputs, Pneumatics, PressureSensor, Pump, SensorError, Valve};
use bp_hal::{Controller, Duty, Event, Runner, Settings};

/// Three quarters of the smallest machine's RAM.
const PAINTED_BYTES: u32 = 12 * 1024;
const TICK_US: u32 = 10_000;
const TICKS_A_BEAT: i32 = 80;
const MMHG: i32 = FixedMmHg::SCALE;

#[cfg(not(feature = "link"))]
bp_bench_firmware::forbid_panics!();

/// `postcard` and `cobs` have bounds checks that the compiler does not remove.
#[cfg(feature = "link")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    fail()
}

#[derive(Default)]
struct Cuff {
    ticks: Cell<i32>,
    /// In 1/65 536 mmHg.
    air: Cell<i32>,
}

impl Pump for &Cuff {
    type Error = Infallible;

    fn set_speed(&mut self, speed: Duty) -> Result<(), Infallible> {
        self.air.update(|air| air + i32::from(speed.0) / 4);
        Ok(())
    }
}

impl Valve for &Cuff {
    type Error = Infallible;

    fn set_opening(&mut self, opening: Duty) -> Result<(), Infallible> {
        self.air
            .update(|air| air - (air >> 12) * i32::from(opening.0) / 4096);
        Ok(())
    }
}

impl PressureSensor for &Cuff {
    type Error = Infallible;

    fn start(&mut self) -> Result<(), SensorError<Infallible>> {
        Ok(())
    }

    /// Saw-tooth pulses, under a triangle that is tallest at 95 mmHg.
    fn collect(&mut self) -> Result<Option<FixedMmHg>, SensorError<Infallible>> {
        self.ticks.update(|ticks| ticks + 1);
        let (pressure, phase) = (self.air.get() >> 8, self.ticks.get() % TICKS_A_BEAT);
        let height = (4 * MMHG - (pressure - 95 * MMHG).abs() / 14).max(0);
        let pulse = height * (7 * phase).min(TICKS_A_BEAT - phase) / 70;
        Ok(Some(FixedMmHg::from_raw(pressure + pulse + phase % 3)))
    }
}

/// A function of its own, so that the copies made on the way have left the stack before it runs.
#[inline(never)]
fn build(cuff: &Cuff) -> Runner<impl Outputs, &Cuff, impl Clock> {
    // As if from a menu, so that every method is linked.
    let controller = Controller::new(black_box(Settings::ADULT));
    let outputs = Pneumatics::with_dump(cuff, cuff, cuff);
    Runner::new(controller, outputs, cuff, || {
        cuff.ticks.get() as u32 * TICK_US
    })
}

/// Whether a measurement gave a reading.
#[cfg(not(feature = "link"))]
#[inline(never)]
fn monitor(cuff: &Cuff) -> bool {
    let mut runner = build(cuff);
    report(c"state", size_of_val(&runner) as u32);
    let mut read = false;
    if runner.start(black_box(bp_hal::Mode::SINGLE)).is_ok() {
        while runner.is_busy() {
            read |= matches!(runner.poll().event, Some(Event::Reading(_)));
        }
    }
    read
}

/// The same for a measurement that a host starts and keeps alive.
#[cfg(feature = "link")]
#[inline(never)]
fn monitor(cuff: &Cuff) -> bool {
    /// The frames of Hello, of Start with a single reading, and of Poll.
    const GREETING: &[u8] = b"\x00\x04\x48\x01\x01\x05\xb8\xf4\x3d\x67\x00\
        \x00\x05\x48\x01\x02\x02\x05\x1c\x35\xaf\x27\x00";
    const POLL: &[u8] = b"\x00\x09\x48\x01\x03\x01\xac\xa6\x0c\x22\x00";

    let mut runner = build(cuff);
    let mut server = const { bp_hal::link::Server::new() };
    report(
        c"state",
        (size_of_val(&runner) + size_of_val(&server)) as u32,
    );
    let (mut read, mut received) = (false, GREETING);
    loop {
        for &byte in black_box(received) {
            server.receive(byte, &mut runner);
        }
        if !runner.is_busy() {
            return read;
        }
        let tick = runner.poll();
        server.tick(&tick, black_box(&[]), &mut runner);
        read |= matches!(tick.event, Some(Event::Reading(_)));
        while !server.unsent().is_empty() {
            server.mark_sent(black_box(server.unsent()).len());
        }
        received = POLL;
    }
}

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    let cuff = Cuff::default();
    stack::paint(PAINTED_BYTES);
    let read = monitor(&cuff);
    let used = stack::used_bytes(PAINTED_BYTES);
    // Without a reading, the deepest calls would not have been made.
    if !read || used == PAINTED_BYTES {
        fail()
    }
    report(c"stack", used);
    report(c"flash", flash_bytes());
    succeed()
}
