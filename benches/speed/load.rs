//! Load from `wrk`, and the resource usage of a process.

use std::{process::Command, time::Duration};

use crate::support::*;

pub struct Load {
    command: Command,
    script: tempfile::NamedTempFile,
}

impl Load {
    pub fn new(url: &str, connections: usize) -> Self {
        let mut command = Command::new(program("wrk"));
        command.args(["--threads=1", "--timeout=15s", &format!("--connections={connections}"), url]);
        Self { command, script: tempfile::NamedTempFile::new().unwrap() }
    }

    /// Requests these paths round-robin.
    pub fn cycling(mut self, paths: &[String]) -> Self {
        let list = paths.iter().map(|path| format!("{path:?}")).collect::<Vec<_>>().join(",");
        let lua = format!(
            "paths, turn = {{{list}}}, 0\nrequest = function() turn = turn % #paths + 1; return wrk.format(nil, paths[turn]) end"
        );
        std::fs::write(&self.script, lua).unwrap();
        self.command.arg("--script").arg(self.script.path());
        self
    }

    pub fn gzipped(mut self) -> Self {
        self.command.arg("--header=accept-encoding: gzip");
        self
    }

    pub fn rate(self) -> f64 {
        self.rate_over(2)
    }

    /// Requests per second. Any failed request ends the benchmark.
    pub fn rate_over(mut self, seconds: u64) -> f64 {
        let report = succeed(self.command.arg(format!("--duration={seconds}s")));
        assert!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "{report}");
        // Requests that wrk leaves running would distort the next measurement.
        std::thread::sleep(Duration::from_millis(500));
        report.lines().find_map(|line| line.strip_prefix("Requests/sec:")).unwrap().trim().parse().unwrap()
    }
}

/// `VmRSS` is the memory in use, and `VmHWM` its peak.
pub fn megabytes(gateway: &Gateway, figure: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", gateway.process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(figure)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

/// Summed over all its threads, including those that have ended.
pub fn processor_seconds(gateway: &Gateway) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", gateway.process.id())).unwrap();
    stat.split_whitespace().skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}
