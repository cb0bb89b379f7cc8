//! The root query fields of the page tree.

use async_graphql::{Context, Object, SimpleObject};

use super::{
    batch::{PageBatch, PageObject},
    connection::{PageConnection, parse_cursor},
    types::{AbsenceObject, SiteObject},
};
use crate::{
    error::{Error, Limit, Result},
    gateway::{MenuRequest, StoredProfile},
    graphql::{
        context::{Admin, request_context},
        scalars::checked_first,
    },
    typo3::{self, Audience, PageTree, ResolvedPage, is_public_column},
};

/// No slug, URL or title is longer.
const MAX_SEARCH_BYTES: usize = 4096;

#[derive(Default)]
pub struct PageQuery;

/// A column of the table `pages`.
#[derive(SimpleObject)]
struct PageColumn {
    /// For `field` in a profile, and for `Page.field`.
    name: String,
    /// As the database declares it, such as `varchar(255)`.
    sql_type: String,
    /// Whether `Page.field` gives it without the token.
    is_public: bool,
}

/// The answer of `sys_redirect` to a URL.
#[derive(SimpleObject)]
struct Redirect {
    /// The HTTP status, such as 301.
    status: i64,
    /// An absolute URL.
    location: String,
}

/// What this gateway has found and allows.
#[derive(SimpleObject)]
struct GatewayInfo {
    /// The version of t3gate.
    version: &'static str,
    /// The TYPO3 version whose rules apply: 4, 8, 13 or 14, unless overruled.
    typo3_version: u8,
    /// Whether the page mutations are on.
    allows_page_writes: bool,
}

async fn pages<I>(
    ctx: &Context<'_>,
    with_invisible: bool,
    rules: impl Fn(&PageTree<'_>) -> I,
) -> Result<Vec<PageObject>>
where
    I: IntoIterator<Item = ResolvedPage>,
{
    let scope = request_context(ctx)?.loader.scope(with_invisible).await?;
    PageBatch::pages(ctx, &scope, scope.resolve(rules).await?).await
}

fn check_length(text: &str) -> Result<()> {
    let too_long = || Error::limit(Limit::Search, "the text to look for has more bytes", MAX_SEARCH_BYTES);
    (text.len() <= MAX_SEARCH_BYTES).then_some(()).ok_or_else(too_long)
}

#[Object]
impl PageQuery {
    /// Null for a page that is missing or invisible.
    async fn page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The uid in the default language.")] uid: i64,
        #[graphql(default, desc = "A language id, as `L` in a URL.")] language: u32,
        #[graphql(
            default,
            desc = "Also give invisible pages, here and in the fields below but `children`. Needs the token."
        )]
        include_invisible: bool,
    ) -> Result<Option<PageObject>> {
        let find = |tree: &PageTree<'_>| tree.find(uid, language.into(), include_invisible);
        Ok(pages(ctx, include_invisible, find).await?.pop())
    }

    /// The visible pages at the top of the tree, and the roots of sites that stand deeper.
    async fn root_pages(
        &self,
        ctx: &Context<'_>,
        #[graphql(default, desc = "A language id, as `L` in a URL.")] language: u32,
        #[graphql(default, desc = "Give all pages with `pid` 0 instead, deleted ones too. Needs the token.")]
        include_invisible: bool,
    ) -> Result<Vec<PageObject>> {
        let roots = |tree: &PageTree<'_>| match include_invisible {
            true => tree
                .child_rows(0)
                .iter()
                .filter_map(|row| tree.unchecked_page(row.uid, language.into()))
                .collect(),
            false => tree.roots(language.into()),
        };
        pages(ctx, include_invisible, roots).await
    }

    /// The visible page with this slug.
    async fn page_by_slug(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Such as `/about/team`.")] slug: String,
        #[graphql(default, desc = "The language that the slug is in.")] language: u32,
        #[graphql(desc = "A site's identifier. Without it, the lowest uid of any site wins.")] site: Option<
            String,
        >,
    ) -> Result<Option<PageObject>> {
        check_length(&slug)?;
        Ok(pages(ctx, false, |tree| tree.by_slug(&slug, language.into(), site.as_deref())).await?.pop())
    }

    /// The visible page at a URL, in that URL's language. It may be inside a mount point.
    async fn page_by_url(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Absolute or from the root; with a slug or with `?id=`.")] url: String,
        #[graphql(
            default,
            desc = "If no visible page is there, give an invisible page or translation. Needs the token."
        )]
        include_invisible: bool,
    ) -> Result<Option<PageObject>> {
        check_length(&url)?;
        Ok(pages(ctx, include_invisible, |tree| tree.by_url(&url, include_invisible)).await?.pop())
    }

    /// How `sys_redirect` answers a URL. Null if no redirect applies. TYPO3 asks this before it looks for a page.
    async fn redirect(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Absolute, or from the root of the request's host.")] url: String,
    ) -> Result<Option<Redirect>> {
        check_length(&url)?;
        let context = request_context(ctx)?;
        let found = context.loader.scope(false).await?.resolve(|tree| tree.redirect(&url)).await?;
        let convert = |typo3::Redirect { status, location }| {
            Ok(Redirect { status, location: context.budget.spend_text(location)? })
        };
        found.map(convert).transpose()
    }

    /// All visible pages but folders and spacers, or those that match a search, in the order of their uids.
    async fn pages(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            desc = "Text in the title, the navigation title or the subtitle, in any case. A page with `no_search` is not found."
        )]
        search: Option<String>,
        #[graphql(default = 100, desc = "At most 1000.")] first: u32,
        #[graphql(desc = "The `endCursor` of the part before.")] after: Option<String>,
        #[graphql(default, desc = "A language id, as `L` in a URL.")] language: u32,
        #[graphql(
            default,
            desc = "Also give invisible and deleted pages, and folders, and search slugs and all languages too. Needs the token."
        )]
        include_invisible: bool,
    ) -> Result<PageConnection> {
        let first = checked_first(first)?;
        let after = parse_cursor(after.as_deref())?.map_or(0, |(_, uid)| uid);
        let words = search.as_deref().map(str::trim).filter(|words| !words.is_empty());
        words.map(check_length).transpose()?;
        let search =
            |tree: &PageTree<'_>| tree.search(words, after, first + 1, language.into(), include_invisible);
        let mut pages = pages(ctx, include_invisible, search).await?;
        let has_next_page = pages.len() > first;
        pages.truncate(first);
        Ok(PageConnection { pages, has_previous_page: after > 0, has_next_page, total_count: None })
    }

    /// The sites whose root page is visible in some language; with the token, all. Empty without a site configuration.
    async fn sites(&self, ctx: &Context<'_>) -> Result<Vec<SiteObject>> {
        let context = request_context(ctx)?;
        let is_admin = context.caller.require_admin().is_ok();
        let sites = |tree: &PageTree<'_>| {
            let shown = tree.sites.all().iter().filter(|site| {
                is_admin
                    || site
                        .languages
                        .iter()
                        .any(|known| tree.requested_page(site.root_page, known.language.id).is_ok())
            });
            shown.map(|site| SiteObject::new(site, tree.origin)).collect()
        };
        context.loader.scope(false).await?.resolve(sites).await
    }

    /// Why a page is not in a profile's menu. Null if it is. Needs the token.
    #[graphql(guard = "Admin")]
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn explain(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page that is missed.")] uid: i64,
        #[graphql(desc = "A profile's name. Without it or `typoscript`, the menu is TYPO3's own.")]
        profile: Option<String>,
        #[graphql(desc = "An unsaved text, instead of the profile's.")] typoscript: Option<String>,
        #[graphql(
            desc = "The page that the menu is asked for; by default the site's root, or for a rootline or language menu the page itself."
        )]
        start_uid: Option<u32>,
        #[graphql(default, desc = "A language id, as `L` in a URL.")] language: u32,
        #[graphql(default, desc = "Explain it for a visitor with these uids of `fe_groups`.")] groups: Vec<
            u32,
        >,
    ) -> Result<Option<AbsenceObject>> {
        let context = request_context(ctx)?;
        let name = profile.as_deref().unwrap_or_default();
        let stored_profile = match (typoscript, &profile) {
            (Some(text), _) => Some(StoredProfile::new(name, &text).into()),
            (None, Some(name)) => Some(context.gateway.profiles.get(name).await?),
            (None, None) => None,
        };
        let start = start_uid.map(|uid| uid.to_string());
        let request = MenuRequest::for_profile(
            name,
            start.as_deref(),
            Some(language.into()),
            "",
            context.caller.origin.clone(),
        )?;
        let request = request.for_audience(Audience::of_groups(groups.into_iter().map(i64::from)));
        Ok(context
            .gateway
            .menus
            .why_absent(uid, stored_profile.as_deref(), &request)
            .await?
            .map(AbsenceObject::from))
    }

    /// The columns that a profile can use. Needs the token.
    #[graphql(guard = "Admin")]
    async fn page_columns(&self, ctx: &Context<'_>) -> Result<Vec<PageColumn>> {
        let schema = request_context(ctx)?.gateway.pages.schema().await?;
        let columns = schema.pages.columns().map(|column| PageColumn {
            name: column.name.clone(),
            sql_type: column.sql_type.clone(),
            is_public: is_public_column(&column.name),
        });
        Ok(columns.collect())
    }

    /// What this gateway has found and allows. Needs the token.
    #[graphql(guard = "Admin")]
    async fn gateway(&self, ctx: &Context<'_>) -> Result<GatewayInfo> {
        let gateway = &request_context(ctx)?.gateway;
        Ok(GatewayInfo {
            version: env!("CARGO_PKG_VERSION"),
            typo3_version: gateway.pages.schema().await?.version,
            allows_page_writes: gateway.pages.allows_writes(),
        })
    }
}
