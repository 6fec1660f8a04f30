//! The age groups, as `--patient` names them.

use bp_core::Limits;
use bp_sim::AgeGroup;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Patient {
    #[default]
    Adult,
    Child,
    Neonate,
}

impl Patient {
    pub fn limits(self) -> Limits {
        match self {
            Self::Adult => Limits::ADULT,
            Self::Child => Limits::CHILD,
            Self::Neonate => Limits::NEONATE,
        }
    }
}

impl From<Patient> for AgeGroup {
    fn from(patient: Patient) -> Self {
        match patient {
            Patient::Adult => Self::Adult,
            Patient::Child => Self::Child,
            Patient::Neonate => Self::Neonate,
        }
    }
}

impl From<AgeGroup> for Patient {
    fn from(group: AgeGroup) -> Self {
        match group {
            AgeGroup::Adult => Self::Adult,
            AgeGroup::Child => Self::Child,
            AgeGroup::Neonate => Self::Neonate,
        }
    }
}
