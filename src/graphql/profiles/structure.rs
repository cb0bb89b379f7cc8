//! A profile as typed fields, for reading and as input.

use async_graphql::{Enum, InputObject, SimpleObject};

use super::{
    elements::{Level, invalid},
    kinds::KindName,
};
use crate::{
    error::UserError,
    profile::{self, Printed, Profile, Special},
    text::excerpt,
    typo3::{MenuRules, RestrictedPages, SortKey},
};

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
    #[graphql(default)]
    special: KindName,
    /// The options of `special`, such as `value`, without `special.` before them. `Query.menuKinds` lists them.
    #[graphql(default)]
    special_options: Vec<NameValue>,
    /// The menu starts at this level of the requested page's rootline. The root is 0, and the page itself -1.
    entry_level: Option<i32>,
    /// If false, only active pages get their subpages.
    #[graphql(default = true)]
    expand_all: bool,
    /// Pages that are always active.
    #[graphql(default)]
    always_active_pid_list: Vec<i64>,
    /// The first item that each list keeps, counted from 1.
    begin: Option<u32>,
    /// Columns to sort each list by, such as `crdate DESC, title`.
    #[graphql(default)]
    alternative_sorting_field: String,
    /// Also list pages that are for other groups. Their links lead to the page with this uid, or with `NONE` to themselves.
    #[graphql(default)]
    show_access_restricted_pages: String,
    /// `showAccessRestrictedPages.addParams`: parameters for that link, with `###RETURN_URL###` and `###PAGE_ID###`.
    #[graphql(default)]
    access_restricted_params: String,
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
    /// The most items in each list. For a sitemap, the URLs in one part.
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
        let Profile { rules, headers, root_attributes, special, .. } = profile.clone();
        let restricted = rules.restricted_pages;
        Self {
            type_num: profile.type_num,
            scope_pid: profile.scope,
            start_pid: profile.start,
            special: KindName(special.kind),
            special_options: special
                .options
                .into_iter()
                .map(|(name, value)| NameValue { name, value })
                .collect(),
            entry_level: profile.entry_level.map(|level| level as i32),
            expand_all: rules.expands_all,
            always_active_pid_list: rules.always_active,
            begin: rules.begin.map(|number| number as u32),
            alternative_sorting_field: SortKey::print_list(&rules.order),
            show_access_restricted_pages: restricted
                .as_ref()
                .map(RestrictedPages::target)
                .unwrap_or_default(),
            access_restricted_params: restricted.map(|restricted| restricted.parameters).unwrap_or_default(),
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
            max_items: rules.max_items.map(|count| count as u32),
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
        let is_path = |name: &str| {
            name.split('.')
                .all(|part| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'))
        };
        if let Some(index) = self.special_options.iter().position(|option| !is_path(&option.name)) {
            return Err(invalid(&format!("specialOptions.{index}.name"), "this cannot be a name"));
        }
        let rules = self.rules()?;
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
            entry_level: self.entry_level.map(i64::from),
            special: Special {
                kind: self.special.0,
                options: self.special_options.into_iter().map(|option| (option.name, option.value)).collect(),
                ..Special::default()
            },
            rules,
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
            indent: self.indent as usize,
            levels: levels.collect::<Result<_, _>>()?,
        };
        profile::print(&profile)
            .map_err(|path| invalid(&path, "TypoScript cannot represent this value as it is"))
    }

    fn rules(&self) -> Result<MenuRules, UserError> {
        let order = match self.alternative_sorting_field.trim() {
            "" => Vec::new(),
            text => SortKey::parse_list(text).map_err(|part| {
                invalid("alternativeSortingField", format!("`{}` is not a column to sort by", excerpt(part)))
            })?,
        };
        let restricted_pages = match self.show_access_restricted_pages.trim() {
            "" | "0" if self.access_restricted_params.is_empty() => None,
            "" | "0" => {
                return Err(invalid(
                    "accessRestrictedParams",
                    "this needs a login page in `showAccessRestrictedPages`",
                ));
            }
            target => {
                Some(RestrictedPages::parse(target, &self.access_restricted_params).ok_or_else(|| {
                    invalid("showAccessRestrictedPages", "write `NONE`, or the uid of the login page")
                })?)
            }
        };
        Ok(MenuRules {
            act_like_menu: self.act_like_menu,
            include_not_in_menu: self.include_not_in_menu,
            excluded_uids: self.exclude_uid_list.clone(),
            excluded_doktypes: self.exclude_doktypes.clone(),
            expands_all: self.expand_all,
            always_active: self.always_active_pid_list.clone(),
            begin: self.begin.map(|number| number as usize),
            max_items: self.max_items.map(|count| count as usize),
            order,
            restricted_pages,
        })
    }
}
