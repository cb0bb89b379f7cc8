//! `special = sitemap`. It has a fixed form, and its rules are in `typo3/rules/sitemap.rs`.

use super::kind::{Kind, Listing};

pub static KIND: Kind = Kind {
    name: "sitemap",
    description: "A sitemap as sitemaps.org defines it.",
    options: &[("xDefault", "1 adds the default language as the alternate `x-default`.")],
    read: |options| Listing::Sitemap { has_x_default: options.flag("xDefault") },
};
