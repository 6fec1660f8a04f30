//! `bp live`'s server, asked as its page asks. `.ci/browser` works the page itself.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use serialport::{SerialPort, TTYPort};
use tempfile::TempDir;

use super::bench::{Beside, Cable, device};
use crate::run::{bp, bp_in};

struct Live {
    program: Beside,
    host: String,
    token: String,
    folder: TempDir,
}

impl Live {
    fn start(flags: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let history = folder.path().join("history");
        let mut program = Beside::start(&format!("live --history {} {flags}", history.display()));
        let address = program.first_line();
        let (host, token) = address
            .strip_prefix("http://")
            .unwrap()
            .split_once("/?token=")
            .unwrap();
        assert!(host.starts_with("127.0.0.1:"));
        Self {
            program,
            host: host.to_owned(),
            token: token.to_owned(),
            folder,
        }
    }

    /// The status and the body of the answer to a request with just these headers.
    fn raw(&self, line: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let rest = format!(
            "Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
            body.len()
        );
        let request = format!("{line} HTTP/1.1\r\n{headers}{rest}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), body.to_owned())
    }

    fn ask(&self, page: &str, line: &str, body: &Value) -> (u16, String) {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host);
        self.raw(
            &format!("{line}?token={}&page={page}", self.token),
            &headers,
            &body.to_string(),
        )
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> String {
        let (status, text) = self.ask("a", &format!("POST /{path}"), &body);
        assert_eq!(status, 200, "{text}");
        text
    }

    fn news(&self, page: &str) -> Value {
        serde_json::from_str(&self.ask(page, "GET /news", &Value::Null).1).unwrap()
    }

    /// Asks for news as that `page` until they are as wanted.
    fn until(&self, page: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut news = Value::Null;
        for _ in 0..1_500 {
            news = self.news(page);
            if wanted(&news) {
                return news;
            }
        }
        panic!("it never came: {} {}", news["now"], news["take"]);
    }

    fn until_ended(&self) -> Value {
        self.until("a", |news| news["take"]["running"] == false)
    }

    /// Starts a sweep that takes far longer than any test waits.
    fn begin_a_long_measurement(&self) {
        let settings = json!({"job": "single", "target": {"fixed": 220}, "bleed_rate": 1.5});
        self.post("start", json!({"measure": settings}));
        self.until("a", |news| news["now"]["phase"] == "deflating");
    }

    #[track_caller]
    fn assert_reads(&self, take: &Value, pressures: [f64; 2], within: f64) {
        let headline = take["results"][0]["headline"]
            .as_str()
            .unwrap_or_else(|| panic!("{take}"));
        let found = headline.trim_end_matches(" mmHg").split('/');
        for (found, truth) in found.zip(pressures) {
            assert!(
                found
                    .parse::<f64>()
                    .is_ok_and(|found| (found - truth).abs() <= within),
                "{take}"
            );
        }
    }
}

fn single() -> Value {
    json!({"measure": {"job": "single"}})
}

#[test]
fn a_request_without_the_token_or_from_elsewhere_cannot_start_the_pump() {
    let live = Live::start("--simulate --speed 20");
    let Live { host, token, .. } = &live;
    let port = host.rsplit(':').next().unwrap();
    let own = format!("Host: {host}\r\n");
    let from = |origin: &str| format!("{own}Origin: {origin}\r\n");
    let good = format!("token={token}");
    for (query, headers) in [
        ("", own.clone()),
        ("token=", own.clone()),
        (&good[..good.len() - 1], own.clone()),
        (
            &format!("token={}", "0".repeat(32)),
            from(&format!("http://{host}")),
        ),
        (&good, from("https://example.com")),
        (&good, from("null")),
        (&good, from("http://127.0.0.1")),
        (&good, from(&format!("http://{host}.example.com"))),
        (
            &good,
            format!("Host: example.com:{port}\r\nOrigin: http://example.com:{port}\r\n"),
        ),
        (&good, format!("Host: example.com:{port}\r\n")),
        (&good, String::new()),
    ] {
        for line in [
            "POST /start",
            "GET /",
            "GET /news",
            "GET /history",
            "DELETE /history/1",
        ] {
            let (status, _) = live.raw(
                &format!("{line}?{query}&page=a"),
                &headers,
                &single().to_string(),
            );
            assert_eq!(status, 403, "{line}?{query} {headers}");
        }
    }
    assert_eq!(live.ask("a", "GET /start", &single()).0, 405);
    let news = live.news("a");
    assert!(
        news["take"]["number"] == 0 && news["mmhg"].as_f64() < Some(5.0),
        "{news}"
    );

    live.post("start", single());
    live.until("a", |news| news["now"]["phase"] == "inflating");
    assert_ne!(Live::start("").token, live.token);
}

#[test]
fn a_measurement_grows_ends_and_can_be_saved() {
    let live = Live::start("--sys 135 --dia 85 --speed 20");
    live.post("start", single());
    assert_eq!(live.ask("b", "POST /start", &single()).0, 400);
    let growing = live.until("a", |news| {
        news["take"]["envelope"].as_array().unwrap().len() > 5
    });
    assert_eq!(growing["take"]["running"], true);
    let news = live.until_ended();
    live.assert_reads(&news["take"], [135.0, 85.0], 10.0);
    for signal in ["points", "volumes", "audio"] {
        assert!(
            news[signal]["items"].as_array().unwrap().len() > 1_000,
            "{signal}"
        );
    }
    let saved = live.ask("a", "GET /recording.csv", &Value::Null).1;
    let [systolic, diastolic, _] = bp("analyze - --json", saved).reading();
    live.assert_reads(&news["take"], [systolic, diastolic], 2.0);
}

#[test]
fn the_cuff_is_released_when_its_page_goes_silent_though_another_watches() {
    let (mut device, port) = device("--speed 8");
    let live = Live::start(&format!("--port {port}"));
    live.begin_a_long_measurement();
    let take = live.until("b", |news| news["take"]["running"] == false)["take"].clone();
    assert_eq!(take["results"][0]["headline"], "cancelled");
    assert!(
        take["notes"][0].as_str().unwrap().contains("closed"),
        "{take}"
    );
    device.until_released();
}

#[test]
fn the_cuff_is_released_when_the_program_ends_in_any_way() {
    for signal in ["INT", "KILL"] {
        let (mut device, port) = device("--speed 8");
        let live = Live::start(&format!("--port {port}"));
        live.begin_a_long_measurement();
        live.program.signal(signal);
        let said = device.until_released();
        let released = said.iter().find(|line| line.contains("releasing")).unwrap();
        let mmhg: f32 = released
            .split_whitespace()
            .nth_back(1)
            .unwrap()
            .parse()
            .unwrap();
        assert!(mmhg > 140.0, "the sweep ran on: {said:?}");
    }
}

#[test]
fn an_unplugged_monitor_is_named_and_its_samples_are_kept() {
    let (device, port) = device("--speed 8");
    let live = Live::start(&format!("--port {port}"));
    live.begin_a_long_measurement();
    drop(device);
    let news = live.until_ended();
    assert!(
        news["now"]["problem"]
            .as_str()
            .unwrap()
            .contains("unplugged"),
        "{}",
        news["now"]
    );
    assert_eq!(
        (&news["has_recording"], &news["take"]["results"]),
        (&json!(true), &json!([]))
    );
}

#[test]
fn a_monitor_that_misses_the_first_greeting_is_found_later() {
    let (_device, port) = device("");
    let is_on = Arc::new(AtomicBool::new(false));
    let switch = Arc::clone(&is_on);
    let cable = Cable::new(
        &port,
        |_| {},
        move |bytes| bytes.retain(|_| switch.load(Ordering::Relaxed)),
    );
    let live = Live::start(&format!("--port {}", cable.path));
    assert!(
        live.news("a")["now"]["source"]
            .as_str()
            .unwrap()
            .contains("quiet")
    );
    live.post("start", json!("watch"));
    is_on.store(true, Ordering::Relaxed);
    let now = live.until_ended()["now"].clone();
    assert!(
        now["is_monitor"] == true && now["problem"].is_null(),
        "{now}"
    );
}

#[test]
fn a_monitors_fault_leaves_no_reading_to_show_or_to_grade() {
    let live = Live::start("--fault kinked-hose --fault-time 30 --speed 40");
    live.post("start", single());
    let news = live.until_ended();
    let results = news["take"]["results"].as_array().unwrap();
    assert!(
        !results.is_empty() && results.iter().all(|one| one["verdict"] == "rejected"),
        "{results:?}"
    );
    assert!(news["now"]["alarm"].is_string() && news["take"]["gradable"] == false);
}

#[test]
fn the_outputs_are_driven_by_the_page_that_started_the_manual_mode() {
    let live = Live::start("--speed 5");
    live.post("start", json!({"measure": {"job": "manual"}}));
    live.until("a", |news| news["now"]["phase"] == "holding");
    let pump = json!({"drive": {"pump": 40_000, "bleed": 0, "dump": false}});
    assert_eq!(live.ask("b", "POST /gesture", &pump).0, 400);
    live.post("gesture", pump);
    live.until("a", |news| news["mmhg"].as_f64() > Some(60.0));
    assert_eq!(live.ask("b", "POST /stop", &Value::Null).0, 200);
    assert!(live.until_ended()["mmhg"].as_f64().unwrap() < 5.0);
}

#[test]
fn the_link_to_a_monitor_is_kept_up_during_a_simulated_attempt() {
    let (mut device, port) = device("--speed 20");
    let live = Live::start(&format!("--port {port}"));
    live.post("start", json!("bulb"));
    // Longer than the silence after which a monitor gives its host up.
    live.until("a", |news| news["points"]["next"].as_u64().unwrap() > 150);
    live.post("stop", Value::Null);
    live.until_ended();
    live.post("start", single());
    assert_eq!(live.until_ended()["now"]["problem"], Value::Null);
    assert!(!device.until_released().contains(&"host: gone".to_owned()));
}

#[test]
fn a_setting_beyond_the_monitors_limits_starts_nothing() {
    let live = Live::start("--scenario neonate");
    live.post(
        "start",
        json!({"measure": {"job": "single", "target": {"fixed": 200}}}),
    );
    let news = live.until_ended();
    assert!(
        news["now"]["problem"]
            .as_str()
            .unwrap()
            .contains("outside the monitor's limits")
    );
    assert_eq!(news["points"]["next"], 0);
}

#[test]
fn a_file_is_replayed_and_graded_once() {
    let folder = tempfile::tempdir().unwrap();
    bp_in(&folder, "simulate -o a.csv --sound");
    let [systolic, diastolic, _] = bp_in(&folder, "analyze a.csv --json").reading();
    let live = Live::start(&format!(
        "{} --speed 100",
        folder.path().join("a.csv").display()
    ));
    live.post("start", json!("watch"));
    live.assert_reads(&live.until_ended()["take"], [systolic, diastolic], 0.5);

    let form = json!({"take": 1, "trainee": "Ann", "systolic": systolic.round(), "diastolic": diastolic.round() - 9.0});
    live.post("grade", form.clone());
    assert_eq!(live.ask("a", "POST /grade", &form).0, 400);
    let kept = bp_in(&live.folder, "history --history history --json").json();
    let [entry] = &kept["entries"].as_array().unwrap()[..] else {
        panic!("{kept}")
    };
    assert_eq!(
        [&entry["systolic"]["grade"], &entry["diastolic"]["grade"]],
        ["good", "poor"]
    );
}

/// Prints `text` on a port once a page is watching, and gives the take once it has a reading.
fn watch_board(flags: &str, text: String) -> (Live, Value) {
    let (mut board, port) = TTYPort::pair().unwrap();
    let live = Live::start(&format!("--port {} {flags}", port.name().unwrap()));
    live.post("start", json!("watch"));
    board
        .set_timeout(std::time::Duration::from_secs(60))
        .unwrap();
    let printing = std::thread::spawn(move || board.write_all(text.as_bytes()).map(|()| board));
    let news = live.until("a", |news| {
        news["take"]["cycles"] == 1 || news["take"]["running"] == false
    });
    assert_eq!(news["now"]["problem"], Value::Null);
    let mut board = printing.join().unwrap().unwrap();
    assert_eq!(
        board.bytes_to_read().unwrap() == 0,
        flags.contains("--board"),
        "was it greeted?"
    );
    // Its last pressure is not shown for long, and its cycle outlasts a line that cannot be read.
    live.until("a", |news| news["mmhg"].is_null());
    let damaged = "900000,1.2.3\r\n900010,0\r\n900020,0\r\n900030,0\r\n";
    board.write_all(damaged.as_bytes()).unwrap();
    let ended = live.until_ended();
    assert!(ended["now"]["problem"].is_string() && ended["take"]["gradable"] == true);
    (live, news["take"].clone())
}

/// A simulated cycle's pressures at `rate`, and ten seconds of an empty cuff.
fn pressures(rate: usize) -> impl Iterator<Item = f64> {
    let text = bp(
        &format!("simulate -o - --sys 135 --dia 85 --rate {rate}"),
        "",
    )
    .stdout;
    let mmhg = |line: &str| line.split(',').nth(1).unwrap().parse().unwrap();
    let cycle: Vec<f64> = text.lines().skip(1).map(mmhg).collect();
    let rest = cycle[..rate].repeat(10);
    cycle.into_iter().chain(rest)
}

#[test]
fn a_board_that_prints_numbers_is_read_in_its_headers_units() {
    let rows = (0..)
        .zip(pressures(100))
        .map(|(n, mmhg)| format!("{},{:.4}\r\n", 10 * n, mmhg / 7.50062));
    let (live, take) = watch_board(
        "",
        "time_ms,pressure_kpa\r\n".to_owned() + &rows.collect::<String>(),
    );
    live.assert_reads(&take, [135.0, 85.0], 8.0);
}

#[test]
fn gohs_hex_stream_is_read() {
    let rows =
        pressures(24).map(|mmhg| format!("X0000200\nX1{:06X}\n", (1000.0 + 100.0 * mmhg) as u32));
    let (live, take) = watch_board(
        "--board --rate 24 --zero 1000 --scale 0.01 --estimator fixed-ratio",
        rows.collect(),
    );
    live.assert_reads(&take, [135.0, 85.0], 10.0);
}

#[test]
fn a_source_that_cannot_work_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, cause) in [
        ("absent.csv", "cannot open"),
        ("-", "only a file"),
        ("--port absent", "cannot open the serial port"),
        ("--simulate --sys 900", "cannot simulate"),
        ("a.csv --fault leak", "cannot be used with"),
        ("--rate 100", "required"),
    ] {
        let run = bp_in(&folder, &format!("live --history history {flags}"));
        assert_eq!(run.status, 2, "{run:?}");
        run.assert_says(&[cause]);
    }
}
