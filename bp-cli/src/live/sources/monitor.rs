//! A monitor that speaks the serial protocol.

use std::collections::VecDeque;

use anyhow::{Context, Result, bail};
use bp_hal::Event;
use bp_hal::control::Target;
use bp_hal::link::{Command, Job, Status};
use bp_io::{Microphone, Sample};

use crate::analysis::Source;
use crate::link::{Client, LOST, LinkError, Losses, News, Rows};
use crate::live::desk::{Desk, Gesture, Outcome};
use crate::live::worker::GLANCE;
use crate::output::ending::Ending;

pub struct Monitor {
    client: Client,
    /// Its status at the greeting, which has its own settings.
    own: Status,
    is_lost: bool,
    /// Whether it has reported a fault since the take began.
    has_failed: bool,
}

impl Monitor {
    pub fn new(client: Client, own: Status) -> Self {
        Self {
            client,
            own,
            is_lost: false,
            has_failed: false,
        }
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Listens for a moment, and says whether a mode is running.
    pub fn idle(&mut self, desk: &Desk) -> Result<bool> {
        let link = self.client.listen(GLANCE);
        self.take_news(desk, |_, _| {});
        self.check(link)?;
        Ok(!self.client.is_done())
    }

    /// Listens for a moment during a take of something else: for an alarm, and to pass on a stop.
    pub fn mind(&mut self, desk: &Desk) -> Result<()> {
        let link = self.client.listen(GLANCE);
        for news in self.client.news() {
            if let News::Event(time_s, event) = news {
                let ending = Ending::new(time_s, event, None);
                let note = format!(
                    "meanwhile, on the monitor: {}: {}",
                    ending.title(),
                    ending.message
                );
                desk.lock().take.notes.push(note);
            }
        }
        self.check(link)?;
        desk.lock().now.alarm = self.alarm();
        if desk.lock().must_stop() && !self.client.is_done() {
            self.ask(Command::Cancel)?;
        }
        Ok(())
    }

    fn alarm(&self) -> Option<&'static str> {
        Some(self.client.status()?.alarm?.message())
    }

    /// A setting that is not given goes back to the monitor's own.
    pub fn start(
        &mut self,
        job: Job,
        target: Option<Target>,
        bleed_rate: Option<f32>,
        desk: &Desk,
    ) -> Result<()> {
        job.mode()?;
        self.ask(Command::SetTarget(target.unwrap_or(self.own.target)))
            .context("the target")?;
        let bleed_rate = bleed_rate.unwrap_or(self.own.bleed_rate);
        self.ask(Command::SetBleedRate(bleed_rate))
            .context("the bleed rate")?;
        if desk.lock().must_stop() {
            bail!("it was stopped before it started");
        }
        self.ask(Command::Start(job))
    }

    /// The samples of the mode that is running.
    pub fn follow<'a>(&'a mut self, desk: &'a Desk) -> Result<Following<'a>> {
        self.has_failed = false;
        let sound_hz = self.own.sound_hz;
        let microphone = (sound_hz > 0).then(|| Microphone::at(sound_hz.into(), &mut Vec::new()));
        Ok(Following {
            microphone: microphone.transpose()?,
            rows: Rows::new(sound_hz),
            ready: VecDeque::new(),
            link: Ok(()),
            cancelled: false,
            losses: self.client.losses(),
            monitor: self,
            desk,
        })
    }

    /// Cancels a mode that can no longer be followed.
    pub fn give_up(&mut self) {
        if !self.is_lost {
            // If this fails, the link is dropped and the silence releases the cuff.
            let _ = self.ask(Command::Cancel);
        }
    }

    fn ask(&mut self, command: Command) -> Result<()> {
        let answer = self.client.ask(command);
        self.check(answer.map(drop))
    }

    fn check(&mut self, link: Result<(), LinkError>) -> Result<()> {
        match link {
            Err(error) if error.is_fatal() => {
                self.is_lost = true;
                bail!("{error}; {LOST}. Start connects again")
            }
            other => Ok(other?),
        }
    }

    /// Puts the news on the desk, and gives each tick to `keep`.
    fn take_news(&mut self, desk: &Desk, mut keep: impl FnMut(f64, &bp_hal::link::Sample)) {
        let mut state = desk.lock();
        state.now.alarm = self.alarm();
        for news in self.client.news() {
            match news {
                News::Sample(time_s, tick) => {
                    state.show_pressure(tick.pressure.0);
                    state.now.phase = Some(tick.phase.name());
                    keep(time_s, &tick);
                }
                News::Event(time_s, event) => {
                    self.has_failed |= matches!(event, Event::Fault(_) | Event::Retry(_));
                    state.take.results.push(outcome(time_s, event));
                }
            }
        }
    }
}

fn outcome(time_s: f64, event: Event) -> Outcome {
    let ending = Ending::new(time_s, event, None);
    let (headline, detail) = ending.in_two_parts();
    let verdict = match event {
        Event::Reading(one) | Event::Mean(one) => Some(one.reading.verdict.name()),
        Event::Refused(_) | Event::Fault(_) | Event::Retry(_) => Some("rejected"),
        _ => None,
    };
    Outcome {
        headline,
        verdict,
        detail,
    }
}

pub struct Following<'a> {
    monitor: &'a mut Monitor,
    desk: &'a Desk,
    microphone: Option<Microphone>,
    rows: Rows,
    ready: VecDeque<Sample>,
    /// An error waits here until the samples that came before it have been read.
    link: Result<(), LinkError>,
    cancelled: bool,
    /// As they were when the take began.
    losses: Losses,
}

impl Following<'_> {
    /// Passes on what the page wants, or else listens for a moment.
    fn exchange(&mut self) -> Result<(), LinkError> {
        let (must_stop, gestures) = {
            let mut state = self.desk.lock();
            (state.must_stop(), std::mem::take(&mut state.gestures))
        };
        let client = &mut self.monitor.client;
        if must_stop && !self.cancelled {
            self.cancelled = true;
            client.ask(Command::Cancel)?;
        } else if let Some(&Gesture::Drive(demand)) = gestures.last() {
            match client.ask(Command::Drive(demand)) {
                Err(error) if error.is_fatal() => return Err(error),
                answer => self.desk.lock().now.problem = answer.err().map(|why| why.to_string()),
            }
        }
        client.listen(GLANCE)
    }
}

impl Source for Following<'_> {
    fn microphone(&self) -> Option<Microphone> {
        self.microphone
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        while self.ready.is_empty() {
            self.monitor.check(self.link)?;
            if self.monitor.client.is_done() {
                break;
            }
            self.link = self.exchange();
            let (rows, ready) = (&mut self.rows, &mut self.ready);
            self.monitor.take_news(self.desk, |time_s, tick| {
                ready.extend(rows.of(time_s, tick))
            });
        }
        Ok(self.ready.pop_front())
    }

    fn into_notes(self) -> Vec<String> {
        let losses = self.monitor.client.losses();
        Vec::from_iter((losses != self.losses).then(|| format!("since the link began: {losses}")))
    }
}
