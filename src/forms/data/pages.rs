//! Reads TYPO3's pages as an anonymous visitor sees them.

use std::sync::Arc;

use crate::{
    db::Value,
    error::{Error, Result},
    forms::locale::FormLanguage,
    typo3::{
        Audience, MenuRules, Origin, Page, PageRepository, PageTree, Projection, ReadError, ResolvedPage,
        Schema, Site, Sites, is_public_column,
    },
};

pub struct Typo3Pages(pub Arc<PageRepository>);

/// Whose pages are read.
#[derive(Clone, Copy)]
pub struct PageContext<'a> {
    pub origin: &'a Origin,
    /// The id of a site language.
    pub language: i64,
}

impl Typo3Pages {
    /// The language that an `L` stands for.
    pub fn language_of(&self, id: i64, origin: &Origin) -> Option<FormLanguage> {
        self.find_in_sites(origin, |site| FormLanguage::of_locale(&site.language(id)?.locale))
    }

    /// The reverse, or the default language.
    pub fn id_of(&self, language: FormLanguage, origin: &Origin) -> i64 {
        let id = |site: &Site| {
            let mut enabled = site.languages.iter().filter(|it| it.is_enabled);
            Some(enabled.find(|it| FormLanguage::of_locale(&it.locale) == Some(language))?.language.id)
        };
        self.find_in_sites(origin, id).unwrap_or(0)
    }

    /// `Null` for a page that is not visible, and for a column that is not public.
    pub async fn values(&self, context: PageContext<'_>, wanted: &[(u32, &str)]) -> Result<Vec<Value>> {
        let columns: Vec<_> =
            wanted.iter().map(|(_, column)| *column).filter(|it| is_public_column(it)).collect();
        let value = |tree: &PageTree<'_>, (uid, column): &(u32, &str)| {
            let found = tree
                .requested_page((*uid).into(), context.language)
                .ok()
                .filter(|_| is_public_column(column));
            found.map(|found| found.page.value(tree.projection(), column).clone()).unwrap_or_default()
        };
        self.read(context, &columns, |tree| wanted.iter().map(|key| value(tree, key)).collect()).await
    }

    /// A column and the title of each page in the menu below `uid`.
    pub async fn menu(
        &self,
        context: PageContext<'_>,
        uid: u32,
        column: &str,
    ) -> Result<Vec<(String, String)>> {
        let list = |tree: &PageTree<'_>| {
            let ResolvedPage { page, language, .. } = tree.start_page(uid.into(), context.language).ok()?;
            let text = |page: &Page, column| match column {
                "uid" => page.uid().to_string(),
                _ => page.text(tree.projection(), column).into_owned(),
            };
            let pages = tree.children(&page, &language, &MenuRules::new(true));
            Some(pages.iter().map(|page| (text(page, column), text(page, "title"))).collect())
        };
        Ok(self.read(context, &[column, "title"], list).await?.unwrap_or_default())
    }

    /// `None` unless the page is visible.
    pub async fn url(&self, context: PageContext<'_>, uid: u32) -> Result<Option<String>> {
        let url = |tree: &PageTree<'_>| {
            let found = tree.served_page(uid.into(), context.language)?;
            Some(tree.link(&found.page, &found.language)?.print_below("/", None))
        };
        self.read(context, self.0.current_schema().await?.url_columns(), url).await
    }

    /// The site of the request's host comes first.
    fn find_in_sites<T>(&self, origin: &Origin, find: impl Fn(&Site) -> Option<T>) -> Option<T> {
        let sites = self.0.sites();
        match sites.at_host(origin) {
            Some((site, _)) => find(site),
            None => sites.all().iter().find_map(|site| find(site)),
        }
    }

    async fn read<T>(
        &self,
        PageContext { origin, language }: PageContext<'_>,
        columns: &[&str],
        rules: impl Fn(&PageTree<'_>) -> T + Sync,
    ) -> Result<T> {
        let select = |schema: &Schema, sites: &Sites| {
            Projection::new(schema, columns.iter().copied(), sites.languages_for(language))
        };
        self.0.read(origin, &Audience::default(), select, rules).await.map_err(|error| match error {
            ReadError::Database(error) => Error::from(error),
            error => Error::unavailable(error),
        })
    }
}
