//! The conversion from TYPO3's EXT:form.

use super::*;

const SOURCE: &str = r#"type: Form
identifier: visit
label: 'Visit {{ us }}'
renderingOptions: { submitButtonLabel: Book }
finishers:
  - identifier: EmailToReceiver
    options: { subject: 'From {e-mail}', recipients: { office@example.org: 'Office, 1st' }, addHtmlPart: false }
  - { identifier: Confirmation, options: { message: 'Thanks, {e-mail}' } }
  - { identifier: Closure }
variants:
  - identifier: large
    condition: 'traverse(formValues, "size") > 9'
    finishers: [{ identifier: EmailToReceiver, options: { subject: Bus, recipientAddress: bus@example.org } }]
renderables:
  - type: Page
    identifier: page-1
    renderables:
      - { type: Text, identifier: e-mail, label: Mail, validators: [{ identifier: EmailAddress }, { identifier: NotEmpty }] }
      - type: Text
        identifier: size
        label: Size
        validators: [{ identifier: NumberRange, options: { minimum: '1', maximum: '50' } }]
        properties: { validationErrorMessages: [{ code: 1221561046, message: Too many }], containerClassAttribute: big }
      - { type: RadioButton, identifier: in, label: Kind, properties: { options: { 1: Club, 2: School } } }
      - type: Text
        identifier: zip
        label: Code
        renderingOptions: { enabled: false }
        validators: [{ identifier: RegularExpression, options: { regularExpression: '/^x\d/i' } }]
        variants:
          - { identifier: a, condition: 'formValues["in"] == 2', renderingOptions: { enabled: true }, validators: [{ identifier: NotEmpty }] }
          - { identifier: b, condition: 'siteLanguage("locale").getName() == "de-DE"', label: Kennung }
          - { identifier: c, condition: 'applicationContext == "Development"', label: Debug }
      - { type: ContentElement, identifier: text }
"#;

#[test]
fn a_converted_form_behaves_like_its_original() {
    let (gateway, _site) = serve(&[]);
    let converted = gateway
        .admin_with("query($s: String!) { convertForm(source: $s) { definition } }", json!({ "s": SOURCE }));
    let mut visitor = gateway.form("f", converted["definition"].as_str().unwrap());
    assert_eq!([visitor.texts("h1").concat(), visitor.asked()], ["Visit {{ us }}", "e_mail size field_in"]);
    visitor.press("Book", &[("e_mail", "a@example.org"), ("size", "51"), ("field_in", "2")]);
    assert_eq!(visitor.mistakes(), ["Too many", "Please answer this."]);
    assert_has(&visitor.clone().press("Deutsch", &[]).html, "Kennung");
    assert_eq!(visitor.press("Book", &[("size", "2"), ("zip", "y1")]).status, 422);
    assert_eq!(visitor.press("Book", &[("zip", "X1 and more")]).texts(".column"), ["Thanks, a@example.org"]);
    Visitor::at(&gateway, "f").press("Book", &[("e_mail", "b@example.org"), ("size", "10")]);
    let mails: Vec<_> = gateway.outbox().iter().map(|it| json!([it["target"], it["subject"]])).collect();
    assert_eq!(
        json!(mails),
        json!([["\"Office, 1st\" <office@example.org>", "From a@example.org"], ["bus@example.org", "Bus"]])
    );
}

#[test]
fn what_does_not_carry_over_is_reported_with_its_line() {
    let site = Site::on(None, 13, &[]);
    site.write("a.form.yaml", format!("\u{FEFF}{}", SOURCE.replace('\n', "\r\n")));
    let finished = finish(&mut site.command(&["forms", "convert", "a.form.yaml"]));
    let lines: Vec<_> = finished.stderr.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
    assert_eq!((finished.code, lines), (0, vec!["9", "23", "33", "34"]), "{}", finished.stderr);
    assert!(finished.stdout.starts_with("# Line 9 of the original: the finisher `Closure`"));
    site.write("b.yaml", "title: Ours");
    let refused = finish(&mut site.command(&["forms", "convert", "b.yaml"]));
    assert_eq!((refused.code, refused.stdout.as_str()), (1, ""));
}

fn converted(gateway: &Gateway, elements: &str) -> Value {
    let source = format!(
        "renderables: [{{ type: Page, identifier: p, renderables: [{elements}] }}, {{ type: SummaryPage, identifier: s }}]"
    );
    gateway.admin_with(
        "query($s: String!) { convertForm(source: $s) { definition diagnostics { message } } }",
        json!({ "s": source }),
    )
}

#[test]
fn conditions_compare_as_php_does() {
    let (gateway, _site) = serve(&[]);
    let conditions = [
        "1 == formValues['box']",
        "5 < formValues['text']",
        "formValues['n'] == ''",
        "formValues['text'] == true && !(formValues['box'] != '1')",
        "formValues['text'] in [7, 8]",
    ];
    let hidden = |(index, condition)| {
        format!(
            "{{ type: StaticText, identifier: t, properties: {{ text: t{index} }}, variants: [{{ condition: \"{condition}\", renderingOptions: {{ enabled: False }} }}] }}, "
        )
    };
    let texts: String = conditions.into_iter().enumerate().map(hidden).collect();
    let fields = "{ type: Checkbox, identifier: box }, { type: Text, identifier: text }, { type: Number, identifier: n }";
    let mut visitor =
        gateway.form("f", converted(&gateway, &(texts + fields))["definition"].as_str().unwrap());
    assert_eq!(visitor.update(&[("text", "3"), ("n", "0")]).texts(".column > p").concat(), "t0t1t2t3t4");
    assert_eq!(visitor.update(&[("box", "yes"), ("text", "7"), ("n", "")]).texts(".column > p").concat(), "");
}

#[test]
fn containers_pass_their_variants_on_and_attributes_are_checked() {
    let (gateway, _site) = serve(&[]);
    let fieldset = |condition: &str, name: &str| {
        format!(
            "{{ type: Fieldset, identifier: set, renderables: [{{ type: Text, identifier: {name} }}], variants: [{{ condition: '{condition}', renderingOptions: {{ enabled: false }} }}] }}"
        )
    };
    let elements = format!(
        "{{ type: Number, identifier: n, properties: {{ fluidAdditionalAttributes: {{ max: 9 }} }} }}, {}, {{ type: GridRow, identifier: row, renderables: [{}] }}",
        fieldset("stepType == \"SummaryPage\"", "secret"),
        fieldset("formValues[\"n\"] > 9", "small"),
    );
    let mut visitor = gateway.form("f", converted(&gateway, &elements)["definition"].as_str().unwrap());
    visitor.press("Next", &[("n", "10"), ("secret", "x")]);
    assert_eq!([visitor.mistakes().concat(), visitor.asked()], ["Enter 9 or less.", "n secret"]);
    assert_eq!(visitor.press("Next", &[("n", "1")]).press("Next", &[("small", "y")]).texts("dd"), ["1", "y"]);
    let many = converted(
        &gateway,
        &format!("{{ type: Text, identifier: a, variants: [{}] }}", "{ label: x }, ".repeat(33)),
    );
    assert_has(&many["diagnostics"].to_string(), "longer than the limit of 32");
}
