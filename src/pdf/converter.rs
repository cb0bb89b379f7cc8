//! Runs conversions, a few at a time, and caches their results.

use std::{os::unix::process::ExitStatusExt, path::PathBuf, process::Stdio, sync::Arc, time::Duration};

use bytes::Bytes;
use moka::sync::Cache;
use tokio::{
    io::AsyncWriteExt,
    process::Command,
    sync::{OnceCell, Semaphore},
    time::timeout,
};

use super::protocol::{COMMAND, Limits, MISSING};
use crate::error::{Error, ErrorCode, Limit, Result};

/// One slow document must not block the others, and PDFs must not take every core from menu requests.
const MAX_RUNNING: usize = 2;
const CACHE_BYTES: u64 = 64 << 20;
/// Longer than the outbox's longest backoff.
const CACHE_TIME: Duration = Duration::from_secs(15 * 60);
const SIGABRT: i32 = 6;
const SIGXCPU: i32 = 24;

pub struct Converter {
    limits: Limits,
    running: Semaphore,
    /// Keyed by the HTML. Permanent failures are cached too.
    converted: Cache<Arc<str>, Arc<OnceCell<Result<Bytes>>>>,
}

impl Converter {
    pub fn new(limits: Limits) -> Self {
        let weigh = |html: &Arc<str>, converted: &Arc<OnceCell<Result<Bytes>>>| {
            let pdf = converted.get().and_then(|converted| converted.as_ref().ok()).map_or(0, Bytes::len);
            u32::try_from(html.len() + pdf).unwrap_or(u32::MAX)
        };
        let cache = Cache::builder().eviction_policy(moka::policy::EvictionPolicy::lru());
        let converted = cache.max_capacity(CACHE_BYTES).weigher(weigh).time_to_idle(CACHE_TIME).build();
        Self { limits, running: Semaphore::new(MAX_RUNNING), converted }
    }

    /// `queue_timeout` is how long it may wait for a permit.
    pub async fn convert(&self, html: String, queue_timeout: Duration) -> Result<Bytes> {
        let html = Arc::<str>::from(html);
        let cell = self.converted.get_with_by_ref(&html, Arc::default);
        let make = async || {
            let busy = |_| Error::new(ErrorCode::Busy, "other PDFs are being generated; try again shortly");
            let _permit = timeout(queue_timeout, self.running.acquire()).await.map_err(busy)?;
            match self.run_worker(&html).await {
                Err(error) if error.code.is_temporary() => Err(error),
                converted => Ok(converted),
            }
        };
        let converted = cell.get_or_try_init(make).await?.clone();
        // Updates the entry's weight, which depends on the result.
        self.converted.insert(html, cell);
        converted
    }

    async fn run_worker(&self, html: &str) -> Result<Bytes> {
        let Limits { seconds, mib } = self.limits;
        let busy_error =
            |cause: String| Error::new(ErrorCode::Busy, "the PDF cannot be generated now").caused_by(cause);
        let mut command = Command::new(own_program());
        command.args([COMMAND, &seconds.to_string(), &mib.to_string()]).kill_on_drop(true);
        // The environment has secrets. The allocator's default reservation would exceed the memory limit.
        let for_fonts = |name: &str| {
            ["HOME", "PATH"].contains(&name) || name.starts_with("XDG_") || name.starts_with("FONTCONFIG_")
        };
        let kept = std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(for_fonts));
        command.env_clear().envs(kept).env("MIMALLOC_ARENA_RESERVE", "32MiB");
        let exchange = async {
            let mut child =
                command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            if let Some(mut input) = child.stdin.take() {
                // If it exited early, its status says why.
                let _ = input.write_all(html.as_bytes()).await;
            }
            child.wait_with_output().await
        };
        // On a busy machine this timeout expires before the CPU limit, and a retry can succeed.
        let output = timeout(Duration::from_secs(2 * seconds as u64 + 2), exchange)
            .await
            .map_err(|_| busy_error("the machine is too busy to generate a PDF".into()))?
            .map_err(|cause| busy_error(format!("the process for a PDF cannot be run: {cause}")))?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        if let Some(blocks) = stderr.lines().find_map(|line| line.strip_prefix(MISSING)) {
            tracing::warn!("a PDF shows boxes, since no installed font has its characters in {blocks}");
        }
        match output.status.signal() {
            None if output.status.success() => Ok(output.stdout.into()),
            // A panic's message may quote an answer.
            None => {
                let cause = stderr.lines().find_map(|line| line.strip_prefix("error: "));
                Err(Error::internal(format!(
                    "the PDF could not be generated: {}",
                    cause.unwrap_or("the library failed")
                )))
            }
            Some(SIGXCPU) => Err(Error::limit(Limit::MaxPdfSeconds, "the PDF takes more seconds", seconds)),
            Some(SIGABRT) => Err(Error::limit(Limit::MaxPdfMib, "the PDF needs more MiB", mib)),
            Some(signal) => Err(busy_error(format!("the process for a PDF was ended by signal {signal}"))),
        }
    }
}

/// On Linux this stays the running program when an upgrade replaces its file.
fn own_program() -> PathBuf {
    if cfg!(target_os = "linux") {
        "/proc/self/exe".into()
    } else {
        std::env::current_exe().unwrap_or_default()
    }
}
