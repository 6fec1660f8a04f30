//! Bytes both ways, with neither side ever kept waiting.

use std::io::ErrorKind;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use serialport::SerialPort;

/// The pieces that may wait to be sent or read: a minute of a monitor's ticks. As on a line that
/// nobody listens to, further ones are lost.
const BACKLOG: usize = 6_000;
/// A port's threads look this often at whether they are still wanted.
const PATIENCE: Duration = Duration::from_millis(100);

/// One end of a line.
pub struct Wire {
    out: SyncSender<Vec<u8>>,
    incoming: Receiver<Vec<u8>>,
}

/// The other end is gone, and all that it sent has been read.
#[derive(Debug)]
pub struct Unplugged;

impl Wire {
    /// Both ends of a line within this program.
    pub fn pair() -> (Self, Self) {
        let (to_first, from_second) = mpsc::sync_channel(BACKLOG);
        let (to_second, from_first) = mpsc::sync_channel(BACKLOG);
        let end = |out, incoming| Self { out, incoming };
        (end(to_second, from_second), end(to_first, from_first))
    }

    /// A serial port with 8 data bits, no parity and one stop bit, locked against other programs.
    pub fn open(path: &str, baud: u32) -> Result<Self> {
        let opened = serialport::new(path, baud).open();
        Self::of_port(opened.with_context(|| format!("cannot open the serial port {path}"))?)
    }

    pub fn of_port(mut reader: Box<dyn SerialPort>) -> Result<Self> {
        reader.set_timeout(PATIENCE)?;
        let mut writer = reader.try_clone()?;
        let (near, Self { out, incoming }) = Self::pair();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            loop {
                let count = match reader.read(&mut buffer) {
                    Ok(count @ 1..) => count,
                    Err(error) if is_passing(error.kind()) => 0,
                    _ => return,
                };
                // This waits for room, so that nothing which was received is lost.
                if out.send(buffer[..count].to_vec()).is_err() {
                    return;
                }
            }
        });
        thread::spawn(move || {
            for bytes in incoming {
                // The protocol repeats what matters, and the reader notices a port that is gone.
                let _ = writer.write_all(&bytes);
            }
        });
        Ok(near)
    }

    /// Sends `bytes`, unless nobody takes them.
    pub fn send(&self, bytes: Vec<u8>) {
        if !bytes.is_empty() {
            let _ = self.out.try_send(bytes);
        }
    }

    /// The next bytes to arrive, or none if that takes longer than `wait`.
    pub fn receive(&self, wait: Duration) -> Result<Vec<u8>, Unplugged> {
        match self.incoming.recv_timeout(wait) {
            Ok(bytes) => Ok(bytes),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(Unplugged),
        }
    }
}

fn is_passing(error: ErrorKind) -> bool {
    matches!(error, ErrorKind::TimedOut | ErrorKind::Interrupted)
}
