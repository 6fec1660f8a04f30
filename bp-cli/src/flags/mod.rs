//! The flags that several commands share, so that each is spelt and explained once.

mod estimators;
mod format;
mod history;
mod method;
pub mod names;
mod patient;
mod report;
mod speed;
mod subject;
mod threads;
mod waveforms;

pub use estimators::{EstimatorNames, Selection};
pub use format::Format;
pub use history::HistoryOption;
pub use method::MethodOptions;
pub use patient::Patient;
pub use report::ReportOption;
pub use speed::Speed;
pub use subject::{Draw, Person, SEED};
pub use threads::Threads;
pub use waveforms::{WaveformsOption, replayable};
