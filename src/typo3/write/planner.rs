//! Computes which rows a change touches.

use std::sync::Arc;

use super::{
    change::PageChange,
    plan::{Branch, ColumnChange, RowChange, WriteAction, WritePlan},
    slug, sorting, translation,
    values::{self, Cells, PageValues, live_page, version_of},
};
use crate::{
    db::Value,
    error::{UserError, UserErrorCode},
    typo3::{
        data::{MAX_TREE_DEPTH, Row, Uid, doktype},
        rules::{PageTree, visibility},
    },
};

/// Show, edit, delete, create below, edit content; the group may not delete.
const OWNER_PERMISSIONS: i64 = 31;
const GROUP_PERMISSIONS: i64 = 27;

pub struct Planner<'a> {
    tree: &'a PageTree<'a>,
    plan: WritePlan,
}

type Planned<T = ()> = Result<T, UserError>;

impl<'a> Planner<'a> {
    pub fn plan(
        tree: &'a PageTree<'a>,
        change: &PageChange,
        version: Option<&str>,
        now: i64,
    ) -> Planned<WritePlan> {
        let mut planner =
            Self { tree, plan: WritePlan { page: change.page().unwrap_or(0), ..WritePlan::default() } };
        let changed_row = match change.language() {
            0 => tree.row(planner.plan.page),
            language => {
                tree.row(planner.plan.page).and_then(|page| translation::find(tree, page.uid, language))
            }
        };
        if let Some((row, expected)) = changed_row.zip(version)
            && version_of(row, tree.projection()) != expected
        {
            let message = format!("page {} has been changed in the meantime", planner.plan.page);
            return Err(UserError::new(UserErrorCode::Stale, "expectedVersion", message));
        }
        match change {
            PageChange::Create { pid, after, values } => planner.create(*pid, *after, values, now),
            PageChange::Update { uid, values } => planner.update(live_page(tree, *uid, "uid")?, values),
            PageChange::Move { uid, pid, after } => {
                planner.relocate(live_page(tree, *uid, "uid")?, *pid, *after)
            }
            PageChange::Delete { uid, is_recursive } => {
                planner.delete(live_page(tree, *uid, "uid")?, *is_recursive)
            }
            PageChange::Restore { uid } => planner.restore(*uid),
            PageChange::CreateTranslation { uid, language, values } => {
                let page = live_page(tree, *uid, "uid")?;
                planner.insert(translation::created(tree, page, *language, values, now)?, page.pid);
                Ok(())
            }
            PageChange::UpdateTranslation { uid, language, values } => {
                planner.change_translation(*uid, *language, WriteAction::Edit, |row| {
                    translation::edited(tree, *uid, row, values)
                })
            }
            PageChange::DeleteTranslation { uid, language } => {
                planner.change_translation(*uid, *language, WriteAction::Delete, |_| {
                    Ok(vec![("deleted", true.into())])
                })
            }
        }?;
        Ok(planner.plan)
    }

    fn create(&mut self, pid: Uid, after: Option<Uid>, values: &PageValues, now: i64) -> Planned {
        let mut given = values::checked(self.tree, values)?;
        let parent = self.parent(pid, 0)?;
        let index = after.map_or(Ok(usize::MAX), |after| self.index_after(pid, 0, after))?;
        let sorting = self.shift_siblings(pid, 0, index);
        if self.tree.schema.has_slugs() {
            let text = |name| given.iter().find(|(column, _)| *column == name).map(|(_, value)| value.text());
            let wanted = text("slug").map_or_else(
                || slug::of_title(self.tree, pid, &text("title").unwrap_or_default(), None),
                Into::into,
            );
            given.push((
                "slug",
                slug::unique(self.tree, &wanted, 0, 0, slug::site_root(self.tree, pid)).into(),
            ));
        }
        // There is no editor to own the page, so it inherits its parent's owners.
        let inherited = |column| (column, parent.map_or(0, |parent| self.value(parent, column).int()));
        let defaults = [
            ("pid", pid),
            ("sorting", sorting),
            ("crdate", now),
            ("doktype", doktype::STANDARD),
            ("hidden", 1),
            inherited("perms_userid"),
            inherited("perms_groupid"),
            ("perms_user", OWNER_PERMISSIONS),
            ("perms_group", GROUP_PERMISSIONS),
            ("perms_everybody", 0),
        ];
        self.insert(
            defaults.into_iter().map(|(column, number)| (column, number.into())).chain(given).collect(),
            pid,
        );
        Ok(())
    }

    /// Adds a row below `pid`. Of two cells for a column, the later one counts.
    fn insert(&mut self, cells: Cells, pid: Uid) {
        let cells: indexmap::IndexMap<_, _> = cells.into_iter().collect();
        let cells =
            cells.into_iter().map(|(column, new)| ColumnChange { column, old: Value::Null, new }).collect();
        self.plan.changes.push(RowChange { action: WriteAction::Create, uid: 0, cells });
        self.clear_caches_around(pid);
    }

    fn change_translation(
        &mut self,
        uid: Uid,
        language: i64,
        action: WriteAction,
        cells: impl FnOnce(&Row) -> Planned<Cells>,
    ) -> Planned {
        let page = live_page(self.tree, uid, "uid")?;
        let row = translation::existing(self.tree, uid, language)?;
        self.step(action, row, cells(row)?);
        self.clear_caches_around(page.pid);
        Ok(())
    }

    fn update(&mut self, row: &Row, values: &PageValues) -> Planned {
        let mut cells = values::checked(self.tree, values)?;
        for (_, wanted) in cells.iter_mut().filter(|(column, _)| *column == "slug") {
            *wanted =
                slug::unique(self.tree, &wanted.text(), row.uid, 0, slug::site_root(self.tree, row.uid))
                    .into();
        }
        cells.retain(|(column, new)| self.value(row, column).text() != new.text());
        for translation in self.translations(row).filter(|translation| !translation.deleted) {
            let mut synchronized = cells.clone();
            synchronized
                .retain(|(column, _)| values::is_synchronized(translation, column, self.tree.projection()));
            self.step(WriteAction::Edit, translation, synchronized);
        }
        self.step(WriteAction::Edit, row, cells);
        self.clear_caches_around(row.pid);
        Ok(())
    }

    fn relocate(&mut self, row: &'a Arc<Row>, pid: Uid, after: Option<Uid>) -> Planned {
        if self.tree.ancestors(pid).any(|ancestor| ancestor.uid == row.uid) {
            return Err(UserError::new(
                UserErrorCode::Loop,
                "pid",
                format!("page {} cannot move below itself", row.uid),
            ));
        }
        self.parent(pid, row.uid)?;
        let index = after.map_or(Ok(0), |after| self.index_after(pid, row.uid, after))?;
        let sorting = self.shift_siblings(pid, row.uid, index);
        for moved in self.with_translations(row) {
            let cells = [("pid", pid), ("sorting", sorting)].map(|(column, new)| ColumnChange {
                column,
                old: self.value(moved, column).clone(),
                new: new.into(),
            });
            self.plan.changes.push(RowChange {
                action: WriteAction::Move,
                uid: moved.uid,
                cells: cells.into(),
            });
        }
        let old_root = slug::site_root(self.tree, row.uid);
        let new_root = slug::site_root(self.tree, pid);
        let stays_root =
            old_root == Some(row.uid) && (row.is_siteroot || self.tree.sites.rooted_at(row.uid).is_some());
        if old_root != new_root && !stays_root {
            let branch = self.branch(row, |row| !row.deleted);
            for page in branch.into_iter().filter(|page| slug::site_root(self.tree, page.uid) == old_root) {
                self.keep_slugs_unique(page, new_root, |row| !row.deleted);
            }
        }
        self.clear_caches_around(row.pid);
        self.clear_caches_around(pid);
        Ok(())
    }

    fn delete(&mut self, row: &'a Arc<Row>, is_recursive: bool) -> Planned {
        if !self.tree.schema.pages.has("deleted") {
            return Err(UserError::invalid("uid", "the table `pages` has no column `deleted`"));
        }
        let pages = self.branch(row, |row| !row.deleted);
        if pages.len() > 1 && !is_recursive {
            let message = format!(
                "page {} has {} pages below it: pass `recursive` to delete them too",
                row.uid,
                pages.len() - 1
            );
            return Err(UserError::new(UserErrorCode::HasSubpages, "recursive", message));
        }
        self.set_deleted(&pages, None, |row| !row.deleted);
        Ok(())
    }

    /// Also restores what was deleted with the page: the rows that were deleted in the same second.
    fn restore(&mut self, uid: Uid) -> Planned {
        let row = self.tree.row(uid).filter(|row| row.deleted && row.language == 0 && !row.is_draft);
        let row =
            row.ok_or_else(|| UserError::not_found("uid", format!("page {uid} is not a deleted page")))?;
        self.parent(row.pid, uid).map_err(|error| {
            UserError::new(
                UserErrorCode::ParentDeleted,
                "uid",
                format!("its parent has to be restored first: {}", error.message),
            )
        })?;
        let projection = self.tree.projection();
        let deleted_at = self.value(row, "tstamp").int();
        let was_deleted_with_it =
            |row: &Row| row.deleted && projection.value(row, "tstamp").int() == deleted_at;
        let pages = self.branch(row, was_deleted_with_it);
        self.set_deleted(&pages, Some(deleted_at), was_deleted_with_it);
        for page in pages {
            self.keep_slugs_unique(page, slug::site_root(self.tree, page.uid), was_deleted_with_it);
        }
        Ok(())
    }

    fn set_deleted(
        &mut self,
        pages: &[&'a Arc<Row>],
        deleted_at: Option<i64>,
        include: impl Fn(&Row) -> bool,
    ) {
        let action = if deleted_at.is_some() { WriteAction::Restore } else { WriteAction::Delete };
        for page in pages {
            for row in self.with_translations(page).filter(|row| include(row)) {
                self.step(action, row, vec![("deleted", deleted_at.is_none().into())]);
            }
        }
        if let Some(top) = pages.first() {
            self.clear_caches_around(top.pid);
        }
        self.plan.cached_pages.extend(pages.iter().map(|page| page.uid));
        self.plan.branch = Some(Branch { pages: pages.iter().map(|page| page.uid).collect(), deleted_at });
    }

    fn keep_slugs_unique(&mut self, page: &'a Arc<Row>, root: Option<Uid>, include: impl Fn(&Row) -> bool) {
        for row in self.with_translations(page).filter(|row| include(row)) {
            let slug = self.value(row, "slug").text();
            if !slug.is_empty() && self.tree.schema.has_slugs() {
                let unique = slug::unique(self.tree, &slug, page.uid, row.language, root);
                self.step(WriteAction::Edit, row, vec![("slug", unique.into())]);
            }
        }
    }

    /// Adds a step for the cells that differ.
    fn step(&mut self, action: WriteAction, row: &Row, cells: Cells) {
        let cells = cells.into_iter().map(|(column, new)| ColumnChange {
            column,
            old: self.value(row, column).clone(),
            new,
        });
        let cells: Vec<_> = cells.filter(|cell| cell.old.text() != cell.new.text()).collect();
        if !cells.is_empty() {
            self.plan.changes.push(RowChange { action, uid: row.uid, cells });
        }
    }

    /// The new parent of `child`; `None` at the top of the tree.
    fn parent(&self, pid: Uid, child: Uid) -> Planned<Option<&'a Arc<Row>>> {
        if pid == 0 {
            return Ok(None);
        }
        let parent = live_page(self.tree, pid, "pid")?;
        let ancestors: Vec<_> = self.tree.ancestors(pid).collect();
        let reaches_top =
            ancestors.len() < MAX_TREE_DEPTH && ancestors.last().is_some_and(|top| top.pid == 0);
        if !reaches_top || ancestors.iter().any(|row| row.deleted || row.uid == child) {
            let message =
                format!("page {pid} is not connected to the top of the tree within {MAX_TREE_DEPTH} levels");
            return Err(UserError::invalid("pid", message));
        }
        Ok(Some(parent))
    }

    fn siblings(&self, pid: Uid, except: Uid) -> Vec<&'a Arc<Row>> {
        self.tree
            .child_rows(pid)
            .iter()
            .filter(|row| row.uid != except && visibility::check_live(row).is_ok())
            .collect()
    }

    fn index_after(&self, pid: Uid, page: Uid, after: Uid) -> Planned<usize> {
        let index = self.siblings(pid, page).iter().position(|sibling| sibling.uid == after);
        let message = format!("page {after} is not another subpage of {pid}");
        index.map(|index| index + 1).ok_or_else(|| UserError::invalid("afterUid", message))
    }

    fn shift_siblings(&mut self, pid: Uid, page: Uid, index: usize) -> i64 {
        let (sorting, shifted) = sorting::sorting_at(&self.siblings(pid, page), index);
        for (uid, sorting) in shifted {
            let Some(sibling) = self.tree.row(uid) else { continue };
            for row in self.with_translations(sibling) {
                self.step(WriteAction::ShiftSorting, row, vec![("sorting", sorting.into())]);
            }
        }
        sorting
    }

    /// A page and those below it that pass `include`, parents first.
    fn branch(&self, top: &'a Arc<Row>, include: impl Fn(&Row) -> bool) -> Vec<&'a Arc<Row>> {
        let mut pages = vec![top];
        let mut next = 0;
        while let Some(page) = pages.get(next) {
            let below = self.tree.child_rows(page.uid).iter();
            pages.extend(below.filter(|row| !row.is_draft && row.uid != top.uid && include(row)));
            next += 1;
        }
        pages
    }

    /// Up to TYPO3 8 translations are records on their page, and need no separate handling.
    fn translations(&self, row: &Row) -> impl Iterator<Item = &'a Arc<Row>> + use<'a> {
        let rows = if self.tree.schema.translates_in_pages() { self.tree.translations(row.uid) } else { &[] };
        rows.iter().filter(|translation| !translation.is_draft)
    }

    fn with_translations(&self, row: &'a Arc<Row>) -> impl Iterator<Item = &'a Arc<Row>> + use<'a> {
        std::iter::once(row).chain(self.translations(row))
    }

    fn value<'r>(&self, row: &'r Row, column: &str) -> &'r Value {
        self.tree.projection().value(row, column)
    }

    /// A cached rootline has the tag of every page in it, so a page's tag also clears its branch.
    fn clear_caches_around(&mut self, pid: Uid) {
        self.plan
            .cached_pages
            .extend(self.tree.child_rows(pid).iter().map(|sibling| sibling.uid).chain([pid]));
    }
}
