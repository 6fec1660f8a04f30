//! The thread that does what the page has started, and minds the hardware in between.

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use bp_hal::link::Job;
use bp_io::{InputOptions, Samples, name_of};

use super::desk::{Activity, Desk};
use super::sources::{Bulb, Hardware, Paced, Port, Subjects};
use super::take::{self, Readings};
use crate::analysis::Method;
use crate::history::History;
use crate::output;

/// How long a start may go unnoticed.
pub const GLANCE: Duration = Duration::from_millis(20);

pub struct Worker {
    pub desk: Desk,
    pub method: Method,
    pub history: History,
    pub subjects: Subjects,
    /// How many times as fast as real time a file or the bulb's subject runs.
    pub speed: f32,
    pub input: InputOptions,
    pub file: Option<PathBuf>,
    /// Where the hardware is, so that it can be found again after it was lost.
    pub port: Option<Port>,
    pub hardware: Option<Hardware>,
}

impl Worker {
    pub fn run(mut self) -> ! {
        loop {
            let wanted = self.desk.lock().wanted.take();
            let (done, ends_take) = match wanted {
                Some(activity) => (self.perform(activity), true),
                None => match self.idle() {
                    Ok(true) if self.desk.lock().begin(None) => (self.follow_monitor(None), true),
                    other => (other.map(drop), false),
                },
            };
            let problem = done.err().map(|error| format!("{error:#}"));
            if let Some(problem) = &problem {
                output::tell("error", problem);
            }
            let mut state = self.desk.lock();
            state.take.running &= !ends_take;
            state.now.problem = problem.or(state.now.problem.take());
            if self
                .hardware
                .take_if(|hardware| hardware.is_lost())
                .is_some()
            {
                state.now.phase = None;
            }
        }
    }

    /// Waits a moment. It says whether a monitor has begun a mode by itself, as from its button.
    fn idle(&mut self) -> Result<bool> {
        match &mut self.hardware {
            Some(Hardware::Monitor(monitor)) => return monitor.idle(&self.desk),
            Some(Hardware::Board(board)) => board.idle(&self.desk)?,
            Some(Hardware::Quiet(..)) => self.reconnect()?,
            None => thread::sleep(GLANCE),
        }
        Ok(false)
    }

    fn perform(&mut self, activity: Activity) -> Result<()> {
        if matches!(activity, Activity::Bulb | Activity::Replay(_))
            && let Some(mut hardware) = self.hardware.take()
        {
            let done = hardware.mind_during(&self.desk.clone(), || self.perform(activity));
            self.hardware = Some(hardware);
            return done;
        }
        let Self {
            desk,
            method,
            speed,
            ..
        } = self;
        match (activity, &self.file) {
            (Activity::Bulb, _) => {
                desk.lock().take.source = "a simulated subject".to_owned();
                let bulb = Paced::new(Bulb::new(self.subjects.next(), desk)?, *speed, None);
                take::run(bulb, method, Readings::Shown, desk)?;
            }
            (Activity::Replay(id), _) => {
                let (entry, attempt) = self.history.get(id)?;
                desk.lock().take.source = entry.title();
                let kept = Paced::new(attempt.recording.playback()?, *speed, Some(desk));
                take::run(
                    kept,
                    &attempt.settings.method(method.detail)?,
                    Readings::Shown,
                    desk,
                )?;
                // It has had its grade.
                return Ok(());
            }
            (Activity::Watch, Some(path)) => {
                let mut notes = Vec::new();
                let samples = Samples::open(path, &self.input, method.listens(), &mut notes);
                desk.lock().take.notes = notes;
                samples
                    .and_then(|samples| {
                        take::run(
                            Paced::new(samples, *speed, Some(desk)),
                            method,
                            Readings::Shown,
                            desk,
                        )
                    })
                    .with_context(|| name_of(path))?;
            }
            (Activity::Watch, None) => return self.watch_board(),
            (Activity::Measure { .. }, _) => {
                self.reconnect()?;
                return self.follow_monitor(Some(activity));
            }
        }
        self.allow_grading();
        Ok(())
    }

    /// Starts a mode if one is given, and follows the monitor until it is idle.
    fn follow_monitor(&mut self, activity: Option<Activity>) -> Result<()> {
        let Some(Hardware::Monitor(monitor)) = &mut self.hardware else {
            bail!("this source is no monitor, so it has no modes");
        };
        let mut is_by_hand = false;
        if let Some(Activity::Measure {
            job,
            target,
            bleed_rate,
        }) = activity
        {
            monitor.start(job, target, bleed_rate, &self.desk)?;
            is_by_hand = matches!(job, Job::Manual | Job::Manometer);
        }
        let samples = monitor.follow(&self.desk)?;
        let cycles = take::run(samples, &self.method, Readings::Withheld, &self.desk)
            .inspect_err(|_| monitor.give_up())?;
        // After a fault the samples cannot be trusted, nor any reading of them.
        if monitor.has_failed() {
            return Ok(());
        }
        if is_by_hand {
            self.desk
                .lock()
                .take
                .results
                .extend(cycles.iter().flat_map(take::outcomes));
        }
        self.allow_grading();
        Ok(())
    }

    fn allow_grading(&self) {
        let take = &mut self.desk.lock().take;
        take.gradable = take.recording.is_some() && take.cycles > 0;
    }

    /// Opens a port that was lost, or looks again at one that has been quiet.
    fn reconnect(&mut self) -> Result<()> {
        let quiet = match self.hardware.take() {
            None => None,
            Some(Hardware::Quiet(wire, heard)) => Some((wire, heard)),
            known => {
                self.hardware = known;
                return Ok(());
            }
        };
        let (input, listening) = (&self.input, self.method.listens());
        let found =
            (self.port.as_ref()).map(|port| port.connect(quiet, input, listening, &self.desk));
        self.hardware = found.transpose()?;
        Ok(())
    }

    /// Waits for a board to print, and follows it until a stop.
    fn watch_board(&mut self) -> Result<()> {
        self.reconnect()?;
        while matches!(self.hardware, Some(Hardware::Quiet(..))) && !self.desk.lock().must_stop() {
            self.reconnect()?;
        }
        {
            let mut state = self.desk.lock();
            state.take.source = state.now.source.clone();
        }
        // If it has turned out to be a monitor, there is nothing to watch until a mode is started.
        if let Some(Hardware::Board(board)) = &mut self.hardware
            && let Some(watched) = board.watch(&self.desk)?
        {
            let ended = take::run(watched, &self.method, Readings::Shown, &self.desk);
            // A cycle that was whole before the board failed can still be graded.
            self.allow_grading();
            ended?;
        }
        Ok(())
    }
}
