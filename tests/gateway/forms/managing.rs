//! Revisions, submissions and their exports.

use std::io::Read;

use super::*;

fn answered(gateway: &Gateway, more: &str, answers: &[&str]) {
    gateway.form("f", &one_page(&["{ field: a }", "{ field: n, type: number }"], more));
    for answer in answers {
        Visitor::at(gateway, "f").press("Next", &[("a", answer), ("n", "-1.5")]);
    }
}

#[test]
fn a_form_has_revisions_and_its_submissions_outlive_its_deletion() {
    let (gateway, _site) = serve(&[]);
    answered(&gateway, "", &["x"]);
    assert_eq!(gateway.save("update", "Form", "f", &one_page(&["{ field: other }"], "")), "");
    assert_eq!(gateway.mutate("deleteForm(name: \"f\", expectedRevision: 1)"), "STALE expectedRevision");
    assert_eq!(
        [gateway.mutate("copyForm(name: \"f\", to: \"g\")"), gateway.mutate("deleteForm(name: \"f\")")],
        ["", ""]
    );
    assert_eq!(
        (gateway.get("/forms/f").status, gateway.admin("{ deletedForms { name } }")),
        (404, json!([{ "name": "f" }]))
    );
    assert_eq!(gateway.mutate("restoreForm(name: \"f\", revision: 1)"), "");
    assert_eq!([Visitor::at(&gateway, "f").asked(), Visitor::at(&gateway, "g").asked()], ["a n", "other"]);
    assert_eq!(gateway.admin("{ formHistory(name: \"f\") { origin } }")[0]["origin"], "restore of 1");
    assert_eq!(gateway.stored("f"), ["a=x n=-1.5"]);
}

#[test]
fn submissions_are_paged_counted_and_deleted() {
    let (gateway, _site) = serve(&[]);
    answered(&gateway, "", &["x", "y", "y", ""]);
    let part = |arguments| {
        let fields = "totalCount nodes { id } pageInfo { hasNextPage endCursor }";
        gateway.admin(&format!("{{ form(name: \"f\") {{ submissions({arguments}) {{ {fields} }} }} }}"))["submissions"].clone()
    };
    assert_eq!(part("first: 3")["pageInfo"], json!({ "hasNextPage": true, "endCursor": "2" }));
    assert_eq!(
        part("after: \"2\""),
        json!({ "totalCount": 4, "nodes": [{ "id": "1" }], "pageInfo": { "hasNextPage": false, "endCursor": "1" } })
    );
    let counts = gateway.admin("{ form(name: \"f\") { answerCounts(field: \"a\") { value count } } }");
    assert_eq!(counts["answerCounts"], json!([{ "value": "y", "count": 2 }, { "value": "x", "count": 1 }]));
    assert_eq!(
        [gateway.mutate("deleteSubmission(id: 1)"), gateway.mutate("deleteSubmission(id: 1)")],
        ["", "NOT_FOUND id"]
    );
    let delete = |year| {
        gateway.admin(&format!(
            "mutation {{ deleteSubmissions(form: \"f\", before: \"{year}-01-01T00:00:00Z\") {{ count }} }}"
        ))
    };
    assert_eq!([&delete(2000)["count"], &delete(2999)["count"]], [0, 3]);
}

#[test]
fn retention_deletes_old_submissions_with_their_files() {
    let (gateway, site) = serve(&[]);
    gateway.form("f", &one_page(&["{ field: u, type: file }"], "retentionDays: 2"));
    for name in ["old", "new"] {
        Visitor::at(&gateway, "f").upload("Next", &[], &[("u", name, b"content")]);
    }
    drop(gateway);
    let ageing = "UPDATE t3gate_submissions SET created_at = created_at - (5 - 2 * id) * 86400;
        UPDATE t3gate_visits SET expires_at = 1; UPDATE t3gate_blobs SET expires_at = 1 WHERE expires_at > 0";
    site.store().execute_batch(ageing).unwrap();
    let gateway = site.serve(&[]);
    wait_until("the old one is gone", || gateway.stored("f") == ["u=new"]);
    let left = "SELECT (SELECT COUNT(*) FROM t3gate_blobs), COUNT(*) FROM t3gate_visits";
    // The new submission has its file and its context.
    assert_eq!(site.store().query_row(left, [], |row| Ok((row.get(0)?, row.get(1)?))), Ok((2, 0)));
}

#[test]
fn the_spreadsheet_of_an_impossible_name_is_a_404_on_a_mysql_store() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[&format!("--store-url={}", site.url("writer"))]);
    let reply =
        gateway.get_with("/forms/%C3%A9/submissions.csv", &[("authorization", &format!("Bearer {TOKEN}"))]);
    assert_eq!(reply.status, 404, "{}", reply.text());
}

#[test]
fn spreadsheets_need_the_token_and_hold_no_formula() {
    let (gateway, _site) = serve(&[]);
    answered(&gateway, "", &["=1+1", "é;\"@x"]);
    assert_eq!(gateway.save("update", "Form", "f", &one_page(&["{ field: later }", "{ field: a }"], "")), "");
    assert_eq!(gateway.get("/forms/f/submissions.csv").status, 401);
    let get = |ending| {
        gateway.get_with(
            &format!("/forms/f/submissions.{ending}"),
            &[("authorization", &format!("Bearer {TOKEN}"))],
        )
    };
    let csv = get("csv").text();
    let rows: Vec<_> = csv
        .strip_prefix('\u{FEFF}')
        .unwrap()
        .lines()
        .map(|line| line.splitn(3, ',').last().unwrap())
        .collect();
    assert_eq!(rows, [r#""_revision","later","a","n""#, r#"1,"","'=1+1",-1.5"#, r#"1,"","é;""@x",-1.5"#]);

    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(get("xlsx").bytes)).unwrap();
    let [sheet, strings] = ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"].map(|name| {
        let mut xml = String::new();
        archive.by_name(name).unwrap().read_to_string(&mut xml).unwrap();
        xml
    });
    assert!(!sheet.contains("<f>") && sheet.contains("<v>-1.5</v>") && strings.contains("<t>=1+1</t>"));
}

#[test]
fn one_property_changes_on_all_fields_of_a_page_and_the_text_stays() {
    let (gateway, _site) = serve(&[]);
    let text = "title: T # kept
pages:
  - id: one
    groups:
      - groups: [{ columns: [[{ field: a }, { button: next }]] }]
      - columns:
          - - field: b # kept
              label: B
            - { field: c, required: false }
  - { id: two, groups: [{ columns: [[{ field: d }]] }] }
";
    gateway.form("f", text);
    let set = |page, property, value| {
        gateway.mutate(&format!("setFieldProperty(input: {{ name: \"f\", page: \"{page}\", property: \"{property}\", value: \"{value}\" }})"))
    };
    assert_eq!(set("one", "required", "true"), "");
    let expected = text
        .replace("field: a", "field: a, required: true")
        .replace("false", "true")
        .replace("label", "required: true\n              label");
    assert_eq!(gateway.admin("{ form(name: \"f\") { definition } }")["definition"], expected);
    assert_eq!(
        [set("two", "colour", "red"), set("three", "type", "static"), set("two", "a: b", "c")],
        ["INVALID definition", "NOT_FOUND page", "INVALID property"]
    );
}

#[test]
fn a_store_from_before_forms_is_migrated() {
    let (gateway, site) = serve(&[]);
    gateway.create("kept", &profile("", &[]));
    drop(gateway);
    let tables = ["secrets", "visits", "blobs", "runs", "submissions", "deliveries"]
        .map(|name| format!("DROP TABLE t3gate_{name};"));
    site.store()
        .execute_batch(&(tables.concat() + "DELETE FROM t3gate_migrations WHERE version > 1"))
        .unwrap();
    let gateway = site.serve(&[]);
    answered(&gateway, "", &["x"]);
    assert_eq!((gateway.outline("/xml/kept?id=1"), gateway.stored("f").len()), ("2 3".into(), 1));
}
