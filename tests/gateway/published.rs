//! What the project publishes is true of the binary: the schemas, and every example in the docs.

use crate::support::*;

/// The fenced blocks of one language in the README and the docs, in order.
pub fn examples(language: &str) -> Vec<String> {
    let mut pages: Vec<_> =
        std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    let all: String = [project("README.md")]
        .iter()
        .chain(&pages)
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    let blocks: Vec<_> = all
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0.to_owned())
        .collect();
    assert!(!blocks.is_empty(), "no {language} examples");
    blocks
}

#[test]
fn the_sdl_in_schema_is_current() {
    let is_current = succeed(t3gate().args(["schema", "graphql"])) == read("schema/schema.graphql");
    assert!(is_current, "run: cargo run -- schema graphql > schema/schema.graphql");
}

#[test]
fn every_type_field_and_argument_is_described() {
    let schema = Gateway::demo().public(
        "{ __schema { types { name description fields { name description args { name description } } \
         inputFields { name description } enumValues { name description } } } }",
    );
    fn undescribed(item: &Value, found: &mut Vec<Value>) {
        found.extend(item["description"].as_str().is_none_or(str::is_empty).then(|| item["name"].clone()));
        item.as_object()
            .unwrap()
            .values()
            .filter_map(Value::as_array)
            .flatten()
            .for_each(|below| undescribed(below, found));
    }
    let mut found = Vec::new();
    let own = schema["types"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|ty| !ty["name"].as_str().unwrap().starts_with("__") && ty["name"] != "ID");
    own.for_each(|ty| undescribed(ty, &mut found));
    assert_eq!(found, [Value::Null; 0]);
}

/// Subscriptions are run by the `graphql-ws` client in `clients.rs`.
#[test]
fn every_graphql_example_runs_on_the_demo() {
    let demo = Gateway::demo();
    for example in examples("graphql").iter().filter(|example| !example.starts_with("subscription")) {
        let answer = demo.post(&json!({ "query": example }), Some(&demo.token)).json();
        assert_eq!(answer["errors"], Value::Null, "{example}");
        for (field, value) in answer["data"].as_object().unwrap() {
            assert!(
                !value.is_null() && value["userErrors"].as_array().is_none_or(Vec::is_empty),
                "{field}: {value}"
            );
        }
    }
}

#[test]
fn every_typoscript_example_renders_without_a_warning() {
    let demo = Gateway::demo();
    for example in examples("typoscript") {
        let preview = demo.admin_with(
            "query($t: String) { preview(typoscript: $t, uid: 1) { xml diagnostics { message } } }",
            json!({ "t": example }),
        );
        assert_eq!(preview["diagnostics"], json!([]), "{example}");
        roxmltree::Document::parse(preview["xml"].as_str().unwrap()).unwrap();
    }
}

#[test]
fn every_path_of_the_openapi_document_answers() {
    let demo = Gateway::demo();
    for path in demo.get("/openapi.json").json()["paths"].as_object().unwrap().keys() {
        assert_eq!(
            demo.get(&format!(
                "{}?id=1&type=555",
                path.replace("{profile}", "default").replace("{name}", "workshop")
            ))
            .status,
            200,
            "{path}"
        );
    }
}
