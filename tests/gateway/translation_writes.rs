//! The mutations of a page's translations.

use crate::support::*;

const WRITES: &[&str] = &["--allow-page-writes"];

fn site() -> Site {
    let rows = [
        page(1, 0),
        page(2, 1),
        german(2, 1).with("slug", "/zwei"),
        page(3, 2)
            .with("fe_group", "-1")
            .with("nav_hide", 1)
            .with("nav_title", "English")
            .with("l18n_cfg", 2),
        page(4, 2),
        german(4, 2).with("slug", "/zwei/ueber-uns"),
    ];
    Site::new(&rows).configured("a", THREE_LANGUAGES)
}

#[test]
fn a_new_translation_inherits_from_its_page_and_gets_a_slug_in_its_language() {
    let site = site();
    let gateway = site.serve(WRITES);
    for input in [
        "uid: 3, language: 1, title: \"Über uns\"",
        "uid: 3, language: 2, title: \"Mir\", navHide: false",
        "uid: 1, language: 1, title: \"Start\"",
    ] {
        assert_eq!(gateway.mutate(&format!("createPageTranslation(input: {{ {input} }})")), "");
    }
    assert_eq!(
        site.sql("SELECT l10n_parent, pid, sorting, slug, hidden, nav_hide, fe_group, l18n_cfg, is_siteroot, LENGTH(nav_title), COALESCE(l10n_state, '-') FROM pages WHERE uid > 104"),
        "3 2 768 /zwei/ueber-uns-1 1 1 -1 2 0 0 -\n3 2 768 /zwei/mir 1 0 -1 2 0 0 {\"nav_hide\":\"custom\"}\n1 0 256 / 1 0 0 0 1 0 -"
    );
    let created = gateway.admin("mutation { createPageTranslation(input: { uid: 4, language: 2, title: \"Vier\", hidden: false }) { page { uid title url } } }");
    assert_eq!(
        created["page"],
        json!({ "uid": 4, "title": "Vier", "url": "https://a.example/ch/zwei/vier" })
    );
}

#[test]
fn an_edited_translation_keeps_its_own_values_and_refuses_a_lost_update() {
    let site = site();
    let gateway = site.serve(WRITES);
    let records = || {
        gateway.admin("{ page(uid: 4) { records { language version title hidden endTime navHide } } }")["records"].clone()
    };
    let version = records()[1]["version"].clone();
    let update = |values: &str| {
        gateway.mutate(&format!("updatePageTranslation(input: {{ uid: 4, language: 1, {values} }})"))
    };
    assert_eq!(
        update(&format!(
            "title: \"Neu\", hidden: true, endTime: \"2033-01-01T00:00:00Z\", expectedVersion: {version}"
        )),
        ""
    );
    assert_eq!(update(&format!("title: \"Alt\", expectedVersion: {version}")), "STALE expectedVersion");
    assert_eq!(
        gateway.mutate("updatePage(input: { uid: 4, navHide: true, endTime: \"2034-01-01T00:00:00Z\" })"),
        ""
    );
    let german = &records()[1];
    assert_eq!(
        json!([german["title"], german["hidden"], german["endTime"], german["navHide"]]),
        json!(["Neu", true, "2033-01-01T00:00:00Z", true])
    );
    assert_eq!(records()[0]["title"], "Page 4");

    let found = |words| {
        gateway
            .admin(&format!("{{ pages(search: \"{words}\", includeInvisible: true) {{ nodes {{ uid }} }} }}"))
            ["nodes"]
            .clone()
    };
    assert_eq!(["neu", "ueber-uns", "/p4"].map(found), [(); 3].map(|()| json!([{ "uid": 4 }])));
    assert_eq!(
        gateway.public("{ pages(search: \"neu\", language: 1) { nodes { uid } } }")["nodes"],
        json!([])
    );

    assert_eq!(
        gateway.mutate(&format!("deletePageTranslation(uid: 4, language: 1, expectedVersion: {version})")),
        "STALE expectedVersion"
    );
    assert_eq!(gateway.mutate("deletePageTranslation(uid: 4, language: 1)"), "");
    assert_eq!(site.sql("SELECT uid FROM pages WHERE deleted = 1"), "104");
    assert_eq!(found("neu"), json!([]));
    assert_eq!(
        gateway.mutate("createPageTranslation(input: { uid: 4, language: 1, title: \"Wieder\" })"),
        ""
    );
}

#[test]
fn a_mistake_names_its_field_and_changes_nothing() {
    let site = site();
    let gateway = site.serve(WRITES);
    let before = site.sql("SELECT * FROM pages");
    for (call, error) in [
        ("createPageTranslation(input: { uid: 2, language: 1, title: \"A\" })", "TAKEN language"),
        ("createPageTranslation(input: { uid: 2, language: 0, title: \"A\" })", "INVALID language"),
        ("createPageTranslation(input: { uid: 2, language: 9, title: \"A\" })", "INVALID language"),
        ("createPageTranslation(input: { uid: 102, language: 2, title: \"A\" })", "NOT_FOUND uid"),
        ("createPageTranslation(input: { uid: 2, language: 2, title: \" \" })", "INVALID title"),
        (
            "updatePageTranslation(input: { uid: 2, language: 1, extendToSubpages: true })",
            "INVALID extendToSubpages",
        ),
        ("updatePageTranslation(input: { uid: 3, language: 1, title: \"A\" })", "NOT_FOUND language"),
        ("deletePageTranslation(uid: 2, language: 0)", "INVALID language"),
    ] {
        assert_eq!(gateway.mutate(call), error, "{call}");
    }
    assert_eq!(site.sql("SELECT * FROM pages"), before);
    let old = Site::of_version(8, &even_tree(&[])).serve(WRITES);
    assert_eq!(
        old.mutate("createPageTranslation(input: { uid: 1, language: 1, title: \"A\" })"),
        "INVALID language"
    );
}
