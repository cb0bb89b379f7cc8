//! Field types, validation, expressions, instances, preloading and uploads.

use base64::{Engine, prelude::BASE64_STANDARD};

use super::*;

#[test]
fn a_wrong_answer_is_shown_at_its_field_and_kept() {
    let (gateway, _site) = serve(&[]);
    let long = "x".repeat(16_001);
    let cases = [
        ("required: true", " ", "a", "Please answer this."),
        ("type: email", "a@b.org, c@d.org", "a@b.org", "Enter an e-mail address"),
        ("type: email", "a@localhost", "zoe@bücher.example", "Enter an e-mail address"),
        ("type: number", "NaN", "-1.5", "Enter a number."),
        ("type: number, min: 1", "0.9", "1", "Enter 1 or more."),
        ("type: number, max: 1", "1e1", "1", "Enter 1 or less."),
        ("type: number, min: 0.1, step: 0.2", "0.4", "0.7", "steps of 0.2"),
        ("type: date", "2031-02-29", "2032-02-29", "Enter a date"),
        ("type: date, min: 2030-01-01", "2029-12-31", "2030-01-01", "or a later date"),
        ("type: date, max: 2030-01-01", "2030-01-02", "2030-01-01", "or an earlier date"),
        ("minLength: 2", "é", "éé", "at least 2"),
        ("maxLength: 2", "ééé", "éé", "at most 2"),
        ("type: textarea", &long, "a\nb", "at most 16000"),
        ("pattern: 'a|b', message: Mine", "ab", "b", "Mine"),
        ("check: a | length is odd", "ab", "a", "Please check"),
        ("scripts: [{ preset: validate, pattern: '[0-9]+', message: Digits }]", "1x", "12", "Digits"),
    ];
    for (index, (keys, wrong, right, message)) in cases.into_iter().enumerate() {
        let name = format!("f{index}");
        let mut visitor =
            gateway.form(&name, &one_page(&[&format!("{{ field: a, {keys} }}"), "{ field: b }"], ""));
        visitor.press("Next", &[("a", wrong), ("b", "\"kept\" <&>")]);
        assert_has(&visitor.texts("[data-field=a] .mistake").concat(), message);
        assert_eq!(
            (visitor.status, &*visitor.value("a"), &*visitor.value("b")),
            (422, wrong.trim(), "\"kept\" <&>")
        );
        visitor.press("Next", &[("a", right), ("b", "")]);
        assert_eq!(gateway.stored(&name), [format!("a={right} b=")]);
    }
}

#[test]
fn choices_are_held_against_their_options() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: s, type: select, options: [1.50, no, 007] }",
        "{ field: r, type: radio, options: { y: Why } }",
        "{ field: c, type: checkbox, options: [a, b, c] }",
        "{ field: box, type: checkbox, required: true }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, ""));
    assert_eq!(visitor.texts("option"), ["Please choose", "1.50", "no", "007"]);
    assert_eq!(
        visitor.press("Next", &[("s", "1.5"), ("r", "Why"), ("c", "a"), ("c", "z")]).mistakes().len(),
        4
    );
    visitor.press("Next", &[("s", "007"), ("r", "y"), ("c", "c"), ("c", "a"), ("c", "c"), ("box", "yes")]);
    assert_eq!(gateway.stored("f"), ["s=007 r=y c=a, c box=yes"]);
}

#[test]
fn computed_values_are_the_servers_and_a_missing_number_counts_as_zero() {
    let (gateway, _site) = serve(&[]);
    let first = "{ field: n, type: number }, { field: none_given, type: number }, { button: next }";
    let second = "{ field: sum, type: static, input: n * 0.1 + none_given }, { field: twice, type: hidden, input: sum * 2 }, \
        { field: offer, input: n + 1 }, { text: '[{{ none_given }}]' }, { button: previous }, { button: next }";
    let mut visitor =
        gateway.form("f", &pages(&[("one", "", first), ("two", "outputs: [{ store: true }]", second)]));
    assert_eq!(visitor.press("Next", &[("n", "2")]).value("offer"), "3");
    assert_eq!(visitor.press("Back", &[]).press("Next", &[("n", "3")]).value("offer"), "4");
    assert_eq!(visitor.texts(".column > p"), ["[]"]);
    visitor.press("Next", &[("sum", "0"), ("twice", "0"), ("offer", "mine")]);
    assert_eq!(gateway.stored("f"), ["n=3 none_given= sum=0.3 twice=0.6 offer=mine"]);
}

#[test]
fn the_first_true_instance_is_used() {
    let (gateway, _site) = serve(&[]);
    let second = "{ field: b, label: B, instances: [{ condition: a > 5, type: select, options: [x] }, { condition: a > 0, label: Open }] }, \
        { button: previous }";
    let mut visitor = gateway.form(
        "f",
        &pages(&[("one", "", "{ field: a, type: number }, { button: next }"), ("two", "", second)]),
    );
    for (a, labels, selects) in [("9", "B (optional)", 1), ("1", "Open (optional)", 0), ("0", "", 0)] {
        visitor.press("Next", &[("a", a)]);
        assert_eq!(
            (&*visitor.texts(".field label").concat(), visitor.texts("select").len()),
            (labels, selects)
        );
        visitor.press("Back", &[]);
    }
}

#[test]
fn preloads_come_from_the_query_and_from_visible_pages_alone() {
    let site = Site::new(&[
        page(1, 0).titled("Home"),
        page(2, 1).titled("Roses"),
        page(3, 1).titled("SECRET").with("hidden", 1),
    ]);
    let gateway = site.serve(&[]);
    let fields = [
        "{ field: n, type: number, default: 1, preload: { query: count } }",
        "{ field: topic, type: hidden, preload: { query: id, page: 1, column: title } }",
    ];
    gateway.form("f", &one_page(&fields, ""));
    for link in ["f", "f?count=5&id=2", "f?count=many&id=3", "f?id=99"] {
        Visitor::at(&gateway, link).press("Next", &[("topic", "forged")]);
    }
    assert_eq!(gateway.stored("f"), ["n=1 topic=Home", "n=5 topic=Roses", "n=1 topic=", "n=1 topic="]);
    Visitor::at(&gateway, "f?count=5&id=2").open("f?_page=one").press("Next", &[]);
    Visitor::at(&gateway, "f?count=5&id=2").open("f").press("Next", &[]);
    assert_eq!(gateway.stored("f")[4..], ["n=5 topic=Roses", "n=1 topic=Home"], "a reload, and a plain link");
}

#[test]
fn a_refused_upload_keeps_the_rest_and_a_good_one_is_stored_whole() {
    let site = Site::new(&even_tree(&[1]));
    let store = format!("--store-url={}", site.url("writer"));
    let gateway = site.serve(&["--max-upload-mib", "2", &store]);
    let content: Vec<u8> =
        b"%PDF-".iter().copied().chain((0..1_500_000_u32).map(|index| (index * 7 % 251) as u8)).collect();
    let mut visitor = gateway.form(
        "f",
        &one_page(&["{ field: a, required: true }", "{ field: cv, type: file, accept: [PDF] }"], ""),
    );
    assert_eq!(
        visitor.upload("Next", &[], &[("cv", "../Zoë.PDF", &content)]).mistakes(),
        ["Please answer this."]
    );
    assert_eq!(
        visitor.upload("Next", &[("a", "x")], &[("cv", "cv.exe", b"MZ")]).mistakes(),
        ["Choose a file that ends in .pdf."]
    );
    assert_eq!(
        visitor.upload("Next", &[], &[("cv", "big.pdf", &vec![0; 3 << 20])]).mistakes(),
        ["Choose a file of at most 2 MB."]
    );
    assert_eq!([visitor.value("a"), visitor.texts("p.file").concat()], ["x", "Uploaded: .._Zoë.PDF"]);
    visitor.upload("Next", &[], &[("cv", "", b"")]);
    let form = gateway.admin(
        "{ form(name: \"f\") { submissions { nodes { file(field: \"cv\") { base64 mediaType } } } } }",
    );
    assert!(
        form["submissions"]["nodes"][0]["file"]
            == json!({ "base64": BASE64_STANDARD.encode(&content), "mediaType": "application/pdf" })
    );

    let mut other = Visitor::at(&gateway, "f");
    other.upload("Next", &[], &[("cv", "a.pdf", b"%PDF-")]).upload(
        "Next",
        &[("a", "y"), ("_remove", "cv"), ("cv", "text")],
        &[],
    );
    assert_eq!(gateway.stored("f")[1], "a=y cv=");
}

#[test]
fn telephones_addresses_times_countries_and_lists_are_checked() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: t, type: tel }",
        "{ field: u, type: url }",
        "{ field: h, type: time, min: '09:00' }",
        "{ field: c, type: country }",
        "{ field: s, type: select, multiple: true, options: [a, b] }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, ""));
    visitor.press(
        "Next",
        &[("t", "call me"), ("u", "javascript:alert(1)"), ("h", "8.59"), ("c", "EU"), ("s", "z")],
    );
    assert_eq!(visitor.mistakes().len(), 5);
    assert_eq!(visitor.mistakes()[2], "Enter 09:00 or later.");
    visitor.press(
        "Next",
        &[
            ("t", "+49 (0)30 12-3"),
            ("u", "https://bücher.example"),
            ("h", "2 pm"),
            ("c", "CI"),
            ("s", "b"),
            ("s", "a"),
        ],
    );
    assert_eq!(gateway.stored("f"), ["t=+49 (0)30 12-3 u=https://bücher.example h=14:00 c=CI s=a, b"]);
}

#[test]
fn each_check_has_its_message_and_a_field_can_stay_out_of_summaries() {
    let (gateway, _site) = serve(&[]);
    let field = "{ field: a, required: true, summary: false, minLength: 2, messages: { required: Needed, minLength: '{} or more' }, \
        checks: [{ pattern: '[a-z]+', message: Letters }, { check: a != 'no', message: Not that }] }, { field: b }, { button: next }";
    let mut visitor = gateway.form(
        "f",
        &(pages(&[("one", "", field)]) + "  - { id: two, summary: true, outputs: [{ store: true }] }"),
    );
    for (answer, message) in [("", "Needed"), ("x", "2 or more"), ("12", "Letters"), ("no", "Not that")] {
        assert_eq!(visitor.press("Next", &[("a", answer)]).mistakes(), [message]);
    }
    assert_eq!(visitor.press("Next", &[("a", "ok"), ("b", "shown")]).texts("dd"), ["shown"]);
    visitor.press("Send", &[]);
    assert_eq!(gateway.stored("f"), ["a=ok b=shown"]);
}
