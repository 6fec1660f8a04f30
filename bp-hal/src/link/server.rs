//! The monitor's side of the link. It does no I/O: bytes and ticks go in, and bytes come out.

use bp_core::ConfigError;
use heapless::{Deque, HistoryBuf, Vec};

use super::frame::{Decoder, Frame, FrameError, LONGEST_FRAME};
use super::message::{Command, Denial, Report, Request, Sample, Status};
use super::monitor::Monitor;
use super::settings::HostSettings;
use crate::control::Event;
use crate::runner::Tick;
use crate::sense::Sense;

/// A host that sends no intact request for this long is gone. It should send four a second.
const SILENCE_US: u32 = 2_000_000;
/// The bytes that may wait to be sent. At 115,200 baud they take 44 ms.
const QUEUE_BYTES: usize = 512;
/// The events that are kept for a host that missed them. At most three come close together: a
/// reading, the mean of three and an alarm.
const KEPT_EVENTS: usize = 4;

/// Serves one host on a serial line. It sends nothing until a host has spoken.
#[derive(Debug, Clone)]
pub struct Server {
    decoder: Decoder,
    queue: Deque<u8, QUEUE_BYTES>,
    longest_silence_us: u32,
    sound_hz: u16,
    /// For how long the host has been silent; `None` without a host.
    silence_us: Option<u32>,
    last_tick_us: Option<u32>,
    /// The last request, and its answer.
    answered: Option<(Request, Option<Denial>)>,
    /// The running mode is one that the host started.
    host_started: bool,
    settings: HostSettings,
    /// A host has left, and its settings are to be undone as soon as no mode runs.
    undo_due: bool,
    /// The last events, each with its number and its time.
    events: HistoryBuf<(u16, u32, Event), KEPT_EVENTS>,
    next_event: u16,
    next_sample: u16,
    corrupt_frames: u16,
}

impl Server {
    /// A server without a microphone, for which a host is gone after two seconds of silence.
    pub const fn new() -> Self {
        Self {
            decoder: Decoder::new(),
            queue: Deque::new(),
            longest_silence_us: SILENCE_US,
            sound_hz: 0,
            silence_us: None,
            last_tick_us: None,
            answered: None,
            host_started: false,
            settings: HostSettings::NONE,
            undo_due: false,
            events: HistoryBuf::new(),
            next_event: 0,
            next_sample: 0,
            corrupt_frames: 0,
        }
    }

    /// With a host gone after this many seconds by the monitor's clock. It is meant for a simulated
    /// clock that runs faster than the host's.
    pub fn with_longest_silence(mut self, seconds: f32) -> Result<Self, ConfigError> {
        let seconds = ConfigError::in_range("longest silence (s)", seconds, 0.1, 600.0)?;
        self.longest_silence_us = (seconds * 1e6) as u32;
        Ok(self)
    }

    /// With a microphone's samples in each [`tick`](Self::tick), at this many a second.
    #[must_use]
    pub const fn with_sound(mut self, rate_hz: u16) -> Self {
        self.sound_hz = rate_hz;
        self
    }

    /// Whether a host is keeping the link alive.
    pub const fn has_host(&self) -> bool {
        self.silence_us.is_some()
    }

    /// Takes a byte from the host. If it ends a request, that is done and answered.
    pub fn receive(&mut self, byte: u8, monitor: &mut (impl Monitor + ?Sized)) {
        let (id, denial) = match self.decoder.push::<Request>(byte) {
            None | Some(Err(FrameError::Echo)) => return,
            Some(Err(FrameError::Corrupt)) => {
                self.corrupt_frames = self.corrupt_frames.wrapping_add(1);
                return;
            }
            // The reply's own frame tells a host of another version which one this is.
            Some(Err(_)) => (0, Some(Denial::NotUnderstood)),
            Some(Ok(request)) => (request.id, self.answer(request, monitor)),
        };
        let status = self.status(monitor);
        self.send(&Report::Reply { id, denial, status });
    }

    /// Call it straight after every tick, with the microphone's samples since the last one if there
    /// are any. It streams the tick, and cancels the mode of a host that has gone silent.
    pub fn tick(&mut self, tick: &Tick, sounds: &[i16], monitor: &mut (impl Monitor + ?Sized)) {
        let before_us = self.last_tick_us.replace(tick.now_us);
        let elapsed_us = before_us.map_or(0, |before| tick.now_us.wrapping_sub(before));
        self.host_started &= monitor.is_busy();
        self.silence_us = self.silence_us.map(|us| us.saturating_add(elapsed_us));
        if self.silence_us > Some(self.longest_silence_us) {
            self.end_session(monitor);
        }
        self.undo_settings(monitor);

        // Samples leave room for a reply or an event, which matter more.
        if self.has_host() && self.queue.len() + 2 * LONGEST_FRAME <= QUEUE_BYTES {
            self.send(&Report::Sample(sample(self.next_sample, tick, sounds)));
        }
        self.next_sample = self.next_sample.wrapping_add(1);
        if let Some(event) = tick.event {
            self.events.write((self.next_event, tick.now_us, event));
            if self.has_host() {
                self.send_event(self.next_event);
            }
            self.next_event = self.next_event.wrapping_add(1);
        }
    }

    /// The next bytes to send. It is empty only if none are waiting.
    pub fn unsent(&self) -> &[u8] {
        self.queue.as_slices().0
    }

    /// Forgets the first `count` of those, which the line has taken.
    pub fn mark_sent(&mut self, count: usize) {
        for _ in 0..count.min(self.queue.len()) {
            self.queue.pop_front();
        }
    }

    fn answer(
        &mut self,
        request: Request,
        monitor: &mut (impl Monitor + ?Sized),
    ) -> Option<Denial> {
        let denial = match self.answered {
            // Its reply was lost. Doing it again could start a second inflation, but
            // cancelling twice does no harm.
            Some((last, denial)) if last == request && request.command != Command::Cancel => denial,
            _ => self.obey(request.command, monitor).err(),
        };
        self.answered = Some((request, denial));
        self.silence_us = self.silence_us.and(Some(0));
        denial
    }

    fn obey(
        &mut self,
        command: Command,
        monitor: &mut (impl Monitor + ?Sized),
    ) -> Result<(), Denial> {
        self.undo_settings(monitor);
        match command {
            Command::Hello => {
                self.end_session(monitor);
                self.undo_settings(monitor);
                self.silence_us = Some(0);
            }
            // Stopping is always allowed.
            Command::Cancel => monitor.cancel(),
            // A start that waited in a buffer while its host was gone must not run the pump.
            _ if !self.has_host() => return Err(Denial::NoSession),
            Command::Poll => {}
            Command::Start(job) => {
                let mode = job.mode().map_err(|_| Denial::OutOfRange)?;
                monitor.admit(job)?;
                monitor.start(mode).map_err(|_| Denial::Busy)?;
                self.host_started = true;
            }
            Command::SetTarget(target) => self.settings.change(monitor, |to| to.target = target)?,
            Command::SetBleedRate(rate) => {
                self.settings.change(monitor, |to| to.bleed_rate = rate)?;
            }
            Command::Drive(_) if !self.host_started => return Err(Denial::NotManual),
            Command::Drive(demand) => monitor.drive(demand).map_err(|_| Denial::NotManual)?,
            Command::Resend(number) => self.send_event(number).ok_or(Denial::NoSuchEvent)?,
        }
        Ok(())
    }

    fn end_session(&mut self, monitor: &mut (impl Monitor + ?Sized)) {
        if self.host_started {
            monitor.cancel();
        }
        (self.silence_us, self.answered) = (None, None);
        (self.host_started, self.undo_due) = (false, true);
    }

    fn undo_settings(&mut self, monitor: &mut (impl Monitor + ?Sized)) {
        if self.undo_due && !monitor.is_busy() {
            self.settings.undo(monitor);
            self.undo_due = false;
        }
    }

    fn status(&self, monitor: &(impl Monitor + ?Sized)) -> Status {
        let settings = monitor.settings();
        Status {
            busy: monitor.is_busy(),
            alarm: monitor.alarm(),
            next_event: self.next_event,
            corrupt_frames: self.corrupt_frames,
            target: settings.target(),
            bleed_rate: settings.bleed_rate(),
            highest: settings.safety().highest(),
            sound_hz: self.sound_hz,
        }
    }

    /// `None` if no kept event has that number.
    fn send_event(&mut self, number: u16) -> Option<()> {
        let &(_, time_us, event) = self.events.iter().find(|(kept, ..)| *kept == number)?;
        self.send(&Report::Event {
            number,
            time_us,
            event,
        });
        Some(())
    }

    /// Queues the whole frame or, without room, none of it. The host then asks again.
    fn send(&mut self, report: &Report) {
        if let Some(frame) = Frame::new(report)
            && self.queue.len() + frame.bytes().len() <= QUEUE_BYTES
        {
            for &byte in frame.bytes() {
                // There is room, as was just checked.
                let _ = self.queue.push_back(byte);
            }
        }
    }
}

impl Default for Server {
    fn default() -> Self {
        Self::new()
    }
}

fn sample(number: u16, tick: &Tick, sounds: &[i16]) -> Sample {
    Sample {
        number,
        time_us: tick.now_us,
        sensed: match tick.sense {
            Sense::Pressure(sample) => Some(sample.to_mmhg()),
            _ => None,
        },
        pressure: tick.pressure,
        phase: tick.phase,
        demand: tick.demand,
        // After a stall there may be more than fit, and then they are lost.
        sounds: Vec::from_slice(sounds).unwrap_or_default(),
    }
}
