//! Tells clients when a menu changes. All who watch the same menu share one check.

use std::{collections::HashMap, sync::Arc};

use parking_lot::Mutex;
use tokio::sync::watch;

use super::{Gateway, MenuRequest};
use crate::{
    admission::Class,
    failure::{Code, Failure, Result},
};

/// What all watched menus together may read in one interval. Each has an equal part, and one that
/// needs more is checked less often.
const ROWS_PER_INTERVAL: usize = 25_000;

/// The menu's `ETag`, or why there is no menu.
pub type MenuState = std::result::Result<String, Code>;
/// `None` before the first check.
type State = Option<MenuState>;

#[derive(Default)]
pub struct Watched(Mutex<HashMap<MenuRequest, watch::Sender<State>>>);

impl Gateway {
    pub async fn watch(self: &Arc<Self>, request: MenuRequest) -> Result<watch::Receiver<State>> {
        self.registry().await?.candidates(&request.target)?;
        let mut watched = self.watched.0.lock();
        if let Some(sender) = watched.get(&request) {
            return Ok(sender.subscribe());
        }
        let most = self.limits.max_watched;
        if watched.len() >= most {
            return Err(Failure::busy("max-watched", "more menus are watched", most));
        }
        let (sender, receiver) = watch::channel(None);
        watched.insert(request.clone(), sender.clone());
        tokio::spawn(self.clone().keep_checking(request, sender));
        Ok(receiver)
    }

    pub fn watched_menus(&self) -> usize {
        self.watched.0.lock().len()
    }

    async fn keep_checking(self: Arc<Self>, request: MenuRequest, sender: watch::Sender<State>) {
        loop {
            let rows = self.check_watched(&request, &sender).await.unwrap_or_else(|failure| {
                failure.log();
                0
            });
            let intervals = rows.saturating_mul(self.watched_menus()).div_ceil(ROWS_PER_INTERVAL);
            for _ in 0..intervals.max(1) {
                tokio::time::sleep(self.limits.watch_interval).await;
                let mut watched = self.watched.0.lock();
                if sender.receiver_count() == 0 {
                    watched.remove(&request);
                    return;
                }
            }
        }
    }

    /// Gives the rows that the check has read.
    async fn check_watched(
        self: &Arc<Self>,
        request: &MenuRequest,
        sender: &watch::Sender<State>,
    ) -> Result<usize> {
        let place = self.admission.admit(Class::Subscriptions)?;
        let _turn = place.turns().acquire_owned().await;
        if sender.receiver_count() == 0 {
            return Ok(0);
        }
        let (state, rows) = match self.menu(request.clone()).await {
            Ok(document) => (Ok(document.etag_text()), document.rows),
            // An outage says nothing about the menu.
            Err(failure) if failure.code.is_temporary() => return Err(failure),
            Err(failure) => (Err(failure.code), failure.limit.map_or(0, |_| self.reader.settings.max_pages)),
        };
        sender.send_if_modified(|known| known.replace(state.clone()) != Some(state));
        Ok(rows)
    }
}
