//! How fast simulated or replayed time passes.

use clap::Args;

const SLOWEST: f32 = 0.1;
const FASTEST: f32 = 200.0;

#[derive(Debug, Clone, Copy, Args)]
pub struct Speed {
    /// Let time pass this many times as fast as it really does
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = parse)]
    pub speed: f32,
}

fn parse(text: &str) -> Result<f32, String> {
    let speed = text
        .parse()
        .ok()
        .filter(|n| (SLOWEST..=FASTEST).contains(n));
    speed.ok_or(format!("give a number from {SLOWEST} to {FASTEST}"))
}
