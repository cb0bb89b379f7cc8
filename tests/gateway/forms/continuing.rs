//! "Continue later", the way back to a summary, and the steps.

use super::*;

fn saved_link(visitor: &Visitor) -> String {
    visitor.texts("a.saved").concat().replace(&format!("{PUBLIC_URL}/forms/"), "")
}

#[test]
fn a_link_continues_in_another_browser_until_the_form_is_sent() {
    let (gateway, site) = serve(&["--public-url", PUBLIC_URL]);
    let text = pages(&[
        ("one", "", "{ field: a }, { field: u, type: file }, { button: next }"),
        (
            "two",
            "outputs: [{ store: true }]",
            "{ field: n, type: number }, { button: next }, { button: later }",
        ),
    ]);
    let mut first = gateway.form("f", &format!("{text}storage: cookie\ncontinueDays: 3"));
    first
        .upload("Next", &[("a", "x")], &[("u", "cv.txt", b"Mine")])
        .press("Continue later", &[("n", "1 or 2")]);
    let days = |table| {
        let sql = format!("SELECT (MIN(expires_at) - unixepoch() + 600) / 86400 FROM {table}");
        site.store().query_row(&sql, [], |row| row.get::<_, i64>(0)).unwrap()
    };
    assert_eq!(["t3gate_visits", "t3gate_blobs"].map(days), [3, 3]);

    let link = saved_link(&first);
    let mut second = Visitor::at(&gateway, &link);
    assert_eq!(second.cookie(), "");
    assert_eq!(second.press("Continue where I left off", &[]).value("n"), "1 or 2");
    second.press("Next", &[("n", "2")]);
    assert_eq!(gateway.stored("f"), ["a=x u=cv.txt n=2"]);
    assert_eq!((Visitor::at(&gateway, &link).status, days("t3gate_visits")), (410, 0));

    second.open("f").upload("Next", &[("a", "private")], &[]);
    first.open("f");
    assert_eq!([first.page(), first.value("a"), second.open("f").page()], ["one", "", "two"]);
}

#[test]
fn change_returns_to_the_summary_unless_something_is_new() {
    let (gateway, _site) = serve(&[]);
    let text = pages(&[
        ("one", "", "{ field: a }, { button: next }"),
        ("extra", "condition: a == 'page'", "{ text: Terms }, { button: next }"),
        ("two", "", "{ field: b }, { text: Fee, condition: a == 'text' }, { button: next }"),
    ]);
    let mut visitor =
        gateway.form("f", &format!("{text}  - {{ id: check, summary: true, outputs: [{{ store: true }}] }}"));
    assert_eq!(visitor.texts(".step span"), ["Step 1 of 3"]);
    visitor.press("Next", &[("a", "x")]).press("Next", &[("b", "y")]);
    for (answer, stop, step) in
        [("z", "check", "3 of 3"), ("page", "extra", "2 of 4"), ("text", "two", "2 of 3")]
    {
        visitor.press("Change", &[]).press("Next", &[("a", answer)]);
        assert_eq!(
            [visitor.page(), visitor.texts(".step span").concat()],
            [stop.into(), format!("Step {step}")]
        );
        if stop != "check" {
            assert_eq!(visitor.press("Next", &[]).page(), "check");
        }
    }
}

#[test]
fn a_form_with_styles_of_its_own_stays_light() {
    let (gateway, _site) = serve(&[]);
    for (name, more, scheme) in
        [("a", "", "light dark"), ("b", "css: 'p {}'", "light"), ("c", "css: 'p {}'\ntheme: dark", "dark")]
    {
        let visitor = gateway.form(name, &one_page(&["{ field: a }"], more));
        assert_eq!(
            visitor.all("[name=color-scheme]", |meta| meta.attr("content").unwrap().to_owned()),
            [scheme]
        );
    }
}
