//! Why a page is not in a menu. The menu itself is built, so the two cannot disagree.

use std::cell::RefCell;

use super::{
    applied::{AppliedProfile, MenuPages},
    request::{MenuRequest, PageId},
    resolve::too_many_pages,
};
use crate::{
    error::Result,
    profile::{CompiledProfile, Profile},
    typo3::{Absence, AbsenceReason, MenuItem, Page, PageTree, Uid},
};

/// `None` if the page is listed. By default, `request` is for the root of the page's site, or for the page
/// itself where the menu is about the requested page.
pub fn why_absent(
    tree: &PageTree<'_>,
    uid: Uid,
    compiled: Option<&CompiledProfile>,
    request: &MenuRequest,
) -> Result<Option<Absence>> {
    let language = request.language.unwrap_or(0);
    let requested = match request.page {
        Some(PageId::Uid(requested)) => Some(requested),
        _ => None,
    };
    let Some(compiled) = compiled else { return Ok(tree.check_in_site_menu(uid, requested, language).err()) };
    let root = || tree.unchecked_page(uid, language)?.rootline.first().map(Page::uid);
    let requested = requested.or_else(|| root().filter(|_| !compiled.base.is_flat())).unwrap_or(uid);
    let unless_invisible = |absence| Some(tree.requested_page(uid, language).err().unwrap_or(absence));
    let mounted = tree.mounted_page(requested, &request.mounts, language);
    let page = match mounted.map_or_else(|| tree.start_page(requested, language), Ok) {
        Ok(page) => page,
        Err(absence) => return Ok(unless_invisible(absence)),
    };
    if compiled.base.scope.is_some_and(|scope| {
        [uid, requested].iter().all(|uid| tree.ancestors(*uid).all(|row| row.uid != scope))
    }) {
        return Ok(unless_invisible(AbsenceReason::OutsideStart.of(uid)));
    }
    let applied = AppliedProfile::evaluate(compiled, tree, request, page.clone()).ok().flatten();
    let applied =
        applied.unwrap_or_else(|| AppliedProfile { profile: compiled.base.clone(), requested: page });
    let absences = RefCell::default();
    let absence = match applied.list(tree, Some(&absences)) {
        Err(absence) => Some(absence),
        Ok(None) => return Err(too_many_pages(tree.settings.max_pages)),
        Ok(Some(MenuPages::Menu(items))) => {
            absent_from_menu(tree, uid, &applied.profile, &items, &absences.borrow())
        }
        Ok(Some(MenuPages::Sitemap(entries))) => {
            entries.iter().all(|entry| entry.uid != uid).then(|| absent_from_sitemap(tree, uid, &applied))
        }
    };
    Ok(absence.and_then(|absence| applied.with_its_access(tree, || unless_invisible(absence))))
}

fn absent_from_menu(
    tree: &PageTree<'_>,
    uid: Uid,
    profile: &Profile,
    items: &[MenuItem],
    absences: &[Absence],
) -> Option<Absence> {
    let item_of = |uid| items.iter().find(|item| item.page.uid() == uid || item.page.position().0 == uid);
    if item_of(uid).is_some() {
        return None;
    }
    let is_tree = profile.special.is_tree();
    // In a single list of selected pages, the ancestors are not the cause.
    let steps = if is_tree || profile.depth() > 1 { usize::MAX } else { 1 };
    let cause = tree.ancestors(uid).take(steps).find_map(|row| {
        let noted = absences.iter().find(|absence| absence.page == row.uid).copied();
        let is_mount_point = row.uid != uid && tree.mount_source(row).is_some();
        match item_of(row.uid) {
            None if noted.is_some() => noted,
            _ if is_mount_point => Some(AbsenceReason::ReplacedByMount.of(row.uid)),
            Some(item) if item.depth + 1 >= profile.depth() => Some(AbsenceReason::TooDeep.of(uid)),
            Some(_) => Some(AbsenceReason::Collapsed.of(row.uid)),
            None => None,
        }
    });
    Some(
        cause.unwrap_or(
            if is_tree { AbsenceReason::OutsideStart } else { AbsenceReason::NotSelected }.of(uid),
        ),
    )
}

fn absent_from_sitemap(tree: &PageTree<'_>, uid: Uid, applied: &AppliedProfile) -> Absence {
    let Profile { start, rules, .. } = &*applied.profile;
    let root = start.or(applied.requested.rootline.first().map(Page::uid));
    for row in tree.ancestors(uid) {
        if rules.excluded_uids.contains(&row.uid)
            || (row.uid == uid && rules.excluded_doktypes.contains(&row.doktype))
        {
            return AbsenceReason::Excluded.of(row.uid);
        } else if row.uid != uid && tree.mount_source(row).is_some() {
            return AbsenceReason::ReplacedByMount.of(row.uid);
        } else if Some(row.uid) == root {
            return AbsenceReason::NotIndexed.of(uid);
        } else if tree.sites.rooted_at(row.uid).is_some() {
            break;
        }
    }
    AbsenceReason::OutsideStart.of(uid)
}
