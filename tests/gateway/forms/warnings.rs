//! Forms that are valid but cannot work, and YAML as people mistype it.

use super::*;

/// Each as `line: message (hint)`.
fn diagnostics(gateway: &Gateway, text: &str) -> (bool, Vec<String>) {
    let query =
        "query($t: String!) { previewForm(definition: $t) { isValid diagnostics { line message hint } } }";
    let preview = gateway.admin_with(query, json!({ "t": text }));
    let line = |it: &Value| {
        format!("{}: {} ({})", it["line"], it["message"].as_str().unwrap(), it["hint"].as_str().unwrap_or(""))
    };
    (preview["isValid"] == true, preview["diagnostics"].as_array().unwrap().iter().map(line).collect())
}

const FIELDS: &str = "{ field: m, label: M, type: radio, options: [Gold, 2] }, { field: ok, label: O, type: checkbox }, \
    { field: all, label: A, type: checkbox, options: [tea] }";
const ASK: &str = "{ field: a, label: A }, { button: next }";
const STORE: &str = "outputs: [{ store: true }]";

#[test]
fn a_form_that_cannot_work_is_saved_with_a_warning() {
    let (gateway, _site) = serve(&["--smtp-url", "smtp://127.0.0.1:9", "--mail-from", "f@example.org"]);
    let with = |element| one_page(&[FIELDS, element], "");
    let mail = |to| {
        one_page(
            &[FIELDS],
            &format!("      - email: {{ to: '{to}', subject: S, body: x }}\noutputPages: [{{ id: x }}]"),
        )
    };
    for (text, warning) in [
        (pages(&[("one", "", ASK)]), "3: nothing is stored or sent"),
        (
            pages(&[("one", "", "{ text: Hi }"), ("two", STORE, ASK)]),
            "3: no button leads on from this page, so nobody",
        ),
        (pages(&[("one", STORE, ASK), ("two", "", "{ field: b, label: B }")]), "4: no button leads on"),
        (pages(&[("one", STORE, "{ field: b, label: B }")]), "3: no button submits this page"),
        (
            pages(&[("one", STORE, "{ button: next }"), ("two", &format!("condition: a, {STORE}"), ASK)]),
            "4: `a` has no answer yet",
        ),
        (
            with("{ text: x, condition: m == 'gold' }"),
            "6: no option of `m` has the value `gold` (did you mean `Gold`?)",
        ),
        (
            with("{ text: \"{% if m not in ['Gold', 'tin'] %}x{% endif %}\" }"),
            "6: no option of `m` has the value `tin`",
        ),
        (
            with("{ text: x, condition: m == 2 }"),
            "6: the options of `m` are texts, and never the number 2 (write '2')",
        ),
        (
            with("{ text: x, condition: all == 'tea' }"),
            "6: `all` is a list, and never equals one value (write 'tea' in all)",
        ),
        (
            with("{ text: x, condition: \"'tin' in (all or [])\" }"),
            "6: no option of `all` has the value `tin`",
        ),
        (with("{ text: x, condition: ok == 'yes' }"), "6: `ok` is true or false"),
        (with("{ text: x, condition: ok > 5 }"), "6: `ok` is true or false"),
        (with("{ text: x, condition: \"'a' in (ok or [])\" }"), "6: `ok` is true or false"),
        (with("{ field: n, label: N, type: number, check: \"'a' in (n or [])\" }"), "6: `n` is a number"),
        (with("{ field: t, label: T, type: time, check: t == 'Morning' }"), "6: `Morning` is not a time"),
        (with("{ field: t, label: T, type: time, check: \"'Berlin' in t\" }"), "6: `Berlin` is not a time"),
        (with("{ field: d, label: D, type: date, check: \"'dogs' in d\" }"), "6: `dogs` is not a date"),
        (with("{ field: t, label: T, check: t < '12:00' }"), "6: `t` is a text, and not a date or a time"),
        (with("{ text: x, condition: m > '2030-01-01' }"), "6: `m` is a text, and not a date or a time"),
        (with("{ field: f, label: F, type: file, check: f == 'no' }"), "6: `f` is a file"),
        (with("{ text: 'Dear {m}' }"), "6: `{m}` is not replaced by the answer (write two braces: {{ m }})"),
        (with("{ text: x, condition: ok }], [{ text: y }"), "6: when a condition leaves column 1 empty"),
        (with("{ button: gotoForm, form: nowhere }"), "6: there is no form `nowhere`"),
        (
            pages(&[("one", STORE, ASK), ("two", "", "{ field: b, label: B }, { button: next }")]),
            "4: nothing is stored or sent from here on",
        ),
        (with("{ text: x, condition: \"m in ('Gold', 'tin')\" }"), "6: no option of `m` has the value `tin`"),
        (with("{ field: n, label: N, type: number, check: n == '3' }"), "6: `n` is a number"),
        (
            with("{ field: d, label: D, type: date, check: d >= '01.05.2027' }"),
            "6: `01.05.2027` is not a date",
        ),
        (with("{ text: '{{ 2 * 3 | money }}' }"), "6: `money` takes only the value just before it"),
        (with("{ text: '{{ 2 * (3 + 1) | number }}' }"), "6: `number` takes only"),
        (with("{ text: x, condition: m > 1 }"), "6: the options of `m` are texts, which cannot"),
        (
            with("{ field: fee, type: hidden, default: 9 }, { text: '{{ 3 * fee }}' }"),
            "6: `fee` is a text, and not",
        ),
        (with("{ text: '{{ m * 2 }}' }"), "6: `m` is a text, and not a number"),
        (with("{ field: t, label: T, check: t >= 1.5 }"), "6: `t` is a text, and not a number"),
        (
            with("{ field: s, label: S, type: select, multiple: true, options: [a], check: s == 'a' }"),
            "6: `s` is a list",
        ),
        (
            one_page(&[FIELDS], "").replacen("- columns:", "- condition: ok\n        columns:", 1),
            "5: `ok` is asked only inside the group",
        ),
        (mail("{{ ok }}").replace("type: checkbox }", "type: tel }"), "9: `ok` does not ask for an e-mail"),
        (mail("{{ m }}, a@example.org"), "9: one text can hold only one address"),
        (mail("{m}"), "9: `{m}` is not replaced"),
        (mail("{email}"), "9: `{email}` is not an e-mail address"),
    ] {
        let (is_valid, found) = diagnostics(&gateway, &text);
        assert!(is_valid && found.len() == 1 && found[0].starts_with(warning), "{warning}: {found:?}");
    }
}

#[test]
fn a_sound_form_has_no_warning() {
    let (gateway, _site) = serve(&[]);
    gateway.form("other", &pages(&[("one", STORE, ASK)]));
    let elements = [
        FIELDS,
        "{ text: x, condition: \"m == '' or m | lower == 'gold' or 'tea' in all or 'old' in m or m != '2' or ok == true\" }",
        "{ text: x, condition: ok }], [{ text: y, condition: ok }",
        "{ text: x, condition: ok }, { text: '' }], [{ text: '{{m}} {nobody}' }",
        "{ text: x, condition: ok }, { text: y, condition: not ok }], [{ text: '{{ 1 + 1 }} {{ (2 * 3) | money }} {{ -2 | money }}' }",
        "{ text: x, condition: \"m == 'Gold'\" }], [{ text: y, condition: 'm==\"Gold\"' }",
        "{ field: d, label: D, type: date, check: d > '2027' and d != '2027-05-01' and m > 'A' }",
        "{ field: t, label: T, type: time, check: t > '12' and t != '23:59' }",
        "{ field: day, label: D, type: radio, options: ['2030-01-01'], check: \"day < '2031-01-01' and '-05-' in d\" }",
        "{ field: sum, type: hidden, input: ok * 2 }, { text: \"{{ sum + (m or 0) | float }} {{ m + '-' + d }} {{ 2 * m | length }}\" }",
        "{ button: gotoForm, form: other }",
    ];
    for text in [
        one_page(&elements, ""),
        pages(&[
            ("one", STORE, ASK),
            ("sorry", "condition: not a", "{ text: Sorry }"),
            ("thanks", "", "{ text: Thanks }"),
        ]),
    ] {
        assert_eq!(diagnostics(&gateway, &text), (true, vec![]));
    }
    let demo = Gateway::demo().admin("{ forms { diagnostics { message } } }");
    for found in demo[0]["diagnostics"].as_array().unwrap() {
        assert_has(found["message"].as_str().unwrap(), "no --smtp-url");
    }
}

#[test]
fn a_mistake_in_the_yaml_says_what_to_do() {
    let (gateway, _site) = serve(&[]);
    let element = |element| one_page(&[element], "");
    let line = |line: &str| one_page(&[], line);
    let mut wrong = Vec::new();
    for (text, advice) in [
        (
            element("{ field: a, label: Name, first and last }"),
            "5: a comma has ended the text before `first and last` (put the text in quotes)",
        ),
        (element("{ field: a, label: Step 1: You }"), "put the text in quotes"),
        (element("{ field: a, label: Name [short] }"), "put the text in quotes"),
        (element("{ field: a, type: radio, options: { a: Yes, please } }"), "put the text in quotes"),
        (element("{ field: a, label:Name }"), "5: unknown key `label:Name` (put a space after the colon)"),
        (
            element("{ field: a, colour: red }"),
            "5: unknown key `colour` (check its spelling and its indentation)",
        ),
        (element("{ field: a, required: yes }"), "write true or false"),
        (element("{ field: a, label: A, label: B }"), "5: the key `label` stands twice"),
        (element("{ field: a, pattern: \"\\d+\" }"), "5: in double quotes, a backslash"),
        (element("{ field: a, accept: .pdf }"), "5: a list belongs here"),
        (element("{ field: a"), "close each"),
        (line("    title: Step 1: About you"), "8: a colon here starts a new key (put the text in quotes"),
        (line("    title: \"Hi\" there"), "8: the text goes on after its closing quote"),
        (line("    title: 'It's me'"), "8: the text goes on after its closing quote"),
        (line("    title: \"Hi"), "8: a quote is not closed"),
        (line("    title: *Important"), "put the text in quotes"),
        (line("    title: @home"), "put the text in quotes"),
        (line("    title: > 18 years"), "put the text in quotes"),
        (line("    title: - none -"), "put the text in quotes"),
        (line("    title: [1] You"), "put quotes"),
        (line("    title:You"), "space after the colon"),
        (line("\ttitle: You"), "8: there is a tab here (indent with spaces)"),
        (line("   title: You"), "indent it like its neighbours"),
        (line("retentionDays: a year"), "8: `a year` is not a whole number from 0 to 65535"),
    ] {
        let (is_valid, found) = diagnostics(&gateway, &text);
        if is_valid || !found.concat().contains(advice) {
            wrong.push(format!("{text}\nwanted {advice}, got {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    let quoted =
        one_page(&["{ field: a, label: A, maxLength: '2' }"], "retentionDays: \"365\"\nsessionMinutes: '5'");
    assert_eq!(gateway.form("f", &quoted).press("Next", &[("a", "abc")]).mistakes().len(), 1);
}
