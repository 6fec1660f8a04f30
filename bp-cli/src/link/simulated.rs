//! A simulated monitor at the far end of a wire, kept in step with the clock on the wall.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use bp_bench::closed_loop::{Moment, Setup};
use bp_hal::link::Server;

use super::wire::Wire;

/// The host is gone after this many of its own seconds, however fast the simulated clock runs.
const SILENCE_S: f32 = 2.0;
/// A simulation that has fallen this far behind, as after a suspend, does not race to catch up.
const LONGEST_LAG: Duration = Duration::from_millis(250);

/// Serves the host at `speed` times real time until the wire is unplugged. `watch` sees every tick,
/// and whether there is a host.
pub fn serve(
    setup: &Setup<'_>,
    speed: f32,
    wire: &Wire,
    mut watch: impl FnMut(&Moment, bool),
) -> Result<()> {
    let server = Server::new().with_longest_silence(SILENCE_S * speed)?;
    let served = setup.serve(server, |mut device| {
        let (mut due, mut time_s) = (Instant::now(), 0.0);
        loop {
            let (mut from_host, mut to_host) = (Vec::new(), Vec::new());
            loop {
                match wire.receive(due.saturating_duration_since(Instant::now())) {
                    Ok(bytes) if bytes.is_empty() && Instant::now() >= due => break,
                    Ok(bytes) => from_host.extend(bytes),
                    Err(_) => return Ok(()),
                }
            }
            let moment = device.tick(&from_host, &mut to_host)?;
            wire.send(to_host);
            watch(&moment, device.has_host());
            due += Duration::from_secs_f64((moment.time_s - time_s) / f64::from(speed));
            time_s = moment.time_s;
            if due.elapsed() > LONGEST_LAG {
                due = Instant::now();
            }
        }
    });
    served.flatten().context("cannot simulate this subject")
}
