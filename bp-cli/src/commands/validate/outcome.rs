//! One device's or estimator's agreement with a study's references.

use anyhow::Result;
use bp_bench::statistics::{SystolicAgreement, SystolicPair};
use bp_bench::{Agreement, Pair};
use bp_io::{Pressures, Study};
use serde::Serialize;

use super::references::{both_pressures, reference};
use crate::output::agreement::Figures;
use crate::output::report::Scatter;

#[derive(Debug, Serialize)]
pub struct Outcome {
    /// `None` for a device's readings.
    pub estimator: Option<String>,
    #[serde(flatten)]
    agreement: Agreed,
    #[serde(skip)]
    pub scatter: Scatter,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Agreed {
    Both(Box<Agreement>),
    /// What needs a diastolic pressure keeps its key, and is null.
    Systolic {
        #[serde(flatten)]
        agreement: Box<SystolicAgreement>,
        both_within: (),
        rms: (),
        diastolic: (),
    },
}

impl Outcome {
    /// `readings` has one for each row of the study, which is `None` for a refusal.
    pub fn new<T>(
        estimator: Option<&str>,
        study: &Study<T>,
        readings: impl IntoIterator<Item = Option<Pressures>>,
    ) -> Result<Self> {
        let rows = study.rows.iter().zip(readings);
        let mut scatter = Scatter::default();
        let agreement = if study.has_diastolic {
            let (mut pairs, both) = (Vec::new(), |read| both_pressures(read, "a pair"));
            for (entry, reading) in rows {
                let pair = Pair {
                    reference: both(reference(entry))?,
                    device: reading.map(both).transpose()?,
                };
                scatter.add(&pair);
                pairs.push((&entry.subject, pair));
            }
            Agreed::Both(bp_bench::Study::from_pairs(pairs).agreement().into())
        } else {
            let mut pairs = Vec::new();
            for (entry, reading) in rows {
                let device = reading.map(|reading| reading.systolic);
                let pair = SystolicPair::new(reference(entry).systolic, device)?;
                scatter.add_systolic(&pair);
                pairs.push((&entry.subject, pair));
            }
            Agreed::Systolic {
                agreement: SystolicAgreement::from_pairs(pairs).into(),
                both_within: (),
                rms: (),
                diastolic: (),
            }
        };
        Ok(Self {
            estimator: estimator.map(str::to_owned),
            agreement,
            scatter,
        })
    }

    pub fn figures(&self) -> Figures<'_> {
        match &self.agreement {
            Agreed::Both(agreement) => Figures::from(&**agreement),
            Agreed::Systolic { agreement, .. } => Figures::from(&**agreement),
        }
    }
}
