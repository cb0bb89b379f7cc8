//! Load from `wrk`, and the resource usage of a process.

use std::{process::Command, time::Duration};

use crate::support::*;

/// Prints the requests, their failures, the microseconds that they took, and the 99th percentile.
const REPORT: &str = "done = function(all, latency) local e = all.errors
    print('report', all.requests, e.connect + e.read + e.write + e.status + e.timeout, all.duration, latency:percentile(99)) end";

pub struct Load {
    url: String,
    connections: usize,
    /// Lua expressions. They are sent round-robin.
    requests: Vec<String>,
    is_gzipped: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Measurement {
    pub per_second: f64,
    /// The 99th percentile of the latency.
    pub p99_milliseconds: Option<f64>,
    /// The database server's processor time for one request.
    pub database_microseconds: Option<f64>,
}

impl From<f64> for Measurement {
    fn from(per_second: f64) -> Self {
        Self { per_second, ..Self::default() }
    }
}

impl Load {
    pub fn new(url: &str, connections: usize) -> Self {
        Self { url: url.into(), connections, requests: Vec::new(), is_gzipped: false }
    }

    pub fn cycling(mut self, paths: &[String]) -> Self {
        self.requests.extend(paths.iter().map(|path| format!("wrk.format(nil, {path:?})")));
        self
    }

    /// Each path is requested with each token.
    pub fn cycling_as(mut self, paths: &[String], tokens: &[String]) -> Self {
        for (path, token) in paths.iter().flat_map(|path| tokens.iter().map(move |token| (path, token))) {
            self.requests.push(format!("wrk.format(nil, {path:?}, {{ authorization = 'Bearer {token}' }})"));
        }
        self
    }

    pub fn gzipped(self) -> Self {
        Self { is_gzipped: true, ..self }
    }

    /// Any failed request ends the benchmark.
    pub fn run(&self, seconds: u64, database: &Server) -> Measurement {
        // The requests are made beforehand, so that wrk spends next to nothing on them.
        let cycle = format!(
            "init = function() all, turn = {{{}}}, 0 end\nrequest = function() turn = turn % #all + 1; return all[turn] end",
            self.requests.join(",\n")
        );
        let script = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&script, format!("{REPORT}\n{}", if self.requests.is_empty() { "" } else { &cycle }))
            .unwrap();
        let mut wrk = Command::new(program("wrk"));
        wrk.args(["--threads=1", "--timeout=15s", &format!("--duration={seconds}s"), &self.url]);
        wrk.arg(format!("--connections={}", self.connections)).arg("--script").arg(script.path());
        wrk.args(self.is_gzipped.then_some("--header=accept-encoding: gzip"));
        let before = processor_seconds(database.pid());
        let output = succeed(&mut wrk);
        let database_seconds = processor_seconds(database.pid()) - before;
        let report = output.lines().find_map(|line| line.strip_prefix("report")).unwrap();
        let figures: Vec<f64> = report.split_whitespace().map(|figure| figure.parse().unwrap()).collect();
        let [requests, failures, microseconds, p99] = figures.try_into().unwrap();
        assert!(failures == 0.0, "{output}");
        // Requests that wrk leaves running would distort the next measurement.
        std::thread::sleep(Duration::from_millis(300));
        Measurement {
            per_second: requests / microseconds * 1e6,
            p99_milliseconds: Some(p99 / 1e3),
            database_microseconds: Some(database_seconds * 1e6 / requests),
        }
    }
}

/// `VmRSS` is the memory in use, and `VmHWM` its peak.
pub fn megabytes(gateway: &Gateway, figure: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", gateway.process.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(figure)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

/// Summed over all its threads, including those that have ended.
pub fn processor_seconds(pid: u32) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
    stat.split_whitespace().skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}
