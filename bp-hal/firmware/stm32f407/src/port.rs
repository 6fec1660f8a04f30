//! USART2, which never keeps the program waiting.
//!
//! It holds one received byte, which the next replaces after 87 µs, and a tick takes far longer. So
//! an interrupt moves each byte to a queue.

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use heapless::Deque;
use stm32f4xx_hal::gpio::{Input, PA2, PD6};
use stm32f4xx_hal::pac::{USART2, interrupt};
use stm32f4xx_hal::serial::{Rx, Tx};
use stm32f4xx_hal::{prelude::*, rcc::Rcc};

const BAUD: u32 = 115_200;
/// What the line can bring in 355 ms. The watchdog ends any tick that takes as long.
const QUEUE_BYTES: usize = 4096;

static RECEIVER: Mutex<RefCell<Option<Rx<USART2>>>> = Mutex::new(RefCell::new(None));
static RECEIVED: Mutex<RefCell<Deque<u8, QUEUE_BYTES>>> = Mutex::new(RefCell::new(Deque::new()));

/// The serial port, for a host or a terminal.
pub struct Port(Tx<USART2>);

impl Port {
    /// At 115,200 baud, with 8 data bits, no parity and one stop bit.
    pub fn new(usart: USART2, tx: PA2, rx: PD6<Input>, rcc: &mut Rcc) -> Self {
        // Without a cable the pin would float, and its noise would arrive as bytes.
        let rx = rx.into_alternate().internal_pull_up(true);
        let serial = usart.serial((tx, rx), BAUD.bps(), rcc);
        let (tx, mut rx) = serial.expect("the bus clock can make this rate").split();
        rx.listen();
        free(|cs| RECEIVER.borrow(cs).replace(Some(rx)));
        #[expect(unsafe_code, reason = "no safe call enables an interrupt")]
        // SAFETY: no critical section relies on this interrupt's own mask. Its handler touches only
        // the two statics above, and those only with all interrupts masked.
        unsafe {
            NVIC::unmask(interrupt::USART2);
        }
        Self(tx)
    }

    /// The oldest byte that has not been read.
    pub(crate) fn receive(&mut self) -> Option<u8> {
        free(|cs| RECEIVED.borrow(cs).borrow_mut().pop_front())
    }

    /// Forgets all that has not been read.
    pub(crate) fn discard(&mut self) {
        free(|cs| RECEIVED.borrow(cs).borrow_mut().clear());
    }

    /// Sends as many of `bytes` as the port takes at once, and says how many.
    pub(crate) fn send(&mut self, bytes: &[u8]) -> usize {
        let taken = |byte: &&u8| self.0.write(**byte).is_ok();
        bytes.iter().take_while(taken).count()
    }
}

#[interrupt]
fn USART2() {
    free(|cs| {
        // Reading also clears a noise, framing or overrun error. The byte is then missing, as it
        // is if the queue is full, and its frame fails the CRC.
        if let Some(Ok(byte)) = RECEIVER.borrow(cs).borrow_mut().as_mut().map(Rx::read) {
            let _ = RECEIVED.borrow(cs).borrow_mut().push_back(byte);
        }
    });
}
