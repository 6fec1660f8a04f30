//! What a held cuff showed, in JSON and in text: a reading from its sounds, and its pulse's shape.

use bp_core::pulse_wave::PulseWave;
use serde::Serialize;

use crate::analysis::{Held, Measurement};
use crate::output::reading::ReadingView;
use crate::output::{self, Tenths, tenths, whole};

/// Its row in the table of readings.
pub const NAME: &str = "held";
const PULSE_WAVE_NOTICE: &str = "A cuff's augmentation index is well above the artery's, and is no \
    diagnosis. Pulse wave velocity needs a second sensor.";
/// The shape as text: one bar for this many samples, from these.
const SAMPLES_A_BAR: usize = 3;
const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

#[derive(Debug, Serialize)]
pub struct HeldView {
    experimental: bool,
    holds: Vec<HoldView>,
    #[serde(flatten)]
    reading: ReadingView,
}

#[derive(Debug, Serialize)]
struct HoldView {
    cuff_mmhg: Tenths,
    amplitude: f32,
}

impl From<&Held> for HeldView {
    fn from(held: &Held) -> Self {
        let holds = held.holds.all().iter().map(|hold| HoldView {
            cuff_mmhg: tenths(hold.pressure.0),
            amplitude: hold.amplitude,
        });
        Self {
            experimental: true,
            holds: holds.collect(),
            reading: ReadingView::new(&held.result),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct PulseWaveView {
    experimental: bool,
    cuff_mmhg: Tenths,
    beats: usize,
    augmentation_index: Option<Tenths>,
    shoulders_s: Option<[f32; 2]>,
    rate_hz: f32,
    shape_mmhg: Vec<f32>,
    notice: &'static str,
}

impl PulseWaveView {
    pub fn of(one: &Measurement) -> Option<Self> {
        let wave = one.pulse_wave.as_ref()?;
        let seconds = |at: usize| at as f32 / PulseWave::RATE_HZ;
        Some(Self {
            experimental: true,
            cuff_mmhg: tenths((wave.pressure() - one.zero).0),
            beats: wave.beats(),
            augmentation_index: wave.augmentation_index().map(tenths),
            shoulders_s: wave.shoulders().map(|both| both.map(seconds)),
            rate_hz: PulseWave::RATE_HZ,
            shape_mmhg: wave.shape().to_vec(),
            notice: PULSE_WAVE_NOTICE,
        })
    }
}

/// The lines under a cycle's table. They are none for a cuff that was never held.
pub fn text(one: &Measurement) -> String {
    let mut lines = Vec::new();
    if let Some(held) = &one.held {
        let holds = held.holds.all().iter();
        let pressures: Vec<_> = holds.map(|it| whole(it.pressure.0).to_string()).collect();
        lines.push(format!(
            "{NAME} (experimental): read from the sounds while the cuff was held at {} mmHg",
            pressures.join(", ")
        ));
    }
    if let Some(wave) = &one.pulse_wave {
        let index = wave.augmentation_index().map_or_else(
            || "no augmentation index, since it shows no two shoulders".to_owned(),
            |percent| format!("augmentation index {}%", whole(percent)),
        );
        let (beats, height) = (wave.beats(), wave.height().0);
        lines.push(format!(
            "pulse wave (experimental): {beats} beats at {} mmHg, {} mmHg tall, {index}",
            whole((wave.pressure() - one.zero).0),
            tenths(height)
        ));
        let bar =
            |mmhg: &f32| BARS[((mmhg / height * BARS.len() as f32) as usize).min(BARS.len() - 1)];
        lines.push(
            wave.shape()
                .iter()
                .step_by(SAMPLES_A_BAR)
                .map(bar)
                .collect(),
        );
        lines.push(PULSE_WAVE_NOTICE.to_owned());
    }
    output::paragraphs("  ", lines.iter().map(String::as_str))
}
