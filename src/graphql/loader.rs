//! One request's view of the database: one connection, one snapshot.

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

use super::{budget::ResponseBudget, operation::Field, page_field::PageField};
use crate::{
    auth::Caller,
    error::{Error, Result},
    gateway::{Candidates, MenuRequest, Pages, ReadSource, ResolvedMenu, read_menu_in},
    typo3::{
        self, Dependencies, Languages, PageTree, Projection, ReadError, ReadSession, RowSnapshot, Schema,
        Sites, is_public_column,
    },
};

pub struct PageLoader {
    pages: Arc<Pages>,
    source: ReadSource,
    pub caller: Caller,
    pub budget: Arc<ResponseBudget>,
    requirements: Requirements,
    deadline: Instant,
    /// Opened on first use. An error is kept, so that the other fields do not each wait for the same error.
    state: Mutex<Option<Result<State>>>,
    has_table_changed: AtomicBool,
}

struct State {
    session: ReadSession,
    /// Without and with the deleted pages. All root fields share them, so that a row is loaded
    /// once, however often a query asks for it.
    snapshots: [RowSnapshot; 2],
}

/// How the fields below one root field see the pages.
pub struct PageScope {
    pub loader: Arc<PageLoader>,
    pub schema: Arc<Schema>,
    pub projection: Arc<Projection>,
    pub with_invisible: bool,
}

/// What an operation needs of each page.
#[derive(Clone, Default)]
struct Requirements {
    columns: BTreeSet<String>,
    urls: bool,
    languages: BTreeSet<i64>,
    all_languages: bool,
}

impl PageLoader {
    pub fn new(
        pages: &Arc<Pages>,
        fields: &[Field],
        caller: &Caller,
        budget: &Arc<ResponseBudget>,
        deadline: Instant,
    ) -> Arc<Self> {
        let mut requirements = Requirements::default();
        let is_admin = caller.require_admin().is_ok();
        for field in fields {
            requirements.add(field);
        }
        requirements.columns.retain(|name| is_admin || is_public_column(name));
        Arc::new(Self {
            pages: pages.clone(),
            source: ReadSource::Default,
            caller: caller.clone(),
            budget: budget.clone(),
            requirements,
            deadline,
            state: Mutex::default(),
            has_table_changed: false.into(),
        })
    }

    /// A new view that includes a change. A replica may not have the change yet.
    pub fn after_write(&self, deadline: Instant) -> Arc<Self> {
        Arc::new(Self {
            pages: self.pages.clone(),
            source: ReadSource::Primary,
            caller: self.caller.clone(),
            budget: self.budget.clone(),
            requirements: self.requirements.clone(),
            deadline,
            state: Mutex::default(),
            has_table_changed: false.into(),
        })
    }

    pub fn should_retry(&self) -> bool {
        self.has_table_changed.load(Ordering::Relaxed)
    }

    /// Ends the view. `None` if it has read nothing, or has failed.
    pub async fn take_dependencies(&self) -> Option<Dependencies> {
        let State { mut session, snapshots } = self.state.lock().await.take()?.ok()?;
        snapshots.into_iter().for_each(|snapshot| session.depend_on(snapshot));
        Some(session.into_dependencies())
    }

    pub async fn scope(self: &Arc<Self>, with_invisible: bool) -> Result<Arc<PageScope>> {
        if with_invisible {
            self.caller.require_admin()?;
        }
        let state = self.state().await?;
        let projection = state.snapshots[usize::from(with_invisible)].projection.clone();
        Ok(Arc::new(PageScope {
            loader: self.clone(),
            schema: state.session.context.schema.clone(),
            projection,
            with_invisible,
        }))
    }

    /// Runs a read of its own on the request's snapshot of the database.
    pub async fn read_menu(&self, candidates: &Candidates, request: &MenuRequest) -> Result<ResolvedMenu> {
        self.budget.check()?;
        let read = read_menu_in(&mut self.state().await?.session, candidates, request).await;
        self.checked(read).await?
    }

    /// After an error that leaves the session unusable, the other fields get the same error.
    async fn checked<T>(&self, read: std::result::Result<T, ReadError>) -> Result<T> {
        let error = match read {
            Ok(result) => return Ok(result),
            Err(denied @ ReadError::MissingGrant(_)) => return Err(denied.into()),
            Err(exceeded @ ReadError::Exceeded(_)) => self.budget.overrun(exceeded.into()),
            Err(ReadError::Database(error)) if self.pages.should_retry(&error) => {
                self.has_table_changed.store(true, Ordering::Relaxed);
                // The request is retried, so the cause is not logged.
                Error { cause: None, ..Error::unavailable(error) }
            }
            Err(ReadError::Database(error)) => error.into(),
        };
        *self.state.lock().await = Some(Err(error.clone()));
        Err(error)
    }

    async fn state(&self) -> Result<MappedMutexGuard<'_, State>> {
        let mut slot = self.state.lock().await;
        if slot.is_none() {
            *slot = Some(Box::pin(self.open()).await);
        }
        MutexGuard::try_map(slot, |slot| slot.as_mut()?.as_mut().ok()).map_err(|slot| {
            let error = slot.as_ref().and_then(|opened| opened.as_ref().err());
            error.cloned().unwrap_or_else(|| Error::internal("a read has no session"))
        })
    }

    async fn open(&self) -> Result<State> {
        if self.caller.require_admin().is_ok() {
            self.pages.expect_columns(self.requirements.columns.iter().map(String::as_str));
        }
        let mut session = self.pages.session(self.source, &self.caller.origin).await?;
        session.budget = typo3::ReadBudget::new(self.budget.max_pages, self.deadline);
        session.audience = self.caller.audience();
        let snapshots = [false, true].map(|with_deleted| {
            RowSnapshot::new(
                self.requirements
                    .projection(&session.context.schema, &session.context.sites)
                    .with_deleted(with_deleted)
                    .into(),
            )
        });
        Ok(State { session, snapshots })
    }
}

impl PageScope {
    pub async fn resolve<T>(&self, rules: impl Fn(&PageTree<'_>) -> T) -> Result<T> {
        let loader = &self.loader;
        loader.budget.check()?;
        let resolved = {
            let State { session, snapshots } = &mut *loader.state().await?;
            session.resolve(&mut snapshots[usize::from(self.with_invisible)], rules).await
        };
        loader.checked(resolved).await
    }
}

impl Requirements {
    fn add(&mut self, field: &Field) {
        if let Some(known) = PageField::parse(&field.name) {
            self.columns.extend(known.columns().into_iter().map(str::to_owned));
            self.urls |= matches!(known, PageField::Url | PageField::Redirect);
            self.all_languages |= known.needs_all_languages();
            if known == PageField::Field
                && let Some(Value::String(name)) = field.argument("name")
            {
                self.columns.insert(name.to_lowercase());
            }
        }
        let of_input = || match field.argument("input")? {
            Value::Object(input) => input.get("language"),
            _ => None,
        };
        if let Some(Value::Number(id)) = field.argument("language").or_else(of_input) {
            self.languages.extend(id.as_i64());
        }
        for below in &field.fields {
            self.add(below);
        }
    }

    fn projection(&self, schema: &Schema, sites: &Sites) -> Projection {
        let urls = schema.url_columns().iter().copied().filter(|_| self.urls);
        let languages = if self.all_languages {
            Languages::All
        } else {
            sites.languages_for_each(self.languages.iter().copied())
        };
        Projection::new(schema, self.columns.iter().map(String::as_str).chain(urls), languages)
    }
}
