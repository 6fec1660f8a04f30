//! `bp device`: a simulated monitor on a serial port.

use anyhow::Result;
use bp_bench::SIMULATED_NOTICE;
use clap::Args;

use super::measure::{Progress, Rig};
use super::status::Status;
use crate::flags::Speed;
use crate::link::{self, Wire};
use crate::output;

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Device {
    /// Serve the simulated arm, which is the only device that this command can be
    #[arg(long, required = true)]
    simulate: bool,

    #[command(flatten)]
    speed: Speed,

    #[command(flatten)]
    rig: Rig,
}

impl Device {
    /// It runs until it is stopped.
    pub fn run(self) -> Result<Status> {
        let (setup, injection) = self.rig.served()?;
        let (path, wire) = pseudo_terminal()?;
        output::print(&format!("{path}\n"))?;
        output::tell("note", SIMULATED_NOTICE);
        output::tell("note", format_args!("try: bp measure --port {path}"));
        if let Some(fault) = injection {
            output::tell("injected", format_args!("{fault} into the first mode"));
        }
        let (mut progress, mut had_host) = (Progress::default(), false);
        link::serve(&setup, self.speed.speed, &wire, |moment, has_host| {
            if std::mem::replace(&mut had_host, has_host) != has_host {
                output::tell("host", if has_host { "connected" } else { "gone" });
            }
            progress.show(moment.time_s, moment.phase, moment.pressure, moment.event);
        })?;
        Ok(Status::Done)
    }
}

/// The path that a host opens, and the monitor's end.
#[cfg(unix)]
fn pseudo_terminal() -> Result<(String, Wire)> {
    use std::{thread, time::Duration};

    use anyhow::Context;
    use rustix::fs::{Mode, OFlags, open};
    use serialport::{SerialPort, TTYPort};

    let (ours, theirs) = TTYPort::pair().context("cannot make a pseudo-terminal")?;
    let path = theirs.name().context("the pseudo-terminal has no name")?;
    // Holding the host's end open keeps the line up between hosts. A host marks the port as its own,
    // and on a pseudo-terminal that mark would outlast it and lock the next one out.
    let held = open(path.as_str(), OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
    thread::spawn(move || {
        while rustix::termios::ioctl_tiocnxcl(&held).is_ok() {
            thread::sleep(Duration::from_millis(50));
        }
    });
    Ok((path, Wire::of_port(Box::new(ours))?))
}

#[cfg(not(unix))]
fn pseudo_terminal() -> Result<(String, Wire)> {
    anyhow::bail!("this system has no pseudo-terminals: use `bp live --simulate` instead")
}
