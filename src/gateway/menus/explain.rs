//! Why a page is not in a menu.

use super::{
    applied::AppliedProfile,
    request::{MenuRequest, PageId},
};
use crate::{
    profile::{CompiledProfile, Special},
    typo3::{Absence, AbsenceReason, MenuRules, MenuSpec, PageTree, Uid},
};

/// By default, `request` is for the root of the page's site.
pub fn check_listed(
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
    let applied = AppliedProfile::evaluate(compiled, tree, request, &page).ok().flatten();
    let applied = applied.unwrap_or_else(|| AppliedProfile::new(compiled.base.clone(), &page));
    let profile = &applied.profile;
    if profile.scope.is_some_and(|scope| tree.ancestors(uid).all(|row| row.uid != scope)) {
        return Err(AbsenceReason::OutsideStart.of(uid));
    }
    if profile.special != Special::Tree {
        return Ok(());
    }
    tree.why_not_listed(uid, profile.start.or(Some(requested)), language, &applied.spec(tree))
}
