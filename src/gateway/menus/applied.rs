//! A profile as it applies to one request. The menu and its explanation both start from this.

use std::{cell::RefCell, sync::Arc};

use super::{conditions::ConditionContext, request::MenuRequest};
use crate::{
    profile::{CompiledProfile, FieldContext, KindContext, Listing, Profile},
    text::Diagnostic,
    typo3::{Absence, MenuBuilder, MenuItem, MenuSpec, Page, PageTree, ResolvedPage, SitemapEntry},
};

pub struct AppliedProfile {
    pub profile: Arc<Profile>,
    pub requested: ResolvedPage,
}

pub enum MenuPages {
    Menu(Vec<MenuItem>),
    Sitemap(Vec<SitemapEntry>),
}

impl AppliedProfile {
    /// Evaluates the TypoScript conditions. `None` if they leave no `PAGE` object.
    pub fn evaluate(
        compiled: &CompiledProfile,
        tree: &PageTree<'_>,
        request: &MenuRequest,
        requested: ResolvedPage,
    ) -> Result<Option<Self>, Diagnostic> {
        let context = ConditionContext { tree, request, page: &requested, type_num: compiled.base.type_num };
        Ok(compiled.for_request(&context)?.map(|profile| Self { profile, requested }))
    }

    /// Runs `rules` with the restricted pages visible, if the profile asks for them.
    pub fn with_its_access<T>(&self, tree: &PageTree<'_>, rules: impl FnOnce() -> T) -> T {
        let Profile { rules: options, special, .. } = &*self.profile;
        tree.ignoring_groups(options.restricted_pages.is_some() && !special.is_sitemap(), rules)
    }

    /// `None` if there are more pages than the limit. `absences` collects why pages are left out of a menu.
    pub fn list(
        &self,
        tree: &PageTree<'_>,
        absences: Option<&RefCell<Vec<Absence>>>,
    ) -> Result<Option<MenuPages>, Absence> {
        let Self { profile, requested } = self;
        self.with_its_access(tree, || match &profile.special.listing {
            Listing::Menu(selector) => {
                let spec = self.spec(tree);
                let menu = &MenuBuilder::new(tree, requested, &spec, absences);
                let context = KindContext { menu, start: profile.start, entry_level: profile.entry_level };
                Ok(menu.build(selector.select(&context)?).map(MenuPages::Menu))
            }
            Listing::Sitemap { has_x_default } => {
                let root = profile.start.or(requested.rootline.first().map(Page::uid));
                let root = tree.start_page(root.unwrap_or(requested.page.uid()), requested.language.id)?;
                Ok(tree.sitemap(&root, &profile.rules, *has_x_default).map(MenuPages::Sitemap))
            }
        })
    }

    fn spec<'a>(&'a self, tree: &PageTree<'a>) -> MenuSpec<'a> {
        let profile = &self.profile;
        let projection = tree.projection();
        let site = self.requested.site.as_deref();
        MenuSpec {
            rules: &profile.rules,
            levels: profile.depth(),
            needs: profile.item_needs(),
            filter: Box::new(move |item| {
                let context = FieldContext { item, projection, site };
                profile.level(item.depth).is_some_and(|level| level.element.is_for(&context))
            }),
        }
    }
}
