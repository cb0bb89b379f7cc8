//! Groups, conditions, shortcuts and templates.

use super::*;

#[test]
fn a_condition_is_true_above_zero_and_when_not_empty() {
    let cases = ["true", "1", "0.5", "'0'", "[0]", "false", "0", "-1", "-0.5", "''", "[]", "none"];
    let texts = cases.map(|condition| format!("{{ text: \"{condition}\", condition: \"{condition}\" }}"));
    let (gateway, _site) = serve(&[]);
    let visitor = gateway.form("f", &one_page(&texts.each_ref().map(String::as_str), ""));
    assert_eq!(visitor.texts(".column p"), cases[..5]);
}

#[test]
fn groups_follow_the_manual() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form(
        "f",
        &format!(
            "title: T
pages:
  - id: one
    groups:
      - columns: [[{{ field: beside_empty, required: true }}], []]
      - columns: [[{{ field: beside_removed, required: true }}], [{{ text: x, condition: false }}]]
      - columns: [[{{ field: beside_blank }}], [{{ text: '' }}]]
      - columns: [[{{ field: ignored, required: true }}]]
        title: Outer
        newTable: true
        groups:
          - columns: [[{{ field: inner }}]]
          - {{ condition: inner == 'more', groups: [{{ columns: [[{{ field: deep }}]] }}] }}
      - {{ display: false, columns: [[{{ field: folded }}]] }}
      - {NEXT}
    outputs: [{{ store: true }}]"
        ),
    );
    assert_eq!(visitor.asked(), "beside_blank inner folded");
    assert_eq!((visitor.texts(".table").len(), visitor.texts("legend")), (2, vec!["Outer".to_owned()]));
    assert_eq!(visitor.texts("[data-closed] [data-field=folded]").len(), 1);
    visitor.press("Next", &[("inner", "more"), ("deep", "forged"), ("ignored", "forged")]);
    assert_has(&visitor.notice(), "have changed this page");
    assert_eq!(
        (visitor.asked().as_str(), visitor.value("deep").as_str()),
        ("beside_blank inner deep folded", "")
    );
    visitor.press("Next", &[("deep", "d")]);
    assert_eq!(gateway.stored("f"), ["beside_blank= inner=more deep=d folded="]);
}

#[test]
fn shortcuts_to_pages_and_groups_keep_their_fields_and_those_to_elements_do_not() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form(
        "f",
        &format!(
            "title: T
pages:
  - {{ id: one, groups: [{{ id: g, columns: [[{{ field: a, label: A, required: true }}]] }}, {NEXT}] }}
  - {{ id: again, shortcut: one }}
  - id: three
    groups: [{{ shortcut: g }}, {{ shortcut: g }}, {{ columns: [[{{ shortcut: a, field: b }}]] }}, {NEXT}]
    outputs: [{{ store: true }}]"
        ),
    );
    visitor.press("Next", &[("a", "1")]);
    assert_eq!([visitor.page(), visitor.value("a")], ["again", "1"]);
    visitor.press("Next", &[("a", "2")]);
    assert_eq!(
        [visitor.asked(), visitor.value("a"), visitor.value("b"), visitor.texts(".value").concat()],
        ["a b", "2", "", "2"]
    );
    assert_eq!(visitor.press("Next", &[]).mistakes(), ["Please answer this."]);
    visitor.press("Next", &[("b", "3")]);
    assert_eq!(gateway.stored("f"), ["a=2 b=3"]);
}

#[test]
fn a_closed_subform_is_neither_checked_nor_stored() {
    let (gateway, _site) = serve(&[]);
    let definition = format!(
        "title: T
pages:
  - id: one
    groups:
      - columns: [[{{ field: pet, type: radio, options: [cat, dog], scripts: [{{ preset: subform, groups: [dog], values: [dog] }}] }}]]
      - {{ id: dog, columns: [[{{ field: breed, required: true }}]] }}
      - {NEXT}
    outputs: [{{ store: true }}]"
    );
    gateway.form("f", &definition).press("Next", &[("pet", "cat"), ("breed", "left over")]);
    let mut visitor = Visitor::at(&gateway, "f");
    assert_eq!(visitor.press("Next", &[("pet", "dog")]).mistakes().len(), 1);
    visitor.press("Next", &[("breed", "pug")]);
    assert_eq!(gateway.stored("f"), ["pet=cat", "pet=dog breed=pug"]);
}

#[test]
fn a_custom_template_places_groups_and_columns_and_answers_are_no_markers() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form(
        "f",
        "title: T
pages:
  - id: one
    template: |
      <h3>{{ a }}</h3>
      <!-- ###GROUP1### begin --><section>###COLUMN2###<hr>###COLUMN1###</section><!-- ###GROUP1### end -->
      <!-- ###outer### --><nav><!-- ###GROUP1### --><i>###COLUMN1###</i><!-- ###GROUP1### --></nav><!-- ###outer### -->
      <!-- ###GROUP3### --><b>###COLUMN1### ###COLUMN2###</b><!-- ###GROUP3### -->
      <!-- ###GROUP20### --><b>unused</b><!-- ###GROUP20### -->
    groups:
      - columns: [[{ field: a }], [{ field: b }]]
      - { id: outer, groups: [{ columns: [[{ button: reload }]] }] }
      - columns: [[{ field: unattached, required: true }]]",
    );
    let typed = "###COLUMN1### <b>{{ 7*7 }}</b>";
    visitor.press("Update", &[("a", typed)]);
    assert_eq!(
        [visitor.asked(), visitor.texts("h3").concat(), visitor.texts("nav i").concat()],
        ["b a", typed, "Update"]
    );
    assert_eq!(visitor.texts("b"), [""; 0]);
}

#[test]
fn a_summary_page_is_generated_and_leads_back() {
    let (gateway, _site) = serve(&[]);
    let fields = "{ field: size, label: Size, type: radio, options: { s: Small } }, { field: h, type: hidden, default: x }, { field: empty }, { button: next }";
    let mut visitor = gateway.form(
        "f",
        &(pages(&[("one", "title: First", fields)])
            + "  - { id: check, summary: true, outputs: [{ store: true }] }"),
    );
    assert_eq!(
        visitor.press("Next", &[("size", "s")]).texts(".summary :is(h3, dt, dd)"),
        ["First", "Size", "Small"]
    );
    assert_eq!(visitor.press("Change", &[]).page(), "one");
    assert_eq!(visitor.press("Next", &[]).press("Send", &[]).texts("h2"), ["Thank you"]);
    assert_eq!(gateway.stored("f"), ["size=s h=x empty="]);
}

#[test]
fn messages_come_in_three_languages_and_can_be_replaced() {
    let (gateway, _site) = serve(&[]);
    for (name, more, next, mistake) in [
        ("de", "language: de", "Weiter", "Bitte füllen Sie dies aus."),
        ("nl", "language: nl", "Volgende", "Vul dit in."),
        ("en", "messages: { next: '{{ On', required: <Needed> }", "{{ On", "<Needed>"),
    ] {
        let mut visitor = gateway.form(name, &one_page(&["{ field: a, required: true }"], more));
        assert_eq!(visitor.press(next, &[]).mistakes(), [mistake]);
        assert_eq!(visitor.texts(&format!("html[lang={name}]")).len(), 1);
    }
}
