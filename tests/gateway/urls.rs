//! The URLs that TYPO3 would print.

use crate::support::*;

fn urls(site: &Site) -> Vec<String> {
    let gateway = site.serve(&[]);
    gateway.create("m", &linked_profile());
    gateway.attributes("/xml/m?id=1", "url")
}

#[test]
fn a_url_is_base_slug_and_suffix_encoded_once() {
    let rows = [
        page(1, 0),
        page(2, 1).with("slug", "/größe"),
        page(3, 1).with("slug", "/a%20b"),
        page(4, 1).shortcut(3, 0),
    ];
    let site = Site::new(&rows).configured(
        "main",
        "rootPageId: 1\nbase: https://a.example/x/\nrouteEnhancers: { Suffix: { type: PageType, default: .html, map: { feed.xml: 9 } } }",
    );
    assert_eq!(
        urls(&site),
        [
            "https://a.example/x/gr%C3%B6%C3%9Fe.html",
            "https://a.example/x/a%20b.html",
            "https://a.example/x/index.html"
        ]
    );
    assert_eq!(
        site.serve(&[])
            .public("{ pageByUrl(url: \"https://a.example/x/gr%C3%B6%C3%9Fe.html#top\") { uid } }")["uid"],
        2
    );
}

#[test]
fn shortcuts_lead_to_their_target_in_every_mode_and_across_sites() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1).shortcut(0, 3),
        page(3, 1).shortcut(0, 51),
        page(4, 1).shortcut(1, 0),
        page(40, 4).with("hidden", 1),
        page(41, 4).with("nav_hide", 1),
        page(5, 1).shortcut(2, 4),
        page(6, 1).shortcut(3, 51),
        page(50, 0),
        page(51, 50),
    ]);
    let site = site
        .configured("a", "rootPageId: 1\nbase: https://a.example/")
        .configured("b", "rootPageId: 50\nbase: https://b.example/");
    let expected = [
        "https://b.example/p51",
        "https://b.example/p51",
        "https://a.example/p41",
        "https://a.example/p5",
        "https://b.example/",
    ];
    assert_eq!(urls(&site), expected);
}

#[test]
fn links_are_read_in_all_three_storage_forms() {
    let link = |uid| page(uid, 1).with("doktype", 3);
    let old = [
        page(1, 0),
        link(2).with("urltype", 4).with("url", "x.example"),
        link(3).with("urltype", 3).with("url", "a@x.example"),
    ];
    let middle = [page(1, 0), link(2).with("url", "https://x.example"), link(3).with("url", "a@x.example")];
    let new = [
        page(1, 0),
        link(2).with("link", "https://x.example _blank"),
        link(3).with("link", "mailto:a@x.example"),
        link(4),
    ];
    for site in [Site::of_version(8, &old), Site::of_version(13, &middle), Site::of_version(14, &new)] {
        assert_eq!(urls(&site), ["https://x.example", "mailto:a@x.example"]);
    }
    let inner = Site::of_version(14, &[page(1, 0), link(2).with("link", "t3://page?uid=3#c7"), page(3, 1)]);
    assert_eq!(urls(&inner.configured("a", "rootPageId: 1\nbase: /")), ["/p3#c7", "/p3"]);
}

#[test]
fn mounted_pages_get_a_rewritten_slug_or_an_mp_parameter() {
    let rows = [
        page(1, 0),
        page(2, 1).mounting(10, false).with("slug", "/plain"),
        page(3, 1).mounting(20, true).with("slug", "/over"),
        page(9, 1).with("doktype", 254),
        page(10, 9).with("slug", "/a"),
        page(11, 10).mounting(20, false).with("slug", "/a/inner"),
        page(20, 9).with("slug", "/b"),
        page(21, 20).with("slug", "/b/leaf"),
    ];
    let site = Site::new(&rows).configured("a", "rootPageId: 1\nbase: /");
    assert_eq!(urls(&site), ["/plain", "/plain/inner", "/plain/inner/leaf", "/over/", "/over/leaf"]);
    assert_eq!(site.serve(&[]).outline("/xml/default?id=1"), "2(11(21)) 20(21)");
    let expected = ["2", "11&MP=10-2", "21&MP=10-2,20-11", "20&MP=20-3", "21&MP=20-3"]
        .map(|id| format!("index.php?id={id}"));
    assert_eq!(urls(&Site::of_version(8, &rows)), expected);
}

#[test]
fn a_shortcut_does_not_give_away_where_a_locked_link_page_leads() {
    let link = |uid, pid, url| page(uid, pid).with("doktype", 3).with("url", url).with("nav_hide", 1);
    let rows = [
        page(1, 0),
        page(2, 1).with("fe_group", "1").with("extendToSubpages", 1),
        link(3, 2, "https://secret.example/"),
        link(4, 1, "https://open.example/"),
        page(5, 1).shortcut(0, 3),
        page(6, 1).shortcut(0, 4),
    ];
    let site = Site::new(&rows).configured("main", "rootPageId: 1\nbase: https://a.example/");
    assert_eq!(urls(&site), ["https://a.example/p3", "https://open.example/"]);
}

#[test]
fn a_shortcut_links_to_its_own_target_and_never_to_a_spacer() {
    let rows = [
        page(1, 0),
        page(2, 1).shortcut(0, 3),
        page(3, 1).with("doktype", 199),
        page(4, 1).shortcut(0, 5),
        german(4, 1).shortcut(0, 6),
        page(5, 1),
        german(5, 1),
        page(6, 1).with("hidden", 1),
    ];
    let gateway = Site::new(&rows).configured("a", THREE_LANGUAGES).serve(&[]);
    gateway.create("m", &linked_profile());
    assert_eq!(
        gateway.attributes("/xml/m?id=1&L=2", "url"),
        ["", "https://a.example/ch/p105", "https://a.example/ch/p105"]
    );
}

#[test]
fn an_admin_finds_an_invisible_page_or_translation_by_its_url() {
    let rows = [
        page(1, 0),
        page(2, 1).with("hidden", 1),
        page(3, 1),
        german(3, 1).with("hidden", 1),
        page(4, 1).with("hidden", 1).with("slug", "/p5"),
        page(5, 1),
        page(6, 1).with("deleted", 1),
    ];
    let gateway = Site::new(&rows).configured("a", THREE_LANGUAGES).serve(&[]);
    let query = |url: &str| format!("{{ pageByUrl(url: \"{url}\", includeInvisible: true) {{ title }} }}");
    let titles = ["/p2", "/de/p103", "/index.php?id=2", "/p5", "/p6"]
        .map(|url| gateway.admin(&query(url))["title"].clone());
    assert_eq!(json!(titles), json!(["Page 2", "Page 103", "Page 2", "Page 5", null]));
    assert_eq!(gateway.ask(&query("/p2"))["errors"][0]["extensions"]["code"], "UNAUTHENTICATED");
    assert_eq!(gateway.public("{ pageByUrl(url: \"/de/p103\") { uid } }"), Value::Null);
}
