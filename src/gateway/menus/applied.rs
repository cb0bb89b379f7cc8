//! A profile as it applies to one request. The menu and its explanation both start from this.

use std::sync::Arc;

use super::{conditions::ConditionContext, request::MenuRequest};
use crate::{
    profile::{CompiledProfile, FieldContext, Profile},
    text::Diagnostic,
    typo3::{MenuSpec, PageTree, ResolvedPage, Uid},
};

pub struct AppliedProfile {
    pub profile: Arc<Profile>,
    /// The uids from the site's root to the requested page.
    pub rootline: Vec<Uid>,
}

impl AppliedProfile {
    pub fn new(profile: Arc<Profile>, page: &ResolvedPage) -> Self {
        Self { profile, rootline: page.rootline.iter().map(|row| row.uid).collect() }
    }

    /// Evaluates the TypoScript conditions. `None` if they leave no `PAGE` object.
    pub fn evaluate(
        compiled: &CompiledProfile,
        tree: &PageTree<'_>,
        request: &MenuRequest,
        page: &ResolvedPage,
    ) -> Result<Option<Self>, Diagnostic> {
        let context = ConditionContext { tree, request, page, type_num: compiled.base.type_num };
        Ok(compiled.for_request(&context)?.map(|profile| Self::new(profile, page)))
    }

    pub fn spec<'a>(&'a self, tree: &PageTree<'a>) -> MenuSpec<'a> {
        let Self { profile, rootline } = self;
        let projection = tree.projection();
        MenuSpec {
            rules: &profile.rules,
            levels: profile.depth(),
            with_links: profile.has_site_links(),
            filter: Box::new(move |page, depth| {
                let context = FieldContext { page, depth, projection, rootline };
                profile.level(depth).is_some_and(|level| level.element.is_for(&context))
            }),
        }
    }
}
