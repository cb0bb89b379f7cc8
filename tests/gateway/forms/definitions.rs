//! Mistakes in a definition, the command that finds them, and the published schemas.

use proptest::test_runner::TestRunner;

use super::*;
use crate::published::examples;

#[test]
fn a_mistake_is_refused_with_its_line() {
    let (gateway, _site) = serve(&[]);
    for (element, message) in [
        ("{ field: b, tpye: text }", "unknown key `tpye` (did you mean `type`?)"),
        ("{ field: b, type: emial }", "no field type `emial` (did you mean `email`?)"),
        ("{ field: b, required: maybe }", "bool"),
        ("{ field: name }", "already is a field"),
        ("{ field: 2b }", "starts with a letter"),
        ("{ field: loop }", "word of expressions"),
        ("{ field: b, type: radio }", "needs `options`"),
        ("{ field: b, type: radio, options: [x], default: y }", "not among"),
        ("{ field: b, type: file, accept: [image/*] }", "not media types"),
        ("{ field: b, check: 'name.startswith(\"a\")' }", "unknown method"),
        ("{ text: {{ name }} }", "put quotes"),
        ("{ text: x, condition: '{{ name }}' }", "needs no {{ }}"),
        ("{ field: b, options: [x] }", "has no `options`"),
        ("{ field: b, type: date, min: 5 }", "YYYY-MM-DD"),
        ("{ field: b, pattern: '(' }", "not a regular expression"),
        ("{ field: b, preload: { page: 1, column: TSconfig } }", "not a public column"),
        ("{ field: b, scripts: [{ preset: subform, groups: [g] }] }", "no group `g`"),
        ("{ field: b, scripts: [{ script: s }] }", "no repository script `s`"),
        ("{ text: x, condition: nmae }", "no field `nmae` (did you mean `name`?)"),
        ("{ text: x, condition: name == }", "syntax error"),
        ("{ text: '{{ name | safe }}' }", "unknown filter"),
        ("{ text: '{% include \"/etc/passwd\" %}' }", "template not found"),
        ("{ text: '{{ \"x\" * 99999999 }}' }", "more work than the limit"),
        ("{ text: x, required: true }", "`required` does not go with `text`"),
        ("{ label: x }", "an element needs"),
        ("{ button: nxet }", "did you mean `next`?"),
        ("{ button: gotoPage, page: two }", "no page `two`"),
        ("{ button: gotoUrl, url: 'https://example.org{{ name }}' }", "written-out"),
        ("{ button: gotoUrl, url: 'javascript:go()' }", "written-out"),
        ("{ shortcut: name }", "needs a name"),
        ("{ id: x, shortcut: x }", "circle"),
    ] {
        let errors = gateway.save("create", "Form", "f", &one_page(&["{ field: name }", element], ""));
        assert!(
            errors.starts_with("INVALID 6: ") && errors.contains(message) && errors.lines().count() == 1,
            "{element}: {errors}"
        );
    }
    for (more, line, message) in [
        ("      - download: nothing", 8, "no output page or file"),
        ("      - email: { to: nobody, subject: s, body: one }", 8, "not an e-mail address"),
        ("  - { id: one }", 8, "another page"),
        ("  - { id: two, shortcut: two }", 8, "circle"),
        (
            "  - { id: two, groups: [{ id: g, groups: [{ shortcut: g }, { shortcut: g }] }] }",
            8,
            "contain themselves",
        ),
        ("    template: |\n      <p>\n      <!-- ###GROUP1### -->", 10, "never ends"),
        ("    template: <p>", 8, "no part for group 1"),
        ("    title: |\n      Dear\n      {{ nobody }}", 10, "no field `nobody`"),
        ("embedOrigins: ['https://a.example; script-src *']", 8, "write an origin"),
        ("css: </style>", 8, "styles alone"),
        (&"#".repeat(513 << 10), 1, "limit of 512 KiB"),
    ] {
        let errors = gateway.save("create", "Form", "f", &one_page(&[], more));
        assert!(
            errors
                .lines()
                .any(|error| error.starts_with(&format!("INVALID {line}: ")) && error.contains(message)),
            "{message}: {errors}"
        );
    }
    assert_eq!(gateway.admin("{ forms { name } }"), json!([]));
}

#[test]
fn no_damage_to_a_definition_brings_the_gateway_down() {
    let (demo, text) = (Gateway::demo(), read("schema/demo/forms/group-visit.yaml"));
    let check = |(at, length, insert): (usize, usize, String)| {
        let damaged = format!("{}{insert}{}", &text[..at], &text[at + length..]);
        let query = "query($t: String!) { previewForm(definition: $t, page: \"check\") { isValid html diagnostics { line } } }";
        let preview = demo.admin_with(query, json!({ "t": damaged }));
        assert_eq!(preview["isValid"], preview["html"].is_string());
        let lines =
            preview["diagnostics"].as_array().unwrap().iter().map(|found| found["line"].as_u64().unwrap());
        assert!(lines.max() <= Some(damaged.lines().count() as u64 + 1));
        Ok(())
    };
    TestRunner::new(seeded(150))
        .run(&(0..text.len() - 40, 0..40_usize, "[-{}\\[\\]:&*#\"'é\n a]{0,3}"), check)
        .unwrap();
}

#[test]
fn check_takes_forms_with_the_items_that_they_use() {
    let [form, item] =
        ["group-visit", "address"].map(|name| project(&format!("schema/demo/forms/{name}.yaml")));
    assert_eq!(succeed(t3gate().arg("check").args([&form, &item])).matches(".yaml: ok\n").count(), 2);
    let alone = finish(t3gate().arg("check").arg(&form));
    assert_eq!(alone.code, 1);
    assert_has(&alone.stderr, "there is no repository group `address`");
    assert_has(&alone.stderr, "group-visit.yaml:23:");
}

#[test]
fn the_json_schemas_are_current_and_the_examples_in_the_docs_are_valid() {
    for name in ["form", "repository-item"] {
        let is_current =
            succeed(t3gate().args(["schema", name])) == read(&format!("schema/{name}.schema.json"));
        assert!(is_current, "run: cargo run -- schema {name} > schema/{name}.schema.json");
    }
    let (gateway, _site) = serve(&[
        "--form-connection",
        "crm=sqlite://crm.db hook=http://127.0.0.1:9/",
        "--public-url",
        PUBLIC_URL,
    ]);
    let (items, forms): (Vec<_>, Vec<_>) =
        examples("yaml").into_iter().partition(|text| text.starts_with("# Item "));
    items.iter().for_each(|text| gateway.item(text["# Item ".len()..].lines().next().unwrap(), text));
    for (index, text) in forms.iter().enumerate() {
        assert_eq!(gateway.form(&format!("f{index}"), text).status, 200);
    }
}
