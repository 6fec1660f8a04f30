//! Opens a port, and finds out whether a monitor or a board that prints numbers is on it.

use std::sync::mpsc::{self, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use bp_bench::closed_loop::Setup;
use bp_hal::link::{Decoder, Report};
use bp_io::InputOptions;

use super::board::Board;
use super::monitor::Monitor;
use crate::link::{self, Client, LinkError, Wire};
use crate::live::Desk;
use crate::output;

/// A board that prints this many lines is taken for one, and if it does so in this time it is sent nothing.
/// The slowest sensor has 10 Hz.
const LINES_OF_A_BOARD: usize = 4;
const LISTENING: Duration = Duration::from_millis(700);

pub enum Port {
    Serial {
        path: String,
        baud: u32,
        /// It is known to print numbers, so it is not greeted.
        is_board: bool,
    },
    /// A simulated monitor, at this many times real time.
    Simulated(Box<Setup<'static>>, f32),
}

pub enum Hardware {
    Monitor(Box<Monitor>),
    Board(Board),
    /// A port that has neither answered nor printed much, with what it has printed.
    Quiet(Wire, Vec<u8>),
}

impl Hardware {
    /// Does `work`, which has no use for the hardware, and keeps up with that meanwhile.
    pub fn mind_during<T>(&mut self, desk: &Desk, work: impl FnOnce() -> T) -> T {
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                while ended.try_recv() == Err(TryRecvError::Empty) {
                    let minded = match self {
                        Self::Monitor(monitor) => monitor.mind(desk),
                        Self::Board(board) => board.receive().map(drop),
                        Self::Quiet(..) => return,
                    };
                    if let Err(error) = minded {
                        desk.lock().now.problem = Some(format!("{error:#}"));
                        return;
                    }
                }
            });
            // Dropping this ends the thread, also if `work` panics.
            let _working = working;
            work()
        })
    }

    pub fn is_lost(&self) -> bool {
        match self {
            Self::Monitor(monitor) => monitor.is_lost(),
            Self::Board(board) => board.is_lost(),
            Self::Quiet(..) => false,
        }
    }
}

impl Port {
    /// Opens the port, or looks once more at one that has been `quiet`. `input` and `listening` say
    /// how a board's numbers are read.
    pub fn connect(
        &self,
        quiet: Option<(Wire, Vec<u8>)>,
        input: &InputOptions,
        listening: bool,
        desk: &Desk,
    ) -> Result<Hardware> {
        let (hardware, source) = match self {
            Self::Simulated(setup, speed) => {
                (simulate(**setup, *speed)?, "a simulated monitor".to_owned())
            }
            Self::Serial {
                path,
                baud,
                is_board,
            } => {
                let (wire, heard) = match quiet {
                    Some(quiet) => quiet,
                    None => (Wire::open(path, *baud)?, Vec::new()),
                };
                let board = |wire, heard| Board::new(wire, heard, input.clone(), listening);
                let hardware = if *is_board {
                    Hardware::Board(board(wire, heard))
                } else {
                    identify(wire, heard, board).context(path.clone())?
                };
                let source = match hardware {
                    Hardware::Monitor(_) => format!("the monitor on {path}"),
                    Hardware::Board(_) => format!("the board on {path}"),
                    Hardware::Quiet(..) => format!("{path}, which is quiet so far"),
                };
                (hardware, source)
            }
        };
        let now = &mut desk.lock().now;
        (now.source, now.is_monitor) = (source, matches!(hardware, Hardware::Monitor(_)));
        now.is_port = matches!(self, Self::Serial { .. });
        Ok(hardware)
    }
}

fn simulate(setup: Setup<'static>, speed: f32) -> Result<Hardware> {
    let (near, far) = Wire::pair();
    thread::spawn(move || {
        if let Err(error) = link::serve(&setup, speed, &far, |_, _| {}) {
            output::tell("error", format_args!("{error:#}"));
        }
    });
    let mut client = Client::new(near);
    let own = client.greet()?;
    Ok(Hardware::Monitor(Monitor::new(client, own).into()))
}

/// Listens, and then greets. A `board` gets all that was `heard`, which may hold its header.
fn identify(
    mut wire: Wire,
    mut heard: Vec<u8>,
    board: impl FnOnce(Wire, Vec<u8>) -> Board,
) -> Result<Hardware, LinkError> {
    let began = Instant::now();
    while let Some(left) = LISTENING.checked_sub(began.elapsed()) {
        heard.extend(wire.receive(left).map_err(|_| LinkError::Unplugged)?);
    }
    if !is_printed(&heard) {
        let mut client = Client::new(wire);
        match client.greet() {
            Ok(own) => return Ok(Hardware::Monitor(Monitor::new(client, own).into())),
            Err(LinkError::Silent) => {}
            Err(error) => return Err(error),
        }
        let more;
        (wire, more) = client.into_unanswered();
        heard.extend(more);
    }
    Ok(if is_printed(&heard) {
        Hardware::Board(board(wire, heard))
    } else {
        Hardware::Quiet(wire, heard)
    })
}

/// Whether these are a board's lines. A monitor may still be streaming frames to its last host.
fn is_printed(bytes: &[u8]) -> bool {
    let mut decoder = Decoder::new();
    let has_frames =
        (bytes.iter()).any(|&byte| matches!(decoder.push::<Report>(byte), Some(Ok(_))));
    !has_frames && bytes.iter().filter(|&&byte| byte == b'\n').count() >= LINES_OF_A_BOARD
}
