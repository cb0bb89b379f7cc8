//! A profile as typed fields, for reading and as input.

use async_graphql::{Enum, InputObject, SimpleObject};

use super::elements::{Level, invalid};
use crate::{
    error::UserError,
    profile::{self, MAX_SITEMAP_URLS, Printed, Profile},
    typo3::MenuRules,
};

/// Which pages a profile lists.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "profile::Special")]
enum Special {
    /// The pages below the start page, level by level.
    Tree,
    /// The way from the site's root to the requested page.
    Rootline,
    /// A sitemap as sitemaps.org defines it.
    Sitemap,
}

/// What a link looks like.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "profile::LinkStyle")]
enum LinkStyle {
    /// `index.php?id=…`, after `linkPrefix`.
    Classic,
    /// The URL that TYPO3 would print.
    Site,
}

/// A name with a fixed value.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "NameValueInput")]
struct NameValue {
    /// The name.
    name: String,
    /// Its value, as plain text.
    value: String,
}

/// A profile's options, named as in TypoScript.
#[derive(SimpleObject, InputObject)]
#[graphql(name = "ProfileStructure", input_name = "ProfileStructureInput")]
pub struct Structure {
    /// The `type` in `index.php?id=…&type=…` that it answers to.
    type_num: Option<i64>,
    /// The profile applies to this page and those below it.
    scope_pid: Option<i64>,
    /// The menu starts here, whichever page is requested.
    start_pid: Option<i64>,
    /// Which pages it lists.
    #[graphql(default_with = "Special::Tree")]
    special: Special,
    /// Also leave out what TYPO3's menus do: `nav_hide`, folders, spacers and dead shortcuts.
    #[graphql(default = true)]
    act_like_menu: bool,
    /// Keep `nav_hide` pages.
    #[graphql(default)]
    include_not_in_menu: bool,
    /// Pages to leave out, with their branches.
    #[graphql(default)]
    exclude_uid_list: Vec<i64>,
    /// Doktypes to leave out, with their branches.
    #[graphql(default)]
    exclude_doktypes: Vec<i64>,
    /// What stands before the document, such as the XML declaration.
    #[graphql(default)]
    extra_headers: String,
    /// The root element's name.
    root_tag_name: Option<String>,
    /// The root element's attributes.
    #[graphql(default)]
    root_tag_attributes: Vec<NameValue>,
    /// What links look like.
    #[graphql(default_with = "LinkStyle::Classic")]
    link_style: LinkStyle,
    /// What stands before a link that has no host.
    #[graphql(default)]
    link_prefix: String,
    /// For how many seconds an answer may be cached; 0 keeps it live.
    #[graphql(default)]
    max_age: u32,
    /// For a sitemap: the URLs in one part, if fewer than 50,000.
    max_items: Option<u32>,
    /// Spaces per level; 0 writes no white space.
    #[graphql(default)]
    indent: u32,
    /// HTTP headers of the answer.
    #[graphql(default)]
    headers: Vec<NameValue>,
    /// The answer's HTTP status, if not 200.
    status: Option<u16>,
    /// One for each depth of the menu.
    #[graphql(default)]
    levels: Vec<Level>,
}

impl From<&Profile> for Structure {
    fn from(profile: &Profile) -> Self {
        let Profile { rules, headers, root_attributes, .. } = profile.clone();
        Self {
            type_num: profile.type_num,
            scope_pid: profile.scope,
            start_pid: profile.start,
            special: profile.special.into(),
            act_like_menu: rules.act_like_menu,
            include_not_in_menu: rules.include_not_in_menu,
            exclude_uid_list: rules.excluded_uids,
            exclude_doktypes: rules.excluded_doktypes,
            extra_headers: profile.prolog.clone(),
            root_tag_name: profile.root_name.clone(),
            root_tag_attributes: root_attributes
                .into_iter()
                .map(|(name, value)| NameValue { name, value })
                .collect(),
            link_style: profile.link_style.into(),
            link_prefix: profile.link_prefix.clone(),
            max_age: profile.max_age,
            max_items: (profile.urls_per_sitemap != MAX_SITEMAP_URLS)
                .then_some(profile.urls_per_sitemap as u32),
            indent: profile.indent as u32,
            headers: headers
                .into_iter()
                .map(|profile::Header { name, value }| NameValue { name, value })
                .collect(),
            status: profile.status,
            levels: profile.levels.iter().map(Level::from).collect(),
        }
    }
}

impl Structure {
    /// Compiling the text finds most errors. This only catches values that the compiler would misread.
    pub fn print(self) -> Result<Printed, UserError> {
        let lists =
            [("rootTagAttributes", &self.root_tag_attributes, "=\"'"), ("headers", &self.headers, "=\"':/")];
        for (list, pairs, forbidden) in lists {
            let breaks_out = |c: char| c.is_whitespace() || forbidden.contains(c);
            if let Some(index) =
                pairs.iter().position(|pair| pair.name.is_empty() || pair.name.contains(breaks_out))
            {
                return Err(invalid(&format!("{list}.{index}.name"), "this cannot be a name"));
            }
        }
        let levels = self
            .levels
            .into_iter()
            .enumerate()
            .map(|(index, level)| level.checked(&format!("levels.{index}")));
        let profile = Profile {
            type_num: self.type_num,
            headers: self
                .headers
                .into_iter()
                .map(|NameValue { name, value }| profile::Header { name, value })
                .collect(),
            status: self.status,
            scope: self.scope_pid,
            start: self.start_pid,
            special: self.special.into(),
            rules: MenuRules {
                act_like_menu: self.act_like_menu,
                include_not_in_menu: self.include_not_in_menu,
                excluded_uids: self.exclude_uid_list,
                excluded_doktypes: self.exclude_doktypes,
            },
            prolog: self.extra_headers,
            charset: Default::default(),
            root_name: self.root_tag_name,
            root_attributes: self
                .root_tag_attributes
                .into_iter()
                .map(|pair| (pair.name, pair.value))
                .collect(),
            link_prefix: self.link_prefix,
            link_style: self.link_style.into(),
            max_age: self.max_age,
            urls_per_sitemap: self.max_items.map_or(MAX_SITEMAP_URLS, |count| count as usize),
            indent: self.indent as usize,
            levels: levels.collect::<Result<_, _>>()?,
        };
        profile::print(&profile)
            .map_err(|path| invalid(&path, "TypoScript cannot represent this value as it is"))
    }
}
