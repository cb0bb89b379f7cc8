//! What the server does for live updates. `web/tests/form-live.test.js` has the browser's part.

use super::*;

const FIELDS: [&str; 4] = [
    "{ field: n, type: number, max: 9 }",
    "{ field: b, condition: n > 1 }",
    "{ field: c, condition: b }",
    "{ field: total, type: static, input: n * 2 }",
];

#[test]
fn what_an_update_showed_is_sent_at_once_and_nothing_is_stored_before() {
    // The small limit leaves no room for a page state, so only the post itself has the answers.
    for flags in [&[][..], &["--max-body-kib", "1"]] {
        let (gateway, site) = serve(flags);
        let mut visitor = gateway.form("f", &one_page(&FIELDS, ""));
        assert_eq!(visitor.update(&[("n", "2")]).asked(), "n b");
        assert_eq!(visitor.update(&[("b", "x")]).asked(), "n b c");
        assert_eq!(visitor.value("_state").is_empty(), !flags.is_empty());
        assert_eq!(site.store().query_row("SELECT COUNT(*) FROM t3gate_visits", [], |row| row.get(0)), Ok(0));
        visitor.press("Next", &[("c", "y")]);
        assert_eq!(gateway.stored("f"), ["n=2 b=x c=y total=4"]);
    }
}

#[test]
fn a_hidden_answer_comes_back_but_is_not_stored() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form("f", &one_page(&FIELDS, ""));
    visitor.update(&[("n", "2")]).update(&[("n", "1"), ("b", "x")]);
    assert_eq!(visitor.update(&[("n", "3")]).value("b"), "x");
    visitor.update(&[("n", "1")]).press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["n=1 total=2"]);
}

#[test]
fn only_errors_that_are_shown_already_are_updated() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form("f", &one_page(&FIELDS, ""));
    assert_eq!(visitor.update(&[("n", "10")]).mistakes(), [""; 0]);
    assert_eq!(visitor.update(&[("_recheck", "n")]).mistakes(), ["Enter 9 or less."]);
}

#[test]
fn updates_have_the_guards_of_a_post_and_a_rate_limit_of_their_own() {
    let (gateway, _site) = serve(&["--form-rate-limit", "1"]);
    let mut visitor = gateway.form("f", &one_page(&FIELDS, ""));
    assert_eq!(visitor.update(&[("_token", "wrong")]).status, 204);
    assert_eq!([0; 10].map(|_| visitor.update(&[]).status)[8..], [200, 429]);
    assert_eq!(visitor.press("Next", &[]).status, 200);
}

#[test]
fn an_answer_stays_although_its_expression_passes_the_same_value() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form(
        "f",
        &one_page(&["{ field: n, type: number }", "{ field: sum, type: number, input: n * 6 }"], ""),
    );
    visitor.update(&[("sum", "18")]).update(&[("n", "3")]).update(&[("n", "30")]).press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["n=30 sum=18"]);
}

#[test]
fn fields_that_depend_on_each_other_are_read_without_a_page_state() {
    let (gateway, _site) = serve(&["--max-body-kib", "1"]);
    let field = |own, other| {
        format!("{{ field: {own}, instances: [{{ condition: not {other}, required: true }}, {{}}] }}")
    };
    let mut visitor = gateway.form("f", &one_page(&[&field("a", "b"), &field("b", "a")], ""));
    visitor.update(&[("a", "1"), ("b", "2")]).press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["a=1 b=2"]);
}
