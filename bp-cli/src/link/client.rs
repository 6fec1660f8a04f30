//! Asks a monitor, keeps the link alive, and puts what the monitor sends in order.

use std::fmt;
use std::time::{Duration, Instant};

use bp_hal::Event;
use bp_hal::link::{Command, Decoder, Denial, Frame, FrameError, Report, Request, Sample, Status};
use serde::Serialize;

use super::wire::Wire;

/// A request is repeated this often until it is answered, and an idle link is polled as often.
const REPEAT: Duration = Duration::from_millis(200);
/// A monitor that does not answer for this long is gone. It has by then given up on us too.
const PATIENCE: Duration = Duration::from_secs(3);

/// What the monitor has sent. Times are seconds of its clock since the first sample.
#[derive(Debug)]
pub enum News {
    Sample(f64, Sample),
    Event(f64, Event),
}

/// What the line has lost since the greeting.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Losses {
    pub lost_samples: u64,
    /// Events are sent again, so one is lost only if the monitor has forgotten it meanwhile.
    pub lost_events: u64,
    pub corrupt_frames_received: u64,
    pub corrupt_frames_sent: u64,
}

impl fmt::Display for Losses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} samples lost; {} corrupt frames dropped here, and {} by the monitor",
            self.lost_samples, self.corrupt_frames_received, self.corrupt_frames_sent
        )
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LinkError {
    Unplugged,
    Silent,
    Version(u8),
    Denied(Denial),
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unplugged => f.write_str("the port was closed, or its cable unplugged"),
            Self::Silent => f.write_str("the monitor does not answer"),
            Self::Version(version) => FrameError::Version(*version).fmt(f),
            Self::Denied(denial) => denial.fmt(f),
        }
    }
}

impl std::error::Error for LinkError {}

impl LinkError {
    /// Whether the link is broken, and not just one request refused.
    pub fn is_fatal(self) -> bool {
        !matches!(self, Self::Denied(denial) if denial != Denial::NoSession)
    }
}

/// It sends only from within its methods. A program that hangs therefore goes silent, and the
/// monitor releases the cuff.
pub struct Client {
    wire: Wire,
    decoder: Decoder,
    id: u8,
    asked: Instant,
    /// From the last reply; `None` before the first.
    status: Option<Status>,
    /// The bytes before the first reply, which may be those of a board that is no monitor.
    overheard: Vec<u8>,
    next_event: u16,
    /// The last sample's number and clock, and the microseconds since the first.
    last_sample: Option<(u16, u32, u64)>,
    losses: Losses,
    news: Vec<News>,
}

impl Client {
    pub fn new(wire: Wire) -> Self {
        Self {
            wire,
            decoder: Decoder::new(),
            id: 0,
            asked: Instant::now(),
            status: None,
            overheard: Vec::new(),
            next_event: 0,
            last_sample: None,
            losses: Losses::default(),
            news: Vec::new(),
        }
    }

    /// After a greeting that got no reply: the wire, and all that came on it meanwhile.
    pub fn into_unanswered(self) -> (Wire, Vec<u8>) {
        (self.wire, self.overheard)
    }

    /// Begins the session.
    pub fn greet(&mut self) -> Result<Status, LinkError> {
        self.ask(Command::Hello)
    }

    /// Repeats a request until it is answered, and gives the monitor's status afterwards.
    pub fn ask(&mut self, command: Command) -> Result<Status, LinkError> {
        self.id = self.id % u8::MAX + 1;
        let frame = Frame::new(&Request {
            id: self.id,
            command,
        })
        .expect("every request fits");
        let began = Instant::now();
        while began.elapsed() < PATIENCE {
            self.wire.send(frame.bytes().to_vec());
            self.asked = Instant::now();
            while let Some(left) = REPEAT.checked_sub(self.asked.elapsed()) {
                if let Some(answer) = self.receive(left)? {
                    return answer.map_err(LinkError::Denied);
                }
            }
        }
        Err(LinkError::Silent)
    }

    /// Waits a little for more [`news`](Self::news), and keeps the link alive.
    pub fn listen(&mut self, wait: Duration) -> Result<(), LinkError> {
        self.receive(wait)?;
        if self.lacks_event() {
            let number = self.next_event;
            match self.ask(Command::Resend(number)) {
                Err(LinkError::Denied(Denial::NoSuchEvent)) if self.next_event == number => {
                    self.next_event = number.wrapping_add(1);
                    self.losses.lost_events += 1;
                }
                Err(error) if error.is_fatal() => return Err(error),
                _ => {}
            }
        } else if self.asked.elapsed() >= REPEAT {
            self.ask(Command::Poll)?;
        }
        Ok(())
    }

    /// Takes what has arrived. After an error it still holds all that came before.
    pub fn news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    /// As of the last reply.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    /// Whether the last reply said that no mode runs, and every event has arrived.
    pub fn is_done(&self) -> bool {
        self.status.is_some_and(|status| !status.busy) && !self.lacks_event()
    }

    pub fn losses(&self) -> Losses {
        self.losses
    }

    fn lacks_event(&self) -> bool {
        let ahead = |status: Status| {
            status
                .next_event
                .wrapping_sub(self.next_event)
                .cast_signed()
        };
        self.status.is_some_and(|status| ahead(status) > 0)
    }

    /// Takes in the next bytes. If they answer the last request, it gives the answer.
    fn receive(&mut self, wait: Duration) -> Result<Option<Result<Status, Denial>>, LinkError> {
        let mut answer = None;
        let bytes = self.wire.receive(wait).map_err(|_| LinkError::Unplugged)?;
        if self.status.is_none() {
            self.overheard.extend(&bytes);
        }
        for byte in bytes {
            match self.decoder.push(byte) {
                Some(Ok(Report::Reply { id, denial, status })) if id == self.id || id == 0 => {
                    // A monitor that has restarted counts from zero again.
                    if denial != Some(Denial::NoSession) {
                        self.take_status(status);
                    }
                    answer = Some(denial.map_or(Ok(status), Err));
                }
                Some(Err(FrameError::Version(other))) => return Err(LinkError::Version(other)),
                // Before the greeting's reply, the line may hold anything.
                _ if self.status.is_none() => {}
                Some(Ok(Report::Sample(sample))) => self.take_sample(sample),
                Some(Ok(Report::Event {
                    number,
                    time_us,
                    event,
                })) if number == self.next_event => {
                    self.next_event = number.wrapping_add(1);
                    self.news.push(News::Event(self.seconds(time_us), event));
                }
                Some(Err(FrameError::Corrupt)) => self.losses.corrupt_frames_received += 1,
                _ => {}
            }
        }
        Ok(answer)
    }

    fn take_status(&mut self, status: Status) {
        match self.status.replace(status) {
            Some(before) => {
                let more = status.corrupt_frames.wrapping_sub(before.corrupt_frames);
                self.losses.corrupt_frames_sent += u64::from(more);
            }
            None => self.next_event = status.next_event,
        }
    }

    fn take_sample(&mut self, sample: Sample) {
        let mut since_first_us = 0;
        if let Some((number, time_us, before_us)) = self.last_sample {
            let skipped = sample.number.wrapping_sub(number).wrapping_sub(1);
            self.losses.lost_samples += u64::from(skipped);
            since_first_us = before_us + u64::from(sample.time_us.wrapping_sub(time_us));
        }
        self.last_sample = Some((sample.number, sample.time_us, since_first_us));
        self.news
            .push(News::Sample(since_first_us as f64 / 1e6, sample));
    }

    /// The seconds since the first sample, at a time of the monitor's clock near the last one.
    fn seconds(&self, time_us: u32) -> f64 {
        self.last_sample
            .map_or(0.0, |(_, last_us, since_first_us)| {
                let later_us = time_us.wrapping_sub(last_us).cast_signed();
                (since_first_us as f64 + f64::from(later_us)) / 1e6
            })
    }
}
