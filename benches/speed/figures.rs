//! Samples, and the Markdown tables that show them.

use std::{fmt, time::Duration};

/// Measurements of one thing, kept sorted.
#[derive(Clone, Default)]
pub struct Samples(Vec<f64>);

impl Samples {
    pub fn add(&mut self, value: f64) {
        let position = self.0.partition_point(|&lower| lower <= value);
        self.0.insert(position, value);
    }

    pub fn add_millis(&mut self, time: Duration) {
        self.add(time.as_secs_f64() * 1e3);
    }

    pub fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100).max(1) - 1]
    }

    pub fn median(&self) -> f64 {
        self.percentile(50)
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [median, low, high] = [50, 0, 100].map(|percent| self.percentile(percent));
        let digits = [100.0, 10.0].iter().filter(|&&bound| median < bound).count();
        write!(f, "{median:.digits$} ({low:.digits$}-{high:.digits$})")
    }
}

/// The time and the peak memory of a command, over several runs.
#[derive(Default)]
pub struct Runs {
    pub millis: Samples,
    peak_mib: Samples,
}

impl Runs {
    pub fn add(&mut self, usage: &crate::process::Usage) {
        self.millis.add_millis(usage.time);
        self.peak_mib.add(usage.peak_mib);
    }

    pub fn memory(&self) -> String {
        format!("{:.0}", self.peak_mib.median())
    }

    /// How many times as fast as `other` this is.
    pub fn speed_up_over(&self, other: &Samples) -> String {
        times(other.median() / self.millis.median())
    }
}

/// A figure from a script that prints a name and a number on each line.
pub fn named_figure(report: &[u8], name: &str) -> f64 {
    let mut lines = str::from_utf8(report).unwrap().lines();
    lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).unwrap().parse().unwrap()
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[&dyn fmt::Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.*}x", if ratio < 2.0 { 2 } else { 1 })
}

pub fn percent(ratio: f64) -> String {
    format!("{:.*}%", usize::from(ratio < 0.1) * 2, 100.0 * ratio)
}
