//! Where an analysis takes its samples from.

use anyhow::Result;
use bp_io::{Microphone, Oscillation, Sample, Samples};

/// Samples as they are read, or as they were kept. The methods are those of [`Samples`].
pub trait Source: Sized {
    fn microphone(&self) -> Option<Microphone>;

    fn read(&mut self) -> Result<Option<Sample>>;

    fn oscillation(&self) -> Option<Oscillation> {
        None
    }

    fn sounds(&self) -> &[i16] {
        &[]
    }

    fn into_notes(self) -> Vec<String> {
        Vec::new()
    }
}

impl Source for Samples {
    fn microphone(&self) -> Option<Microphone> {
        self.microphone()
    }

    fn oscillation(&self) -> Option<Oscillation> {
        self.oscillation()
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        self.read()
    }

    fn sounds(&self) -> &[i16] {
        self.sounds()
    }

    fn into_notes(self) -> Vec<String> {
        self.into_notes()
    }
}
