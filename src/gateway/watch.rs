//! Tells clients when a menu changes. All who watch the same menu share one check.

use std::{collections::HashMap, sync::Arc};

use parking_lot::Mutex;
use tokio::sync::watch;

use super::{Document, Gateway, MenuRequest};
use crate::failure::{Code, Failure, Result};

/// The menu, or why there is none. `None` before the first check.
pub type State = Option<Result<Arc<Document>>>;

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
            return Err(Failure {
                code: Code::Busy,
                ..Failure::limit("max-watched", "more menus are watched", most)
            });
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
        let identity =
            |state: &Result<Arc<Document>>| state.as_ref().map(|found| found.hash).map_err(|no| no.code);
        loop {
            match self.menu(request.clone()).await {
                // An outage says nothing about the menu.
                Err(failure) if failure.code.is_temporary() => failure.log(),
                now => drop(sender.send_if_modified(|state| {
                    let has_changed = state.as_ref().map(identity) != Some(identity(&now));
                    *state = Some(now);
                    has_changed
                })),
            }
            tokio::time::sleep(self.limits.watch_interval).await;
            let mut watched = self.watched.0.lock();
            if sender.receiver_count() == 0 {
                watched.remove(&request);
                return;
            }
        }
    }
}
