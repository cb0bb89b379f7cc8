//! `t3gate doctor`.

use std::fmt::Write;

use clap::Args;

use super::{
    console::{Result, print},
    options::{LimitOptions, StoreOptions, Typo3Options},
};
use crate::{
    db::ErrorKind,
    gateway::{Gateway, MenuRequest},
    profile::Profile,
    typo3::{
        Audience, Origin, PageRepository, PageTree, Projection, ReadSession, Schema, Sites, TableStats, Uid,
    },
};

const OTHER_TABLES: [(&str, &str); 8] = [
    ("fe_groups", "members"),
    ("sys_category", "category menus"),
    ("sys_category_record_mm", "category menus"),
    ("sys_file", "media"),
    ("sys_file_metadata", "media"),
    ("sys_file_reference", "media"),
    ("sys_file_storage", "media"),
    ("sys_redirect", "redirects"),
];

#[derive(Args)]
pub struct Arguments {
    /// Explain why this page does or does not appear
    #[arg(long, value_name = "N")]
    page: Option<u32>,
    /// With --page: in this language
    #[arg(long, default_value_t = 0, value_name = "N")]
    language: u32,
    /// With --page: in the menu of this profile
    #[arg(long, default_value = "default", value_name = "NAME")]
    profile: String,
    /// With --page: in the menu that is requested for this page, instead of the site's root
    #[arg(long, value_name = "N")]
    id: Option<u32>,
    /// With --page: for a member with these uids of fe_groups, such as 1,2
    #[arg(long, value_name = "UIDS", value_delimiter = ',')]
    groups: Vec<u32>,
    #[command(flatten)]
    typo3: Typo3Options,
    #[command(flatten)]
    storage: StoreOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub async fn run(arguments: Arguments) -> Result {
    let (store, _temp_dir) = arguments.storage.open(arguments.limits.pool(), false)?;
    let repository = arguments.typo3.repository(&arguments.limits, None)?;
    let gateway = arguments.limits.gateway(repository.clone(), store);
    let mut session = repository.session(&Origin::default()).await?;
    let stats = TableStats::take(&mut session).await?;
    let schema = session.context.schema.clone();
    let mut text = String::new();
    let other_tables = describe_other_tables(&mut session).await?;
    drop(session);
    writeln!(text, "Database       {}", repository.database().url())?;
    describe_schema(&mut text, &schema, repository.settings.version.is_some())?;
    describe_rows(&mut text, &stats, &schema, repository.settings.utf8_in_latin1)?;
    text += &other_tables;
    text +=
        &read(&repository, 0, &Audience::default(), |tree| describe_sites(tree).unwrap_or_default()).await?;
    if let Some(uid) = arguments.page {
        let id = arguments.id.map(|id| id.to_string());
        let language = Some(arguments.language.into());
        let request =
            MenuRequest::for_profile(&arguments.profile, id.as_deref(), language, "", Origin::default())?;
        let request = request.for_audience(Audience::of_groups(arguments.groups.into_iter().map(i64::from)));
        text += &describe_page(&repository, &gateway, uid.into(), &arguments.profile, &request).await?;
    }
    print(text)
}

async fn read(
    repository: &PageRepository,
    language: i64,
    audience: &Audience,
    rules: impl Fn(&PageTree<'_>) -> String + Sync,
) -> Result<String> {
    let select = |schema: &Schema, sites: &Sites| {
        Projection::new(
            schema,
            schema.url_columns().iter().copied().chain(["title"]),
            sites.languages_for(language),
        )
    };
    Ok(repository.read(&Origin::default(), audience, select, rules).await?)
}

async fn describe_other_tables(session: &mut ReadSession) -> Result<String> {
    let mut text = "Other tables   read only where they are needed:\n".to_owned();
    for (table, purpose) in OTHER_TABLES {
        let state = match session.has_table(table).await {
            Ok(true) => "readable",
            Ok(false) => "missing",
            Err(error) if error.kind == ErrorKind::Denied => "no SELECT grant",
            Err(error) => return Err(error.into()),
        };
        writeln!(text, "{state:>21}  {table}, for {purpose}")?;
    }
    Ok(text)
}

fn describe_schema(text: &mut String, schema: &Schema, is_overruled: bool) -> std::fmt::Result {
    let versions = match schema.version {
        version if is_overruled => format!("{version}, as told"),
        4 => "4".into(),
        8 => "6 to 8".into(),
        13 => "9 to 13; the rules of 13 apply".into(),
        version => version.to_string(),
    };
    writeln!(
        text,
        "Layout         TYPO3 {versions} ({} columns in `pages`)",
        schema.pages.columns().count()
    )?;
    let translations = match &schema.overlay {
        Some(table) => format!("in `{}`", table.name),
        None if schema.translates_in_pages() => "rows of `pages`".into(),
        None => "none: no table or column for them".into(),
    };
    writeln!(text, "Translations   {translations}")?;
    writeln!(text, "URLs           {}", if schema.has_slugs() { "slugs" } else { "index.php?id=…" })
}

fn describe_rows(text: &mut String, stats: &TableStats, schema: &Schema, repairs: bool) -> std::fmt::Result {
    writeln!(text, "Rows           {}, each judged by its own columns:", stats.rows)?;
    for (reason, count) in &stats.by_reason {
        writeln!(text, "{count:>21}  {}", reason.map_or("is visible", |reason| reason.predicate()))?;
    }
    for (language, count) in &stats.translations_by_language {
        writeln!(text, "Language {language:<5} translations: {count}")?;
    }
    let declared =
        schema.pages.column("title").and_then(|column| column.character_set.as_deref()).unwrap_or("UTF-8");
    match stats.garbled_titles.first() {
        None => writeln!(text, "Character set  {declared}; no title looks garbled"),
        Some((stored, repaired)) => writeln!(
            text,
            "Character set  {declared}, but {} of the titles look like UTF-8 stored as latin1: {stored:?} for {repaired:?}; {}",
            stats.garbled_titles.len(),
            if repairs { "--utf8-in-latin1 repairs them" } else { "try --utf8-in-latin1" },
        ),
    }
}

fn describe_sites(tree: &PageTree<'_>) -> std::result::Result<String, std::fmt::Error> {
    let mut text = String::new();
    for site in tree.sites.all() {
        let problem = tree.requested_page(site.root_page, 0).err().map(|absence| format!("; but {absence}"));
        writeln!(
            text,
            "Site           {}, root page {}{}",
            site.identifier,
            site.root_page,
            problem.unwrap_or_default()
        )?;
        for language in &site.languages {
            let id = language.language.id;
            let fallbacks = &language.language.fallbacks;
            let base = site.base(id, tree.origin).unwrap_or_else(|| "disabled".into());
            let chain = if fallbacks.is_empty() || id == 0 {
                String::new()
            } else {
                format!(", falls back to {fallbacks:?}")
            };
            writeln!(text, "{id:>21}  {}: {base}{chain}", language.title)?;
        }
    }
    if tree.sites.all().is_empty() {
        let advice = if tree.schema.has_slugs() {
            "; pass --site-config for real URLs and language fallbacks"
        } else {
            ""
        };
        writeln!(text, "Sites          no site configuration{advice}")?;
    }
    for root in tree.roots(0) {
        writeln!(
            text,
            "Root page      {} {:?}",
            root.page.uid(),
            root.page.text(tree.projection(), "title")
        )?;
    }
    Ok(text)
}

async fn describe_page(
    repository: &PageRepository,
    gateway: &Gateway,
    uid: Uid,
    profile: &str,
    request: &MenuRequest,
) -> Result<String> {
    let language = request.language.unwrap_or(0);
    let reachability = |tree: &PageTree<'_>| {
        let rootline = tree.unchecked_page(uid, language).map(|found| found.rootline).unwrap_or_default();
        let path: Vec<_> = rootline
            .iter()
            .map(|page| format!("{} {:?}", page.uid(), tree.projection().value(&page.row, "title").text()))
            .collect();
        let result = match tree.requested_page(uid, language) {
            Ok(found) => {
                let link =
                    tree.link(&found.page, &found.language).map(|link| format!(", at {}", link.print(None)));
                format!("yes{}", link.unwrap_or_default())
            }
            Err(absence) => format!("no: {absence}"),
        };
        format!("\nPage {uid:<9} {}\nVisible        {result}\n", path.join(" > "))
    };
    let stored_profile = gateway.profiles.get(profile).await?;
    let text = read(repository, language, &request.audience, reachability).await?;
    let result = gateway
        .menus
        .why_absent(uid, Some(&stored_profile), request)
        .await?
        .map_or("yes".into(), |absence| format!("no: {absence}"));
    let requested = match request.parameters().find(|(name, _)| name == "id") {
        Some((_, id)) => format!("page {id}"),
        None if stored_profile.base().is_some_and(Profile::is_flat) => "the page itself".into(),
        None => "the site's root".into(),
    };
    Ok(format!("{text}In the menu    {result} (profile `{profile}`, asked for {requested})\n"))
}
