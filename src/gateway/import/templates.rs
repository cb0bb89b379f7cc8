//! Finds the `dre_pt2xml` setups along each rootline that has a template.

use std::sync::Arc;

use super::{
    extract::RootlineTemplates,
    save::{ImportSource, Imported, import},
};
use crate::{
    error::Result,
    gateway::profiles::StoredProfile,
    store::RevisionStore,
    typo3::{Languages, Origin, PageRepository, PageTree, Projection, RowSnapshot, SysTemplates, Uid},
};

/// Leaves room for the page's uid in a profile's name.
const MAX_OBJECT_NAME: usize = 50;

pub struct ImportReport {
    /// How many pages have a template.
    pub templates: usize,
    pub profiles: Vec<Imported>,
    /// What could not be imported.
    pub notes: indexmap::IndexSet<String>,
}

pub async fn import_templates(
    repository: &PageRepository,
    store: &RevisionStore<StoredProfile>,
    is_dry_run: bool,
) -> Result<ImportReport> {
    let mut session = repository.session(&Origin::default()).await?;
    let templates = SysTemplates::read(&mut session).await?;
    let schema = session.context.schema.clone();
    let by_page = templates.by_page();
    let mut snapshot =
        RowSnapshot::new(Arc::new(Projection::new(&schema, [], Languages::Only(Default::default()))));
    let rootlines =
        |tree: &PageTree<'_>| by_page.keys().filter_map(|page| rootline(tree, *page)).collect::<Vec<_>>();
    let mut rootlines = session.resolve(&mut snapshot, rootlines).await?;
    rootlines.sort();

    let mut found = Vec::<(Uid, String, String)>::new();
    let mut notes = indexmap::IndexSet::new();
    for (rootline, page) in rootlines.iter().filter_map(|rootline| Some((rootline, *rootline.last()?))) {
        let records = rootline
            .iter()
            .filter_map(|uid| by_page.get(uid))
            .flat_map(|record| templates.with_bases(record));
        let setup = RootlineTemplates::new(records.collect());
        let objects = setup.objects();
        let own_types: Vec<_> = objects.iter().filter_map(|(object, text)| type_of(object, text)).collect();
        for (at, object, text) in found.iter().filter(|(at, ..)| rootline.contains(at)) {
            notes.extend(type_of(object, text).filter(|number| !own_types.contains(number)).map(|number| {
                format!(
                    "page {page} no longer has the type {number}, but the profile of page {at} applies there"
                )
            }));
        }
        for (object, text) in objects {
            let inherited = found.iter().rfind(|(at, known, _)| rootline.contains(at) && *known == object);
            if inherited.is_none_or(|(.., same)| *same != text) {
                found.push((page, object, text));
            }
        }
        notes.extend(setup.not_imported());
    }
    let profiles = found.into_iter().map(|(page, object, text)| {
        let name: String = object
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || "_-".contains(*c))
            .take(MAX_OBJECT_NAME)
            .collect();
        StoredProfile::new(
            &format!("{}-{page}", name.trim_start_matches(['_', '-'])),
            &format!("{text}{object}.scopePID = {page}\n"),
        )
    });
    let profiles =
        import(store, profiles.collect(), ImportSource::Template, Some(&schema.pages), is_dry_run).await?;
    for stored in store.current().await?.all() {
        let was_imported = stored
            .revision
            .as_ref()
            .is_some_and(|revision| revision.origin == ImportSource::Template.origin());
        if was_imported && profiles.iter().all(|imported| imported.profile.name != stored.name) {
            notes.insert(format!(
                "the profile `{}` no longer has a template, but is served until you delete it",
                stored.name
            ));
        }
    }
    Ok(ImportReport { templates: rootlines.len(), profiles, notes })
}

fn type_of(object: &str, text: &str) -> Option<i64> {
    StoredProfile::new(object, text).base()?.type_num
}

/// The rootline of a page, from the top of the tree. `None` if the page is disconnected or deleted.
fn rootline(tree: &PageTree<'_>, page: Uid) -> Option<Vec<Uid>> {
    let rows: Vec<_> = tree.ancestors(page).collect();
    let is_live = rows.last()?.pid == 0 && rows.iter().all(|row| !row.deleted);
    is_live.then(|| rows.iter().rev().map(|row| row.uid).collect())
}
