//! Where each button leads.

use super::*;

const ALL: &str = "{ button: first }, { button: previous }, { button: next }, { button: last }, { button: resume }, { button: reload }";

#[test]
fn last_and_resume_stop_at_a_page_that_needs_the_visitor() {
    let (gateway, _site) = serve(&[]);
    let asking = format!("{{ field: a, required: true }}, {ALL}");
    let all = [
        ("p1", "", ALL),
        ("p2", "", ALL),
        ("never", "condition: false", ALL),
        ("p3", "", &asking),
        ("p4", "", ALL),
        ("p5", "", ALL),
    ];
    let mut visitor = gateway.form("f", &pages(&all));
    assert_eq!(visitor.press("To the end", &[]).page(), "p3");
    assert_eq!(visitor.press("To the end", &[]).mistakes().len(), 1);
    assert_eq!(visitor.press("Update", &[]).mistakes().len(), 0);
    assert_eq!(visitor.press("Back", &[("a", "kept")]).page(), "p2");
    assert_eq!(visitor.press("Next", &[]).value("a"), "kept");
    assert_eq!(visitor.press("Next", &[]).press("To the start", &[]).page(), "p1");
    assert_eq!(visitor.press("Continue where I left off", &[]).page(), "p4");
    assert_eq!(visitor.press("To the start", &[]).press("To the end", &[]).page(), "p5");
    assert_eq!(visitor.open("f").page(), "p5");
}

#[test]
fn goto_page_branches_and_the_pages_between_do_not_count() {
    let (gateway, _site) = serve(&[]);
    let all = [
        ("one", "", "{ button: next }, { button: gotoPage, page: three, label: Skip }"),
        ("two", "", "{ field: a, required: true }, { button: previous }"),
        (
            "three",
            "outputs: [{ store: true }]",
            "{ field: b }, { button: gotoPage, page: two, label: Return }, { button: next }",
        ),
    ];
    let mut visitor = gateway.form("f", &pages(&all));
    visitor.press("Next", &[]).press("Back", &[("a", "typed")]).press("Skip", &[]);
    assert_eq!(visitor.press("Return", &[]).page(), "one");
    visitor.press("Skip", &[]).press("Next", &[("b", "2")]);
    assert_eq!(gateway.stored("f"), ["b=2"]);
}

#[test]
fn reset_and_clear_forget_answers() {
    let (gateway, _site) = serve(&[]);
    let second = "{ field: b, default: first }, { field: c }, { text: '{{ a }}' }, { button: reset }, { button: clear }, \
        { button: clear, fields: [a, c], label: Some }, { button: next }";
    let mut visitor = gateway.form(
        "f",
        &pages(&[("one", "", "{ field: a, required: true }, { button: next }"), ("two", "", second)]),
    );
    let state =
        |visitor: &Visitor| [visitor.texts(".column > p").concat(), visitor.value("b"), visitor.value("c")];
    assert_eq!(
        state(visitor.press("Next", &[("a", "1")]).press("Reset", &[("b", "2"), ("c", "3")])),
        ["1", "first", ""]
    );
    assert_eq!(state(visitor.press("Some", &[("b", "2"), ("c", "3")])), ["", "2", ""]);
    assert_eq!((visitor.press("Next", &[]).page(), visitor.mistakes().len()), ("one".into(), 1));
    visitor.press("Next", &[("a", "1")]).press("Start again", &[]);
    assert_eq!([visitor.page(), visitor.value("a")], ["one", ""]);
}

#[test]
fn goto_url_submits_unless_told_and_encodes_answers() {
    let (gateway, _site) = serve(&[]);
    let buttons = "{ button: gotoUrl, label: Go, url: 'https://example.org/dänke?a={{ a }}' }, \
        { button: gotoUrl, label: Cancel, url: 'https://example.org/', submit: false }";
    let mut visitor = gateway.form("f", &one_page(&["{ field: a, required: true }", buttons], ""));
    assert_eq!(visitor.clone().press("Cancel", &[]).left_for, "https://example.org/");
    assert_eq!(visitor.press("Go", &[]).mistakes().len(), 1);
    assert_eq!(
        visitor.press("Go", &[("a", "x&b=/ é")]).left_for,
        "https://example.org/d%C3%A4nke?a=x%26b%3D%2F%20%C3%A9"
    );
    assert_eq!(gateway.stored("f"), ["a=x&b=/ é"]);
}

#[test]
fn goto_form_starts_another_form_and_resume_goes_on_in_it() {
    let (gateway, _site) = serve(&[]);
    let mut other =
        gateway.form("other", &pages(&[("o1", "", ALL), ("o2", "", ALL), ("o3", "", ALL), ("o4", "", ALL)]));
    other.press("Next", &[]).press("Next", &[]);
    let buttons = "{ button: gotoForm, form: other, label: Start }, { button: resume, form: other, label: On }, \
        { button: resume, form: other, page: o2, label: Two }, { button: resume, form: other, page: o4, label: Ahead }";
    gateway.form("f", &pages(&[("one", "", buttons)]));
    for (label, page) in [("Start", "o1"), ("On", "o3"), ("Two", "o2"), ("Ahead", "o3")] {
        let mut visitor = Visitor::at(&gateway, "f");
        visitor.cookies.extend(other.cookies.clone());
        assert_eq!(visitor.press(label, &[]).page(), page, "{label}");
    }
}
