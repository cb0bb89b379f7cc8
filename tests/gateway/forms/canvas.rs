//! The designer's canvas, and the paths of diagnostics.

use super::*;

const FORM: &str = r#"title: T
pages:
  - id: one
    groups:
      - condition: "false"
        columns:
          - - { field: a, label: A, condition: "false" }
            - field: b
              label: B
              @
            - { field: c, type: hidden }
      - repeat: { name: rows, min: 3 }
        columns: [[{ field: d, label: D }]]
      - use: shared
      - columns: [[{ button: next }]]
    outputs: [{ store: true }]
"#;
const PATHS: &str = "0 0.columns.0.0 0.columns.0.1 0.columns.0.2 1 1.columns.0.0 2 3 3.columns.0.0";

/// The page, and the path of the first error.
fn canvas(gateway: &Gateway, text: &str) -> (Visitor, Value) {
    let query = "query($d: String!) { formCanvas(definition: $d) { html diagnostics { severity path } } }";
    let found = gateway.admin_with(query, json!({ "d": text }));
    let error = found["diagnostics"].as_array().unwrap().iter().find(|it| it["severity"] == "ERROR");
    let page = Visitor { html: found["html"].as_str().unwrap_or_default().into(), ..Visitor::default() };
    (page, error.map_or(Value::Null, |it| it["path"].clone()))
}

#[test]
fn it_shows_every_part_with_its_path_despite_conditions_and_errors() {
    let (gateway, _site) = serve(&[]);
    gateway.item("shared", "kind: group\ngroup: { columns: [[{ field: e, label: E }]] }");
    let element = "pages.0.groups.0.columns.0.1";
    for (line, key) in [
        ("", None),
        ("type: emial", Some(".type")),
        ("help: '{{ open'", Some(".help")),
        ("help: |\n                Text\n                {{ missing }}", Some(".help")),
        ("unknown: 1", Some(".unknown")),
        ("required: perhaps", Some(".required")),
        ("shortcut: nothing", Some(".shortcut")),
        ("type: radio", Some("")),
    ] {
        let (page, path) = canvas(&gateway, &FORM.replace('@', line));
        assert_eq!(path, json!(key.map(|key| format!("{element}{key}"))), "{line}");
        let paths =
            page.all("[data-path]", |it| it.attr("data-path").unwrap().replace("pages.0.groups.", ""));
        assert_eq!(paths.join(" "), PATHS, "{line}");
        assert_has(&page.asked(), "rows.1.d e");
    }
    assert_eq!(canvas(&gateway, "title: [").0.html, "");
    let published = gateway.form("f", &FORM.replace('@', ""));
    assert_eq!(published.all("[data-path], [name=a]", |_| ()).len(), 0);
}

#[test]
fn a_logo_is_an_image_of_the_form_and_a_conditional_last_page_is_a_warning() {
    let (gateway, _site) = serve(&[]);
    let files = "logo: l\nfiles: [{ id: l, name: l.svg, text: <svg/> }]";
    let logos =
        gateway.form("f", &one_page(&[], files)).all("header img", |it| it.attr("src").unwrap().to_owned());
    assert_eq!(logos, ["data:image/svg+xml;base64,PHN2Zy8+"]);
    assert_has(&gateway.findings(&one_page(&[], "logo: l")), "there is no image file `l`");
    let skipped = pages(&[
        ("a", "", "{ field: a, label: A }, { button: next }"),
        ("b", "condition: a, outputs: [{ store: true }]", "{ button: next }"),
    ]);
    assert_has(&gateway.findings(&skipped), "4: only this page stores or sends");
}
