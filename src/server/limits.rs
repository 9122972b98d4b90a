//! What a server takes on at most.

use std::{fs, path::Path, time::Duration};

use clap::{Args, Command, FromArgMatches, value_parser};
use tonic::Status;

use crate::catalog::Size;

const DEFAULT_BUDGET: usize = 2 << 30;
const MIN_BUDGET: usize = 16 << 20;
/// A busy worker's heap keeps about 4 MiB that the budget does not count.
const BUDGET_PER_WORKER: usize = 16 << 20;

#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Limits {
    /// Messages in flight, builds and tables together [default: 2GiB, or 5/8 of a container's limit if that is less]
    #[arg(long, env = "SPANQUOTE_MEMORY_BUDGET", value_name = "SIZE", value_parser = budget)]
    pub memory_budget: Option<usize>,

    /// One message, after decompression
    #[arg(long, env = "SPANQUOTE_MAX_MESSAGE_SIZE", value_name = "SIZE", default_value = "32MiB", value_parser = size)]
    pub max_message_size: usize,

    /// Bids in one message
    #[arg(long, env = "SPANQUOTE_MAX_BIDS_PER_MESSAGE", value_name = "COUNT", default_value = "1000000", value_parser = count())]
    pub max_bids_per_message: u32,

    /// Towns in an instance
    #[arg(long, env = "SPANQUOTE_MAX_TOWNS", value_name = "COUNT", default_value = "5000000", value_parser = count())]
    pub max_towns: u32,

    /// Regions in an instance
    #[arg(long, env = "SPANQUOTE_MAX_REGIONS", value_name = "COUNT", default_value = "5000000", value_parser = count())]
    pub max_regions: u32,

    /// An instance, as the bytes that its id is the digest of
    #[arg(long, env = "SPANQUOTE_MAX_INSTANCE_SIZE", value_name = "SIZE", default_value = "256MiB", value_parser = size)]
    pub max_instance_size: usize,

    /// Open gRPC connections
    #[arg(long, env = "SPANQUOTE_MAX_CONNECTIONS", value_name = "COUNT", default_value = "512", value_parser = slots())]
    pub max_connections: u32,

    /// Calls under way, over all connections
    #[arg(long, env = "SPANQUOTE_MAX_STREAMS", value_name = "COUNT", default_value = "1024", value_parser = slots())]
    pub max_streams: u32,

    /// How long a client may read nothing, or fall silent in a message or an upload
    #[arg(long, env = "SPANQUOTE_STALL_TIMEOUT", value_name = "TIME", default_value = "60s", value_parser = positive_duration)]
    pub stall_timeout: Duration,

    /// When a client is asked to reconnect, so that it finds new replicas; open streams go on
    #[arg(long, env = "SPANQUOTE_MAX_CONNECTION_AGE", value_name = "TIME", default_value = "5m", value_parser = positive_duration)]
    pub max_connection_age: Duration,
}

/// The options' own defaults, whatever the environment says.
impl Default for Limits {
    fn default() -> Self {
        let command = Self::augment_args(Command::new("limits")).mut_args(|arg| arg.env(None));
        Self::from_arg_matches(&command.get_matches_from(["limits"]))
            .expect("every limit has a default")
    }
}

impl Limits {
    /// The longest time that an option takes, which is safe to add to any instant.
    pub const NEVER: Duration = Duration::from_secs(365 * 24 * 60 * 60);

    /// The rest of a container's memory is for what the budget does not count: the program, its
    /// connections, and the allocator's slack.
    pub fn memory_budget(&self) -> usize {
        let share = || container_memory().map(|limit| limit / 8 * 5);
        self.memory_budget.unwrap_or_else(|| share().unwrap_or(usize::MAX).min(DEFAULT_BUDGET))
    }

    /// One for each core, unless that would outgrow a small container on a large node.
    pub fn workers(&self, cores: usize) -> usize {
        cores.min((self.memory_budget() / BUDGET_PER_WORKER).max(2))
    }

    pub fn check_bids(&self, count: usize) -> Result<(), Status> {
        within(
            "bids in one message",
            count,
            self.max_bids_per_message as usize,
            "--max-bids-per-message",
        )
    }

    pub fn check_instance(&self, size: Size) -> Result<(), Status> {
        within("towns", size.towns, self.max_towns as usize, "--max-towns")?;
        within("regions", size.regions, self.max_regions as usize, "--max-regions")?;
        within(
            "bytes in the instance",
            size.content_bytes(),
            self.max_instance_size,
            "--max-instance-size",
        )
    }
}

fn within(what: &str, found: usize, limit: usize, option: &str) -> Result<(), Status> {
    if found <= limit {
        return Ok(());
    }
    Err(Status::resource_exhausted(format!(
        "there are {found} {what}; the limit is {limit} ({option})"
    )))
}

/// The lowest memory limit on this process's control group or those above it, in either version.
fn container_memory() -> Option<usize> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let files = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        Some(Path::new(group).ancestors().map(move |group| Path::new(root).join(group).join(file)))
    });
    files.flatten().filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

fn count() -> clap::builder::RangedI64ValueParser<u32> {
    value_parser!(u32).range(1..=i64::from(i32::MAX))
}

fn slots() -> clap::builder::RangedI64ValueParser<u32> {
    value_parser!(u32).range(1..=1_000_000)
}

/// Bytes, with a unit as Kubernetes writes it or with a `B` after that.
fn size(text: &str) -> Result<usize, &'static str> {
    const FORM: &str = "expected a positive whole size, such as 4096, 512KiB, 32MiB or 2GiB";
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim_start();
    let unit: usize = match unit.strip_suffix('B').unwrap_or(unit) {
        "" => 1,
        "k" | "K" => 1_000,
        "M" => 1_000_000,
        "G" => 1_000_000_000,
        "Ki" => 1 << 10,
        "Mi" => 1 << 20,
        "Gi" => 1 << 30,
        _ => return Err(FORM),
    };
    let bytes = number.parse::<usize>().ok().and_then(|number| number.checked_mul(unit));
    bytes.filter(|&bytes| bytes > 0).ok_or(FORM)
}

fn budget(text: &str) -> Result<usize, &'static str> {
    Some(size(text)?).filter(|&bytes| bytes >= MIN_BUDGET).ok_or("it must be at least 16MiB")
}

pub(crate) fn any_duration(text: &str) -> Result<Duration, &'static str> {
    let duration = humantime::parse_duration(text).ok().filter(|&time| time <= Limits::NEVER);
    duration.ok_or("expected a time with its unit, such as 500ms, 25s or 5m, of a year at most")
}

pub(super) fn positive_duration(text: &str) -> Result<Duration, &'static str> {
    Some(any_duration(text)?).filter(|time| !time.is_zero()).ok_or("it must be more than zero")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn workers_follow_the_cores_as_far_as_the_budget_goes() {
        let workers = |mib: usize, cores| {
            Limits { memory_budget: Some(mib << 20), ..Limits::default() }.workers(cores)
        };
        assert_eq!([workers(2048, 1), workers(2048, 96)], [1, 96]);
        assert_eq!([workers(160, 96), workers(16, 96)], [10, 2]);
    }
}
