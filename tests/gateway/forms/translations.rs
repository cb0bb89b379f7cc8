//! Several languages in one form.

use super::*;

const FORM: &str = "title: Order
pages:
  - id: one
    groups:
      - columns:
          - - { field: n, type: number, label: Amount, required: true }
            - { field: size, type: radio, label: Size, options: [Large] }
            - { field: land, type: country, label: Country, options: [AT] }
            - { button: next }
    outputs:
      - store: true
      - email: { to: a@example.org, subject: \"{{ size | label('size') }} {{ 'Yours' | translate }}\", body: all }
      - email: { to: b@example.org, subject: Order, body: all, translate: false }
outputPages: [{ id: all, type: text, summary: true }]
translations:
  de: { Order: Bestellung, Amount: Menge, Large: Groß, Yours: für Sie, Next: Los }
  pl: {}
";

#[test]
fn the_language_comes_from_the_query_the_site_or_the_browser() {
    let site = Site::new(&even_tree(&[1])).configured("a", THREE_LANGUAGES);
    let gateway = site.serve(&[]);
    gateway.form("f", FORM);
    for (query, accepted, language) in [
        ("", "", "en"),
        ("", "fr, pl;q=0.3, de-CH;q=0.7", "de"),
        ("", "de;q=0, *", "en"),
        ("?L=2", "pl", "de"),
        ("?L=0", "pl", "en"),
        ("?lang=pl&L=1", "de", "pl"),
        ("?lang=fr", "pl", "pl"),
    ] {
        let html = gateway.get_with(&format!("/forms/f{query}"), &[("accept-language", accepted)]).text();
        assert_has(&html[..50], &format!("<html lang=\"{language}\">"));
    }
}

#[test]
fn people_read_the_translation_and_the_answers_stay_the_same() {
    let (gateway, _site) = serve(&[]);
    gateway.form("f", FORM);
    let mut visitor = Visitor::at(&gateway, "f?lang=de");
    assert_eq!(visitor.press("Los", &[]).mistakes(), ["Bitte füllen Sie dies aus."]);
    assert_eq!(
        visitor.press("Los", &[("n", "1,5"), ("size", "Large"), ("land", "AT")]).texts("h2"),
        ["Vielen Dank"]
    );
    assert_eq!(gateway.stored("f"), ["n=1.5 size=Large land=AT"]);
    let mails: Vec<_> = gateway.outbox().iter().map(|it| json!([it["subject"], it["body"]])).collect();
    assert_eq!(mails[0], json!(["Groß für Sie", "Menge: 1,5\nSize: Groß\nCountry: Österreich\n\n"]));
    assert_eq!(mails[1], json!(["Order", "Amount: 1.5\nSize: Large\nCountry: Austria\n\n"]));
}

#[test]
fn a_number_is_read_in_the_language_of_its_own_tab() {
    let (gateway, _site) = serve(&[]);
    let mut english = gateway.form("f", FORM);
    let mut other = english.clone();
    assert_eq!(other.press("Deutsch", &[("n", "1,234.5")]).value("n"), "1234,5");
    assert_has(&other.press("English", &[("n", "1.234")]).mistakes()[0], "nicht eindeutig");
    english.cookies = other.cookies;
    english.press("Next", &[("n", "1,234")]);
    assert_eq!(gateway.stored("f"), ["n=1234 size= land="]);
}

#[test]
fn mistakes_in_a_translation_name_their_line() {
    let (gateway, _site) = serve(&[]);
    let text = |to| one_page(&["{ field: a, label: Name }"], &format!("translations:\n  de:\n    {to}"));
    assert_eq!(gateway.findings(&text("Name: '{{ b }}'")), "11: there is no field `b`\n");
    assert_eq!(gateway.findings(&text("Nmae: X")), "11: the form has no text `Nmae` to translate\n");
}
