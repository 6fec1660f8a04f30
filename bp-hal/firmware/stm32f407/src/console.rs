//! Results as lines of text. They are queued, so that no tick waits for the serial port.

use core::fmt::{self, Display, Write};

use bp_hal::{Event, Measurement};
use heapless::Deque;

/// Room for a reading and a mean with many reasons each. It is sent in 0.4 s.
const QUEUE_BYTES: usize = 4096;

pub struct Console {
    queue: Deque<u8, QUEUE_BYTES>,
}

impl Console {
    pub const fn new() -> Self {
        Self {
            queue: Deque::new(),
        }
    }

    /// Queues a whole line or, without room, nothing: a part of a number would be a wrong one.
    pub fn line(&mut self, text: impl Display) {
        let before = self.queue.len();
        if write!(self, "{text}\r\n").is_err() {
            self.queue.truncate(before);
        }
    }

    pub fn event(&mut self, event: &Event) {
        match event {
            Event::Reading(result) => self.measurement("reading", result),
            Event::Mean(result) => self.measurement("mean of three", result),
            Event::Refused(refusal) => self.line(format_args!("no reading: {}", refusal.reason)),
            Event::Fault(fault) if fault.is_alarm() => {
                self.line(format_args!("ALARM: {}", fault.message()))
            }
            Event::Fault(fault) => self.line(format_args!("fault: {}", fault.message())),
            Event::Retry(fault) => self.line(format_args!("trying again: {}", fault.message())),
            Event::SelfTestPassed => self.line("self-test passed: ready"),
            Event::Cancelled => self.line("stopped"),
            // The other events are of modes that only a host starts, and a host gets no text.
            _ => {}
        }
    }

    fn measurement(&mut self, title: &str, result: &Measurement) {
        let reading = result.reading;
        self.line(format_args!(
            "{title}: {:.0}/{:.0} mmHg, mean pressure {:.0}, {}",
            reading.systolic.0,
            reading.diastolic.0,
            reading.mean.0,
            reading.verdict.name(),
        ));
        if let Some(pulse) = result.pulse_bpm {
            let rhythm = if result.irregular { ", irregular" } else { "" };
            self.line(format_args!("  pulse {pulse:.0} a minute{rhythm}"));
        }
        for reason in reading.reasons.iter() {
            self.line(format_args!("  {reason}"));
        }
    }

    /// The next bytes to send. It is empty only if none are waiting.
    pub fn unsent(&self) -> &[u8] {
        self.queue.as_slices().0
    }

    /// Forgets the first `count` of those, which the line has taken.
    pub fn mark_sent(&mut self, count: usize) {
        for _ in 0..count {
            self.queue.pop_front();
        }
    }

    pub fn clear(&mut self) {
        self.queue.clear();
    }
}

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes()
            .try_for_each(|byte| self.queue.push_back(byte))
            .map_err(|_| fmt::Error)
    }
}
