//! What the page and the worker share: the page's wishes, and the take that it shows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bp_hal::Demand;
use bp_hal::control::Target;
use bp_hal::link::Job;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::feed::Feed;
use crate::history::Recording;

/// A page asks for news many times a second. One that has not for this long is closed or frozen.
const PAGE_SILENCE: Duration = Duration::from_secs(3);
/// A pressure that is older than this is not shown, since it would pass for the present one.
const STALE: Duration = Duration::from_secs(2);
/// The points of each signal that a page can catch up on: three minutes at 50 Hz.
const KEPT_POINTS: usize = 9_000;
/// The sound samples kept for playing: a second or more.
const KEPT_AUDIO: usize = 4_000;

/// What a page can start.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Activity {
    /// A mode of the monitor. Without a setting, the monitor's own applies.
    Measure {
        job: Job,
        target: Option<Target>,
        bleed_rate: Option<f32>,
    },
    /// The board's or the file's samples.
    Watch,
    /// A simulated subject, and a bulb and a valve in the trainee's hand.
    Bulb,
    /// The attempt with this number in the history.
    Replay(i64),
}

/// What a page can do with its hands during a take.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gesture {
    Squeeze,
    /// Turns the bulb's valve, from 0 for shut to 1 for wide open.
    Valve(f32),
    /// Sets a monitor's outputs in its manual mode.
    Drive(Demand),
}

#[derive(Debug, Clone, Default)]
pub struct Desk(Arc<Mutex<State>>);

#[derive(Debug, Default)]
pub struct State {
    /// Started, and not yet taken up by the worker.
    pub wanted: Option<Activity>,
    /// Made, and not yet taken up by the worker.
    pub gestures: Vec<Gesture>,
    /// The page that started the take, and when it last asked for news.
    owner: Option<(String, Instant)>,
    stopped: bool,
    /// The latest pressure in mmHg, and when it came.
    pressure: Option<(f32, Instant)>,
    pub now: Now,
    pub take: Take,
}

/// The source's present state, also between takes.
#[derive(Debug, Default, Serialize)]
pub struct Now {
    /// What the source is, in words.
    pub source: String,
    /// Whether it is a monitor, which has modes and settings.
    pub is_monitor: bool,
    /// Whether it is at a serial port, and neither a file nor the simulator.
    pub is_port: bool,
    pub phase: Option<&'static str>,
    pub alarm: Option<&'static str>,
    /// What has gone wrong since the last start.
    pub problem: Option<String>,
}

/// Everything from one start to its end.
#[derive(Debug, Serialize)]
pub struct Take {
    /// From 1; 0 before the first.
    pub number: u64,
    pub running: bool,
    /// Where its signals come from, in words.
    pub source: String,
    /// Seconds, the cuff's pressure and the oscillation.
    #[serde(skip)]
    pub points: Feed<[f32; 3]>,
    /// Seconds, and the sound's amplitude in percent of full scale.
    #[serde(skip)]
    pub volumes: Feed<[f32; 2]>,
    #[serde(skip)]
    pub audio: Feed<i16>,
    /// Samples of `audio` a second; 0 without a microphone.
    pub audio_hz: f32,
    /// The cuff's pressure and the height of each accepted beat, and the same smoothed.
    pub beats: Vec<[f32; 2]>,
    pub envelope: Vec<[f32; 2]>,
    pub results: Vec<Outcome>,
    pub notes: Vec<String>,
    /// A simulated subject's true pressures, in words.
    pub truth: Option<String>,
    /// Once it has ended, its samples.
    #[serde(skip)]
    pub recording: Option<Arc<Recording>>,
    /// How many cuff cycles it has had.
    pub cycles: usize,
    /// Whether a trainee may enter a reading for it. That is so once, and not after a monitor's fault.
    pub gradable: bool,
}

/// A reading, or why there is none.
#[derive(Debug, Serialize)]
pub struct Outcome {
    pub headline: String,
    /// `acceptable`, `questionable` or `rejected`, if it is the end of a reading.
    pub verdict: Option<&'static str>,
    pub detail: String,
}

/// How much of each signal a page has.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Seen {
    page: String,
    take: u64,
    points: usize,
    volumes: usize,
    audio: usize,
}

impl Default for Take {
    fn default() -> Self {
        Self {
            number: 0,
            running: false,
            source: String::new(),
            points: Feed::new(KEPT_POINTS),
            volumes: Feed::new(KEPT_POINTS),
            audio: Feed::new(KEPT_AUDIO),
            audio_hz: 0.0,
            beats: Vec::new(),
            envelope: Vec::new(),
            results: Vec::new(),
            notes: Vec::new(),
            truth: None,
            recording: None,
            cycles: 0,
            gradable: false,
        }
    }
}

impl Desk {
    /// Hold it briefly: the worker cannot keep a monitor's link alive meanwhile.
    pub fn lock(&self) -> MutexGuard<'_, State> {
        // After a panic elsewhere, a stop must still get through.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Begins a take that lasts only as long as that `page`, if there is one. It says whether it
    /// could: not while another runs.
    pub fn begin(&mut self, page: Option<String>) -> bool {
        if self.take.running {
            return false;
        }
        self.take = Take {
            number: self.take.number + 1,
            running: true,
            source: self.now.source.clone(),
            ..Take::default()
        };
        self.owner = page.map(|page| (page, Instant::now()));
        (self.stopped, self.now.problem) = (false, None);
        self.gestures.clear();
        true
    }

    pub fn is_owner(&self, page: &str) -> bool {
        self.owner.as_ref().is_some_and(|(owner, _)| owner == page)
    }

    pub fn show_pressure(&mut self, mmhg: f32) {
        self.pressure = Some((mmhg, Instant::now()));
    }

    pub fn stop(&mut self) {
        self.stopped = true;
    }

    /// Whether somebody has asked for a stop, or the page that started the take is gone.
    pub fn must_stop(&mut self) -> bool {
        let is_gone = |(_, seen): &mut (String, Instant)| seen.elapsed() > PAGE_SILENCE;
        if self.owner.take_if(is_gone).is_some() && !self.stopped {
            self.take.notes.push(
                "stopped, since the page that started it was closed or did not answer".to_owned(),
            );
            self.stopped = true;
        }
        self.stopped
    }

    /// What a page has not yet seen. Asking shows that the page is still there.
    pub fn news(&mut self, mut seen: Seen) -> Value {
        if let Some((owner, at)) = &mut self.owner
            && *owner == seen.page
        {
            *at = Instant::now();
        }
        let is_mine = self.is_owner(&seen.page);
        if seen.take != self.take.number {
            seen = Seen::default();
        }
        json!({
            "now": self.now,
            "take": self.take,
            "mmhg": self.pressure.filter(|(_, at)| at.elapsed() < STALE).map(|(mmhg, _)| mmhg),
            "is_mine": is_mine,
            "has_recording": self.take.recording.is_some(),
            "points": self.take.points.from(seen.points),
            "volumes": self.take.volumes.from(seen.volumes),
            "audio": self.take.audio.from(seen.audio),
        })
    }
}
