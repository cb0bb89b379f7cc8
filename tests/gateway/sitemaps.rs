//! The built-in sitemap.

use crate::support::*;

fn texts(xml: &str, element: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    assert_eq!(
        document.root_element().tag_name().namespace(),
        Some("http://www.sitemaps.org/schemas/sitemap/0.9")
    );
    document
        .descendants()
        .filter(|node| node.tag_name().name() == element)
        .map(|node| node.text().unwrap().into())
        .collect()
}

#[test]
fn a_sitemap_follows_the_rules_of_ext_seo() {
    let site = Site::new(&[
        page(1, 0).with("SYS_LASTCHANGED", PAST).with("sitemap_changefreq", "daily"),
        page(2, 1).with("nav_hide", 1),
        page(3, 1).with("no_index", 1),
        page(4, 1).with("canonical_link", "t3://page?uid=2"),
        page(5, 1).with("hidden", 1),
        page(6, 5),
        page(7, 1).with("hidden", 1).with("extendToSubpages", 1),
        page(8, 7),
        page(9, 1).shortcut(0, 2),
        page(10, 1).mounting(50, false),
        page(50, 0).with("doktype", 254),
        page(51, 50),
        page(20, 1).translating(2, 1).with("slug", "/zwei"),
    ]);
    let yaml = "rootPageId: 1\nbase: https://a.example/\nlanguages: [{languageId: 0, base: /, hreflang: en}, {languageId: 1, base: /de/, hreflang: de}]";
    let site = site.configured("a", yaml);
    let gateway = site.serve(&[]);
    let xml = gateway.xml("/index.php?id=2&type=1533906435");
    assert_eq!(
        texts(&xml, "loc"),
        ["", "p2", "p6", "p10/p51"].map(|path| format!("https://a.example/{path}"))
    );
    assert_eq!([texts(&xml, "lastmod"), texts(&xml, "changefreq")], [["2001-09-09T01:46:40Z"], ["daily"]]);
    assert_eq!(
        gateway.attributes("/xml/sitemap", "href"),
        ["https://a.example/p2", "https://a.example/de/zwei"]
    );
}

#[test]
fn past_50000_urls_there_is_an_index() {
    let site = Site::new(&even_tree(&[]));
    site.insert_many(2..=50_001, "1");
    let gateway = site.serve(&[]);
    let parts = texts(&gateway.xml("/xml/sitemap?id=1"), "loc");
    assert_eq!(parts, [1, 2].map(|part| gateway.url(&format!("/xml/sitemap?id=1&page={part}"))));
    assert_eq!(texts(&gateway.xml("/xml/sitemap?id=1&page=2"), "loc"), [gateway.url("/index.php?id=50001")]);
    assert_eq!(gateway.get("/xml/sitemap?id=1&page=3").status, 404);
}
