//! Notifies clients when a menu changes. All subscribers to the same menu share one check.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use futures_util::{Stream, stream};
use parking_lot::Mutex;
use tokio::{
    sync::{Notify, watch},
    time::timeout,
};

use super::{request::MenuRequest, service::Menus};
use crate::{
    admission::{Admission, RequestClass},
    error::{Error, ErrorCode, Limit, Result},
};

/// What all watched menus together may read in one interval.
const ROWS_PER_INTERVAL: usize = 25_000;
const MAX_INTERVALS: usize = 60;

/// The menu's `ETag`, or why there is no menu.
pub type MenuState = std::result::Result<String, ErrorCode>;

pub struct Watcher {
    menus: Arc<Menus>,
    admission: Arc<Admission>,
    max_watched: usize,
    interval: Duration,
    watches: Mutex<HashMap<MenuRequest, Arc<Watch>>>,
    /// The rows that one check of each menu has read, summed.
    rows: AtomicUsize,
}

#[derive(Default)]
struct Watch {
    /// With the start time of its check. `None` before the first check.
    state: watch::Sender<Option<(MenuState, Instant)>>,
    joined: Notify,
}

impl Watcher {
    pub fn new(menus: Arc<Menus>, admission: Arc<Admission>, max_watched: usize, interval: Duration) -> Self {
        Self { menus, admission, max_watched, interval, watches: Mutex::default(), rows: 0.into() }
    }

    /// The state from a check that begins after this call, and then each change.
    pub async fn watch(
        self: &Arc<Self>,
        request: MenuRequest,
    ) -> Result<impl Stream<Item = MenuState> + use<>> {
        self.menus.candidates(&request).await?;
        let since = Instant::now();
        let receiver = self.join(request)?;
        Ok(stream::unfold((receiver, None), move |(mut receiver, last)| async move {
            let is_new = |now: &Option<(MenuState, Instant)>| {
                now.as_ref().is_some_and(|(state, began)| *began >= since && Some(state) != last.as_ref())
            };
            let (state, _) = receiver.wait_for(is_new).await.ok()?.clone()?;
            Some((state.clone(), (receiver, Some(state))))
        }))
    }

    pub fn watched_menus(&self) -> usize {
        self.watches.lock().len()
    }

    fn join(self: &Arc<Self>, request: MenuRequest) -> Result<watch::Receiver<Option<(MenuState, Instant)>>> {
        let mut watches = self.watches.lock();
        let max = self.max_watched;
        if let Some(watch) = watches.get(&request) {
            let receiver = watch.state.subscribe();
            watch.joined.notify_one();
            return Ok(receiver);
        } else if watches.len() >= max {
            return Err(Error::busy(Limit::MaxWatched, "more menus are watched", max));
        }
        let watch = watches.entry(request.clone()).or_default();
        tokio::spawn(self.clone().poll(request, watch.clone()));
        Ok(watch.state.subscribe())
    }

    async fn poll(self: Arc<Self>, request: MenuRequest, watch: Arc<Watch>) {
        let mut rows = 0;
        let mut is_awaited = true;
        let mut intervals_left = 0;
        loop {
            if is_awaited || intervals_left == 0 {
                match self.check_watched(&request, &watch, is_awaited).await {
                    Ok(read) => {
                        self.rows.fetch_add(read, Relaxed);
                        self.rows.fetch_sub(std::mem::replace(&mut rows, read), Relaxed);
                        is_awaited = false;
                    }
                    Err(error) => error.log(),
                }
                intervals_left = intervals(rows, self.watched_menus(), self.rows.load(Relaxed));
            }
            is_awaited |= timeout(self.interval, watch.joined.notified()).await.is_ok();
            intervals_left -= 1;
            let mut watches = self.watches.lock();
            if watch.state.receiver_count() == 0 {
                watches.remove(&request);
                self.rows.fetch_sub(rows, Relaxed);
                return;
            }
        }
    }

    /// Returns the number of rows that the check has read.
    async fn check_watched(
        self: &Arc<Self>,
        request: &MenuRequest,
        watch: &Watch,
        is_awaited: bool,
    ) -> Result<usize> {
        let permit = self.admission.admit(RequestClass::Subscriptions)?;
        let _worker = permit.workers().acquire_owned().await;
        let began = Instant::now();
        if watch.state.receiver_count() == 0 {
            return Ok(0);
        }
        let (state, rows) = match self.menus.get(request.clone()).await {
            Ok(document) => (Ok(document.etag_text()), document.metadata.rows),
            // An outage says nothing about the menu.
            Err(error) if error.code.is_temporary() => return Err(error),
            Err(error) => (Err(error.code), error.limit.map_or(0, |_| self.menus.max_pages())),
        };
        watch.state.send_if_modified(|known| {
            let earlier = known.replace((state.clone(), began));
            is_awaited || earlier.is_none_or(|(earlier, _)| earlier != state)
        });
        Ok(rows)
    }
}

/// The intervals until a menu's next check. A menu within its equal part of the rows is never delayed.
fn intervals(own_rows: usize, menus: usize, all_rows: usize) -> usize {
    own_rows.saturating_mul(menus).min(all_rows).div_ceil(ROWS_PER_INTERVAL).clamp(1, MAX_INTERVALS)
}

#[cfg(test)]
mod tests {
    use super::intervals;

    #[test]
    fn only_large_menus_wait_and_only_for_each_other() {
        assert_eq!(intervals(100, 33, 320_100), 1);
        assert_eq!(intervals(10_000, 33, 320_100), 13);
        assert_eq!(intervals(10_000, 256, 10_000), 1);
        assert_eq!(intervals(250_000, 256, 64_000_000), 60);
    }
}
