//! Fixed-ratio's agreement at every pair of ratios, for the report's sliders.

use anyhow::Result;
use bp_io::{Pressures, Study};

use super::findings::pressures;
use super::outcome::Outcome;
use crate::analysis::{Analysis, Method, RatioGrid};
use crate::output::report::{Group, StudyRatios};

pub struct LiveRatios {
    set: [f32; 2],
    /// For each pair of ratios, each recording's reading.
    readings: Vec<Vec<Option<Pressures>>>,
}

impl LiveRatios {
    pub fn new(method: &Method) -> Self {
        let set = method.fixed_ratio().ratios().into();
        let pairs = RatioGrid::axes(set).iter().map(Vec::len).product();
        Self {
            set,
            readings: vec![Vec::new(); pairs],
        }
    }

    /// Each pair takes the first cycle that it reads, as a run with that pair would.
    pub fn add(&mut self, analysis: &Analysis) {
        for (pair, readings) in self.readings.iter_mut().enumerate() {
            let mut grids = analysis.measurements.iter().flat_map(|one| &one.ratios);
            readings.push(
                grids
                    .find_map(|grid| grid.results[pair].ok())
                    .map(pressures),
            );
        }
    }

    pub fn finish<T>(self, study: &Study<T>) -> Result<StudyRatios> {
        let group = |readings| {
            let outcome = Outcome::new(None, study, readings)?;
            Ok(Group::new(
                "",
                "",
                outcome.figures(),
                outcome.scatter.clone(),
            ))
        };
        let groups: Vec<_> = self
            .readings
            .into_iter()
            .map(group)
            .collect::<Result<_>>()?;
        Ok(StudyRatios::new(self.set, groups))
    }
}
