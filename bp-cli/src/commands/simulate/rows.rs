//! A simulated recording in the clean format.

use std::io::{self, Write};

use bp_sim::{Recording, Sample};

use crate::output::columns::{Column, Columns};

/// A recording, and which signals it has besides the cuff's.
pub struct Rows<'a> {
    pub recording: Recording<'a>,
    pub oscillation: bool,
    pub sound: bool,
    pub rate_hz: u32,
}

/// The signals at one instant.
struct Row {
    time_s: f64,
    mmhg: f32,
    counts: Option<i32>,
    level: Option<i16>,
}

impl<'a> Rows<'a> {
    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let decimals = self.time_decimals();
        let name = |wanted, name| if wanted { name } else { "" };
        let second = name(self.oscillation, ",oscillation");
        writeln!(
            out,
            "time_s,cuff_mmhg{second}{}",
            name(self.sound, ",sound")
        )?;
        for row in self.rows() {
            write!(out, "{:.decimals$},{:.3}", row.time_s, row.mmhg)?;
            if let Some(counts) = row.counts {
                write!(out, ",{counts}")?;
            }
            match row.level {
                Some(level) => writeln!(out, ",{level}")?,
                None => writeln!(out)?,
            }
        }
        Ok(())
    }

    pub fn columns(self) -> Columns {
        let (decimals, oscillation, sound) = (self.time_decimals(), self.oscillation, self.sound);
        let rows: Vec<_> = self.rows().collect();
        let mut columns = vec![
            Column::of("time_s", decimals, &rows, |row| row.time_s),
            Column::of("cuff_mmhg", 3, &rows, |row| row.mmhg),
        ];
        if oscillation {
            let counts = rows.iter().filter_map(|row| row.counts);
            columns.push(Column::of("oscillation", 0, counts, f64::from));
        }
        if sound {
            let levels = rows.iter().filter_map(|row| row.level);
            columns.push(Column::of("sound", 0, levels, f64::from));
        }
        columns
    }

    fn time_decimals(&self) -> usize {
        if 1000_u32.is_multiple_of(self.rate_hz) {
            3
        } else {
            6
        }
    }

    /// A lost sample leaves no row, as in a logger's file.
    fn rows(self) -> impl Iterator<Item = Row> + use<'a> {
        let (oscillation, sound) = (self.oscillation, self.sound);
        let samples = if sound {
            self.recording.with_microphone()
        } else {
            self.recording
        };
        let (mut cuff, mut counts) = (None, None);
        samples.filter_map(move |sample| {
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
                _ => return None,
            };
            let whole = level.is_some() == sound && counts.is_some() == oscillation;
            let (time_s, mmhg) = cuff.take_if(|_| whole)?;
            Some(Row {
                time_s,
                mmhg,
                counts,
                level,
            })
        })
    }
}
