//! Changes to the text of a form, and forms as files.

use super::*;

const FORM: &str = "title: T # ours
pages:
  - id: one
    groups:
      # Who
      - id: who
        widths: [1, 2]
        columns:
          - [{ field: a, type: number, default: 1.50 }]
          - - field: b
      - { id: more, use: phone, condition: 3-tax() }
      - columns: [[{ button: next }]]
";

fn definition(gateway: &Gateway, name: &str) -> String {
    gateway.admin(&format!("{{ form(name: \"{name}\") {{ definition }} }}"))["definition"]
        .as_str()
        .unwrap()
        .into()
}

fn with_form(gateway: &Gateway) {
    gateway.item("phone", "{ kind: group, group: { columns: [[{ field: phone }]] } }");
    gateway.item("tax", "{ kind: expression, expression: '2' }");
    gateway.form("f", FORM);
}

#[test]
fn the_column_count_changes_and_no_element_or_comment_is_lost() {
    let (gateway, _site) = serve(&[]);
    with_form(&gateway);
    let set = |count| {
        gateway.mutate(&format!("setColumnCount(input: {{ name: \"f\", page: \"one\", count: {count} }})"))
    };
    assert_eq!(set(3), "");
    assert_eq!(
        definition(&gateway, "f"),
        FORM.replace("[1, 2]", "[1, 2, 1]").replace("field: b\n", "field: b\n          - [{ text: \"\" }]\n")
    );
    assert_eq!(set(1), "");
    assert_has(
        &definition(&gateway, "f"),
        "# Who\n      - id: who\n        widths: [1]\n        columns:\n          - [{ field: a, type: number, default: \"1.50\" }, { field: b }]\n      - { id",
    );
    gateway.save("update", "Form", "f", &FORM.replace("1.50 }]", "1.50 }] # why"));
    assert_has(&set(1), "INVALID");
    assert_has(&set(0), "INVALID");
    let template = "widths: [1, 2]\n        template: '###COLUMN1### ###COLUMN2###'";
    gateway.save("update", "Form", "f", &FORM.replace("widths: [1, 2]", template));
    assert_eq!([set(1), Visitor::at(&gateway, "f").asked()], ["", "a b phone"]);
    let page = "template: '<!-- ###GROUP1### -->###COLUMN1### ###COLUMN2###<!-- ###GROUP1### -->'";
    assert_eq!(
        gateway.save("update", "Form", "f", &pages(&[("one", page, "{ field: a }], [{ field: b }")])),
        ""
    );
    assert_has(&set(1), "INVALID");
}

#[test]
fn a_field_a_group_and_a_page_move_to_another_gateway() {
    let ((from, _a), (to, _b)) = (serve(&[]), serve(&[]));
    with_form(&from);
    to.form("g", &one_page(&["{ field: a }"], "# The end"));
    let import = |part: &str, id: Option<&str>| {
        let bundle = from.admin(&format!("{{ form(name: \"f\") {{ partBundle({part}) }} }}"));
        let query =
            "mutation($i: ImportFormPartInput!) { importFormPart(input: $i) { userErrors { message } } }";
        let input = json!({ "name": "g", "page": "one", "bundle": bundle["partBundle"], "id": id });
        to.admin_with(query, json!({ "i": input }))["userErrors"].to_string()
    };
    assert_has(&import("kind: FIELD, id: \"a\"", None), "there already is a field `a`");
    assert_eq!(
        [import("kind: FIELD, id: \"a\"", Some("c")), import("kind: GROUP, id: \"more\"", None)],
        ["[]"; 2]
    );
    let visitor = Visitor::at(&to, "g");
    assert_eq!([visitor.asked(), visitor.value("c")], ["a c phone", "1.50"]);
    to.save("update", "Form", "g", &one_page(&["{ field: z }"], "# The end"));
    assert_eq!(import("kind: PAGE, id: \"one\"", Some("two")), "[]");
    assert_eq!(Visitor::at(&to, "g").press("Next", &[]).asked(), "a b phone");
    assert_has(&definition(&to, "g"), "# The end");
}

#[test]
fn forms_go_to_a_folder_and_back_all_or_none() {
    let ((from, site), (to, other)) = (serve(&[]), serve(&[]));
    with_form(&from);
    succeed(&mut site.command(&["forms", "export", "git"]));
    let folder = site.path("git");
    let import = |more: &[&str]| {
        finish(&mut other.command(&[&["forms", "import", folder.to_str().unwrap()], more].concat()))
    };
    let count = || to.admin("{ repositoryItems { name } }").as_array().unwrap().len();
    assert_has(&import(&["--dry-run"]).stdout, "f.yaml: created");
    site.write("git/bad.yaml", FORM.replace("use: phone", "use: fone"));
    let refused = import(&[]);
    assert_eq!((refused.code, count()), (1, 0));
    assert_has(&refused.stdout, "bad.yaml: refused\n  error: line 11");
    std::fs::remove_file(site.path("git/bad.yaml")).unwrap();
    assert_eq!((import(&[]).code, count(), definition(&to, "f")), (0, 2, FORM.into()));
    assert_has(&import(&[]).stdout, "phone.yaml: unchanged");
}
