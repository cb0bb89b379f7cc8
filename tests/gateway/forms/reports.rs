//! The table, the counts and the exports of submissions.

use base64::{Engine, prelude::BASE64_STANDARD};

use super::*;

const FORM: &str = "title: T
pages:
  - id: one
    groups:
      - columns:
          - - { field: name, label: Name }
            - { field: age, type: number, label: Age }
            - { field: kind, type: checkbox, label: Kind, options: { a: Apple, b: Pear } }
      - repeat: { name: rows, label: Row, min: 2, max: 2 }
        columns: [[{ field: box, type: checkbox, label: Box }]]
      - columns: [[{ button: next }]]
    outputs: [{ store: true }]
translations: { de: { Apple: Apfel } }
";

fn fill_in(gateway: &Gateway) {
    let first = [("name", "Özil"), ("age", "9"), ("kind", "a"), ("kind", "b"), ("rows.2.box", "yes")];
    gateway.form("f", FORM).press("Next", &first);
    Visitor::at(gateway, "f?lang=de").press("Weiter", &[("name", "zoe"), ("age", "10,5"), ("kind", "a")]);
    gateway.save("update", "Form", "f", &FORM.replace("Pear", "Plum"));
    Visitor::at(gateway, "f").press("Next", &[("name", "Ada")]);
}

fn of_form(gateway: &Gateway, selection: &str) -> Value {
    gateway.admin(&format!("{{ form(name: \"f\") {{ it: {selection} }} }}"))["it"].clone()
}

/// It fetches them one at a time.
fn names(gateway: &Gateway, arguments: &str) -> String {
    let (mut found, mut after) = (Vec::new(), Value::Null);
    loop {
        let fields = "totalCount pageInfo { hasNextPage endCursor } nodes { name: value(field: \"name\") }";
        let part =
            of_form(gateway, &format!("submissions(first: 1, after: {after}, {arguments}) {{ {fields} }}"));
        found.extend(part["nodes"][0]["name"].as_str().map(str::to_owned));
        after = part["pageInfo"]["endCursor"].clone();
        if part["pageInfo"]["hasNextPage"] == false {
            assert_eq!(part["totalCount"], found.len());
            return found.join(" ");
        }
    }
}

#[test]
fn submissions_are_searched_filtered_and_sorted() {
    on_each_store(|gateway| {
        fill_in(gateway);
        for (arguments, wanted) in [
            ("", "Ada zoe Özil"),
            ("orderBy: { ascending: true }", "Özil zoe Ada"),
            (r#"orderBy: { field: "name", ascending: true }"#, "Ada Özil zoe"),
            (r#"orderBy: { field: "age", ascending: true }"#, "Özil zoe Ada"),
            (r#"orderBy: { field: "age" }"#, "zoe Özil Ada"),
            (r#"filter: { search: "öZ PEAR" }"#, "Özil"),
            (r#"filter: { search: "label" }"#, ""),
            (r#"filter: { search: ".*" }"#, ""),
            (r#"filter: { answers: [{ field: "kind", equals: "a" }] }"#, "zoe Özil"),
            (r#"filter: { answers: [{ field: "kind", equals: "" }] }"#, "Ada"),
            (r#"filter: { answers: [{ field: "rows.box", equals: "yes" }] }"#, "Özil"),
            (r#"filter: { answers: [{ field: "age", min: "9.5", max: "100" }] }"#, "zoe"),
            (
                r#"filter: { answers: [{ field: "name", contains: "Z" }, { field: "age", max: "9" }] }"#,
                "Özil",
            ),
            (r#"filter: { answers: [{ field: "name", min: "2000" }] }"#, ""),
            (r#"filter: { from: "2001-01-01T00:00:00Z" }"#, "Ada zoe Özil"),
            (r#"filter: { until: "2001-01-01T00:00:00Z" }"#, ""),
        ] {
            assert_eq!(names(gateway, arguments), wanted, "{arguments}");
        }
    });
}

#[test]
fn a_filter_that_cannot_be_meant_is_refused_and_a_removed_field_is_still_found() {
    let gateway = &Gateway::demo();
    fill_in(gateway);
    let moments =
        "{ field: day, type: date, label: Day }\n            - { field: at, type: time, label: At }";
    gateway.save("update", "Form", "f", &FORM.replace("{ field: name, label: Name }", moments));
    assert_eq!(names(gateway, r#"filter: { answers: [{ field: "name", contains: "d" }] }"#), "Ada");
    assert_eq!(names(gateway, r#"orderBy: { field: "name" }"#), "zoe Özil Ada");
    let before_all = r#"filter: { until: "2001-01-01T00:00:00Z", answers: [{ field: "name", equals: "" }] }"#;
    assert_eq!(names(gateway, &format!(r#"{before_all}, orderBy: {{ field: "name" }}"#)), "");
    assert_eq!(names(gateway, r#"filter: { answers: [{ field: "day", min: "2030-01-01" }] }"#), "");
    for (arguments, wanted) in [
        (r#"filter: { answers: [{ field: "age", min: "9,5" }] }"#, "`min` of `age` must be a number"),
        (r#"filter: { answers: [{ field: "day", max: "1.2.2030" }] }"#, "`max` of `day` must be a date"),
        (r#"filter: { answers: [{ field: "at", min: "9:30" }] }"#, "`min` of `at` must be a time"),
        (r#"filter: { answers: [{ field: "nmae", equals: "" }] }"#, "have a field `nmae`"),
        (r#"orderBy: { field: "nmae" }"#, "have a field `nmae`"),
    ] {
        let query = format!("{{ form(name: \"f\") {{ submissions({arguments}) {{ totalCount }} }} }}");
        let answer = gateway.post(&json!({ "query": query }), Some(&gateway.token)).json();
        assert_has(answer["errors"][0]["message"].as_str().unwrap(), wanted);
    }
}

#[test]
fn the_labels_that_visitors_saw_are_shown_and_exported() {
    let (gateway, _site) = serve(&[]);
    fill_in(&gateway);
    let csv = |arguments: &str| {
        let file = of_form(&gateway, &format!("spreadsheet(format: CSV, {arguments}) {{ base64 }}"));
        let bytes = BASE64_STANDARD.decode(file["base64"].as_str().unwrap()).unwrap();
        let text = String::from_utf8(bytes).unwrap().replace('"', "");
        text.lines().map(|line| line.splitn(4, ',').last().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        csv(r#"labels: true, filter: { answers: [{ field: "age", min: "1" }] }"#),
        [
            "Name,Age,Kind,Row,Row 1: Box,Row 2: Box",
            "Özil,9,Apple, Pear,2,No,Yes",
            "zoe,10.5,Apfel,2,Nein,Nein"
        ]
    );
    assert_eq!(csv("")[..2], ["name,age,kind,rows,rows.1.box,rows.2.box", "Özil,9,a, b,2,,yes"]);
}

#[test]
fn the_column_of_a_renamed_field_is_told_apart_in_an_export() {
    let gateway = &Gateway::demo();
    fill_in(gateway);
    gateway.save("update", "Form", "f", &FORM.replace("field: age", "field: years"));
    let file = of_form(gateway, "spreadsheet(format: CSV, labels: true) { base64 }");
    let csv = String::from_utf8(BASE64_STANDARD.decode(file["base64"].as_str().unwrap()).unwrap()).unwrap();
    assert_has(&csv, "Age (age)");
}

#[test]
fn choices_numbers_and_days_are_counted() {
    on_each_store(|gateway| {
        fill_in(gateway);
        let fields =
            "count days { count } fields { label answered choices { label count } numbers { min max mean } }";
        let found = of_form(gateway, &format!("statistics(timeZone: \"UTC\") {{ {fields} }}"));
        let choices = |all: [(&str, u32); 2]| {
            json!(all.map(|(label, count)| json!({ "label": label, "count": count })))
        };
        assert_eq!(found["count"], 3);
        assert_eq!(
            found["days"].as_array().unwrap().iter().flat_map(|it| it["count"].as_u64()).sum::<u64>(),
            3
        );
        assert_eq!(found["fields"][1]["numbers"], json!({ "min": 9.0, "max": 10.5, "mean": 9.75 }));
        assert_eq!(found["fields"][2]["choices"], choices([("Apple", 2), ("Plum", 1)]));
        assert_eq!(found["fields"][4]["label"], "Row: Box");
        assert_eq!(found["fields"][4]["choices"], choices([("Yes", 1), ("No", 5)]));
    });
}

#[test]
fn each_visitor_counts_once_for_the_page_where_they_stop() {
    on_each_store(|gateway| {
        let buttons = "{ button: previous }, { button: next }";
        let form =
            pages(&[("a", "", buttons), ("b", "", buttons), ("c", "outputs: [{ store: true }]", buttons)]);
        gateway.form("f", &form).open("f").open("f");
        Visitor::at(gateway, "f").press("Next", &[]).press("Back", &[]).press("Next", &[]);
        Visitor::at(gateway, "f").press("Next", &[]).press("Next", &[]).press("Next", &[]);
        let counts = |all: [(u32, u32); 3]| {
            json!(all.map(|(reached, stopped)| json!({ "reached": reached, "stopped": stopped })))
        };
        assert_eq!(of_form(gateway, "pageStatistics { reached stopped }"), counts([(3, 1), (2, 1), (1, 0)]));
        Visitor::at(gateway, "f");
        assert_eq!(of_form(gateway, "pageStatistics { reached stopped }"), counts([(4, 2), (2, 1), (1, 0)]));
        let earlier = "pageStatistics(until: \"2001-01-01T00:00:00Z\") { reached stopped }";
        assert_eq!(of_form(gateway, earlier), counts([(0, 0); 3]));
    });
}

#[test]
fn a_document_is_made_again_as_it_was_whatever_has_changed_since() {
    let (gateway, site) = serve(&[]);
    let more = r#"      - download: doc
      - email: { to: '{{ a }}', subject: '{{ 1 // 0 }}', text: T }
outputPages: [{ id: doc, type: text, summary: true, title: Title, groups: [{ columns: [[{ text: "{{ n * 2 }} {{ _id }}" }]] }] }]
translations: { de: { Name: Vorname } }"#;
    let price = "{ field: n, type: static, label: N, input: \"(_page(2, 'title') | length) * 1.5\" }";
    let form = one_page(&["{ field: a, label: Name }", price], more);
    gateway.form("f", &form);
    let original = Visitor::at(&gateway, "f?lang=de").press("Weiter", &[("a", "Zoë")]).download(0).text();
    assert_has(&original, "Vorname: Zoë");
    site.sql("UPDATE pages SET title = 'A much longer title'");
    gateway.save("update", "Form", "f", &form.replace("n * 2", "n"));
    let again = gateway.admin(
        "{ submission(id: 1) { document(id: \"doc\") { base64 } none: document(id: \"x\") { name } } }",
    );
    let bytes = BASE64_STANDARD.decode(again["document"]["base64"].as_str().unwrap()).unwrap();
    assert_eq!((String::from_utf8(bytes).unwrap(), &again["none"]), (original, &Value::Null));
    assert_eq!(of_form(&gateway, "failedDeliveryCount"), 1);
}

#[test]
fn a_document_keeps_options_that_their_database_has_changed() {
    let site = Site::new(&[page(1, 0), page(2, 1).titled("Old"), page(3, 1).titled("Gone")]);
    let gateway = site.serve(&[]);
    let field = "{ field: p, label: P, type: checkbox, optionsFrom: { pages: 1 } }";
    let form = one_page(&[field], "outputPages: [{ id: doc, type: text, summary: true }]");
    gateway.form("f", &form).press("Next", &[("p", "2"), ("p", "3")]);
    site.sql("UPDATE pages SET title = 'New', hidden = (uid = 3)");
    let again = gateway.admin("{ submission(id: 1) { document(id: \"doc\") { base64 } } }");
    let bytes = BASE64_STANDARD.decode(again["document"]["base64"].as_str().unwrap()).unwrap();
    assert_has(&String::from_utf8(bytes).unwrap(), "P: Old, Gone");
}

#[test]
fn a_document_is_not_made_again_without_all_its_answers() {
    let (gateway, _site) = serve(&[]);
    let form = pages(&[
        ("one", "outputs: [{ store: true }]", "{ field: a }, { button: next }"),
        ("two", "outputs: [{ download: doc }]", "{ field: b }, { button: next }"),
    ]);
    let form = format!("{form}\noutputPages: [{{ id: doc, type: text, summary: true }}]");
    gateway.form("f", &form).press("Next", &[("a", "1")]).press("Next", &[("b", "2")]);
    let body = json!({ "query": "{ submission(id: 1) { document(id: \"doc\") { name } } }" });
    assert_has(&gateway.post(&body, Some(TOKEN)).text(), "asks more after its last `store`");
}

#[test]
fn the_options_of_a_scale_are_in_the_order_of_their_numbers() {
    let (gateway, _site) = serve(&[]);
    gateway.form("f", &one_page(&["{ field: name, type: radio, options: [1, 2, 10] }"], ""));
    for answer in ["2", "10", "1"] {
        Visitor::at(&gateway, "f").press("Next", &[("name", answer)]);
    }
    assert_eq!(names(&gateway, r#"orderBy: { field: "name" }"#), "10 2 1");
    assert_eq!(names(&gateway, r#"filter: { answers: [{ field: "name", min: "2" }] }"#), "10 2");
}

#[test]
fn a_submission_without_stored_labels_gets_those_of_its_revision() {
    let (gateway, site) = serve(&[]);
    fill_in(&gateway);
    // As the released format has it.
    let strip = r#"UPDATE t3gate_submissions SET entries = replace(entries, ',"option_labels":["Apple","Pear"]', '')
        WHERE entries LIKE '%"option_labels":["Apple","Pear"]%'"#;
    assert_eq!(site.store().execute(strip, []).unwrap(), 1);
    let answers = gateway.admin("{ submission(id: 1) { answers { displayValue } } }");
    assert_eq!(answers["answers"][2]["displayValue"], "Apple, Pear");
    assert_eq!(names(&gateway, r#"filter: { search: "pear" }"#), "Özil");
}
