//! `bp live`: one local page for a monitor, a board, a file or the simulator.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Result, ensure};
use bp_bench::SIMULATED_NOTICE;
use bp_io::{InputOptions, Samples, name_of};
use clap::{ArgGroup, Args};

use super::measure::Rig;
use super::status::Status;
use crate::analysis::{Detail, Method};
use crate::flags::{HistoryOption, Selection, Speed};
use crate::history::History;
use crate::link::BAUD;
use crate::live::{Desk, Port, Server, Subjects, Trainer, Worker};
use crate::output;

/// After Ctrl-C, a running take has this long to stop. A monitor releases the cuff even if it does not.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
#[command(group(ArgGroup::new("recorded").args(["file", "port"]).conflicts_with("simulate").conflicts_with_all(Rig::FLAGS)))]
#[command(mut_group("InputOptions", |group| group.requires("recorded")))]
#[command(mut_arg("sound", |flag| flag.help("The simulated monitor listens with or without this")))]
#[command(mut_arg("speed", |flag| flag.conflicts_with("port")))]
pub struct Live {
    /// A recording to replay in real time
    file: Option<PathBuf>,

    /// A monitor, or a board that prints numbers or Goh's hex stream
    #[arg(long, value_name = "PATH")]
    port: Option<String>,

    /// A simulated monitor, which is also the default
    #[arg(long)]
    simulate: bool,

    /// The port's speed
    #[arg(long, value_name = "N", default_value_t = BAUD, requires = "port")]
    baud: u32,

    /// The port has a board that prints numbers: send it nothing, not even a greeting
    #[arg(long, requires = "port", conflicts_with = "sound_file")]
    board: bool,

    /// The TCP port of the page [default: any free one]
    #[arg(long, value_name = "N")]
    listen: Option<u16>,

    #[command(flatten)]
    speed: Speed,

    #[command(flatten)]
    history: HistoryOption,

    #[command(flatten)]
    selection: Selection,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    rig: Rig,
}

impl Live {
    /// It runs until it is stopped.
    pub fn run(self) -> Result<Status> {
        let Self {
            file,
            input,
            rig,
            speed: Speed { speed },
            ..
        } = self;
        let method = Method {
            estimators: self.selection.estimators()?,
            own: Vec::new(),
            limits: rig.patient().limits(),
            detail: Detail::Signals,
        };
        let history = History::open(self.history.path()?)?;
        let trainer = Trainer {
            history: history.clone(),
            estimator: method.estimators[0],
            patient: rig.patient(),
        };
        let (server, desk) = (Server::bind(self.listen.unwrap_or(0))?, Desk::default());

        let port = match (self.port, &file) {
            (Some(path), _) => {
                ensure!(
                    input.sound_file.is_none(),
                    "--sound-file goes with a recording, not with a port"
                );
                Some(Port::Serial {
                    path,
                    baud: self.baud,
                    is_board: self.board,
                })
            }
            (None, None) => Some(Port::Simulated(
                rig.served()?.0.with_microphone().into(),
                speed,
            )),
            (None, Some(path)) => {
                ensure!(
                    path.is_file() || !path.exists() && path != "-",
                    "only a file can be replayed: give a serial port with --port"
                );
                // A file that cannot be read is better refused here than on the page.
                Samples::open(path, &input, method.listens(), &mut Vec::new())
                    .with_context(|| name_of(path))?;
                desk.lock().now.source = name_of(path);
                None
            }
        };
        let notice = matches!(port, Some(Port::Simulated(..))).then_some(SIMULATED_NOTICE);
        let hardware = port
            .as_ref()
            .map(|port| port.connect(None, &input, method.listens(), &desk))
            .transpose()?;
        // Going on from the attempts that are kept, so that a restart does not bring the same subjects.
        let drawn = history
            .list(None)?
            .iter()
            .map(|entry| entry.id.unsigned_abs())
            .max()
            .unwrap_or(0);
        let subjects = Subjects {
            draw: Box::new(move |later| rig.later_case(later)),
            drawn,
        };
        let worker = Worker {
            desk: desk.clone(),
            method,
            history,
            subjects,
            speed,
            input,
            file,
            port,
            hardware,
        };
        thread::spawn(move || worker.run());
        stop_on_ctrl_c(desk.clone())?;

        output::print(&format!("{}\n", server.address()))?;
        let source = desk.lock().now.source.clone();
        output::tell(
            "note",
            format_args!("open that address to see {source}; Ctrl-C ends this"),
        );
        server.run(desk, trainer, notice)?;
        Ok(Status::Done)
    }
}

fn stop_on_ctrl_c(desk: Desk) -> Result<()> {
    let stop = move || {
        desk.lock().stop();
        let began = Instant::now();
        while desk.lock().take.running && began.elapsed() < GRACE {
            thread::sleep(GRACE / 50);
        }
        process::exit(Status::Done as i32);
    };
    Ok(ctrlc::set_handler(stop)?)
}
