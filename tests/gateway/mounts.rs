//! Requests inside mount points, and the states of items.

use crate::support::*;

/// 2 mounts 10, and 3 is replaced by 20. Inside 10, page 11 mounts 20 again.
fn rows() -> Vec<Row> {
    vec![
        page(1, 0),
        page(2, 1).mounting(10, false).with("slug", "/plain"),
        page(3, 1).mounting(20, true).with("slug", "/over"),
        page(10, 1).with("slug", "/a"),
        page(11, 10).mounting(20, false).with("slug", "/a/inner"),
        page(12, 10).with("slug", "/elsewhere"),
        page(13, 10).with("slug", "/a13"),
        page(14, 10).mounting(20, true).with("slug", "/a/swap"),
        page(20, 1).with("slug", "/b"),
        page(21, 20).with("slug", "/b/leaf"),
        page(22, 20).with("slug", "/b/last"),
    ]
}

/// The URLs of the items for which a field is 1.
fn marked(gateway: &Gateway, field: &str, query: &str) -> Vec<String> {
    let route = gateway.route_of(&profile(
        "linkStyle = site\nentryLevel = 0",
        &[("url", "link = 1"), ("is", &format!("field = {field}"))],
    ));
    let [urls, marks] = ["url", "is"].map(|name| gateway.attributes(&format!("{route}?{query}"), name));
    urls.into_iter().zip(marks).filter(|(_, mark)| mark == "1").map(|(url, _)| url).collect()
}

#[test]
fn only_the_requested_copy_of_a_page_is_active() {
    let site = Site::new(&rows()).configured("a", "rootPageId: 1\nbase: /");
    let gateway = site.serve(&[]);
    for (query, active) in [
        ("id=21", &["/b", "/b/leaf"][..]),
        ("id=21&MP=20-3", &["/over/", "/over/leaf"]),
        ("id=21&MP=10-2,20-11", &["/plain", "/plain/inner", "/plain/inner/leaf"]),
        ("id=20&MP=20-3", &["/over/"]),
        ("id=3", &["/over/"]),
        ("id=21&MP=10-2", &["/b", "/b/leaf"]),
        ("id=21&MP=20-99", &["/b", "/b/leaf"]),
        ("id=21&MP=x", &["/b", "/b/leaf"]),
    ] {
        assert_eq!(marked(&gateway, "@active", query), active, "{query}");
        assert_eq!(marked(&gateway, "@current", query), active[active.len() - 1..], "{query}");
    }
    assert_eq!(gateway.outline("/xml/breadcrumb?id=21&MP=10-2,20-14"), "1 2 20 21");
    let next = gateway.route_of(&profile(
        "linkStyle = site\nspecial = browse\n10.recursive = 0\nmaxAge = 60",
        &[("url", "link = 1")],
    ));
    assert_eq!(gateway.attributes(&format!("{next}?id=21&MP=20-3"), "url"), ["/", "/over/", "/over/last"]);
    assert_eq!(gateway.attributes(&format!("{next}?id=21"), "url"), ["/", "/b", "/b/last"]);

    site.sql("UPDATE pages SET hidden = 1 WHERE uid = 3");
    let below = gateway.route_of(&profile(
        "linkStyle = site\nspecial = directory\nspecial.value = 3",
        &[("url", "link = 1")],
    ));
    assert_eq!(gateway.attributes(&below, "url"), ["/b/leaf", "/b/last"]);
    assert_eq!(gateway.xml("/xml/breadcrumb?id=21&MP=20-3"), gateway.xml("/xml/breadcrumb?id=21&MP=20-99"));
    site.sql("UPDATE pages SET hidden = 1, extendToSubpages = 1 WHERE uid = 20");
    assert_eq!(gateway.get("/xml/breadcrumb?id=21&MP=20-11").status, 404);
}

#[test]
fn page_by_url_finds_every_url_that_a_menu_prints() {
    let translated = [
        german(1, 0),
        german(2, 1).mounting(10, false).with("slug", "/schlicht"),
        german(20, 1).with("slug", "/be"),
        german(21, 20).with("slug", "/be/blatt"),
    ];
    let suffix = format!("{THREE_LANGUAGES}routeEnhancers: {{ S: {{ type: PageType, default: .html }} }}");
    let rows = [rows(), translated.into()].concat();
    let sites = [
        Site::new(&rows).configured("a", THREE_LANGUAGES),
        Site::new(&rows).configured("a", &suffix),
        Site::of_version(8, &self::rows()),
    ];
    for site in sites {
        let gateway = site.serve(&[]);
        gateway.create("m", &linked_profile());
        for language in 0..3 {
            let [uids, urls] =
                ["uid", "url"].map(|name| gateway.attributes(&format!("/xml/m?id=1&L={language}"), name));
            assert!(uids.len() >= 5, "{uids:?}");
            for (uid, url) in uids.iter().zip(&urls) {
                let found =
                    gateway.public(&format!("{{ pageByUrl(url: \"{url}\") {{ uid language url }} }}"));
                assert_eq!(
                    found,
                    json!({ "uid": uid.parse::<i64>().unwrap(), "language": language, "url": url })
                );
            }
        }
    }
}

#[test]
fn a_mounted_page_keeps_its_place_in_graphql() {
    let site = Site::new(&[rows(), vec![german(21, 20).with("slug", "/b/blatt")]].concat());
    let gateway = site.configured("a", THREE_LANGUAGES).serve(&[]);
    let found =
        gateway.public("{ pageByUrl(url: \"/plain/inner/leaf\") { rootline { url } translations { url } } }");
    let urls = |paths: &[&str]| {
        paths.iter().map(|path| json!({ "url": format!("https://a.example/{path}") })).collect::<Value>()
    };
    assert_eq!(found["rootline"], urls(&["", "plain", "plain/inner", "plain/inner/leaf"]));
    assert_eq!(found["translations"], urls(&["de/plain/inner/blatt"]));
    for url in ["/plain/leaf", "/plain/b/leaf", "/over/a", "/over/b/leaf"] {
        assert_eq!(
            gateway.public(&format!("{{ pageByUrl(url: \"{url}\") {{ uid }} }}")),
            Value::Null,
            "{url}"
        );
    }
}

#[test]
fn a_shortcut_has_the_state_of_its_target() {
    let rows = [
        page(1, 0),
        page(2, 1),
        page(3, 2),
        page(4, 1).shortcut(0, 5),
        page(5, 1).shortcut(0, 2),
        page(6, 1),
    ];
    let gateway = Site::new(&rows).configured("a", "rootPageId: 1\nbase: /").serve(&[]);
    assert_eq!(marked(&gateway, "@current", "id=2"), ["/p2"; 3]);
    assert_eq!(marked(&gateway, "@current", "id=3"), ["/p3"]);
    assert_eq!(marked(&gateway, "@active", "id=3"), ["/p2", "/p3", "/p2", "/p2"]);
}

#[test]
fn a_breadcrumb_keeps_dead_shortcuts_and_mount_points() {
    let rows = [page(1, 0), page(2, 1).shortcut(0, 99), page(3, 2).mounting(5, true), page(4, 3), page(5, 1)];
    let gateway = Site::new(&rows).serve(&[]);
    assert_eq!([4, 3].map(|id| gateway.outline(&format!("/xml/breadcrumb?id={id}"))), ["1 2 3 4", "1 2 5"]);
}
