//! A count of the lines that are left out of a recording, which must stay few.

use anyhow::{Result, bail};

/// One line may be left out for this many samples. A log with a message every second has fewer.
const SAMPLES_PER_LINE: u64 = 20;
/// So many lines are few in any recording, however short.
const ALWAYS_FEW: u64 = 20;
/// How many lines beyond that share may come close together. Without this limit, the good hours of
/// a long recording would excuse a cycle that is mostly missing.
const LONGEST_BURST: u64 = 250;

/// Counts one kind of line that is left out.
#[derive(Debug)]
pub struct Tally {
    /// What one such line is called, such as "lost sample".
    kind: &'static str,
    /// The first such line, and what was wrong with it.
    first: Option<(u64, String)>,
    left_out: u64,
    samples: u64,
    /// The samples that must still come before the latest lines are within their share.
    owed: u64,
}

impl Tally {
    pub fn new(kind: &'static str) -> Self {
        Self {
            kind,
            first: None,
            left_out: 0,
            samples: 0,
            owed: 0,
        }
    }

    pub fn count_sample(&mut self) {
        self.samples += 1;
        self.owed = self.owed.saturating_sub(1);
    }

    /// Fails if the line is one too many. `what` describes it in a message.
    pub fn leave_out(&mut self, line: u64, what: impl FnOnce() -> String) -> Result<()> {
        self.first.get_or_insert_with(|| (line, what()));
        self.left_out += 1;
        self.owed += SAMPLES_PER_LINE;
        self.refuse_if(self.owed > LONGEST_BURST * SAMPLES_PER_LINE, line)
    }

    /// Judges the whole recording, which ends on `line`.
    pub fn finish(&self, line: u64) -> Result<()> {
        let few = ALWAYS_FEW.max(self.samples / SAMPLES_PER_LINE);
        self.refuse_if(self.left_out > few, line)
    }

    pub fn note(&self) -> Option<String> {
        let ((line, what), kind) = (self.first.as_ref()?, self.kind);
        Some(match self.left_out {
            1 => format!("skipped 1 {kind}, on line {line} ({what})"),
            count => format!("skipped {count} {kind}s, the first on line {line} ({what})"),
        })
    }

    fn refuse_if(&self, too_many: bool, up_to: u64) -> Result<()> {
        match &self.first {
            Some((line, what)) if too_many => bail!(
                "line {line} ({what}) is the first of {} {}s up to line {up_to}, beside {} \
                 samples: that is too many to skip",
                self.left_out,
                self.kind,
                self.samples
            ),
            _ => Ok(()),
        }
    }
}
