//! Repeating groups.

use super::*;

const FORM: &str = "title: Test
pages:
  - id: one
    groups:
      - columns: [[{ field: name, label: Contact }]]
      - repeat: { name: guests, min: 1, max: 3, label: Guest }
        columns:
          - - { field: age, type: number, label: Age, required: true }
            - { field: name, label: Name, condition: age > 9 }
            - { field: photo, type: file, label: Photo }
            - { text: '{{ _number }}: {{ name }}' }
      - columns: [[{ button: next }]]
  - id: check
    title: \"{{ guests | length }} of {{ guests | map(attribute='age') | sum }} years\"
    summary: true
    outputs:
      - store: true
      - email: { to: a@example.org, subject: S, body: list, attach: [guests.photo] }
      - http: { connection: hook }
      - http: { connection: hook, encoding: form }
outputPages:
  - id: list
    type: text
    groups:
      - columns: [[{ field: guests }]]
      - { repeat: { name: guests }, columns: [[{ field: age }]] }
";

fn start() -> (Gateway, Visitor, Site) {
    let (gateway, site) = serve(&["--form-connection", "hook=http://127.0.0.1:9/"]);
    let visitor = gateway.form("f", FORM);
    (gateway, visitor, site)
}

#[test]
fn rows_are_whole_in_summaries_outputs_and_spreadsheets() {
    let (gateway, mut visitor, _site) = start();
    visitor.upload("Add another", &[("name", "Boss"), ("guests.1.age", "30")], &[]);
    visitor.upload(
        "Next",
        &[("guests.1.name", "Ada"), ("guests.2.age", "5")],
        &[("guests.2.photo", "b.txt", b"B")],
    );
    assert_eq!(visitor.texts("h2"), ["2 of 35 years"]);
    assert_eq!(visitor.texts("dt, .entry"), ["Contact", "Guest 1", "Age", "Name", "Guest 2", "Age", "Photo"]);
    assert_eq!(visitor.clone().press("Back", &[]).texts(".column > p"), ["1: Ada", "2:"]);
    visitor.press("Send", &[]);

    let outbox = gateway.outbox();
    assert_eq!(outbox[0]["body"], "Guest: 30, Ada\n5, b.txt\n\nGuest 1\nAge: 30\n\nGuest 2\nAge: 5\n");
    assert_eq!(outbox[0]["attachments"], json!(["b.txt"]));
    assert_eq!(
        outbox[1]["body"],
        r#"{"name":"Boss","guests":[{"age":30,"name":"Ada","photo":""},{"age":5,"photo":"b.txt"}]}"#
    );
    assert_eq!(outbox[2]["body"], "name=Boss&guests.1.age=30&guests.1.name=Ada&guests.2.age=5");
    let csv = gateway
        .get_with("/forms/f/submissions.csv", &[("authorization", &format!("Bearer {}", gateway.token))])
        .text();
    assert_has(
        &csv.replace('"', ""),
        "name,guests,guests.1.age,guests.1.name,guests.1.photo,guests.2.age,guests.2.photo\r\n",
    );
    assert_has(&csv.replace('"', ""), "Boss,2,30,Ada,,5,b.txt\r\n");
    let counts = gateway.admin("{ form(name: \"f\") { answerCounts(field: \"guests.age\") { value } } }");
    assert_eq!(counts["answerCounts"], json!([{ "value": "30" }, { "value": "5" }]));
}

#[test]
fn a_removed_row_takes_its_file_along_even_after_a_double_click() {
    let (gateway, mut visitor, _site) = start();
    for (row, button) in [("1", "Add another"), ("2", "Add another"), ("3", "Next")] {
        let (age, photo) = (format!("guests.{row}.age"), format!("guests.{row}.photo"));
        visitor.upload(button, &[(&age, row)], &[(&photo, row, row.as_bytes())]);
    }
    visitor.press("Back", &[]);
    assert!(!visitor.texts("button").contains(&"Add another".into()));
    visitor.clone().upload("Remove", &[], &[]);
    visitor.upload("Remove", &[], &[]).upload("Add another", &[], &[]);
    assert_eq!(
        [visitor.value("guests.3.age"), visitor.texts("p.file").concat()],
        ["", "Uploaded: 2Uploaded: 3"]
    );
    visitor.upload("Next", &[("guests.3.age", "4")], &[]).press("Send", &[]);
    assert_has(
        &gateway.stored("f")[0],
        "guests.1.age=2 guests.1.photo=2 guests.2.age=3 guests.2.photo=3 guests.3.age=4",
    );
}

#[test]
fn the_number_of_rows_is_enforced() {
    let (_gateway, mut visitor, _site) = start();
    assert!(!visitor.texts("button").contains(&"Remove".into()));
    assert_eq!(
        visitor.upload("Next", &[("_drop", "guests.1"), ("guests.1.age", "1")], &[]).value("guests.1.age"),
        "1"
    );
    for (count, error) in [("0", "Enter 1 or more."), ("4", "Enter 3 or less.")] {
        assert_eq!(visitor.upload("Next", &[("guests", count)], &[]).mistakes()[0], error);
    }
}

#[test]
fn mistakes_in_a_repeating_group_are_named() {
    let (gateway, _, _site) = start();
    for (from, to, error) in [
        ("max: 3", "max: 101", "6: `max` must be from 1 to 100"),
        ("guests | length", "age", "14: there is no field `age`"),
        ("{ name: guests }", "{ name: guest }", "26: there is no repeating group `guest`"),
        (
            "label: Photo",
            "label: Photo, scripts: [{ preset: modify, target: age }]",
            "10: in a repeating group, use",
        ),
    ] {
        assert_has(&gateway.findings(&FORM.replace(from, to)), error);
    }
}

#[test]
fn a_group_has_its_own_template_inside_that_of_its_page() {
    let (gateway, _site) = serve(&[]);
    let text = "title: T
pages:
  - id: one
    template: '<!-- ###GROUP1### --><article>###COLUMN1###</article><!-- ###GROUP1### -->'
    groups:
      - repeat: { name: rows, min: 2 }
        template: '<aside><b>{{ _number }}</b>###COLUMN2###</aside>###COLUMN1###'
        columns: [[{ field: a }], [{ text: B }]]";
    let visitor = gateway.form("f", text);
    assert_eq!(
        (visitor.texts("article aside"), visitor.asked()),
        (vec!["1B".into(), "2B".into()], "rows.1.a rows.2.a".into())
    );
    assert_has(
        &gateway.findings(&text.replace("###COLUMN2###", "")),
        "7: a template subpart lacks ###COLUMN2###",
    );
}
