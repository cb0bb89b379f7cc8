//! One request's view of the database: one connection, one moment.

use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use async_graphql::{Context, SelectionField, Value};
use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard};

use crate::{
    db::Database,
    failure::{Failure, Result},
    gateway::Gateway,
    graphql::{Caller, budget::Budget},
    typo3::{
        EDITED_COLUMNS, Languages, Layout, Lookup, ReadError, Selection, Session, Snapshot, Tree,
        is_public_column,
    },
};

pub struct Reading {
    gateway: Arc<Gateway>,
    database: Database,
    pub caller: Caller,
    pub budget: Arc<Budget>,
    /// Opened on first use. A failure stays, so that the other fields do not each wait for theirs.
    session: Mutex<Option<Result<Session>>>,
    has_table_changed: AtomicBool,
}

/// What one root field reads: its rows, with the columns that the fields below it ask for.
pub struct Scope {
    pub reading: Arc<Reading>,
    pub layout: Arc<Layout>,
    pub selection: Arc<Selection>,
    pub with_invisible: bool,
    snapshot: Mutex<Snapshot>,
}

#[derive(Default)]
struct Wants {
    columns: BTreeSet<String>,
    urls: bool,
    translations: bool,
}

impl Reading {
    pub fn new(
        gateway: &Arc<Gateway>,
        database: &Database,
        caller: &Caller,
        budget: &Arc<Budget>,
    ) -> Arc<Self> {
        Arc::new(Self {
            gateway: gateway.clone(),
            database: database.clone(),
            caller: caller.clone(),
            budget: budget.clone(),
            session: Mutex::default(),
            has_table_changed: false.into(),
        })
    }

    pub fn is_worth_repeating(&self) -> bool {
        self.has_table_changed.load(Ordering::Relaxed)
    }

    /// `language` is `None` where the pages themselves decide it.
    pub async fn scope(
        self: &Arc<Self>,
        ctx: &Context<'_>,
        language: Option<i64>,
        with_invisible: bool,
    ) -> Result<Arc<Scope>> {
        let is_admin = self.caller.require_admin();
        if with_invisible {
            is_admin.clone()?;
        }
        let mut wants = Wants::default();
        wants.add(ctx.field());
        wants.columns.retain(|name| is_admin.is_ok() || is_public_column(name));
        if is_admin.is_ok() && !wants.columns.iter().all(|name| self.gateway.reader.is_known_column(name)) {
            self.gateway.reader.forget_layout();
        }
        let session = self.session().await?;
        let (layout, sites) = (session.layout.clone(), session.sites.clone());
        let urls = layout.url_columns().iter().copied().filter(|_| wants.urls);
        let languages =
            language.filter(|_| !wants.translations).map_or(Languages::All, |id| sites.languages_for(id));
        let selection =
            Selection::new(&layout, wants.columns.iter().map(String::as_str).chain(urls), languages);
        let selection = Arc::new(selection.with_deleted(with_invisible));
        let snapshot = Mutex::new(Snapshot::new(selection.clone()));
        Ok(Arc::new(Scope { reading: self.clone(), layout, selection, with_invisible, snapshot }))
    }

    async fn session(&self) -> Result<MappedMutexGuard<'_, Session>> {
        let mut slot = self.session.lock().await;
        if slot.is_none() {
            let opened = self.gateway.reader.session_on(&self.database, &self.caller.origin).await;
            *slot = Some(opened.map_err(Failure::from).map(|mut session| {
                session.limit_pages(self.budget.max_pages);
                session
            }));
        }
        MutexGuard::try_map(slot, |slot| slot.as_mut()?.as_mut().ok()).map_err(|slot| {
            let failure = slot.as_ref().and_then(|opened| opened.as_ref().err());
            failure.cloned().unwrap_or_else(|| Failure::internal("a read has no session"))
        })
    }
}

impl Scope {
    pub async fn resolve<T>(&self, rules: impl Fn(&Tree<'_>) -> T) -> Result<T> {
        let reading = &self.reading;
        reading.budget.verdict()?;
        let resolved = reading.session().await?.resolve(&mut *self.snapshot.lock().await, rules).await;
        let failure = match resolved {
            Ok(answer) => return Ok(answer),
            Err(ReadError::TooManyPages) => reading.budget.too_many_pages(),
            Err(ReadError::Database(error)) if reading.gateway.reader.is_mended_by_retry(&error) => {
                reading.has_table_changed.store(true, Ordering::Relaxed);
                // The request is repeated, so the operator need not hear of it.
                Failure { cause: None, ..Failure::unavailable(error) }
            }
            Err(ReadError::Database(error)) => error.into(),
        };
        *reading.session.lock().await = Some(Err(failure.clone()));
        Err(failure)
    }
}

impl Wants {
    fn add(&mut self, field: SelectionField<'_>) {
        let columns: &[&str] = match field.name() {
            "title" => &["title"],
            "navTitle" => &["nav_title"],
            "subtitle" => &["subtitle"],
            "slug" | "pageBySlug" | "pageByUrl" => &["slug"],
            "pages" => &Lookup::SEARCHED_COLUMNS,
            "version" => &EDITED_COLUMNS,
            _ => &[],
        };
        self.columns.extend(columns.iter().map(|name| (*name).to_owned()));
        match field.name() {
            "url" => self.urls = true,
            "translations" => self.translations = true,
            "field" => {
                let names = field.arguments().into_iter().flatten();
                self.columns.extend(names.filter_map(|(_, name)| match name {
                    Value::String(name) => Some(name.to_lowercase()),
                    _ => None,
                }));
            }
            _ => {}
        }
        field.selection_set().for_each(|below| self.add(below));
    }
}
