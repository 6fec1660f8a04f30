//! `bp device --simulate` on a real pseudo-terminal, and a cable that can spoil what passes.

use std::io::{BufRead, BufReader, ErrorKind, Lines};
use std::process::{Child, ChildStderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::run::{Run, command};

/// A program that runs beside the test, and ends with it.
pub struct Beside {
    pub child: Child,
    said: Lines<BufReader<ChildStderr>>,
}

impl Beside {
    pub fn start(arguments: &str) -> Self {
        let mut child = command(arguments).spawn().unwrap();
        let said = BufReader::new(child.stderr.take().unwrap()).lines();
        Self { child, said }
    }

    /// The first line of its standard output.
    pub fn first_line(&mut self) -> String {
        let out = BufReader::new(self.child.stdout.as_mut().unwrap());
        out.lines().next().unwrap().unwrap()
    }

    /// Waits for a line with `text` on its standard error, and gives the lines up to it.
    pub fn until(&mut self, text: &str) -> Vec<String> {
        let mut lines = Vec::new();
        for line in &mut self.said {
            lines.push(line.unwrap());
            if lines.last().unwrap().contains(text) {
                return lines;
            }
        }
        panic!("no {text:?} in {lines:?}");
    }

    /// Waits until a device is idle, checks that its cuff is truly empty, and gives the lines so far.
    pub fn until_released(&mut self) -> Vec<String> {
        let lines = [self.until("releasing"), self.until("idle")].concat();
        let mmhg = lines
            .last()
            .unwrap()
            .split_whitespace()
            .nth_back(1)
            .unwrap();
        assert!(mmhg.parse::<f32>().unwrap() < 5.0, "{lines:?}");
        lines
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        let status = std::process::Command::new("sh")
            .args(["-c", &kill])
            .status();
        assert!(status.unwrap().success());
    }

    pub fn finish(&mut self) -> Run {
        let stdout = std::io::read_to_string(self.child.stdout.take().unwrap()).unwrap();
        let stderr = self.said.by_ref().map(Result::unwrap).collect();
        let status = self.child.wait().unwrap().code().unwrap();
        Run {
            status,
            stdout,
            stderr,
        }
    }
}

impl Drop for Beside {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = (self.child.kill(), self.child.wait());
    }
}

/// A device, and the path of its port.
pub fn device(flags: &str) -> (Beside, String) {
    let mut device = Beside::start(&format!("device --simulate {flags}"));
    let path = device.first_line();
    (device, path)
}

/// A second pseudo-terminal in front of the device's.
pub struct Cable {
    pub path: String,
    cut: Arc<AtomicBool>,
    _held: TTYPort,
}

impl Cable {
    /// `to_host` and `to_device` may change each piece that passes.
    pub fn new(
        device: &str,
        to_host: impl FnMut(&mut Vec<u8>) + Send + 'static,
        to_device: impl FnMut(&mut Vec<u8>) + Send + 'static,
    ) -> Self {
        let far = serialport::new(device, 115_200).open().unwrap();
        Self::to_port(far, to_host, to_device)
    }

    pub fn to_port(
        far: Box<dyn SerialPort>,
        to_host: impl FnMut(&mut Vec<u8>) + Send + 'static,
        to_device: impl FnMut(&mut Vec<u8>) + Send + 'static,
    ) -> Self {
        let (near, held) = TTYPort::pair().unwrap();
        let cut = Arc::new(AtomicBool::new(false));
        carry(
            far.try_clone().unwrap(),
            near.try_clone().unwrap(),
            &cut,
            to_host,
        );
        carry(Box::new(near), far, &cut, to_device);
        Self {
            path: held.name().unwrap(),
            cut,
            _held: held,
        }
    }

    /// From now on nothing passes, and neither end is told.
    pub fn cut(&self) {
        self.cut.store(true, Ordering::Relaxed);
    }
}

fn carry(
    mut from: Box<dyn SerialPort>,
    mut to: Box<dyn SerialPort>,
    cut: &Arc<AtomicBool>,
    mut spoil: impl FnMut(&mut Vec<u8>) + Send + 'static,
) {
    let cut = Arc::clone(cut);
    from.set_timeout(Duration::from_secs(1)).unwrap();
    to.set_timeout(Duration::from_secs(1)).unwrap();
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        loop {
            let mut bytes = match from.read(&mut buffer) {
                Ok(count @ 1..) => buffer[..count].to_vec(),
                Err(error) if error.kind() == ErrorKind::TimedOut => continue,
                _ => return,
            };
            spoil(&mut bytes);
            if !cut.load(Ordering::Relaxed) {
                let _ = to.write_all(&bytes);
            }
        }
    });
}

/// Flips a bit in one byte of each `period`.
pub fn flip_every(period: usize) -> impl FnMut(&mut Vec<u8>) + Send {
    let mut count = 0;
    move |bytes| {
        for byte in bytes {
            count += 1;
            *byte ^= u8::from(count % period == 0) << 3;
        }
    }
}
