//! A microphone's counts as a WAV file that ordinary players open.

use std::f64::consts::PI;
use std::io::{self, Cursor, Write};

use hound::{SampleFormat, WavSpec, WavWriter};

/// The telephone's rate, which is the lowest that browsers are required to play.
const PLAYABLE_RATE_HZ: u32 = 8000;
/// Each frame is interpolated from this many counts to either side. That keeps the band up to
/// 0.3 times their rate, and leaves no audible copy of it above.
const LOBES: i64 = 8;

/// Writes `counts`, which were sampled at `rate_hz`, as 16-bit mono PCM.
///
/// A rate under 8 kHz is raised by a whole factor. The level stays as it is.
pub fn write_wav(counts: &[i16], rate_hz: u32, out: &mut dyn Write) -> io::Result<()> {
    if rate_hz == 0 {
        return Err(io::Error::other("a sound needs a rate above 0 Hz"));
    }
    let factor = PLAYABLE_RATE_HZ.div_ceil(rate_hz);
    let spec = WavSpec {
        channels: 1,
        sample_rate: rate_hz * factor,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    // The sizes are filled in last, which a pipe does not allow.
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, spec).map_err(io::Error::other)?;
    for frame in interpolated(counts, factor) {
        writer.write_sample(frame).map_err(io::Error::other)?;
    }
    writer.finalize().map_err(io::Error::other)?;
    out.write_all(file.get_ref())
}

/// `factor` frames for each count, whose mean is that count. A reader that averages them down
/// therefore hears what the microphone gave. Repeating the count would do that too, but would add
/// a whistle at its rate.
///
/// The running sum of the counts is interpolated, and each frame is one step of that curve.
fn interpolated(counts: &[i16], factor: u32) -> Vec<i16> {
    let kernels: Vec<_> = (1..=factor)
        .map(|frame| kernel(f64::from(frame) / f64::from(factor)))
        .collect();
    let last = counts.len() as i64 - 1;
    let mut frames = Vec::new();
    for at in 0..=last {
        // The first and the last count are held beyond the ends.
        let near = (at - LOBES..at + LOBES).map(|at| f64::from(counts[at.clamp(0, last) as usize]));
        let sums: Vec<f64> = near
            .scan(0.0, |sum, count| {
                *sum += count * f64::from(factor);
                Some(*sum)
            })
            .collect();
        let mut before = sums[LOBES as usize - 1];
        for weights in &kernels {
            let terms = sums.iter().zip(weights).map(|(sum, weight)| sum * weight);
            // Rounding the curve, not its steps, keeps their total exact.
            let after = terms.sum::<f64>().round();
            // A crest between two counts can pass full scale; the cast saturates.
            frames.push((after - before) as i16);
            before = after;
        }
    }
    frames
}

/// The weights of 2 × LOBES values, for a point `share` of the way between the middle two. At a
/// distance x they are sinc(x) under the window cos⁴(πx / (2 × LOBES)), scaled to add up to 1.
fn kernel(share: f64) -> Vec<f64> {
    let weights = (1 - LOBES..=LOBES).map(|at| {
        let angle = PI * (at as f64 - share);
        let sinc = if angle == 0.0 {
            1.0
        } else {
            angle.sin() / angle
        };
        sinc * (angle / (2 * LOBES) as f64).cos().powi(4)
    });
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(counts: &[i16], rate_hz: u32) -> (u32, Vec<i16>) {
        let mut file = Vec::new();
        write_wav(counts, rate_hz, &mut file).unwrap();
        let reader = hound::WavReader::new(&file[..]).unwrap();
        let rate_hz = reader.spec().sample_rate;
        (rate_hz, reader.into_samples().map(Result::unwrap).collect())
    }

    #[test]
    fn a_slow_tone_is_the_same_tone_at_a_playable_rate() {
        for hz in [40.0, 150.0, 300.0] {
            let tone = |ms: f64| 20_000.0 * (2.0 * PI * hz * ms / 1000.0).sin();
            let frame = |at: usize| tone(at as f64 / 8.0);
            let mean = |ms: usize| (8 * ms..8 * ms + 8).map(frame).sum::<f64>() / 8.0;
            let counts: Vec<_> = (0..200).map(|ms| mean(ms).round() as i16).collect();
            let (rate_hz, frames) = written(&counts, 1000);
            assert_eq!((rate_hz, frames.len()), (8000, 1600));
            for (at, &found) in frames.iter().enumerate().take(1500).skip(100) {
                let error = f64::from(found) - frame(at);
                assert!(error.abs() < 100.0, "{error} at {at} of {hz} Hz");
            }
        }
    }

    #[test]
    fn the_frames_of_each_count_average_to_it() {
        let counts: Vec<i16> = (0..100).map(|at| at * at % 997 * 20 - 9000).collect();
        let (_, frames) = written(&counts, 1000);
        let sum = |frames: &[i16]| frames.iter().map(|&one| i32::from(one)).sum::<i32>();
        let expected = counts.iter().map(|&count| 8 * i32::from(count));
        assert!(frames.chunks(8).map(sum).eq(expected));
    }

    #[test]
    fn a_playable_rate_keeps_its_counts() {
        let counts = [0, i16::MAX, i16::MIN, -1, 7];
        assert_eq!(written(&counts, 44_100), (44_100, counts.to_vec()));
        assert_eq!(written(&[], 1000), (8000, Vec::new()));
        assert!(write_wav(&counts, 0, &mut Vec::new()).is_err());
    }
}
