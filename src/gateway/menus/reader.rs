//! Makes a menu's document, from rows that were fetched for it or in a read of its own.

use std::sync::Arc;

use super::{
    cache::{MenuCache, MenuEntry},
    document::{MenuDocument, MenuMetadata, SMALL_BYTES},
    key::{MenuKey, MenuTask},
    request::MenuRequest,
    resolve::{self, ResolvedMenu},
};
use crate::{
    error::Result,
    gateway::{cache::ResponseBody, profiles::Candidates},
    profile::ReadNeeds,
    typo3::{
        BudgetExceeded, Dependencies, FetchPlan, Fetched, PageRepository, PageTree, Projection, ReadBudget,
        ReadContext, ReadError, ReadSession, RowSnapshot,
    },
};

pub struct MenuReader {
    pub repository: Arc<PageRepository>,
    pub cache: MenuCache,
    pub max_document_bytes: usize,
}

/// A small menu is made on an async worker, and so within tighter limits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SizeClass {
    Small,
    Large,
}

#[derive(Clone)]
pub enum Outcome {
    Document(MenuDocument),
    /// For [`SizeClass::Small`].
    TooLarge,
}

/// What came of running a menu's rules on the rows at hand.
#[derive(Clone)]
pub enum Attempt {
    Finished(Result<Outcome>),
    Needs(Arc<FetchPlan>),
}

impl MenuReader {
    /// The rows that the rules ask for first. `None` while the schema is not known.
    pub fn first_plan(&self, task: &MenuTask) -> Option<FetchPlan> {
        let (candidates, request) = (&task.candidates, &task.key.request);
        let context = self.repository.last_context()?;
        let empty = RowSnapshot::new(projection(candidates, &ReadNeeds::default(), request, &context).into());
        let find = |tree: &PageTree<'_>| drop(ResolvedMenu::find(tree, candidates, request));
        let run =
            context.run(&empty, &request.origin, &request.audience, self.budget(SizeClass::Small), find);
        Some(FetchPlan::for_retry(run.ok()?, &empty, empty.projection.clone()))
    }

    pub fn attempt(&self, task: &MenuTask, fetched: &Fetched, size: SizeClass) -> Attempt {
        let (candidates, request) = (&task.candidates, &task.key.request);
        let Fetched { context, snapshots } = fetched;
        let [snapshot] = &snapshots[..] else { return Attempt::Needs(Arc::default()) };
        let find = |tree: &PageTree<'_>| ResolvedMenu::find(tree, candidates, request);
        let mut run = match context.run(snapshot, &request.origin, &request.audience, self.budget(size), find)
        {
            Ok(run) => run,
            Err(error) => return Attempt::Finished(failure(error)),
        };
        let Some(found) = run.result.take() else {
            return Attempt::Needs(FetchPlan::for_retry(run, snapshot, snapshot.projection.clone()).into());
        };
        // The columns were chosen before the read, when the schema or a condition may have been different.
        let further = found.as_ref().ok().and_then(ResolvedMenu::further_needs).unwrap_or_default();
        let wanted = projection(candidates, &further, request, context);
        if wanted != *snapshot.projection {
            return Attempt::Needs(FetchPlan::for_retry(run, snapshot, wanted.into()).into());
        }
        let dependencies = Dependencies::of_run(run, snapshot, context);
        // A shared read has room for more rows than one small menu may have.
        if size == SizeClass::Small && !dependencies.plan.is_small() {
            return Attempt::Finished(Ok(Outcome::TooLarge));
        }
        Attempt::Finished(found.and_then(|menu| self.finish(&task.key, &menu, dependencies, context, size)))
    }

    /// On a connection of its own.
    pub async fn read_alone(
        &self,
        task: &MenuTask,
        known: Option<&MenuEntry>,
        size: SizeClass,
    ) -> Result<Outcome> {
        let read = || async {
            let mut session = self.session(&task.key.request, size).await?;
            if let Some(known) = known {
                match session.fetch_plan(&known.dependencies.plan).await {
                    Ok(fetched) => match known.unchanged_in(&fetched) {
                        Some(document) => return Ok(Ok(Outcome::Document(document))),
                        None if let Attempt::Finished(outcome) = self.attempt(task, &fetched, size) => {
                            return Ok(outcome);
                        }
                        None => {}
                    },
                    Err(error @ ReadError::Database(_)) => return Err(error),
                    // The menu may no longer need these rows.
                    Err(_) => {}
                }
            }
            let found = read_in(&mut session, &task.candidates, &task.key.request).await?;
            let context = session.context.clone();
            let dependencies = session.into_dependencies();
            Ok(found.and_then(|menu| self.finish(&task.key, &menu, dependencies, &context, size)))
        };
        self.repository.with_retry(read).await.unwrap_or_else(failure)
    }

    /// Keeps nothing.
    pub async fn preview(&self, candidates: &Candidates, request: &MenuRequest) -> Result<MenuDocument> {
        let read = || async {
            let mut session = self.session(request, SizeClass::Large).await?;
            Ok((read_in(&mut session, candidates, request).await?, session.context.started))
        };
        let (found, started) = self.repository.with_retry(read).await?;
        let menu = found?;
        let body = ResponseBody::new(menu.render(request, self.max_document_bytes)?);
        Ok(MenuDocument { body, metadata: MenuMetadata::new(&menu, request.format, started, 0) })
    }

    async fn session(
        &self,
        request: &MenuRequest,
        size: SizeClass,
    ) -> std::result::Result<ReadSession, ReadError> {
        let mut session = self.repository.session(&request.origin).await?;
        session.budget = self.budget(size);
        session.audience = request.audience.clone();
        Ok(session)
    }

    fn budget(&self, size: SizeClass) -> ReadBudget {
        let budget = self.repository.settings.budget();
        if size == SizeClass::Small { budget.small() } else { budget }
    }

    fn finish(
        &self,
        key: &MenuKey,
        menu: &ResolvedMenu,
        dependencies: Dependencies,
        context: &ReadContext,
        size: SizeClass,
    ) -> Result<Outcome> {
        let max_bytes = self.max_document_bytes;
        let byte_limit = if size == SizeClass::Small { SMALL_BYTES.min(max_bytes) } else { max_bytes };
        let bytes = match menu.render(&key.request, byte_limit) {
            Err(error) if error.limit.is_some() && byte_limit < max_bytes => return Ok(Outcome::TooLarge),
            bytes => bytes?,
        };
        let metadata = MenuMetadata::new(menu, key.request.format, context.started, dependencies.plan.rows());
        Ok(Outcome::Document(self.cache.insert(key, metadata, dependencies, bytes)))
    }
}

/// Reads a menu within a caller's own snapshot and budget. The inner error is the menu's own.
pub async fn read_in(
    session: &mut ReadSession,
    candidates: &Candidates,
    request: &MenuRequest,
) -> std::result::Result<Result<ResolvedMenu>, ReadError> {
    let mut further = ReadNeeds::default();
    loop {
        let mut snapshot =
            RowSnapshot::new(projection(candidates, &further, request, &session.context).into());
        let find = |tree: &PageTree<'_>| ResolvedMenu::find(tree, candidates, request);
        let found = session.resolve(&mut snapshot, find).await?;
        match found.as_ref().ok().and_then(ResolvedMenu::further_needs) {
            Some(needs) if !further.covers(&needs) => further.add(needs),
            _ => {
                session.depend_on(snapshot);
                return Ok(found);
            }
        }
    }
}

fn projection(
    candidates: &Candidates,
    further: &ReadNeeds,
    request: &MenuRequest,
    ReadContext { schema, sites, .. }: &ReadContext,
) -> Projection {
    let texts = candidates.all.iter().filter_map(|stored| stored.compiled.as_ref().ok());
    let needs = texts.map(|compiled| &compiled.needs).chain([further]);
    ReadNeeds::projection(needs, schema, sites, resolve::language_of(request, sites))
}

fn failure(error: ReadError) -> Result<Outcome> {
    match error {
        ReadError::Exceeded(BudgetExceeded::Small) => Ok(Outcome::TooLarge),
        error => Err(error.into()),
    }
}
