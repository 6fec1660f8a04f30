//! A simulated case through a two-channel board and the front end.

use bp_core::front_end::{Analyzer, Config, OscillationChannel, OscillationConfig};
use bp_core::{ConfigError, FixedMmHg, Sweep};
use bp_sim::{Case, Sample, TwoChannels};

/// The front end at the end of a case's first cycle.
#[derive(Debug)]
pub struct TwoChannelMeasurement {
    analyzer: Analyzer,
    /// The oscillation's part of it.
    pub channel: OscillationChannel,
}

impl TwoChannelMeasurement {
    /// Records `case` through `board`. `tamper` is given the seconds and each count of the oscillation,
    /// and returns the count that the front end gets, or `None` to lose both channels' samples.
    pub fn new(
        case: &Case<'_>,
        board: TwoChannels,
        config: OscillationConfig,
        mut tamper: impl FnMut(f32, i32) -> Option<i32>,
    ) -> Result<Self, ConfigError> {
        let mut analyzer = Analyzer::new(Config::DEFAULT);
        let mut channel = OscillationChannel::new(config);
        let (mut cuff, mut last_us) = (None, 0);
        for sample in case.record()?.with_two_channels(board)? {
            match sample {
                Sample::Cuff { pressure, .. } => cuff = pressure.and_then(FixedMmHg::from_mmhg),
                Sample::Oscillation { time_us, counts } => {
                    let counts = counts.and_then(|counts| tamper(time_us as f32 / 1e6, counts));
                    let Some((cuff, counts)) = cuff.zip(counts) else {
                        continue;
                    };
                    let elapsed_us = (time_us - std::mem::replace(&mut last_us, time_us)) as u32;
                    let ended = analyzer.push_after(elapsed_us, cuff);
                    channel.push_counts_after(elapsed_us, counts, &analyzer);
                    if ended.is_some() {
                        break;
                    }
                }
                _ => {}
            }
        }
        analyzer.finish();
        Ok(Self { analyzer, channel })
    }

    /// The sweep with the oscillation channel's beats.
    pub fn sweep(&mut self) -> Sweep<'_> {
        self.analyzer.sweep().with_oscillation(&mut self.channel)
    }
}
