//! Reading the page tree through GraphQL, on the demo site.

use crate::support::*;

fn uids(pages: &Value) -> Vec<i64> {
    pages.as_array().unwrap().iter().map(|page| page["uid"].as_i64().unwrap()).collect()
}

#[test]
fn a_page_leads_to_its_neighbours() {
    let demo = Gateway::demo();
    let page = demo.public("{ pageBySlug(slug: \"besuch/tickets/\", language: 1) { uid title rootline { uid } translations { url } site { identifier } } }");
    let expected = json!({
        "uid": 11, "title": "Tickets & Preise", "rootline": [{ "uid": 1 }, { "uid": 2 }, { "uid": 11 }],
        "translations": [{ "url": "https://www.fernhill.example/visit/tickets" }], "site": { "identifier": "fernhill" },
    });
    assert_eq!(page, expected);
    let targets = demo.ask("{ a: page(uid: 4) { kind shortcutMode shortcutTarget { uid } } b: page(uid: 42) { kind mountedPage { uid } } }");
    let expected = json!({
        "a": { "kind": "SHORTCUT", "shortcutMode": "FIRST_SUBPAGE", "shortcutTarget": { "uid": 30 } },
        "b": { "kind": "MOUNT_POINT", "mountedPage": { "uid": 61 } },
    });
    assert_eq!(targets["data"], expected);
    let found =
        demo.public("{ pageByUrl(url: \"https://www.fernhill.example/de/gaerten\") { uid language } }");
    assert_eq!(found, json!({ "uid": 3, "language": 1 }));
    assert_eq!(
        demo.public("{ sites { languages { hreflang } } }"),
        json!([{ "languages": [{ "hreflang": "en-GB" }, { "hreflang": "de-DE" }] }])
    );
}

#[test]
fn connections_go_through_long_lists_without_gaps() {
    let mut rows = even_tree(&[700]);
    rows.iter_mut().skip(5).take(600).for_each(|row| *row = row.clone().with("hidden", 1));
    let site = Site::new(&rows);
    let gateway = site.serve(&[]);
    let visible: Vec<i64> = (2..6).chain(606..702).collect();
    for (start, end) in [("pages(search: \"PAGE\",", "} }"), ("page(uid: 1) { subpages(", "} } }")] {
        let (mut seen, mut after) = (Vec::new(), Value::Null);
        loop {
            let answer = gateway.public(&format!("{{ {start} first: 30, after: {after}) {{ nodes {{ uid }} pageInfo {{ hasNextPage endCursor }} {end}"));
            let part = answer.get("subpages").unwrap_or(&answer);
            seen.extend(uids(&part["nodes"]).into_iter().filter(|uid| *uid != 1));
            after = part["pageInfo"]["endCursor"].clone();
            if part["pageInfo"]["hasNextPage"] == false {
                break;
            }
        }
        assert_eq!(seen, visible, "{start}");
    }
    assert_eq!(gateway.public("{ pages(search: \"%\") { nodes { uid } } }")["nodes"], json!([]));
}

#[test]
fn with_the_token_an_invisible_page_says_why() {
    let demo = Gateway::demo();
    let page = demo.admin(
        "{ page(uid: 48, includeInvisible: true) { absence { reason pageUid } parent { loginRequired } } }",
    );
    assert_eq!(
        page,
        json!({ "absence": { "reason": "LOGIN_REQUIRED", "pageUid": 47 }, "parent": { "loginRequired": true } })
    );
    let below = |more| {
        uids(
            &demo.admin(&format!(
                "{{ page(uid: 3, includeInvisible: true) {{ subpages({more}) {{ nodes {{ uid }} }} }} }}"
            ))["subpages"]["nodes"],
        )
    };
    assert_eq!((below("first: 9"), below("includeDeleted: true")), (vec![20, 24, 27], vec![20, 24, 27, 28]));
    for (arguments, reason) in [
        ("uid: 26", Value::Null),
        ("uid: 26, profile: \"default\"", "TOO_DEEP".into()),
        ("uid: 26, profile: \"default\", startUid: 3", Value::Null),
        ("uid: 7, profile: \"kiosk\"", "CONDITION".into()),
        ("uid: 2, profile: \"footer\"", "OUTSIDE_START".into()),
        ("uid: 51", "FOLDER".into()),
        ("uid: 33", "NOT_YET_PUBLISHED".into()),
    ] {
        assert_eq!(
            demo.admin(&format!("{{ explain({arguments}) {{ reason }} }}"))["reason"],
            reason,
            "{arguments}"
        );
    }
}

#[test]
fn an_answer_keeps_the_order_of_the_query_and_a_failed_field_is_null() {
    let demo = Gateway::demo();
    let answer = demo.ask(
        "query($no: Boolean = false) { page(uid: 21) { parent { uid } x: field(name: \"hidden\") ...{ uid } title @include(if: $no) } \
         whole: page(uid: 21) { uid hidden } __typename }",
    );
    assert_eq!(
        answer["data"].to_string(),
        r#"{"page":{"parent":{"uid":20},"x":null,"uid":21},"whole":null,"__typename":"Query"}"#
    );
    assert_eq!(answer["errors"].as_array().unwrap().len(), 2);
    assert_eq!(demo.ask("{ profiles { name } page(uid: 1) { uid } }")["data"], Value::Null);
}

#[test]
fn a_search_ignores_the_case_of_any_letter_and_has_no_wildcards() {
    let rows = [page(1, 0), page(2, 1).titled("Öffnung [100%]"), page(3, 1).titled("Zeiten?")];
    for site in [Site::new(&rows), Site::on(None, 13, &rows)] {
        let gateway = site.serve(&[]);
        for (words, expected) in
            [("öFFnung", &[2][..]), ("[100%]", &[2]), ("n?", &[3]), ("*", &[]), ("_", &[])]
        {
            let found = gateway.admin(&format!(
                "{{ pages(search: \"{words}\", includeInvisible: true) {{ nodes {{ uid }} }} }}"
            ));
            assert_eq!(uids(&found["nodes"]), expected, "{words}");
        }
    }
}
