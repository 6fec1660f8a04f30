//! Counts the runs that reached each outcome, and prints the counts when the fuzzer ends. A target
//! that never gets past the first check would otherwise look like one that finds nothing.

use std::cell::RefCell;

#[derive(Default)]
struct Tally {
    runs: u64,
    outcomes: Vec<Outcome>,
}

struct Outcome {
    name: [&'static str; 2],
    runs: u64,
    last_run: u64,
}

thread_local! {
    static TALLY: RefCell<Tally> = RefCell::default();
}

pub fn begin_run() {
    TALLY.with_borrow_mut(|tally| tally.runs += 1);
}

/// Notes that this run has reached an outcome, such as `phase` `inflating`.
pub fn reached(kind: &'static str, which: &'static str) {
    TALLY.with_borrow_mut(|Tally { runs, outcomes }| {
        let name = [kind, which];
        match outcomes.iter_mut().find(|outcome| outcome.name == name) {
            Some(outcome) => {
                outcome.runs += u64::from(outcome.last_run != *runs);
                outcome.last_run = *runs;
            }
            None => outcomes.push(Outcome {
                name,
                runs: 1,
                last_run: *runs,
            }),
        }
    });
}

impl Drop for Tally {
    fn drop(&mut self) {
        self.outcomes.sort_by_key(|outcome| outcome.name);
        for Outcome { name, runs, .. } in &self.outcomes {
            let percent = 100.0 * *runs as f64 / self.runs as f64;
            eprintln!("reached {}: {runs} runs, {percent:.1}%", name.join(" "));
        }
    }
}
