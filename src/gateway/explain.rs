//! Why a page is not in a menu.

use super::{
    Gateway,
    conditions::ConditionContext,
    registry::StoredProfile,
    request::{MenuRequest, PageId},
    resolve::filter,
};
use crate::{
    error::Result,
    profile::{CompiledProfile, Special},
    typo3::{Absence, AbsenceReason, MenuRules, MenuSpec, PageTree, Schema, Sites, Uid},
};

impl Gateway {
    /// `None` if the page appears in the answer to `request`, which by default is for the page's
    /// site root. Without a profile, the menu is TYPO3's own, to any depth.
    pub async fn why_absent(
        &self,
        uid: Uid,
        stored_profile: Option<&StoredProfile>,
        request: &MenuRequest,
    ) -> Result<Option<Absence>> {
        let compiled = stored_profile.map(StoredProfile::try_compiled).transpose()?;
        let language = request.language.unwrap_or(0);
        let select = |schema: &Schema, sites: &Sites| {
            CompiledProfile::projection(compiled.into_iter(), None, schema, sites, language)
        };
        let read =
            self.repository.read(&request.origin, select, |tree| is_listed(tree, uid, compiled, request));
        Ok(read.await.map_err(|error| self.explain(error))?.err())
    }
}

fn is_listed(
    tree: &PageTree<'_>,
    uid: Uid,
    compiled: Option<&CompiledProfile>,
    request: &MenuRequest,
) -> std::result::Result<(), Absence> {
    let language = request.language.unwrap_or(0);
    let found = tree.requested_page(uid, language)?;
    let requested = match request.page {
        Some(PageId::Uid(start)) => start,
        _ => found.rootline.first().map_or(uid, |root| root.uid),
    };
    let Some(compiled) = compiled else {
        return tree.why_not_listed(uid, Some(requested), language, &MenuSpec::plain(&MenuRules::new(true)));
    };
    let page = tree.start_page(requested, language)?;
    let conditions = ConditionContext { tree, request, page: &page, type_num: compiled.base.type_num };
    let profile = compiled.for_request(&conditions).ok().flatten().unwrap_or_else(|| compiled.base.clone());
    if profile.scope.is_some_and(|scope| tree.ancestors(uid).all(|row| row.uid != scope)) {
        return Err(AbsenceReason::OutsideStart.of(uid));
    }
    if profile.special != Special::Tree {
        return Ok(());
    }
    let rootline: Vec<_> = page.rootline.iter().map(|row| row.uid).collect();
    let filter = filter(&profile, tree.projection(), &rootline);
    let spec =
        MenuSpec { rules: &profile.rules, levels: profile.depth(), with_links: false, filter: &filter };
    tree.why_not_listed(uid, profile.start.or(Some(requested)), language, &spec)
}
