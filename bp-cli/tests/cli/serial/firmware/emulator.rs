//! The firmware's emulated image under QEMU, with a cable on its serial port.
//!
//! The monitor's clock moves only when a test moves it. Beside a host it moves only after an
//! answered request, and by less than the silence that ends a session. So a busy computer makes a
//! test slower, and changes nothing that the monitor does.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use bp_hal::link::{Decoder, Report, Request};
use serde::Deserialize;
use serialport::{SerialPort, TTYPort};

use crate::run::Run;
use crate::serial::bench::{Beside, Cable, flip_every};

/// The image's steps are half a second. This many stay under the monitor's 2 s of silence.
const STEPS_A_REQUEST: usize = 3;
/// Five minutes, which is longer than any test needs of the monitor's clock.
const MOST_STEPS: usize = 600;
/// How often a host that sends nothing is checked for having ended.
const GLANCE: Duration = Duration::from_millis(50);

/// The bench as the image reports it. The pressures are the simulated cuff's true ones.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct State {
    pub mmhg: f32,
    pub peak_mmhg: f32,
    /// The pump is off and the valve is open.
    pub released: bool,
    /// How often the watchdog was fed, and the shortest and longest time between two feeds.
    pub feeds: u32,
    pub feed_gaps_us: [u64; 2],
    pub green: bool,
    pub orange: bool,
    pub red: bool,
    pub blue: bool,
    pub lcd: [String; 4],
}

impl State {
    pub fn is(&self, phase: &str) -> bool {
        self.lcd[0].starts_with(phase)
    }
}

/// What passes through the cable.
enum Traffic {
    /// A request with this `id`, for the first time.
    Asked(u8),
    /// A reply to it, from a monitor that is running a mode.
    Busy(u8),
}

pub struct Emulator {
    pub cable: Cable,
    pub state: State,
    qemu: Child,
    reports: Lines<BufReader<ChildStdout>>,
    steps: usize,
    traffic: Receiver<Traffic>,
    output: Receiver<u8>,
    _held: TTYPort,
}

impl Emulator {
    /// `start` is the image's letter for the kind of start. With `flips`, the cable spoils one byte
    /// in so many to the host, and one in so many to the monitor.
    pub fn start(start: char, flips: Option<[usize; 2]>) -> Self {
        let image = std::env::var("BP_EMULATED_IMAGE").expect(".ci/emulated names the image");
        let (far, held) = TTYPort::pair().unwrap();
        let mut qemu = Command::new("qemu-system-arm")
            .args(["-M", "netduinoplus2", "-nodefaults", "-display", "none"])
            .args(["-semihosting-config", "enable=on,target=native"])
            .args(["-serial", "stdio", "-serial", &held.name().unwrap()])
            .args(["-kernel", &image])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let [mut spoil_reports, mut spoil_requests] =
            flips.unwrap_or([usize::MAX; 2]).map(flip_every);
        let ((asked, traffic), (heard, output)) = (mpsc::channel(), mpsc::channel());
        let (answered, mut reports) = (asked.clone(), Decoder::new());
        let to_host = move |bytes: &mut Vec<u8>| {
            for &byte in &*bytes {
                let _ = heard.send(byte);
                if let Some(Ok(Report::Reply { id, status, .. })) = reports.push(byte)
                    && status.busy
                {
                    let _ = answered.send(Traffic::Busy(id));
                }
            }
            spoil_reports(bytes);
        };
        let (mut requests, mut last_id) = (Decoder::new(), 0);
        let to_monitor = move |bytes: &mut Vec<u8>| {
            for &byte in &*bytes {
                if let Some(Ok(Request { id, .. })) = requests.push(byte)
                    && std::mem::replace(&mut last_id, id) != id
                {
                    let _ = asked.send(Traffic::Asked(id));
                }
            }
            spoil_requests(bytes);
        };
        let mut emulator = Self {
            cable: Cable::to_port(Box::new(far), to_host, to_monitor),
            state: State::default(),
            reports: BufReader::new(qemu.stdout.take().unwrap()).lines(),
            qemu,
            steps: 0,
            traffic,
            output,
            _held: held,
        };
        // Its first line says that it is listening.
        emulator.read_state();
        emulator.send(start);
        emulator
    }

    /// A monitor that has been switched on, and has passed its self-test.
    pub fn ready(flips: Option<[usize; 2]>) -> Self {
        let mut emulator = Self::start('p', flips);
        emulator.run_until(|now| now.lcd[1] == "self-test passed");
        emulator
    }

    /// Gives the image one of the letters that its documentation lists, and waits until it is done.
    pub fn send(&mut self, letter: char) -> &State {
        self.steps += 1;
        assert!(self.steps < MOST_STEPS, "no end: {:?}", self.state);
        write!(self.qemu.stdin.as_mut().unwrap(), "{letter}").unwrap();
        self.read_state();
        &self.state
    }

    fn read_state(&mut self) {
        let line = self.reports.next().expect("the image has ended").unwrap();
        self.state = serde_json::from_str(&line).unwrap_or_else(|_| panic!("it said {line}"));
    }

    /// Lets time pass, with no regard for a host.
    pub fn run_until(&mut self, done: impl Fn(&State) -> bool) -> &State {
        while !done(self.send('+')) {}
        &self.state
    }

    pub fn host(&self, flags: &str) -> Beside {
        let port = &self.cable.path;
        Beside::start(&format!("measure --port {port} --json {flags}"))
    }

    /// Lets time pass while `host` keeps the link alive. It is false if the host ends first.
    pub fn serve_until(&mut self, host: &mut Beside, mut done: impl FnMut(&State) -> bool) -> bool {
        while self.await_request(host) {
            if (0..STEPS_A_REQUEST).any(|_| done(self.send('+'))) {
                return true;
            }
        }
        false
    }

    /// Lets time pass until `host` has ended, and the display has caught up.
    pub fn serve(&mut self, mut host: Beside) -> Run {
        self.serve_until(&mut host, |_| false);
        self.send('+');
        host.finish()
    }

    /// Waits until a request that is made from now on finds a mode running, or else the host ends.
    pub fn await_request(&mut self, host: &mut Beside) -> bool {
        self.traffic.try_iter().for_each(drop);
        let mut asked = None;
        while host.child.try_wait().unwrap().is_none() {
            match self.traffic.recv_timeout(GLANCE) {
                Ok(Traffic::Asked(id)) => asked = Some(id),
                Ok(Traffic::Busy(id)) if asked == Some(id) => return true,
                _ => {}
            }
        }
        false
    }

    /// Waits for `text` on the serial port, and gives all that has come since the last such wait.
    pub fn await_text(&mut self, text: &str) -> String {
        let mut bytes = Vec::new();
        while !bytes.ends_with(text.as_bytes()) {
            bytes.push(self.output.recv().unwrap());
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = (self.qemu.kill(), self.qemu.wait());
    }
}
