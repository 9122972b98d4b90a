//! The time and peak memory of other processes.

use std::{
    env,
    fs::{self, File},
    path::Path,
    process::Command,
    time::{Duration, Instant},
};

pub const MEASURE: &str = "measure";

pub struct Usage {
    pub time: Duration,
    pub peak_mib: f64,
}

/// Runs a command from one file into another, and returns what it wrote.
///
/// A child's peak memory starts from its parent's, so a small go-between starts it.
pub fn run(command: &[&str], input: &Path) -> (Usage, Vec<u8>) {
    let output = input.with_extension("out");
    let mut go_between = Command::new(env::current_exe().unwrap());
    go_between
        .arg(MEASURE)
        .args(command)
        .stdin(File::open(input).unwrap())
        .stdout(File::create(&output).unwrap());
    let report = String::from_utf8(go_between.output().unwrap().stderr).unwrap();
    let figures: Result<Vec<f64>, _> = report.split_whitespace().map(str::parse).collect();
    let Ok([seconds, peak_mib]) = figures.as_deref() else {
        panic!("{command:?} failed: {report}")
    };
    let written = fs::read(&output).unwrap();
    fs::remove_file(output).unwrap();
    (Usage { time: Duration::from_secs_f64(*seconds), peak_mib: *peak_mib }, written)
}

/// The go-between.
pub fn measure(command: &[String]) {
    let started = Instant::now();
    assert!(Command::new(&command[0]).args(&command[1..]).status().unwrap().success());
    eprintln!("{} {}", started.elapsed().as_secs_f64(), peak_of_children());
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

/// The time so far that a virtual machine's host has withheld from it, and all of its time.
pub fn stolen_and_all_ticks() -> Option<[f64; 2]> {
    let figures = fs::read_to_string("/proc/stat").ok()?;
    let ticks = figures.split_whitespace().skip(1).take(8).map(str::parse);
    let ticks: Vec<f64> = ticks.collect::<Result<_, _>>().ok()?;
    Some([*ticks.get(7)?, ticks.iter().sum()])
}
