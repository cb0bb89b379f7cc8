//! The fields of a page.

use std::collections::BTreeSet;

use async_graphql::{Context, Object};

use super::{
    batch::{PageNode, PageObject, connection_width, width},
    connection::{PageConnection, parse_cursor},
    media::MediaFile,
    record::PageRecord,
    types::{AbsenceObject, PageKind, ShortcutMode, SiteObject},
};
use crate::{
    db::Value,
    error::{Error, Result},
    graphql::{
        context::Admin,
        scalars::{DateTime, checked_first},
    },
    text::excerpt,
    typo3::{MenuRules, Page, PageTree, ResolvedPage, Uid, doktype, is_public_column, version_of},
};

/// On a folder these are internal notes of the editors, since TYPO3 never shows them.
const NOTES: [&str; 4] = ["description", "abstract", "keywords", "author"];

impl PageObject {
    fn column(&self, name: &str) -> Result<Option<String>> {
        let scope = &self.batch.scope;
        match self.node().page.value(&scope.projection, name) {
            Value::Null => Ok(None),
            value => scope.loader.budget.spend_text(value.text()).map(Some),
        }
    }

    fn non_empty(&self, name: &str) -> Result<Option<String>> {
        Ok(self.column(name)?.filter(|text| !text.trim().is_empty()))
    }

    /// Another page, in this one's language and under the same visibility rules.
    fn find(&self, tree: &PageTree<'_>, node: &PageNode, uid: Uid) -> Option<ResolvedPage> {
        tree.find(uid, node.language.id, self.batch.scope.with_invisible)
    }
}

/// A page of the TYPO3 site, in the language that was asked for.
#[Object(name = "Page")]
impl PageObject {
    /// The same in every language.
    async fn uid(&self) -> i64 {
        self.node().page.uid()
    }

    /// The parent's uid; 0 at the top of the tree.
    async fn pid(&self) -> i64 {
        self.node().page.row.pid
    }

    /// The page's title.
    async fn title(&self) -> Result<String> {
        Ok(self.column("title")?.unwrap_or_default())
    }

    /// The title for menus. Null if it is blank.
    async fn nav_title(&self) -> Result<Option<String>> {
        self.non_empty("nav_title")
    }

    /// Null if it is blank.
    async fn subtitle(&self) -> Result<Option<String>> {
        self.non_empty("subtitle")
    }

    /// The path below the site's base. Null before TYPO3 9.
    async fn slug(&self) -> Result<Option<String>> {
        self.non_empty("slug")
    }

    /// TYPO3's number for the type of page.
    async fn doktype(&self) -> i64 {
        self.node().page.content_row().doktype
    }

    /// The `doktype` by name.
    async fn kind(&self) -> PageKind {
        PageKind::of(self.node().page.content_row().doktype)
    }

    /// Whether menus leave it out.
    async fn nav_hide(&self) -> bool {
        self.node().page.content_row().nav_hide
    }

    /// The language that was asked for.
    async fn language(&self) -> i64 {
        self.node().language.id
    }

    /// The language of the texts. It differs from `language` where the page falls back.
    async fn content_language(&self) -> i64 {
        self.node().page.content_row().language
    }

    /// The URL that TYPO3 would print. Null where it can make none.
    async fn url(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        let link = self.computed(ctx, |tree, node| tree.link(&node.page, &node.language)).await?;
        link.map(|link| self.batch.scope.loader.budget.spend_text(link.print(None))).transpose()
    }

    /// The files in `media` that are in public storages. A translation has files of its own.
    async fn media(&self, ctx: &Context<'_>) -> Result<Vec<MediaFile>> {
        let files = self.computed(ctx, |tree, node| tree.media(&node.page, &node.language)).await?;
        let files: Vec<_> = files.into_iter().map(MediaFile::from).collect();
        let budget = &self.batch.scope.loader.budget;
        // With aliases, each selected field could be the longest text.
        budget.spend_bytes(files.iter().map(MediaFile::longest_text).sum::<usize>() * width(ctx.field()))?;
        budget.spend_values(files.len() * width(ctx.field())).await?;
        Ok(files)
    }

    /// Any column as text. Outside the public allow-list it needs the admin token.
    async fn field(
        &self,
        #[graphql(desc = "A column of `pages`, in any case.")] name: String,
    ) -> Result<Option<String>> {
        let scope = &self.batch.scope;
        if !is_public_column(&name) {
            scope.loader.caller.require_admin()?;
            if !scope.schema.pages.has(&name) {
                return Err(Error::bad_request(format!(
                    "the table `pages` has no column `{}`",
                    excerpt(&name)
                )));
            }
        }
        let name = name.to_lowercase();
        let is_note = self.node().page.row.doktype == doktype::FOLDER && NOTES.contains(&name.as_str());
        if is_note && scope.loader.caller.require_admin().is_err() {
            return Ok(None);
        }
        self.column(&name)
    }

    /// The page that `pid` names, also below a mount point. Null at the top, and if it is invisible.
    async fn parent(&self, ctx: &Context<'_>) -> Result<Option<PageObject>> {
        Ok(self.related(ctx, |tree, node| self.find(tree, node, node.page.row.pid)).await?.pop())
    }

    /// The visible pages directly below, in their order. A mount point gives those that it mounts.
    async fn children(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            default = true,
            desc = "Also leave out what TYPO3's menus do: `nav_hide`, folders, spacers and dead shortcuts."
        )]
        act_like_menu: bool,
    ) -> Result<Vec<PageObject>> {
        let rules = MenuRules::new(act_like_menu);
        let children = |tree: &PageTree<'_>, node: &PageNode| {
            let language = node.language.clone();
            tree.children(&node.page, &language, &rules)
                .into_iter()
                .map(move |page| PageNode { page, language: language.clone() })
        };
        self.related(ctx, children).await
    }

    /// The pages whose `pid` is this one, a part at a time. Mount points are not followed, and folders and spacers need `includeInvisible`.
    async fn subpages(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100, desc = "At most 1000.")] first: u32,
        #[graphql(desc = "The `endCursor` of the part before.")] after: Option<String>,
        #[graphql(default, desc = "With `includeInvisible`: list deleted pages too.")] include_deleted: bool,
    ) -> Result<PageConnection> {
        let first = checked_first(first)?;
        let after = parse_cursor(after.as_deref())?;
        self.batch.scope.loader.budget.spend_values(connection_width(ctx.field())).await?;
        let part = |tree: &PageTree<'_>, node: &PageNode| {
            let mut all = tree.subpages_of(&node.page, node.language.id, self.batch.scope.with_invisible);
            all.retain(|found| include_deleted || !found.page.row.deleted);
            let start =
                all.partition_point(|found| Some(super::connection::cursor_position(&found.page)) <= after);
            let counts = (all.len(), start > 0, start + first < all.len());
            (all.into_iter().skip(start).take(first).map(PageNode::from).collect(), counts)
        };
        let (pages, (total, has_previous_page, has_next_page)) = self.related_with(ctx, part).await?;
        Ok(PageConnection { pages, has_previous_page, has_next_page, total_count: Some(total) })
    }

    /// From the site's root down to this page, through the mount points that lead to it. Invisible pages and folders on the way are left out.
    async fn rootline(&self, ctx: &Context<'_>) -> Result<Vec<PageObject>> {
        let rootline = |tree: &PageTree<'_>, node: &PageNode| {
            let with_invisible = self.batch.scope.with_invisible;
            let find = |page: &Page| tree.find_again(page, node.language.id, with_invisible);
            let mut ancestors = find(&node.page).map(|own| own.rootline).unwrap_or_default();
            ancestors.pop();
            let listed =
                ancestors.iter().filter_map(find).filter(|found| with_invisible || found.page.is_served());
            listed.map(PageNode::from).chain([node.clone()]).collect::<Vec<_>>()
        };
        self.related(ctx, rootline).await
    }

    /// This page in each other language in which it has visible texts of its own.
    async fn translations(&self, ctx: &Context<'_>) -> Result<Vec<PageObject>> {
        let translations = |tree: &PageTree<'_>, node: &PageNode| {
            let uid = node.page.uid();
            let languages: BTreeSet<_> =
                tree.translations(uid).iter().map(|row| row.language).chain([0]).collect();
            let found = languages.into_iter().filter(|id| *id != node.language.id).filter_map(|id| {
                tree.find_again(&node.page, id, self.batch.scope.with_invisible)
                    .filter(|found| found.page.content_row().language == id)
            });
            found.collect::<Vec<_>>()
        };
        self.related(ctx, translations).await
    }

    /// Null without a site configuration, and outside every site.
    async fn site(&self, ctx: &Context<'_>) -> Result<Option<SiteObject>> {
        let site = self.computed(ctx, |tree, node| tree.site_of(node.page.uid()).cloned()).await?;
        Ok(site.map(|site| SiteObject::new(&site, &self.batch.scope.loader.caller.origin)))
    }

    /// How a shortcut picks its target. Null for other pages.
    async fn shortcut_mode(&self) -> Option<ShortcutMode> {
        let shown = self.node().page.content_row();
        (shown.doktype == doktype::SHORTCUT).then(|| ShortcutMode::of(shown.shortcut_mode))
    }

    /// The visible page at the end of a shortcut's chain.
    async fn shortcut_target(&self, ctx: &Context<'_>) -> Result<Option<PageObject>> {
        let target = |tree: &PageTree<'_>, node: &PageNode| {
            let end = tree
                .follow_shortcuts(&node.page, &node.language)
                .filter(|end| end.uid() != node.page.uid())?;
            self.find(tree, node, end.uid())
        };
        Ok(self.related(ctx, target).await?.pop())
    }

    /// The visible page whose subpages a mount point shows.
    async fn mounted_page(&self, ctx: &Context<'_>) -> Result<Option<PageObject>> {
        Ok(self
            .related(ctx, |tree, node| self.find(tree, node, tree.mount_source(&node.page.row)?))
            .await?
            .pop())
    }

    /// Whether an editor has switched it off. Needs the token.
    #[graphql(guard = "Admin")]
    async fn hidden(&self) -> bool {
        self.node().page.row.hidden
    }

    /// Whether it lies in the bin. Needs the token.
    #[graphql(guard = "Admin")]
    async fn deleted(&self) -> bool {
        self.node().page.row.deleted
    }

    /// Whether only logged-in visitors see it. Needs the token.
    #[graphql(guard = "Admin")]
    async fn login_required(&self) -> bool {
        self.node().page.row.needs_login()
    }

    /// When it is published, if that is set. Needs the token.
    #[graphql(guard = "Admin")]
    async fn start_time(&self) -> Option<DateTime> {
        Some(self.node().page.row.starttime).filter(|time| *time != 0).map(DateTime)
    }

    /// When it expires, if that is set. Needs the token.
    #[graphql(guard = "Admin")]
    async fn end_time(&self) -> Option<DateTime> {
        Some(self.node().page.row.endtime).filter(|time| *time != 0).map(DateTime)
    }

    /// Changes whenever the page is edited. Pass it as `expectedVersion` to refuse a lost update. Needs the token.
    #[graphql(guard = "Admin")]
    async fn version(&self) -> String {
        version_of(&self.node().page.row, &self.batch.scope.projection)
    }

    /// What is stored for the page and for each of its translations, for editing. Needs the token.
    #[graphql(guard = "Admin")]
    async fn records(&self, ctx: &Context<'_>) -> Result<Vec<PageRecord>> {
        self.computed(ctx, |tree, node| PageRecord::all(tree, &node.page.row)).await
    }

    /// Why a visitor cannot request this page. Null if they can. Needs the token.
    #[graphql(guard = "Admin")]
    async fn absence(&self, ctx: &Context<'_>) -> Result<Option<AbsenceObject>> {
        let absence =
            self.computed(ctx, |tree, node| tree.requested_page(node.page.uid(), node.language.id).err());
        Ok(absence.await?.map(AbsenceObject::from))
    }

    /// Why TYPO3's menu of the whole site lacks this page. For a profile's, see `Query.explain`. Needs the token.
    #[graphql(guard = "Admin")]
    async fn menu_absence(&self, ctx: &Context<'_>) -> Result<Option<AbsenceObject>> {
        let absence = |tree: &PageTree<'_>, node: &PageNode| {
            tree.check_in_site_menu(node.page.uid(), None, node.language.id).err()
        };
        Ok(self.computed(ctx, absence).await?.map(AbsenceObject::from))
    }
}
