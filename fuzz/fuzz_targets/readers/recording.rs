//! A recording, read as `bp analyze` reads it.

use std::path::Path;

use anyhow::Result;
use bp_fuzz::tally::reached;
use bp_io::{InputOptions, Sample, Samples};

/// The cuff is inflated in the first samples. Then come a gap that is bridged and one that is not.
pub const BESIDE_A_WAV: &str = "time_ms,cuff_mmhg\n\
    0,20\n10,20\n20,20\n30,20\n40,0\n50,0\n60,0\n70,0\n80,0\n90,0\n100,0\n110,0\n120,0\n130,0\n\
    140,0\n150,0\n160,0\n170,0\n180,0\n800,0\n4000,0\n4010,0\n";
/// A sound file is averaged down to this rate or less, and a longer gap than this is not bridged.
const MOST_SOUND_HZ: u64 = 4000;
const LONGEST_GAP_US: u64 = 3_000_000;

/// Checks every sample that comes before the end or an error.
pub fn read(
    path: &Path,
    size: usize,
    options: &InputOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut samples = Samples::open(path, options, true, notes)?;
    let mut microphone = samples.microphone();
    let (mut last, mut count) = (None::<Sample>, 0);
    while let Some(sample) = samples.read()? {
        assert!(sample.mmhg.is_finite(), "{sample:?}");
        let (line, time_us) = last.map_or((0, 0), |last| (last.line, last.time_us));
        assert!(sample.line > line, "{sample:?} after {last:?}");
        let elapsed_us = sample.time_us.checked_sub(time_us);
        assert_eq!(
            Some(sample.elapsed_us),
            elapsed_us,
            "{sample:?} after {last:?}"
        );
        assert!(
            last.is_some() || sample.time_us == 0,
            "{sample:?} is the first"
        );

        if let Some(sound) = sample.sound {
            assert!(sound.is_finite(), "{sample:?}");
            let microphone = microphone.as_mut().expect("a sound has a microphone");
            microphone.count(sound, sample.line)?;
            reached("sound", "in a column");
        }
        let most = sample.elapsed_us.min(LONGEST_GAP_US) * MOST_SOUND_HZ / 1_000_000 + 1;
        assert!(
            samples.sounds().len() as u64 <= most,
            "too much sound for {sample:?}"
        );

        (last, count) = (Some(sample), count + 1);
        assert!(count <= size, "more samples than bytes");
    }
    assert!(count >= 2, "a recording of {count} samples");
    notes.extend(samples.into_notes());
    Ok(())
}
