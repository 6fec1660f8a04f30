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

/// A board that prints this many lines in this time is sent nothing. The slowest sensor has 10 Hz.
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
        }
    }
}

impl Port {
    /// `input` and `listening` say how a board's numbers are read.
    pub fn connect(&self, input: &InputOptions, listening: bool, desk: &Desk) -> Result<Hardware> {
        let (hardware, source) = match self {
            Self::Simulated(setup, speed) => {
                let ((near, far), setup, speed) = (Wire::pair(), **setup, *speed);
                thread::spawn(move || {
                    if let Err(error) = link::serve(&setup, speed, &far, |_, _| {}) {
                        output::tell("error", format_args!("{error:#}"));
                    }
                });
                let mut client = Client::new(near);
                let own = client.greet()?;
                (
                    Hardware::Monitor(Monitor::new(client, own).into()),
                    "a simulated monitor".to_owned(),
                )
            }
            Self::Serial {
                path,
                baud,
                is_board,
            } => {
                let found = identify(Wire::open(path, *baud)?, *is_board).context(path.clone())?;
                match found {
                    Found::Monitor(monitor) => {
                        (Hardware::Monitor(monitor), format!("the monitor on {path}"))
                    }
                    Found::Board(wire, heard) => {
                        let board = Board::new(wire, heard, input.clone(), listening);
                        (Hardware::Board(board), format!("the board on {path}"))
                    }
                }
            }
        };
        let now = &mut desk.lock().now;
        (now.source, now.is_monitor) = (source, matches!(hardware, Hardware::Monitor(_)));
        now.is_simulated = matches!(self, Self::Simulated(..));
        Ok(hardware)
    }
}

enum Found {
    Monitor(Box<Monitor>),
    /// With what it has printed so far, which may hold its header.
    Board(Wire, Vec<u8>),
}

fn identify(wire: Wire, is_board: bool) -> Result<Found, LinkError> {
    let (mut heard, began) = (Vec::new(), Instant::now());
    while !is_board && let Some(left) = LISTENING.checked_sub(began.elapsed()) {
        heard.extend(wire.receive(left).map_err(|_| LinkError::Unplugged)?);
    }
    // A monitor may still be streaming to its last host.
    let mut decoder = Decoder::new();
    let has_frames = heard
        .iter()
        .any(|&byte| matches!(decoder.push::<Report>(byte), Some(Ok(_))));
    let lines = heard.iter().filter(|&&byte| byte == b'\n').count();
    if is_board || (lines >= LINES_OF_A_BOARD && !has_frames) {
        return Ok(Found::Board(wire, heard));
    }
    let mut client = Client::new(wire);
    match client.greet() {
        Ok(own) => Ok(Found::Monitor(Monitor::new(client, own).into())),
        Err(LinkError::Silent) if !has_frames => {
            let (wire, more) = client.into_unanswered();
            Ok(Found::Board(wire, [heard, more].concat()))
        }
        Err(error) => Err(error),
    }
}
