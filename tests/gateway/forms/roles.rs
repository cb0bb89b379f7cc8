//! A forms token designs forms and reads submissions, and can do nothing else.

use super::*;

const EDITOR: &str = "a-token-for-an-editor";
const SCRIPT: &str = "kind: script\ncode: return 1";
const GROUP: &str = "kind: group\ngroup: { columns: [[{ text: a }]] }";

fn ask(gateway: &Gateway, query: &str, variables: Value) -> Value {
    gateway.post(&json!({ "query": query, "variables": variables }), Some(EDITOR)).json()
}

#[test]
fn it_reaches_every_operation_on_forms_and_no_other() {
    let site = Site::new(&[page(1, 0), page(2, 1).with("hidden", 1).titled("SECRET")]);
    site.write("editors", format!("\u{FEFF}\r\n{EDITOR}\r\n"));
    let gateway = site.serve(&["--forms-token-file", "editors", "--allow-page-writes"]);
    let all = read("tests/samples/admin-operations.graphql");
    let (others, of_forms) = all.split_at(all.find("{ forms {").unwrap());
    let code = |query| ask(&gateway, query, json!({}))["errors"][0]["extensions"]["code"].clone();
    for query in others.lines().filter(|line| !line.starts_with('#')) {
        assert_eq!(code(query), "FORBIDDEN", "{query}");
    }
    for query in of_forms.lines() {
        assert!(code(query).is_null() || code(query) == "BAD_REQUEST", "{query}");
    }
    let search =
        ask(&gateway, "{ page(uid: 2) { title } pages(search: \"SECRET\") { nodes { uid } } }", json!({}));
    assert_eq!(search["data"], json!({ "page": null, "pages": { "nodes": [] } }));

    gateway.form("f", &one_page(&["{ field: a }"], "")).press("Next", &[("a", "Answer")]);
    let bearer = format!("Bearer {EDITOR}");
    assert_has(&gateway.get_with("/forms/f/submissions.csv", &[("authorization", &bearer)]).text(), "Answer");
    assert_eq!(ask(&gateway, "{ role }", json!({}))["data"]["role"], "FORMS_EDITOR");
    assert_eq!(gateway.ask("{ role }")["errors"][0]["extensions"]["code"], "UNAUTHENTICATED");
    assert!(!gateway.log().contains(EDITOR));
}

#[test]
fn it_writes_no_script_by_any_way() {
    let (gateway, _site) = serve(&["--forms-token", EDITOR]);
    gateway.item("live", SCRIPT);
    gateway.item("once", SCRIPT);
    gateway.save("update", "RepositoryItem", "once", GROUP);
    gateway.form("f", &one_page(&["{ field: a, scripts: [{ script: live }] }"], ""));
    let exported = gateway.admin("{ form(name: \"f\") { bundle part: partBundle(kind: FIELD, id: \"a\") } }");
    let changed = |key: &str| json!(exported[key].as_str().unwrap().replace("return 1", "return 2"));
    let (script, group) = (json!(SCRIPT), json!(GROUP));
    let code = |call: &str| {
        let answer =
            ask(&gateway, &format!("mutation {{ it: {call} {{ userErrors {{ code }} }} }}"), json!({}));
        assert_eq!(answer["errors"], Value::Null);
        answer["data"]["it"]["userErrors"][0]["code"].clone()
    };
    for call in [
        format!("createRepositoryItem(input: {{ name: \"new\", definition: {script} }})"),
        format!("updateRepositoryItem(input: {{ name: \"once\", definition: {script} }})"),
        format!("updateRepositoryItem(input: {{ name: \"live\", definition: {group} }})"),
        "restoreRepositoryItem(name: \"once\", revision: 1)".into(),
        "copyRepositoryItem(name: \"live\", to: \"new\")".into(),
        "deleteRepositoryItem(name: \"live\")".into(),
        "lockRepositoryItem(name: \"live\", locked: true)".into(),
        format!("importForm(bundle: {}, replace: true)", changed("bundle")),
        format!(
            "importFormPart(input: {{ name: \"f\", page: \"one\", id: \"b\", replace: true, bundle: {} }})",
            changed("part")
        ),
    ] {
        assert_eq!(code(&call), "FORBIDDEN", "{call}");
    }
    assert_eq!(code(&format!("importForm(bundle: {}, name: \"g\")", exported["bundle"])), Value::Null);
    assert_eq!(
        code(&format!("createRepositoryItem(input: {{ name: \"new\", definition: {group} }})")),
        Value::Null
    );
}

#[test]
fn a_weak_or_shared_forms_token_stops_the_start() {
    let site = Site::new(&even_tree(&[1]));
    let refusal =
        |token| finish(&mut site.command(&["serve", "--admin-token", TOKEN, "--forms-token", token])).stderr;
    assert_has(&refusal("short"), "a forms token needs at least 16");
    assert_has(&refusal(TOKEN), "must differ");
}

#[test]
fn serve_says_what_to_try_and_the_root_has_links() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    assert_has(&gateway.log(), &gateway.url("/admin"));
    assert_has(&gateway.log(), &gateway.url("/index.php?id=1&type=555"));
    assert_has(&gateway.xml("/"), "href=\"admin\"");
    assert_eq!(gateway.get("/?id=1").status, 404);
    assert_eq!(gateway.outline("/?id=1&type=555"), "2");
    let mut without_token = site.command(&["serve"]);
    without_token.env_remove("T3GATE_ADMIN_TOKEN");
    assert_has(&Gateway::start(without_token).log(), "--admin-token");
}
