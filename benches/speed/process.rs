//! The time and peak memory of other processes.

use std::{
    env,
    fs::{self, File},
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

pub const SPANQUOTE: &str = env!("CARGO_BIN_EXE_spanquote");
pub const MEASURE: &str = "measure";

/// What a command took, and what it wrote.
pub struct Usage {
    pub time: Duration,
    pub peak_mib: f64,
    pub output: Vec<u8>,
    pub messages: String,
}

/// Runs a command with its standard output in a file in `folder`.
///
/// A child's peak memory starts from its parent's, so a small go-between starts it.
pub fn run(command: &[&str], input: Stdio, folder: &Path) -> Usage {
    let output_path = folder.join("output");
    let mut go_between = Command::new(env::current_exe().unwrap());
    go_between.arg(MEASURE).args(command);
    go_between.stdin(input).stdout(File::create(&output_path).unwrap());
    let done = go_between.output().unwrap();
    let report = String::from_utf8(done.stderr).unwrap();
    assert!(done.status.success(), "{command:?} failed: {report}");

    let (messages, figures) = report.trim_end().rsplit_once('\n').unwrap();
    let (seconds, peak_mib) = figures.split_once(' ').unwrap();
    let output = fs::read(&output_path).unwrap();
    fs::remove_file(output_path).unwrap();
    Usage {
        time: Duration::from_secs_f64(seconds.parse().unwrap()),
        peak_mib: peak_mib.parse().unwrap(),
        output,
        messages: messages.to_owned(),
    }
}

pub fn python_has(modules: &str) -> bool {
    let import = Command::new("python3").args(["-c", &format!("import {modules}")]).output();
    import.is_ok_and(|import| import.status.success())
}

/// The go-between. Its figures are the last line of standard error.
pub fn measure(command: &[String]) {
    let started = Instant::now();
    assert!(Command::new(&command[0]).args(&command[1..]).status().unwrap().success());
    eprintln!("\n{} {}", started.elapsed().as_secs_f64(), peak_of_children());
}

#[cfg(target_os = "linux")]
fn peak_of_children() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() as f64 / 1024.0
}

#[cfg(not(target_os = "linux"))]
fn peak_of_children() -> f64 {
    f64::NAN
}

/// The processor time so far of a running process's living threads, where the system tells it.
pub fn busy_nanos(pid: u32) -> f64 {
    let Ok(threads) = fs::read_dir(format!("/proc/{pid}/task")) else { return f64::NAN };
    let times = threads.flatten().filter_map(|thread| {
        let figures = fs::read_to_string(thread.path().join("schedstat")).ok()?;
        figures.split_whitespace().next()?.parse::<f64>().ok()
    });
    times.sum()
}

/// The processors' time since the machine started.
#[derive(Clone, Copy)]
pub struct Ticks {
    all: f64,
    /// The part that a virtual machine's host has withheld from it.
    stolen: f64,
}

impl Ticks {
    pub fn now() -> Option<Self> {
        let figures = fs::read_to_string("/proc/stat").ok()?;
        let ticks = figures.split_whitespace().skip(1).take(8).map(str::parse);
        let ticks: Vec<f64> = ticks.collect::<Result<_, _>>().ok()?;
        Some(Self { all: ticks.iter().sum(), stolen: *ticks.get(7)? })
    }

    /// Prints nothing if no tick has passed, as after a part that was skipped.
    pub fn print_share_stolen_since(self, before: Self) {
        let passed = self.all - before.all;
        if passed > 0.0 {
            let percent = 100.0 * (self.stolen - before.stolen) / passed;
            println!("\nThe host withheld {percent:.0}% of the processors' time.");
        }
    }
}
