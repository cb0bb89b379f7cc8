//! A request means what the specification says, also where async-graphql would read it otherwise.

use crate::support::*;

fn writable() -> (Gateway, Site) {
    let site = Site::new(&[page(1, 0), page(2, 1).with("starttime", FUTURE), page(3, 1)]);
    (site.serve(&["--allow-page-writes"]), site)
}

fn run(gateway: &Gateway, query: &str, variables: Value) -> Value {
    gateway.post(&json!({ "query": query, "variables": variables }), Some(TOKEN)).json()
}

#[test]
fn an_omitted_variable_is_absent_and_a_null_is_null() {
    let (gateway, site) = writable();
    let rename = "mutation($t: String, $from: DateTime) {
        updatePage(input: {uid: 2, title: $t, startTime: $from}) { userErrors { message } } }";
    for (variables, row) in
        [(json!({ "t": "New" }), format!("New {FUTURE}")), (json!({ "from": null }), "New 0".into())]
    {
        assert_eq!(gateway.admin_with(rename, variables)["userErrors"], json!([]));
        assert_eq!(site.sql("SELECT title, starttime FROM pages WHERE uid = 2"), row);
    }
    let read = "query($l: Int, $n: Int = 1) { page(uid: 1, language: $l) { subpages(first: $n) { nodes { uid } } } }";
    assert_eq!(gateway.admin_with(read, json!({}))["subpages"]["nodes"], json!([{ "uid": 2 }]));
    assert_eq!(gateway.admin_with(read, json!({ "n": 2.0 }))["subpages"]["nodes"][1]["uid"], 3);
    let null = run(&gateway, read, json!({ "l": null }));
    assert_eq!((&null["data"], &null["errors"][0]["path"]), (&json!({ "page": null }), &json!(["page"])));
}

#[test]
fn skip_and_include_honour_defaults_on_fields_and_fragments() {
    let (gateway, site) = writable();
    let query = "mutation($dry: Boolean = true, $wet: Boolean! = false) {
        a: deletePage(uid: 2) @skip(if: $dry) { __typename }
        ... @include(if: $wet) { b: deletePage(uid: 3) { __typename } }
        ...f @skip(if: $dry) @include(if: true) }
        fragment f on Mutation { c: deletePage(uid: 3) { __typename } }";
    assert_eq!(run(&gateway, query, json!({})), json!({ "data": {} }));
    assert_eq!(run(&gateway, query, json!({ "dry": null })).get("data"), None);
    assert_eq!(site.sql("SELECT SUM(deleted) FROM pages"), "0");
    run(&gateway, query, json!({ "wet": true }));
    assert_eq!(site.sql("SELECT uid FROM pages WHERE deleted"), "3");
}

#[test]
fn an_invalid_request_runs_nothing() {
    let (gateway, site) = writable();
    let update = |input: &str| format!("b: updatePage(input: {{{input}}}) {{ __typename }}");
    for (declared, second, variables) in [
        ("($u: Int!)", update("uid: $u"), json!({})),
        ("($u: Int!)", update("uid: $u"), json!({ "u": "2" })),
        ("($u: Int!)", update("uid: $u"), json!({ "u": 1_i64 << 31 })),
        ("($u: String!)", update("uid: $u"), json!({ "u": "2" })),
        ("($u: Int)", update("uid: $u"), json!({ "u": 2 })),
        ("($u: [Int!]!)", update("uid: $u"), json!({ "u": 2 })),
        ("($u: [Nothing] = [1])", update("uid: $u"), json!({})),
        ("($i: UpdatePageInput!)", "updatePage(input: $i) { __typename }".into(), json!({ "i": 5 })),
        (
            "($i: UpdatePageInput!)",
            "updatePage(input: $i) { __typename }".into(),
            json!({ "i": { "uid": 2, "endTime": "soon" } }),
        ),
        ("($r: Boolean)", "b: deletePage(uid: 2, recursive: $r) { __typename }".into(), json!({ "r": null })),
        ("", update("uid: 2, endTime: 5"), json!({})),
        ("", update("uid: 2, hidden: true, hidden: false"), json!({})),
        ("", update("uid: 2, kind: \"LINK\""), json!({})),
        ("", "... on Mutation { a: deletePage(uid: 2) { __typename } }".into(), json!({})),
        (
            "",
            "a: deletePage(uid: 3) { x: page { uid } } a: deletePage(uid: 3) { x: __typename }".into(),
            json!({}),
        ),
        ("", "nothing @ifdef".into(), json!({})),
        ("", "__typename { a }".into(), json!({})),
    ] {
        let query = format!("mutation{declared} {{ a: deletePage(uid: 3) {{ __typename }} {second} }}");
        let answer = run(&gateway, &query, variables);
        let code = &answer["errors"][0]["extensions"]["code"];
        assert_eq!((answer.get("data"), code), (None, &json!("BAD_REQUEST")), "{query}");
    }
    assert_eq!(site.sql("SELECT SUM(deleted) FROM pages"), "0");
}

#[test]
fn namesakes_run_once_and_nothing_runs_after_a_failure() {
    let (gateway, site) = writable();
    let create = "createPage(input: {pid: 1, title: \"Once\"})";
    let twice = format!(
        "mutation {{ {create} {{ page {{ uid }} }} ... on Mutation {{ {create} {{ page {{ title }} }} }} }}"
    );
    assert_eq!(gateway.admin(&twice), json!({ "page": { "uid": 4, "title": "Once" } }));
    assert_eq!(site.sql("SELECT COUNT(*) FROM pages"), "4");

    let both = "mutation { deletePage(uid: 2) { __typename } copyProfile(name: \"default\", to: \"x\") { __typename } }";
    let without_writes = site.serve(&[]);
    assert_eq!(run(&without_writes, both, json!({})).get("data"), Some(&Value::Null));
    assert_eq!(without_writes.get("/xml/x").status, 404);
}

#[test]
fn an_object_stays_one_when_its_fields_are_skipped_or_fail() {
    let (gateway, _site) = writable();
    assert_eq!(gateway.public("{ page(uid: 1) { uid @skip(if: true) } }"), json!({}));
    assert_eq!(gateway.public("{ rootPages { uid @skip(if: true) } }"), json!([{}]));
    let failed = gateway.ask("{ page(uid: 1) { field(name: \"TSconfig\") } }");
    assert_eq!(
        (&failed["data"], &failed["errors"][0]["path"]),
        (&json!({ "page": { "field": null } }), &json!(["page", "field"]))
    );
}

#[test]
fn all_that_the_grammar_allows_is_read() {
    let (gateway, _site) = writable();
    for end in ["\n", "\r\n", "\r"] {
        let query = ["{ page(uid: 3) {", "parent { uid }", "children { uid }", "} }"].join(end);
        assert_eq!(gateway.public(&query), json!({ "parent": { "uid": 1 }, "children": [] }));
        let mistake = gateway.ask(&query.replace("children", "nothing"));
        assert_eq!(mistake["errors"][0]["locations"], json!([{ "line": 3, "column": 1 }]));
    }
    let query = r#"mutation($f: [ String! ] = "title") { createProfile(input: { name: "a", structure: {
        levels: { tagName: "p", texts: [{ fields: $f }, { value: "\ud83d\ude00\u{1F600}" }] } } }) { profile { typoscript } } }"#;
    let created = gateway.admin(&format!("\u{feff}{query}"));
    ["field = title", "😀😀"].into_iter().for_each(|part| assert_has(&created.to_string(), part));
    assert_eq!(gateway.public("{ __type(name: \"CreatePageInput\") { isOneOf } }")["isOneOf"], false);
}

#[test]
fn only_a_public_get_that_succeeds_can_be_revalidated() {
    let (gateway, site) = writable();
    let path = "/graphql?query=%7Bpage(uid:1)%7Btitle%7D%7D&variables=";
    let first = gateway.get(path);
    let again = || gateway.get_with(path, &[("if-none-match", first.header("etag"))]);
    assert_eq!(
        (first.header("cache-control"), again().status, again().header("etag")),
        ("no-cache", 304, first.header("etag"))
    );
    site.sql("UPDATE pages SET title = 'New'");
    assert_has(&again().text(), "New");
    for private in [
        gateway.get_with(path, &[("authorization", &format!("Bearer {TOKEN}"))]),
        gateway.get("/graphql?query=%7Bprofiles%7Bname%7D%7D"),
        gateway.post(&json!({ "query": "{ __typename }" }), None),
    ] {
        assert_eq!([private.header("etag"), private.header("cache-control")], ["", "no-store"]);
    }
}

#[test]
fn page_info_says_where_a_part_starts_and_ends() {
    let site = Site::new(&even_tree(&[3]));
    let gateway = site.serve(&[]);
    let fields = "pageInfo { hasPreviousPage hasNextPage startCursor endCursor }";
    let part = |after: &str| {
        let both = gateway.ask(&format!("{{ pages(first: 2, {after}) {{ {fields} }} page(uid: 1) {{ subpages(first: 2, {after}) {{ {fields} }} }} }}"));
        [&both["data"]["pages"], &both["data"]["page"]["subpages"]].map(|list| {
            list["pageInfo"]
                .as_object()
                .unwrap()
                .values()
                .map(Value::to_string)
                .collect::<Vec<_>>()
                .join(" ")
                .replace('"', "")
        })
    };
    assert_eq!(part(""), ["false true 256:1 512:2", "false true 512:2 768:3"]);
    assert_eq!(part("after: \"768:3\""), ["true false 1024:4 1024:4"; 2]);
}
