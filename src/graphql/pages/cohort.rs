//! The pages that stand at one place of a query.
//!
//! The first of them to resolve a field resolves it for all, so a query costs database round
//! trips by its depth and not by its pages.

use std::{any::Any, ops::Range, sync::Arc};

use async_graphql::{Context, SelectionField};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::OnceCell;

use super::reading::Scope;
use crate::{
    failure::{Failure, Result},
    typo3::{self, Language, Located, Tree},
};

/// The fields of `Page` that lead to other pages, and pay for those themselves.
const RELATIONS: [&str; 7] =
    ["parent", "children", "subpages", "rootline", "translations", "shortcutTarget", "mountedPage"];
/// A guess at the languages of a site.
const LANGUAGES: usize = 8;

type Shared = Arc<OnceCell<Result<Arc<dyn Any + Send + Sync>>>>;

#[derive(Clone)]
pub struct Node {
    pub page: typo3::Page,
    pub language: Language,
}

pub struct Cohort {
    pub scope: Arc<Scope>,
    nodes: Vec<Node>,
    /// How many values each of these pages puts into the answer.
    width: usize,
    /// By the field's address in the prepared operation, which also fixes its arguments.
    resolved: Mutex<FxHashMap<usize, Shared>>,
}

#[derive(Clone)]
pub struct Page {
    pub(super) cohort: Arc<Cohort>,
    index: usize,
}

impl From<Located> for Node {
    fn from(found: Located) -> Self {
        Self { page: found.page, language: found.language }
    }
}

fn width(field: SelectionField<'_>) -> usize {
    let below = field.selection_set().map(|below| match below.name() {
        name if RELATIONS.contains(&name) => 1,
        "languages" => LANGUAGES * width(below),
        _ => 1 + width(below),
    });
    below.sum()
}

/// The values of a connection that are there even if it has no pages.
pub fn connection_width(field: SelectionField<'_>) -> usize {
    field.selection_set().map(|below| if below.name() == "pageInfo" { 1 + width(below) } else { 1 }).sum()
}

impl Cohort {
    /// The pages that the field being resolved gives.
    pub async fn pages(
        ctx: &Context<'_>,
        scope: &Arc<Scope>,
        found: impl IntoIterator<Item = Located>,
    ) -> Result<Vec<Page>> {
        let cohort = Self::new(ctx, scope, found.into_iter().map(Node::from).collect());
        cohort.hand_out(0..cohort.nodes.len()).await
    }

    fn new(ctx: &Context<'_>, scope: &Arc<Scope>, nodes: Vec<Node>) -> Arc<Self> {
        Arc::new(Self { scope: scope.clone(), nodes, width: width(ctx.field()), resolved: Mutex::default() })
    }

    async fn hand_out(self: &Arc<Self>, range: Range<usize>) -> Result<Vec<Page>> {
        self.scope.reading.budget.spend_pages(range.len(), self.width).await?;
        Ok(range.map(|index| Page { cohort: self.clone(), index }).collect())
    }

    async fn once<T, F>(&self, ctx: &Context<'_>, make: impl FnOnce() -> F) -> Result<Arc<T>>
    where
        T: Send + Sync + 'static,
        F: Future<Output = Result<T>>,
    {
        let shared = self.resolved.lock().entry(std::ptr::from_ref(ctx.item).addr()).or_default().clone();
        // Boxed, so that the thousands who only wait stay small.
        let made = shared
            .get_or_init(|| Box::pin(async { Ok(Arc::new(make().await?) as Arc<dyn Any + Send + Sync>) }))
            .await;
        made.clone()?.downcast().map_err(|_| Failure::internal("one field was resolved as two types"))
    }
}

impl Page {
    pub(super) fn node(&self) -> &Node {
        &self.cohort.nodes[self.index]
    }

    /// This page's result of a rule that runs for the whole cohort.
    pub(super) async fn computed<T>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&Tree<'_>, &Node) -> T + Sync,
    ) -> Result<T>
    where
        T: Clone + Send + Sync + 'static,
    {
        let Cohort { scope, nodes, .. } = &*self.cohort;
        let for_all = |tree: &Tree<'_>| nodes.iter().map(|node| rule(tree, node)).collect::<Vec<_>>();
        Ok(self.cohort.once(ctx, || scope.resolve(for_all)).await?[self.index].clone())
    }

    /// The same for a rule that gives pages, and something more. All those pages form the next cohort.
    pub(super) async fn related_with<T>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&Tree<'_>, &Node) -> (Vec<Node>, T) + Sync,
    ) -> Result<(Vec<Page>, T)>
    where
        T: Clone + Send + Sync + 'static,
    {
        let Cohort { scope, nodes, .. } = &*self.cohort;
        let for_all = |tree: &Tree<'_>| {
            let (mut all, mut parts, most) =
                (Vec::new(), Vec::with_capacity(nodes.len()), scope.reading.budget.pages_left());
            // A thousand siblings have one parent, and the rule runs once for it.
            let mut known = FxHashMap::default();
            for node in nodes {
                let identity = (node.page.uid(), node.language.id, node.page.mount.as_ref().map(Arc::as_ptr));
                let part = known.entry(identity).or_insert_with(|| {
                    let (start, (found, more)) = (all.len(), rule(tree, node));
                    all.extend(found);
                    (start..all.len(), more)
                });
                parts.push(part.clone());
                if all.len() > most {
                    return None;
                }
            }
            Some((all, parts))
        };
        let make = || async {
            let (all, parts) =
                scope.resolve(for_all).await?.ok_or_else(|| scope.reading.budget.too_many_pages())?;
            Ok((Cohort::new(ctx, scope, all), parts))
        };
        let (next, parts) = &*self.cohort.once(ctx, make).await?;
        let (range, more) = parts[self.index].clone();
        Ok((next.hand_out(range).await?, more))
    }

    pub(super) async fn related<I>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&Tree<'_>, &Node) -> I + Sync,
    ) -> Result<Vec<Page>>
    where
        I: IntoIterator<Item: Into<Node>>,
    {
        let pages =
            self.related_with(ctx, |tree, node| (rule(tree, node).into_iter().map(Into::into).collect(), ()));
        Ok(pages.await?.0)
    }
}
