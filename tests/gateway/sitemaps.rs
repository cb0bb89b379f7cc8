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
        page(50, 1).with("doktype", 254).with("slug", "/folder"),
        page(51, 50),
        page(20, 1).translating(2, 1).with("slug", "/zwei"),
    ]);
    let yaml = "rootPageId: 1\nbase: https://a.example/\nlanguages: [{languageId: 0, base: /, hreflang: en}, {languageId: 1, base: /de/, hreflang: de}]";
    let site = site.configured("a", yaml);
    let gateway = site.serve(&[]);
    let xml = gateway.xml("/index.php?id=2&type=1533906435");
    assert_eq!(
        texts(&xml, "loc"),
        ["", "p2", "p6", "p10/p51", "p51"].map(|path| format!("https://a.example/{path}"))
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

#[test]
fn a_mounted_url_is_listed_only_where_typo3_would_serve_it() {
    let mounted = |rows: &[Row], language: i64| {
        let base = [page(1, 0), german(1, 0), page(4, 3).with("slug", "/p3/leaf")];
        let gateway = Site::new(&[&base, rows].concat()).configured("a", THREE_LANGUAGES).serve(&[]);
        let urls = texts(&gateway.xml(&format!("/xml/sitemap?id=1&L={language}")), "loc");
        urls.iter()
            .filter(|url| url.contains("/p2") || url.contains("/p102"))
            .map(|url| url.replace("https://a.example", ""))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let point = page(2, 1).mounting(3, false);
    let source = page(3, 1);
    let german_point = german(2, 1).mounting(3, false);
    let german_leaf = german(4, 3).with("slug", "/p3/blatt");
    for (rows, language, expected) in [
        (vec![point.clone(), source.clone()], 2, "/ch/p2/leaf"),
        (vec![point.clone(), source.clone(), german_point.clone(), german_leaf.clone()], 1, "/de/p102/blatt"),
        (vec![point.clone(), source.clone(), german_leaf], 2, ""),
        (vec![point.clone(), source.clone(), german_point], 2, ""),
        (vec![point.clone(), source.clone(), german(3, 1)], 2, ""),
        (vec![point.clone(), source.clone().with("hidden", 1)], 0, ""),
        (vec![point, page(3, 0)], 0, ""),
        (vec![page(2, 1).mounting(5, false), page(5, 1).mounting(3, false), source.clone()], 0, ""),
        (vec![page(2, 1).mounting(3, true), source.clone()], 0, "/p2/ /p2/leaf"),
        (vec![page(2, 1).mounting(3, true), source, german(3, 1)], 1, ""),
    ] {
        assert_eq!(mounted(&rows, language), expected, "{rows:?}");
    }
}

#[test]
fn a_sitemap_answers_at_the_sites_own_urls() {
    let yaml = format!(
        "{THREE_LANGUAGES}routeEnhancers: {{ S: {{ type: PageType, map: {{ map.xml: 1533906435, .menu: 555 }} }} }}"
    );
    let site = Site::new(&[page(1, 0), german(1, 0), page(2, 1), page(9, 0)]).configured("a", &yaml);
    let gateway = site.configured("b", "rootPageId: 9\nbase: https://b.example/").serve(&[]);
    let get = |host, path| gateway.get_with(path, &[("host", host)]);
    for path in ["/de/map.xml", "/de/sitemap.xml", "/de/?type=1533906435", "/de?type=1533906435"] {
        assert_eq!(texts(&get("a.example", path).text(), "loc"), ["https://a.example/de/"], "{path}");
    }
    assert_eq!(texts(&get("b.example", "/sitemap.xml").text(), "loc"), ["https://b.example/"]);
    assert_eq!(outline(&get("a.example", "/ch/index.menu").text()), "2");
    for (host, path) in
        [("b.example", "/de/sitemap.xml"), ("a.example", "/de/"), ("a.example", "/p2/sitemap.xml")]
    {
        assert_has(&get(host, path).text(), "\"NOT_FOUND\"");
    }
    let route = gateway.route_of("special = sitemap\nspecial.xDefault = 1");
    assert_eq!(
        gateway.attributes(&format!("{route}?id=1&L=1"), "hreflang"),
        ["en-GB", "de-DE", "de-CH", "x-default"]
    );
    assert_eq!(gateway.attributes(&format!("{route}?id=1&L=1"), "href")[3], "https://a.example/");
}

#[test]
fn an_index_keeps_a_proxys_prefix() {
    let gateway = Site::new(&even_tree(&[1])).serve(&[]);
    gateway.create("small", "special = sitemap\nmaxItems = 1\nmaxAge = 60");
    for (prefix, expected) in [("/menus/", "/menus"), ("/b", "/b"), ("@elsewhere.example", "")] {
        let reply = gateway.get_with("/xml/small", &[("x-forwarded-prefix", prefix)]);
        assert_eq!(texts(&reply.text(), "loc")[0], gateway.url(&format!("{expected}/xml/small?page=1")));
        assert!(reply.headers.get_all("vary").iter().any(|names| names == "x-forwarded-prefix"));
    }
}

#[test]
fn past_50_mb_there_is_an_index() {
    let site = Site::new(&even_tree(&[]));
    site.insert_many(2..=260, "1");
    let gateway = site.serve(&["--query-timeout", "120"]);
    let route = gateway
        .route_of(&format!("special = sitemap\nlinkPrefix = https://a.example/{}", "x".repeat(200_000)));
    assert_eq!(texts(&gateway.xml(&route), "loc").len(), 2);
    let parts = [1, 2].map(|part| gateway.xml(&format!("{route}?page={part}")));
    assert!((49_000_000..=50 << 20).contains(&parts[0].len()), "{}", parts[0].len());
    assert_eq!(parts.iter().map(|part| part.matches("<loc>").count()).sum::<usize>(), 260);
}
