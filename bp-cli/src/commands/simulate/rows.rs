//! A simulated recording in the clean format.

use std::io::{self, Write};

use bp_sim::{Recording, Sample};

/// A lost sample leaves no row, as in a logger's file.
pub fn write(
    recording: Recording<'_>,
    [oscillation, sound]: [bool; 2],
    rate_hz: u32,
    out: &mut dyn Write,
) -> io::Result<()> {
    let decimals = if 1000_u32.is_multiple_of(rate_hz) {
        3
    } else {
        6
    };
    let name = |wanted, name| if wanted { name } else { "" };
    let (second, third) = (name(oscillation, ",oscillation"), name(sound, ",sound"));
    writeln!(out, "time_s,cuff_mmhg{second}{third}")?;
    let (mut cuff, mut counts) = (None, None);
    for sample in if sound {
        recording.with_microphone()
    } else {
        recording
    } {
        let level = match sample {
            Sample::Cuff { time_us, pressure } => {
                cuff = pressure.map(|pressure| (time_us as f64 / 1e6, pressure.0));
                counts = None;
                None
            }
            Sample::Oscillation { counts: new, .. } => {
                counts = new;
                None
            }
            // It follows the pressure of the same instant.
            Sample::Sound { level, .. } => Some(level),
            _ => continue,
        };
        let whole = level.is_some() == sound && counts.is_some() == oscillation;
        if let Some((time_s, mmhg)) = cuff.take_if(|_| whole) {
            write!(out, "{time_s:.decimals$},{mmhg:.3}")?;
            if let Some(counts) = counts {
                write!(out, ",{counts}")?;
            }
            match level {
                Some(level) => writeln!(out, ",{level}")?,
                None => writeln!(out)?,
            }
        }
    }
    Ok(())
}
