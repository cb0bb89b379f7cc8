//! What is typed in a language is stored in one form, and read back in that language.

use super::*;

const FIELDS: &str =
    "{ field: n, type: number, label: N }, { field: d, type: date, label: D }, { button: next, label: Go }";

fn text(language: &str) -> String {
    let formats = "outputPages: [{ id: t, type: text, summary: true }, { id: x, type: xml, summary: true }]";
    let last = "  - { id: two, summary: true, groups: [{ columns: [[{ button: previous, label: Back }, { button: next, label: Go }]] }],
      outputs: [{ store: true }, { download: t }, { download: x }] }";
    format!("{}{last}\nlanguage: {language}\n{formats}", pages(&[("one", "", FIELDS)]))
}

#[test]
fn people_read_their_language_and_programs_the_stored_value() {
    let (gateway, _site) = serve(&[]);
    for (language, typed, shown, boxes) in [
        ("de", ["1.234,5", "1.5.2027"], ["1234,5", "1. Mai 2027"], ["1234,5", "01.05.2027"]),
        ("nl", ["1234,5", "1-5-2027"], ["1234,5", "1 mei 2027"], ["1234,5", "01-05-2027"]),
        ("en", ["1,234.5", "1 May 2027"], ["1234.5", "May 1, 2027"], ["1234.5", "2027-05-01"]),
    ] {
        let mut visitor = gateway.form(language, &text(language));
        assert_eq!(visitor.press("Go", &[("n", typed[0]), ("d", typed[1])]).texts("dd"), shown);
        visitor.press("Back", &[]);
        assert_eq!([visitor.value("n"), visitor.value("d")], boxes);
        visitor.press("Go", &[]).press("Go", &[]);
        assert_eq!(gateway.stored(language), ["n=1234.5 d=2027-05-01"]);
        assert_has(&visitor.download(0).text(), &format!("N: {}\nD: {}", shown[0], shown[1]));
        assert_has(&visitor.download(1).text(), ">1234.5</field><field name=\"d\" label=\"D\">2027-05-01<");
    }
}

#[test]
fn what_cannot_be_read_for_sure_stays_in_its_box_and_is_asked_again() {
    let (gateway, _site) = serve(&[]);
    for (language, typed) in [("de", ["1.234", "31.12."]), ("en", ["12 or so", "01/05/2027"])] {
        let mut visitor = gateway.form(language, &text(language));
        for _ in 0..2 {
            visitor.press("Go", &[("n", typed[0]), ("d", typed[1])]);
            assert_eq!((visitor.page(), visitor.mistakes().len()), ("one".into(), 2), "{language}");
            assert_eq!([visitor.value("n"), visitor.value("d")], typed);
        }
    }
}

#[test]
fn a_field_type_with_a_text_box_reads_the_language_and_a_slider_does_not() {
    let (gateway, _site) = serve(&[]);
    for (kind, mistakes, shown) in [("text", 1, "2,5"), ("range", 0, "2.5")] {
        let input =
            format!("<input type='{kind}' name='###SYS:Name###' id='###SYS:Id###' value='###SYS:Value###'>");
        gateway.item(&format!("my-{kind}"), &format!("kind: fieldType\nbase: number\ntemplate: \"{input}\""));
        let field = format!("{{ field: n, type: my-{kind}, default: 2.5 }}");
        let mut visitor = gateway.form(kind, &one_page(&[&field], "language: de"));
        assert_eq!(visitor.value("n"), shown);
        assert_eq!(visitor.press("Weiter", &[("n", "1.500")]).mistakes().len(), mistakes);
    }
}

#[test]
fn a_number_that_a_script_copies_into_a_hidden_field_is_stored_as_a_number() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: n, type: number, scripts: [{ preset: modify, target: h }] }",
        "{ field: h, type: hidden }",
    ];
    gateway
        .form("f", &one_page(&fields, "language: de"))
        .press("Weiter", &[("n", "1.234,5"), ("h", "1.234,5")]);
    assert_eq!(gateway.stored("f"), ["n=1234.5 h=1234.5"]);
}
