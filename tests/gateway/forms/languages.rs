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
