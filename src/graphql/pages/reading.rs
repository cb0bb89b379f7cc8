//! One request's view of the database: one connection, one moment.

use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Instant,
};

use async_graphql::Value;
use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard};

use crate::{
    db::Database,
    failure::{Failure, Result},
    gateway::Gateway,
    graphql::{Caller, budget::Budget, operation::Field},
    typo3::{
        self, EDITED_COLUMNS, Languages, Layout, Lookup, ReadError, Selection, Session, Sites, Snapshot,
        Tree, is_public_column,
    },
};

pub struct Reading {
    gateway: Arc<Gateway>,
    database: Database,
    pub caller: Caller,
    pub budget: Arc<Budget>,
    wants: Wants,
    deadline: Instant,
    /// Opened on first use. A failure stays, so that the other fields do not each wait for theirs.
    state: Mutex<Option<Result<State>>>,
    has_table_changed: AtomicBool,
}

struct State {
    session: Session,
    /// Without and with the deleted pages. All root fields share them, so that a row is loaded
    /// once, however often a query asks for it.
    snapshots: [Snapshot; 2],
}

/// How the fields below one root field see the pages.
pub struct Scope {
    pub reading: Arc<Reading>,
    pub layout: Arc<Layout>,
    pub selection: Arc<Selection>,
    pub with_invisible: bool,
}

/// What an operation needs of each page.
#[derive(Clone, Default)]
struct Wants {
    columns: BTreeSet<String>,
    urls: bool,
    languages: BTreeSet<i64>,
    all_languages: bool,
}

impl Reading {
    pub fn new(
        gateway: &Arc<Gateway>,
        fields: &[Field],
        caller: &Caller,
        budget: &Arc<Budget>,
        deadline: Instant,
    ) -> Arc<Self> {
        let (mut wants, is_admin) = (Wants::default(), caller.require_admin().is_ok());
        fields.iter().for_each(|field| wants.add(field));
        wants.columns.retain(|name| is_admin || is_public_column(name));
        Arc::new(Self {
            gateway: gateway.clone(),
            database: gateway.reader.database.clone(),
            caller: caller.clone(),
            budget: budget.clone(),
            wants,
            deadline,
            state: Mutex::default(),
            has_table_changed: false.into(),
        })
    }

    /// A new view, of a moment after a change. A replica may not have that yet.
    pub fn after_write_to(&self, database: &Database) -> Arc<Self> {
        Arc::new(Self {
            gateway: self.gateway.clone(),
            database: database.clone(),
            caller: self.caller.clone(),
            budget: self.budget.clone(),
            wants: self.wants.clone(),
            deadline: Instant::now() + self.gateway.reader.settings.time_limit,
            state: Mutex::default(),
            has_table_changed: false.into(),
        })
    }

    pub fn is_worth_repeating(&self) -> bool {
        self.has_table_changed.load(Ordering::Relaxed)
    }

    pub async fn scope(self: &Arc<Self>, with_invisible: bool) -> Result<Arc<Scope>> {
        if with_invisible {
            self.caller.require_admin()?;
        }
        let state = self.state().await?;
        let selection = state.snapshots[usize::from(with_invisible)].selection.clone();
        Ok(Arc::new(Scope {
            reading: self.clone(),
            layout: state.session.layout.clone(),
            selection,
            with_invisible,
        }))
    }

    async fn state(&self) -> Result<MappedMutexGuard<'_, State>> {
        let mut slot = self.state.lock().await;
        if slot.is_none() {
            *slot = Some(Box::pin(self.open()).await);
        }
        MutexGuard::try_map(slot, |slot| slot.as_mut()?.as_mut().ok()).map_err(|slot| {
            let failure = slot.as_ref().and_then(|opened| opened.as_ref().err());
            failure.cloned().unwrap_or_else(|| Failure::internal("a read has no session"))
        })
    }

    async fn open(&self) -> Result<State> {
        let reader = &self.gateway.reader;
        if self.caller.require_admin().is_ok()
            && !self.wants.columns.iter().all(|it| reader.is_known_column(it))
        {
            reader.forget_layout();
        }
        let mut session = reader.session_on(&self.database, &self.caller.origin).await?;
        session.budget = typo3::Budget::new(self.budget.max_pages, self.deadline);
        let snapshots = [false, true].map(|with_deleted| {
            Snapshot::new(
                self.wants.selection(&session.layout, &session.sites).with_deleted(with_deleted).into(),
            )
        });
        Ok(State { session, snapshots })
    }
}

impl Scope {
    pub async fn resolve<T>(&self, rules: impl Fn(&Tree<'_>) -> T) -> Result<T> {
        let reading = &self.reading;
        reading.budget.verdict()?;
        let resolved = {
            let State { session, snapshots } = &mut *reading.state().await?;
            session.resolve(&mut snapshots[usize::from(self.with_invisible)], rules).await
        };
        let failure = match resolved {
            Ok(answer) => return Ok(answer),
            Err(exceeded @ ReadError::Exceeded(_)) => {
                reading.budget.overrun(reading.gateway.explain(exceeded))
            }
            Err(ReadError::Database(error)) if reading.gateway.reader.is_mended_by_retry(&error) => {
                reading.has_table_changed.store(true, Ordering::Relaxed);
                // The request is repeated, so the operator need not hear of it.
                Failure { cause: None, ..Failure::unavailable(error) }
            }
            Err(ReadError::Database(error)) => error.into(),
        };
        *reading.state.lock().await = Some(Err(failure.clone()));
        Err(failure)
    }
}

impl Wants {
    fn add(&mut self, field: &Field) {
        let columns: &[&str] = match field.name.as_str() {
            "title" => &["title"],
            "navTitle" => &["nav_title"],
            "subtitle" => &["subtitle"],
            "slug" | "pageBySlug" | "pageByUrl" => &["slug"],
            "pages" => &Lookup::SEARCHED_COLUMNS,
            "version" => &EDITED_COLUMNS,
            _ => &[],
        };
        self.columns.extend(columns.iter().map(|name| (*name).to_owned()));
        match (field.name.as_str(), field.argument("name")) {
            ("url", _) => self.urls = true,
            ("translations" | "pageByUrl" | "sites", _) => self.all_languages = true,
            ("pages", _) => drop(self.columns.insert("no_search".into())),
            ("field", Some(Value::String(name))) => drop(self.columns.insert(name.to_lowercase())),
            _ => {}
        }
        if let Some(Value::Number(id)) = field.argument("language") {
            self.languages.extend(id.as_i64());
        }
        field.fields.iter().for_each(|below| self.add(below));
    }

    fn selection(&self, layout: &Layout, sites: &Sites) -> Selection {
        let urls = layout.url_columns().iter().copied().filter(|_| self.urls);
        let languages = if self.all_languages {
            Languages::All
        } else {
            sites.languages_for_each(self.languages.iter().copied())
        };
        Selection::new(layout, self.columns.iter().map(String::as_str).chain(urls), languages)
    }
}
