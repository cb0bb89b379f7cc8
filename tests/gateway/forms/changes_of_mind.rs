//! Answers that change after others have been built on them, double clicks and second tabs.

use super::*;

const STORE: &str = "outputs: [{ store: true }]";
const BUTTONS: &str = "{ button: previous }, { button: next }";

#[test]
fn a_changed_answer_brings_back_or_drops_a_conditional_page() {
    let (gateway, _site) = serve(&[]);
    let first = pages(&[
        ("a", "", "{ field: age, type: number }, { button: next }"),
        ("b", "condition: age < 18", "{ field: consent, required: true }, { button: next }"),
    ]);
    let mut visitor = gateway.form("f", &format!("{first}  - {{ id: c, shortcut: a, {STORE} }}"));
    assert_eq!(visitor.press("Next", &[("age", "30")]).press("Next", &[("age", "10")]).page(), "b");
    assert_eq!(visitor.press("Next", &[("consent", "yes")]).press("Next", &[("age", "30")]).page(), "c");
    visitor.press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["age=30"]);
}

#[test]
fn an_answer_that_is_changed_and_changed_back_loses_no_later_one() {
    let (gateway, _site) = serve(&[]);
    let [a, b] = ["x", "y"].map(|name| format!("{{ field: {name} }}, {BUTTONS}"));
    let offering = "outputs: [{ store: true }, { download: d }]";
    let all = pages(&[("a", offering, &a), ("b", STORE, &b), ("c", "", BUTTONS)]);
    let mut visitor = gateway.form("f", &format!("{all}files: [{{ id: d, name: d.txt, text: D }}]"));
    visitor.press("Next", &[("x", "1")]).press("Next", &[("y", "2")]).press("Back", &[]);
    assert_eq!(visitor.download(0).text(), "D");
    for x in ["9", "1"] {
        assert_eq!(visitor.press("Back", &[]).texts(".downloads").len(), 0);
        visitor.press("Next", &[("x", x)]);
    }
    visitor.press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["x=1 y=2"]);
}

#[test]
fn a_double_click_neither_freezes_a_computed_value_nor_passes_a_new_field() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: n, type: number }",
        "{ field: total, input: n * 3 }",
        "{ field: more, condition: n, default: d }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, ""));
    visitor.press("Next", &[("n", "none")]);
    for mut click in [visitor.clone(), visitor.clone()] {
        click.press("Next", &[("n", "5")]);
        assert_eq!([click.page(), click.value("total"), click.value("more")], ["one", "15", "d"]);
    }
}

#[test]
fn a_page_is_not_stored_with_what_another_tab_has_preloaded() {
    let (gateway, _site) = serve(&[]);
    let field = "{ field: job, type: static, required: true, check: job != 'king', preload: { query: job } }";
    let mut visitor = gateway.form("f", &one_page(&[field, "{ field: x }"], ""));
    assert_eq!(visitor.press("Next", &[]).mistakes(), ["Please answer this."]);
    assert_eq!(visitor.open("f?job=king").press("Next", &[]).mistakes(), ["Please check this answer."]);
    let first_tab = visitor.open("f?job=gardener").html.clone();
    visitor.open("f?job=cook").html = first_tab;
    visitor.press("Next", &[("x", "kept")]);
    assert_eq!(gateway.stored("f"), ["job=gardener x=kept"]);
}

#[test]
fn an_output_page_invents_nothing_for_a_field_that_was_not_asked() {
    let (gateway, _site) = serve(&[]);
    let fields =
        ["{ field: a, type: number }", "{ field: b, label: B, type: number, default: 7, condition: false }"];
    let more = "      - download: d\n      - { download: d, condition: own }
outputPages:
  - { id: d, type: text, groups: [{ columns: [[{ field: b }, { field: own, label: O, input: a + b }]] }] }";
    let mut visitor = gateway.form("f", &one_page(&fields, more));
    assert_eq!(visitor.press("Next", &[("a", "2")]).texts(".downloads a").len(), 1);
    assert_eq!(visitor.download(0).text(), "B: \nO: 2\n");
}

#[test]
fn a_subform_of_a_single_box_opens_for_yes() {
    let (gateway, _site) = serve(&[]);
    let call = "{ field: call, type: checkbox, scripts: [{ preset: subform, groups: [g], values: [yes] }] }";
    let text = one_page(&[call, "{ field: phone }"], "")
        .replace("- columns: [[{ field: phone", "- id: g\n        columns: [[{ field: phone");
    gateway.form("f", &text).press("Next", &[("call", "yes"), ("phone", "1")]);
    assert_eq!(gateway.stored("f"), ["call=yes phone=1"]);
    let twice = text.replace("    outputs", "      - shortcut: g\n    outputs");
    assert_has(&gateway.save("create", "Form", "g", &twice), "in this subform and elsewhere");
}

#[test]
fn a_replaced_upload_frees_its_room() {
    let (gateway, _site) = serve(&["--max-pending-upload-mib", "1"]);
    let mut visitor = gateway.form("f", &one_page(&["{ field: u, type: file }", "{ button: reload }"], ""));
    for byte in 0..4 {
        assert_eq!(visitor.upload("Update", &[], &[("u", "file", &[byte; 400_000])]).mistakes(), [""; 0]);
    }
}
