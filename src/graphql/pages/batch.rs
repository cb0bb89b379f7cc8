//! The pages at one position of a query.
//!
//! The first of them to resolve a field resolves it for all, so the number of database round trips
//! grows with the depth of a query and not with its pages.

use std::{any::Any, ops::Range, sync::Arc};

use async_graphql::{Context, SelectionField};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::OnceCell;

use crate::{
    error::{Error, Result},
    graphql::{loader::PageScope, page_field::PageField},
    typo3::{self, Language, PageTree, ResolvedPage},
};

/// An estimate of the number of languages in a site.
const LANGUAGES: usize = 8;

type Shared = Arc<OnceCell<Result<Arc<dyn Any + Send + Sync>>>>;

#[derive(Clone)]
pub struct PageNode {
    pub page: typo3::Page,
    pub language: Language,
}

pub struct PageBatch {
    pub scope: Arc<PageScope>,
    nodes: Vec<PageNode>,
    /// How many values each of these pages adds to the response.
    width: usize,
    /// By the field's address in the prepared operation, which also determines its arguments.
    resolved: Mutex<FxHashMap<usize, Shared>>,
}

#[derive(Clone)]
pub struct PageObject {
    pub(super) batch: Arc<PageBatch>,
    index: usize,
}

impl From<ResolvedPage> for PageNode {
    fn from(found: ResolvedPage) -> Self {
        Self { page: found.page, language: found.language }
    }
}

pub fn width(field: SelectionField<'_>) -> usize {
    let below = field.selection_set().map(|below| match PageField::parse(below.name()) {
        Some(known) if known.is_relation() => 1,
        Some(PageField::Languages | PageField::Records) => LANGUAGES * width(below),
        _ => 1 + width(below),
    });
    below.sum()
}

/// The number of values that a connection has even without pages.
pub fn connection_width(field: SelectionField<'_>) -> usize {
    field
        .selection_set()
        .map(|below| match PageField::parse(below.name()) {
            Some(PageField::PageInfo) => 1 + width(below),
            _ => 1,
        })
        .sum()
}

impl PageBatch {
    /// The pages that the current field returns.
    pub async fn pages(
        ctx: &Context<'_>,
        scope: &Arc<PageScope>,
        found: impl IntoIterator<Item = ResolvedPage>,
    ) -> Result<Vec<PageObject>> {
        let batch = Self::new(ctx, scope, found.into_iter().map(PageNode::from).collect());
        batch.take_pages(0..batch.nodes.len()).await
    }

    fn new(ctx: &Context<'_>, scope: &Arc<PageScope>, nodes: Vec<PageNode>) -> Arc<Self> {
        Arc::new(Self { scope: scope.clone(), nodes, width: width(ctx.field()), resolved: Mutex::default() })
    }

    async fn take_pages(self: &Arc<Self>, range: Range<usize>) -> Result<Vec<PageObject>> {
        self.scope.loader.budget.spend_pages(range.len(), self.width).await?;
        Ok(range.map(|index| PageObject { batch: self.clone(), index }).collect())
    }

    async fn once<T, F>(&self, ctx: &Context<'_>, make: impl FnOnce() -> F) -> Result<Arc<T>>
    where
        T: Send + Sync + 'static,
        F: Future<Output = Result<T>>,
    {
        let shared = self.resolved.lock().entry(std::ptr::from_ref(ctx.item).addr()).or_default().clone();
        // Boxed, so that the thousands of futures that only wait stay small.
        let made = shared
            .get_or_init(|| Box::pin(async { Ok(Arc::new(make().await?) as Arc<dyn Any + Send + Sync>) }))
            .await;
        made.clone()?.downcast().map_err(|_| Error::internal("one field was resolved as two types"))
    }
}

impl PageObject {
    pub(super) fn node(&self) -> &PageNode {
        &self.batch.nodes[self.index]
    }

    /// This page's result of a rule that runs for the whole batch.
    pub(super) async fn computed<T>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&PageTree<'_>, &PageNode) -> T + Sync,
    ) -> Result<T>
    where
        T: Clone + Send + Sync + 'static,
    {
        let PageBatch { scope, nodes, .. } = &*self.batch;
        let for_all = |tree: &PageTree<'_>| nodes.iter().map(|node| rule(tree, node)).collect::<Vec<_>>();
        Ok(self.batch.once(ctx, || scope.resolve(for_all)).await?[self.index].clone())
    }

    /// Like `computed`, for a rule that returns pages and another value. All those pages form the next batch.
    pub(super) async fn related_with<T>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&PageTree<'_>, &PageNode) -> (Vec<PageNode>, T) + Sync,
    ) -> Result<(Vec<PageObject>, T)>
    where
        T: Clone + Send + Sync + 'static,
    {
        let PageBatch { scope, nodes, .. } = &*self.batch;
        let for_all = |tree: &PageTree<'_>| {
            let mut all = Vec::new();
            let mut parts = Vec::with_capacity(nodes.len());
            let max = scope.loader.budget.pages_left();
            // A thousand siblings have one parent, and the rule runs once for it.
            let mut known = FxHashMap::default();
            for node in nodes {
                let identity = (node.page.uid(), node.language.id, node.page.mount.as_ref().map(Arc::as_ptr));
                let part = known.entry(identity).or_insert_with(|| {
                    let start = all.len();
                    let (found, more) = rule(tree, node);
                    all.extend(found);
                    (start..all.len(), more)
                });
                parts.push(part.clone());
                if all.len() > max {
                    return None;
                }
            }
            Some((all, parts))
        };
        let make = || async {
            let (all, parts) =
                scope.resolve(for_all).await?.ok_or_else(|| scope.loader.budget.too_many_pages())?;
            Ok((PageBatch::new(ctx, scope, all), parts))
        };
        let (next, parts) = &*self.batch.once(ctx, make).await?;
        let (range, more) = parts[self.index].clone();
        Ok((next.take_pages(range).await?, more))
    }

    pub(super) async fn related<I>(
        &self,
        ctx: &Context<'_>,
        rule: impl Fn(&PageTree<'_>, &PageNode) -> I + Sync,
    ) -> Result<Vec<PageObject>>
    where
        I: IntoIterator<Item: Into<PageNode>>,
    {
        let pages =
            self.related_with(ctx, |tree, node| (rule(tree, node).into_iter().map(Into::into).collect(), ()));
        Ok(pages.await?.0)
    }
}
