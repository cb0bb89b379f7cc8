//! Translations, fallbacks, and the site configuration that steers them.

use crate::support::*;

const SITE: &str = "
rootPageId: 1
base: https://www.example.org/
languages:
  - { languageId: 0, base: / }
  - { languageId: 1, base: /de/ }
  - { languageId: 2, base: 'https://ch.example.org/', fallbacks: '1,0' }
  - { languageId: 3, base: /fr/, enabled: false }
";

fn site() -> Site {
    let rows = [
        page(1, 0),
        page(2, 1),
        page(3, 1),
        page(4, 1).with("l18n_cfg", 1),
        page(5, 1).with("l18n_cfg", 2),
        page(6, 1),
        page(7, 1),
        page(11, 0).translating(1, 1),
        page(12, 1).translating(2, 1).titled("de 2"),
        page(14, 1).translating(4, 1).titled("de 4"),
        page(15, 1).translating(5, 1).titled("de 5"),
        page(16, 1).translating(6, 1).with("nav_hide", 1),
        page(17, 1).translating(7, 1).with("endtime", PAST),
        page(22, 1).translating(2, 2).titled("ch 2"),
    ];
    Site::new(&rows).configured("main", SITE)
}

#[test]
fn each_language_follows_its_chain() {
    let site = site();
    let gateway = site.serve(&[]);
    let titles =
        |language| gateway.attributes(&format!("/xml/default?id=1&L={language}"), "title").join(", ");
    assert_eq!(titles(0), "Page 2, Page 3, Page 5, Page 6, Page 7");
    assert_eq!(titles(1), "de 2, de 4, de 5");
    assert_eq!(titles(2), "ch 2, Page 3, de 4, Page 7");
    for refused in ["id=1&L=3", "id=1&L=4", "id=3&L=1", "id=4"] {
        assert_eq!(gateway.get(&format!("/xml/default?{refused}")).status, 404, "{refused}");
    }
    assert_eq!(gateway.attributes("/xml/default?id=1&L=1", "link")[0], "index.php?id=2&L=1");
    let page = gateway.public("{ page(uid: 4, language: 2) { title language contentLanguage } }");
    assert_eq!(page, json!({ "title": "de 4", "language": 2, "contentLanguage": 1 }));
}

#[test]
fn a_flag_inverts_the_need_for_a_translation() {
    let site = site();
    site.sql("UPDATE pages SET l18n_cfg = 2 WHERE uid = 1");
    assert_eq!(site.serve(&["--hide-untranslated"]).outline("/xml/default?id=1&L=2"), "2 5");
}

#[test]
fn without_an_id_the_host_picks_site_and_language() {
    let site = site().configured("shop", "rootPageId: 50\nbase: https://shop.example.org/");
    site.insert(&[page(50, 0), page(51, 50)]);
    let gateway = site.serve(&[]);
    for (host, expected) in
        [("shop.example.org", "51"), ("CH.example.org:8555", "2 3 4 7"), ("unknown", "2 3 5 6 7")]
    {
        assert_eq!(
            outline(&gateway.get_with("/index.php?type=555", &[("host", host)]).text()),
            expected,
            "{host}"
        );
    }
}

#[test]
fn edits_to_the_site_files_need_no_restart_and_a_broken_one_changes_nothing() {
    let site =
        Site::new(&even_tree(&[1])).configured("main", "rootPageId: 1\nimports: [{ resource: base.yaml }]");
    site.write("sites/main/base.yaml", "base: https://old.example/\nimports: [{ resource: config.yaml }]");
    let gateway = site.serve(&[]);
    let url = || gateway.public("{ page(uid: 2) { url } }")["url"].clone();
    assert_eq!(url(), "https://old.example/p2");
    site.write("sites/main/base.yaml", "base: https://new.example/");
    wait_until("the edit is in force", || url() == "https://new.example/p2");
    site.write("sites/main/base.yaml", "base: x\nlanguages: []\nbase: twice");
    wait_until("the mistake is logged", || gateway.log().contains("base.yaml, line 3"));
    assert_eq!(url(), "https://new.example/p2");
    assert_has(&finish(&mut site.command(&["serve"])).stderr, "base.yaml, line 3");
}

#[test]
fn variants_and_placeholders_make_the_base() {
    let variants = "rootPageId: 1\nbase: 'https://%env(GARDEN_HOST)%/'\n\
        baseVariants: [{ base: 'http://dev.test/', condition: 'applicationContext matches \"#^Development#\"' }]";
    let site = Site::new(&[page(1, 0), page(2, 1), page(3, 0)])
        .configured("a", variants)
        .configured("b", "rootPageId: 3\nbase: https://b.example/");
    let urls = |gateway: &Gateway| {
        gateway.ask("{ a: page(uid: 2) { url } b: page(uid: 3) { url } }")["data"].clone()
    };
    let unfilled = site.serve(&[]);
    assert_has(&unfilled.log(), "GARDEN_HOST");
    assert_eq!(urls(&unfilled), json!({ "a": { "url": "/p2" }, "b": { "url": "https://b.example/" } }));
    let mut filled = site.command(&["serve"]);
    filled.env("GARDEN_HOST", "a.example");
    assert_eq!(urls(&Gateway::start(filled))["a"]["url"], "https://a.example/p2");
    assert_eq!(
        urls(&site.serve(&["--application-context", "Development/Local"]))["a"]["url"],
        "http://dev.test/p2"
    );
}
