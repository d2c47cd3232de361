//! Real coordinators and workers on loopback.

use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Far beyond what anything should take, so that only a hang fails on a loaded machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Asks until there is an answer.
#[track_caller]
pub fn until<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A child process that is killed when this is dropped, with what it has written to standard error.
pub struct Process {
    child: Child,
    log: Arc<Mutex<String>>,
    reader: Option<std::thread::JoinHandle<()>>,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, log) = (BufReader::new(child.stderr.take().unwrap()), Arc::new(Mutex::new(String::new())));
        let sink = log.clone();
        let read =
            move || stderr.lines().map_while(Result::ok).for_each(|line| *sink.lock().unwrap() += &(line + "\n"));
        Self { child, log, reader: Some(std::thread::spawn(read)) }
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// The first line that holds `text`, once there is one.
    #[track_caller]
    pub fn logged(&self, text: &str) -> String {
        until(&format!("{text:?} is logged"), || {
            let has_ended = self.reader.as_ref().is_none_or(|reader| reader.is_finished());
            let line = self.log().lines().find(|line| line.contains(text)).map(String::from);
            assert!(line.is_some() || !has_ended, "it ended without logging {text:?}");
            line
        })
    }

    /// `name` is as `kill -s` takes it.
    pub fn signal(&self, name: &str) {
        let script = format!("kill -s {name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    /// Waits for its end, and gives its standard output too.
    #[track_caller]
    pub fn finish(&mut self) -> (ExitStatus, String) {
        let stdout = self.child.stdout.take().unwrap();
        let output = std::thread::spawn(|| std::io::read_to_string(stdout).unwrap());
        let status = until("the process exits", || self.child.try_wait().unwrap());
        self.reader.take().unwrap().join().unwrap();
        (status, output.join().unwrap())
    }

    /// Resident memory. Linux only.
    pub fn memory_mib(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            eprintln!("--- process {}:\n{}", self.child.id(), self.log());
        }
    }
}

pub struct Server {
    pub process: Process,
    pub address: String,
    pub metrics_address: String,
}

impl Server {
    /// A worker with one thread. Its settings are variables, so that flags can override them.
    pub fn worker_command() -> Command {
        Self::command("worker")
    }

    /// With no workers, it has one thread of its own.
    pub fn coordinator_command(data_dir: &Path, workers: &[&str]) -> Command {
        let mut command = Self::command("coordinator");
        command.env("OAD_DATA_DIR", data_dir).args(workers.iter().flat_map(|worker| ["--workers", worker]));
        command
    }

    fn command(role: &str) -> Command {
        let mut command = crate::oad();
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("OTEL_")) {
            command.env_remove(name);
        }
        let settings = [("LISTEN", ANY_PORT), ("METRICS_LISTEN", ANY_PORT), ("THREADS", "1"), ("LOG_FORMAT", "json")];
        command.arg(role).envs(settings.map(|(name, value)| (format!("OAD_{name}"), value)));
        command
    }

    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        let process = Process::start(command);
        let (address, metrics_address) = (address_of(&process, "oad.v1"), address_of(&process, "metrics"));
        Self { process, address, metrics_address }
    }

    pub fn worker() -> Self {
        Self::start(&mut Self::worker_command())
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    pub fn metrics(&self) -> String {
        let mut stream = TcpStream::connect(&self.metrics_address).unwrap();
        stream.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
        let mut page = String::new();
        stream.read_to_string(&mut page).unwrap();
        page
    }

    /// The sum of the series that begin with `prefix`, of which there must be one.
    #[track_caller]
    pub fn metric(&self, prefix: &str) -> f64 {
        let page = self.metrics();
        let values = page.lines().filter(|line| line.starts_with(prefix)).filter_map(|line| line.rsplit(' ').next());
        let sum = values.map(|value| value.parse::<f64>().unwrap()).reduce(|sum, value| sum + value);
        sum.unwrap_or_else(|| panic!("there is no metric {prefix}"))
    }

    #[track_caller]
    pub fn await_metric(&self, prefix: &str, holds: impl Fn(f64) -> bool) {
        until(&format!("{prefix} is right"), || holds(self.metric(prefix)).then_some(()));
    }
}

/// A coordinator over workers of one thread each.
pub struct Cluster {
    pub coordinator: Server,
    pub workers: Vec<Server>,
}

impl Cluster {
    pub fn start(folder: &Path, workers: usize) -> Self {
        let workers: Vec<Server> = (0..workers).map(|_| Server::worker()).collect();
        let addresses: Vec<&str> = workers.iter().map(|worker| worker.address.as_str()).collect();
        let coordinator = Server::start(&mut Server::coordinator_command(&folder.join("data"), &addresses));
        coordinator.await_metric("oad_workers_live", |live| live == workers.len() as f64);
        Self { coordinator, workers }
    }
}

pub const ANY_PORT: &str = "127.0.0.1:0";

/// Where a server says that it serves `what`.
#[track_caller]
pub fn address_of(process: &Process, what: &str) -> String {
    let line: Value = serde_json::from_str(&process.logged(&format!("serving {what}"))).unwrap();
    line["address"].as_str().unwrap().into()
}

/// Runs a command that must succeed, and gives its standard output.
#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn json_of(command: &mut Command) -> Value {
    serde_json::from_str(&output_of(command.arg("--json"))).unwrap()
}

/// The objective of a solve, or of each cell of a study. All must be proven optimal.
#[track_caller]
pub fn optima(result: &Value) -> Vec<f64> {
    assert_eq!(result["status"], "optimal");
    let cells = result["study"]["cells"].as_array().map_or(std::slice::from_ref(result), Vec::as_slice);
    cells.iter().map(|cell| cell["objective"].as_f64().unwrap()).collect()
}

/// Two runs may each stop anywhere within the default gap.
#[track_caller]
pub fn assert_same_optima(found: &Value, expected: &Value) {
    let (found, expected) = (optima(found), optima(expected));
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-5 * found.max(*expected);
    assert!(
        found.len() == expected.len() && found.iter().zip(&expected).all(is_close),
        "{found:?} is not {expected:?}"
    );
}
