//! The flags that say what a monitor is asked to do.

use anyhow::{Context, Result, ensure};
use bp_bench::closed_loop::Setup;
use bp_core::{ConfigError, MmHg};
use bp_hal::control::{Method, Target};
use bp_hal::link::{Command, Job};
use bp_hal::{Mode, Settings};
use clap::{Args, ValueEnum};

use super::CANNOT;

/// In seconds, where no flag gives them: a period, a series and a leak test's hold.
const PERIOD_S: f32 = 120.0;
const SERIES_S: f32 = 300.0;
const HOLD_S: f32 = 30.0;
/// A leak test is made at this share of the profile's highest pressure, unless `--inflate-to` gives one.
const LEAK_TEST_AT: f32 = 2.0 / 3.0;
/// In seconds: a mode that ends by itself has done so by this time, and the most that `--idle` takes.
const LONGEST_MODE_S: f32 = 1200.0;
const LONGEST_IDLE_S: f32 = 3600.0;
/// A series may last a day.
const LONGEST_SERIES_S: f32 = 86_400.0;

#[derive(Debug, Args)]
#[command(next_help_heading = "Monitor")]
pub struct Order {
    /// One reading, a series of them, or a test of the equipment
    #[arg(long, default_value = "single")]
    mode: Kind,

    /// How long the mode lasts [default: 300, or 30 for a leak test]
    #[arg(long, value_name = "SECONDS")]
    duration: Option<f32>,

    /// The time from one interval reading to the next [default: 120]
    #[arg(long, value_name = "SECONDS")]
    period: Option<f32>,

    /// Run the self-test at power-on; the mode follows only if it passes
    #[arg(long)]
    pub self_test: bool,

    /// Keep the monitor on but idle for this long, before the mode and again after it
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    idle: f32,

    /// How high to inflate at first: a pressure, by the `pulses` seen, or by the `last` reading [default: pulses]
    #[arg(long, value_name = "MMHG|pulses|last", value_parser = target)]
    inflate_to: Option<Target>,

    /// The rate of deflation [default: 3]
    #[arg(long, value_name = "MMHG/S")]
    bleed_rate: Option<f32>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// One reading
    Single,
    /// The mean of three readings a minute apart
    Average,
    /// A reading every --period, for --duration
    Interval,
    /// Readings with a short rest, for --duration
    Continuous,
    /// Experimental: one reading from the sounds at a few held pressures, with a microphone
    Held,
    /// The loss of a cuff on a rigid cylinder
    LeakTest,
    /// A test of the sensor, the pump and each valve
    SelfTest,
}

fn target(text: &str) -> Result<Target, &'static str> {
    match text {
        "pulses" => Ok(Target::FromPulses),
        "last" => Ok(Target::FromLastReading),
        _ => text
            .parse()
            .map(|mmhg| Target::Fixed(MmHg(mmhg)))
            .map_err(|_| "give a pressure in mmHg, `pulses` or `last`"),
    }
}

impl Order {
    pub fn idles(&self) -> bool {
        self.idle > 0.0
    }

    pub fn needs_a_cylinder(&self) -> bool {
        self.mode == Kind::LeakTest
    }

    /// Refuses a flag that the mode has no use for.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.period.is_none() || self.mode == Kind::Interval,
            "--period needs --mode interval"
        );
        ensure!(
            self.duration.is_none()
                || matches!(
                    self.mode,
                    Kind::Interval | Kind::Continuous | Kind::LeakTest
                ),
            "--duration needs --mode interval, continuous or leak-test"
        );
        ensure!(
            self.bleed_rate.is_none() || self.mode != Kind::Held,
            "--mode held makes no sweep, so it takes no --bleed-rate"
        );
        if let Some(length_s) = self.cancel_after_s() {
            ConfigError::in_range("time limit (s)", length_s, 1.0, LONGEST_SERIES_S)
                .context("--duration")?;
        }
        Ok(())
    }

    /// The mode, for a monitor whose safety limit is `highest`.
    pub fn job(&self, highest: MmHg) -> Result<Job> {
        let job = match self.mode {
            Kind::Single => Job::Single,
            Kind::Average => Job::Average,
            Kind::Held => Job::Held,
            Kind::SelfTest => Job::SelfTest,
            Kind::Interval => Job::Interval {
                period_s: self.period.unwrap_or(PERIOD_S),
            },
            Kind::Continuous => Job::Continuous {
                length_s: self.duration.unwrap_or(SERIES_S),
            },
            Kind::LeakTest => Job::LeakTest {
                pressure: match self.inflate_to {
                    Some(Target::Fixed(pressure)) => pressure,
                    _ => MmHg(LEAK_TEST_AT * highest.0),
                },
                hold_s: self.duration.unwrap_or(HOLD_S),
            },
        };
        let flag = if self.mode == Kind::Interval {
            "--period"
        } else {
            "--duration"
        };
        job.mode().context(flag)?;
        Ok(job)
    }

    /// After how many seconds a mode that does not end by itself is cancelled.
    pub fn cancel_after_s(&self) -> Option<f32> {
        (self.mode == Kind::Interval).then(|| self.duration.unwrap_or(SERIES_S))
    }

    /// Each flag that changes a setting, and the request that does so on a connected monitor.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, Command)> {
        let target = self
            .inflate_to
            .map(|target| ("--inflate-to", Command::SetTarget(target)));
        let rate = self
            .bleed_rate
            .map(|rate| ("--bleed-rate", Command::SetBleedRate(rate)));
        target.into_iter().chain(rate)
    }

    /// The same changes, to a simulated monitor's `settings`.
    pub fn adjust(&self, mut settings: Settings) -> Result<Settings> {
        if let Some(target) = self.inflate_to {
            settings = settings.with_target(target).context("--inflate-to")?;
        }
        if let Some(rate) = self.bleed_rate {
            ensure!(
                settings.method() != Method::Orifice,
                "--bleed-rate cannot change an orifice: choose another --sweep"
            );
            settings = settings.with_bleed_rate(rate).context("--bleed-rate")?;
        }
        Ok(settings)
    }

    /// Gives a simulated monitor its mode and its times.
    pub fn plan(&self, mut setup: Setup<'static>) -> Result<Setup<'static>> {
        if self.mode == Kind::Held {
            ensure!(
                setup.settings().method() == Method::Regulated,
                "--mode held makes no sweep, so it takes no --sweep or --step"
            );
            setup = setup.with_microphone();
        }
        // The time limit counts from power-on, and the mode's length from its own start.
        let mut start_s = ConfigError::in_range("time idle (s)", self.idle, 0.0, LONGEST_IDLE_S)
            .context("--idle")?;
        if self.self_test {
            let test = setup.with_mode(Mode::SELF_TEST).run().context(CANNOT)?;
            start_s += test.ended_s as f32;
            setup = setup.with_self_test();
        }
        let length_s = self.cancel_after_s().unwrap_or(LONGEST_MODE_S);
        let mode = self.job(setup.settings().safety().highest())?.mode()?;
        let setup = setup.with_idle(self.idle, self.idle)?.with_mode(mode);
        setup
            .with_time_limit(start_s + length_s)
            .context("--duration")
    }
}
