//! The trainer of Goh and Nakatake (2016), section 5: attempts are graded, and kept in SQLite.
//! Nothing here prints, so that a command and a page can share it.
//!
//! ```text
//! Samples -> Recording -+
//!              Settings +-> Attempt -> Graded: a Document and a page
//!   the entered reading +      |
//!                           History -> Entry, Progress; export and import
//! ```

mod attempt;
mod database;
mod entry;
mod exchange;
mod grades;
mod page;
mod progress;
mod recording;
mod settings;
mod store;

pub use attempt::{Attempt, Entered, Graded};
pub use entry::{Entry, Label, Name};
pub use progress::{Progress, progress_plots};
pub use recording::Recording;
pub use settings::Settings;
pub use store::History;

#[cfg(test)]
mod tests {
    use bp_io::{Arrays, InputOptions, Samples};

    use super::*;

    /// A cuff on a bottle, let down from 180 mmHg at 2.5 mmHg/s.
    fn attempt() -> Attempt {
        let time_s: Vec<f64> = (0..3500).map(|n| f64::from(n) / 50.0).collect();
        let cuff = |t: &f64| {
            (20.0 * t)
                .min(202.5 - 2.5 * t)
                .min(40.0 * (64.0 - t))
                .max(0.0)
        };
        let arrays = Arrays {
            pressure: time_s.iter().map(cuff).collect(),
            time_s: Some(time_s),
            ..Arrays::default()
        };
        let mut notes = Vec::new();
        let samples = Samples::of_arrays(arrays, &InputOptions::default(), &mut notes).unwrap();
        Attempt {
            entered: Entered::new(120.0, 80.0).unwrap(),
            settings: Settings::default(),
            recording: Recording::read(samples, notes).unwrap(),
        }
    }

    #[test]
    fn threads_keep_samples_from_memory_to_the_last_bit() {
        let folder = tempfile::tempdir().unwrap();
        let history = History::open(folder.path().join("history")).unwrap();
        let attempt = attempt();
        let add = |name: &str| {
            let label = Label {
                trainee: name.parse().unwrap(),
                subject: None,
                source: "a bottle".to_owned(),
            };
            let (entry, graded) = history.add(label, &attempt).unwrap();
            assert_eq!(entry.grades.deflation.unwrap().mean, 2.5);
            assert!(graded.page(&entry.title()).html().unwrap().contains(name));
            assert_eq!(history.get(entry.id).unwrap(), (entry, attempt.clone()));
        };
        std::thread::scope(|scope| {
            for name in ["Ann", "Ben", "Cho", "Dee"] {
                scope.spawn(move || add(name));
            }
        });
        assert_eq!(history.list(None).unwrap().len(), 4);
    }
}
