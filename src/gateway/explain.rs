//! Why a page is not in a menu.

use super::{Gateway, MenuRequest, Named, PageId, answer::keeps, facts::Facts};
use crate::{
    failure::Result,
    profile::{Compiled, Special},
    typo3::{Absence, Layout, MenuRules, Reason, Shape, Sites, Tree, Uid},
};

impl Gateway {
    /// `None` if the page appears in the answer to `request`, which by default is for the page's
    /// site root. Without a profile, the menu is TYPO3's own, to any depth.
    pub async fn why_absent(
        &self,
        uid: Uid,
        named: Option<&Named>,
        request: &MenuRequest,
    ) -> Result<Option<Absence>> {
        let (compiled, language) = (named.map(Named::usable).transpose()?, request.language.unwrap_or(0));
        let select = |layout: &Layout, sites: &Sites| {
            Compiled::selection(compiled.into_iter(), None, layout, sites, language)
        };
        let read = self.reader.read(&request.origin, select, |tree| is_listed(tree, uid, compiled, request));
        Ok(read.await.map_err(|error| self.explain(error))?.err())
    }
}

fn is_listed(
    tree: &Tree<'_>,
    uid: Uid,
    compiled: Option<&Compiled>,
    request: &MenuRequest,
) -> std::result::Result<(), Absence> {
    let language = request.language.unwrap_or(0);
    let found = tree.requested(uid, language)?;
    let asked = match request.page {
        Some(PageId::Uid(start)) => start,
        _ => found.rootline.first().map_or(uid, |root| root.uid),
    };
    let Some(compiled) = compiled else {
        return tree.why_not_listed(uid, Some(asked), language, &Shape::plain(&MenuRules::new(true)));
    };
    let page = tree.start(asked, language)?;
    let facts = Facts { tree, request, page: &page, type_num: compiled.base.type_num };
    let profile = compiled.for_request(&facts).ok().flatten().unwrap_or_else(|| compiled.base.clone());
    if profile.scope.is_some_and(|scope| tree.upwards(uid).all(|row| row.uid != scope)) {
        return Err(Reason::OutsideStart.of(uid));
    }
    if profile.special != Special::Tree {
        return Ok(());
    }
    let trail: Vec<_> = page.rootline.iter().map(|row| row.uid).collect();
    let keeps = keeps(&profile, tree.selection(), &trail);
    let shape = Shape { rules: &profile.rules, levels: profile.depth(), with_links: false, keeps: &keeps };
    tree.why_not_listed(uid, profile.start.or(Some(asked)), language, &shape)
}
