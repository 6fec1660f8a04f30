//! A board that prints numbers, or Goh and Nakatake's hex stream. It is read like a file.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;

use anyhow::{Context, Error, Result, anyhow};
use bp_io::{InputOptions, Microphone, Oscillation, Sample, Samples};

use crate::analysis::Source;
use crate::link::{LinkError, Wire};
use crate::live::Desk;
use crate::live::worker::GLANCE;

/// It is read from its first line on, also between takes, since only its header may name its units.
pub struct Board {
    messages: Receiver<Message>,
    /// Once enough lines have come.
    columns: Option<Columns>,
    is_lost: bool,
}

#[derive(Clone)]
struct Columns {
    microphone: Option<Microphone>,
    oscillation: Option<Oscillation>,
    notes: Vec<String>,
}

enum Message {
    Opened(Columns),
    Sample(Sample),
    Failed(Error),
}

impl Board {
    /// `heard` is what it has printed already.
    pub fn new(wire: Wire, heard: Vec<u8>, input: InputOptions, listening: bool) -> Self {
        let (sender, messages) = mpsc::channel();
        // The readers wait for a board that is quiet, and the worker must not.
        thread::spawn(move || {
            let stream = Stream {
                wire,
                bytes: heard.into(),
            };
            if let Err(error) = read(stream, &input, listening, &sender) {
                // Nobody may be left to tell.
                let _ = sender.send(Message::Failed(error));
            }
        });
        Self {
            messages,
            columns: None,
            is_lost: false,
        }
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    /// Listens for a moment, for the gauge alone.
    pub fn idle(&mut self, desk: &Desk) -> Result<()> {
        if let Some(sample) = self.receive()? {
            desk.lock().show_pressure(sample.mmhg as f32);
        }
        Ok(())
    }

    /// Its samples until a stop; `None` if that comes before the first.
    pub fn watch<'a>(&'a mut self, desk: &'a Desk) -> Result<Option<Watched<'a>>> {
        while !desk.lock().must_stop() {
            if let Some(columns) = self.columns.clone() {
                desk.lock().take.notes.clone_from(&columns.notes);
                return Ok(Some(Watched {
                    board: self,
                    desk,
                    columns,
                    first_us: None,
                }));
            }
            self.receive()?;
        }
        Ok(None)
    }

    /// A sample, if one comes within a moment.
    pub fn receive(&mut self) -> Result<Option<Sample>> {
        let error = match self.messages.recv_timeout(GLANCE) {
            Ok(Message::Sample(sample)) => return Ok(Some(sample)),
            Ok(Message::Opened(columns)) => {
                self.columns = Some(columns);
                return Ok(None);
            }
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Ok(Message::Failed(error)) => error,
            Err(RecvTimeoutError::Disconnected) => anyhow!(LinkError::Unplugged),
        };
        self.is_lost = true;
        Err(error).context("cannot read the board; Start connects again")
    }
}

fn read(stream: Stream, input: &InputOptions, listening: bool, to: &Sender<Message>) -> Result<()> {
    let mut notes = Vec::new();
    let mut samples = Samples::of_stream(stream, input, listening, &mut notes)?;
    let (microphone, oscillation) = (samples.microphone(), samples.oscillation());
    let mut message = Message::Opened(Columns {
        microphone,
        oscillation,
        notes,
    });
    while to.send(message).is_ok()
        && let Some(sample) = samples.read()?
    {
        message = Message::Sample(sample);
    }
    Ok(())
}

/// The wire as a file that ends when it is unplugged.
struct Stream {
    wire: Wire,
    bytes: VecDeque<u8>,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.bytes.is_empty()
            && let Ok(more) = self.wire.receive(GLANCE)
        {
            self.bytes = more.into();
        }
        self.bytes.read(buffer)
    }
}

pub struct Watched<'a> {
    board: &'a mut Board,
    desk: &'a Desk,
    columns: Columns,
    /// The board's time at the take's first sample.
    first_us: Option<u64>,
}

impl Source for Watched<'_> {
    fn microphone(&self) -> Option<Microphone> {
        self.columns.microphone
    }

    fn oscillation(&self) -> Option<Oscillation> {
        self.columns.oscillation.clone()
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        while !self.desk.lock().must_stop() {
            if let Some(mut sample) = self.board.receive()? {
                sample.time_us -= *self.first_us.get_or_insert(sample.time_us);
                sample.elapsed_us = sample.elapsed_us.min(sample.time_us);
                return Ok(Some(sample));
            }
        }
        Ok(None)
    }
}
