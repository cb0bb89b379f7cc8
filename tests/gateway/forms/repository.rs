//! Field types, groups and locks, and moving a form with what it uses.

use super::*;

const STARS: &str = "kind: fieldType
base: radio
template: |
  <em>###USR:hint###</em>
  <!-- ###STAR### begin -->
  <input type=radio name='###SYS:Name###' id='###SYS:Id###' value='###SYS:Value###' title='###USR:label###' ###SYS:Checked###>
  <!-- ###STAR### end -->";
const RATING: &str =
    "kind: group\ngroup: { columns: [[{ field: rating, label: R, type: stars, options: [1, 2] }]] }";
const USING: &str = "title: T\npages: [{ id: one, groups: [{ use: rating }] }]";

#[test]
fn a_field_type_fills_its_markers_repeats_its_parts_and_is_checked() {
    let (gateway, _site) = serve(&[]);
    gateway.item("stars", STARS);
    let field = "{ field: a, type: stars, settings: { hint: <Pick> }, repeat: { STAR: [{ value: x, label: \"It's bad\" }, { value: y }] } }";
    let mut visitor = gateway.form("f", &one_page(&[field, "{ field: b, required: true }"], ""));
    let stars = visitor.all("[type=radio]", |star| {
        ["id", "name", "value", "title"].map(|name| star.attr(name).unwrap()).join(" ")
    });
    assert_eq!(
        (stars, visitor.texts("em")),
        (vec!["field-a-1 a x It's bad".to_owned(), "field-a-2 a y ".into()], vec!["<Pick>".to_owned()])
    );
    assert_eq!(visitor.press("Next", &[("a", "z")]).mistakes().len(), 2);
    assert_eq!(visitor.press("Next", &[("a", "y")]).value("a"), "y");
    assert_has(
        &gateway.save("create", "RepositoryItem", "x", &STARS.replace("SYS:Id", "USR:id")),
        "needs the marker ###SYS:Id###",
    );
    assert_has(
        &gateway.save("create", "Form", "g", &one_page(&[&field.replace("hint", "hnit")], "")),
        "did you mean `hint`?",
    );
}

#[test]
fn an_item_cannot_change_while_locked_or_break_a_form() {
    let (gateway, _site) = serve(&[]);
    gateway.item("stars", STARS);
    gateway.item("rating", RATING);
    assert_eq!(gateway.form("f", USING).asked(), "rating");
    assert_has(&gateway.mutate("deleteRepositoryItem(name: \"stars\")"), "IN_USE name");
    let update = |text: &str| gateway.save("update", "RepositoryItem", "rating", text);
    assert_has(&update(&RATING.replace("label: R", "label: '{{ other }}'")), "break the form `f`: line 2");
    assert_has(&update("kind: group\ngroup: { use: rating }"), "contain themselves");
    let lock = |locked: bool| {
        assert_eq!(gateway.mutate(&format!("lockRepositoryItem(name: \"rating\", locked: {locked})")), "")
    };
    lock(true);
    assert_has(&update(RATING), "LOCKED");
    assert_eq!(gateway.mutate("restoreRepositoryItem(name: \"rating\", revision: 1)"), "LOCKED name");
    lock(false);
    assert_eq!(update(&RATING.replace("field: rating", "field: mark")), "");
    assert_eq!(Visitor::at(&gateway, "f").asked(), "mark");
}

#[test]
fn an_export_carries_what_the_form_uses_and_an_import_overwrites_nothing_unasked() {
    let ((from, _one), (to, _other)) = (serve(&[]), serve(&[]));
    for (name, text) in [("stars", STARS), ("rating", RATING), ("unused", STARS)] {
        from.item(name, text);
    }
    from.form("f", USING);
    let bundle = from.admin("{ form(name: \"f\") { bundle } }")["bundle"].clone();
    let import = |bundle: &Value, more: &str| to.mutate(&format!("importForm(bundle: {bundle} {more})"));
    assert_eq!(
        import(&bundle.as_str().unwrap().replace("use: rating", "use: other").into(), ""),
        "INVALID bundle"
    );
    assert_eq!(to.admin("{ repositoryItems { name } }"), json!([]));
    to.item("stars", &STARS.replace("em>", "b>"));
    assert_eq!(
        [import(&bundle, ""), import(&bundle, "replace: true"), import(&bundle, "")],
        ["TAKEN bundle", "", "TAKEN name"]
    );
    assert_eq!([import(&bundle, "name: \"g\""), import(&json!("{}"), "")], ["", "INVALID bundle"]);
    assert_eq!(to.admin("{ repositoryItems { name } }"), json!([{ "name": "rating" }, { "name": "stars" }]));
    assert_eq!(to.admin("{ form(name: \"f\") { bundle } }")["bundle"], bundle);
}

#[test]
fn expressions_call_each_other_but_not_themselves() {
    let (gateway, _site) = serve(&[]);
    gateway.item("twice", "{ kind: expression, folder: Shop / Prices, parameters: [x], expression: x * 2 }");
    gateway.item("price", "{ kind: expression, parameters: [n, extra], expression: twice(n) + extra }");
    let text = one_page(
        &["{ field: x, type: number }", "{ field: p, type: hidden, input: 'price(x + 1, 3) * 10' }"],
        "",
    );
    gateway.form("f", &text).press("Next", &[("x", "4")]);
    assert_eq!(gateway.stored("f"), ["x=4 p=130"]);
    assert_eq!(
        gateway.admin("{ repositoryItem(name: \"twice\") { kind folder } }"),
        json!({ "kind": "EXPRESSION", "folder": "Shop/Prices" })
    );
    assert_has(&gateway.findings(&text.replace(", 3)", ")")), "6: write price(n, extra)");
    assert_has(&gateway.mutate("deleteRepositoryItem(name: \"twice\")"), "IN_USE");
    for code in ["twice(x)", "'price(x ~ x ~ x, x)'"] {
        let item = format!("{{ kind: expression, parameters: [x], expression: {code} }}");
        assert_has(&gateway.save("update", "RepositoryItem", "twice", &item), "calls itself");
    }
    assert_has(
        &gateway.save("create", "RepositoryItem", "free", "{ kind: expression, expression: n }"),
        "`n` is not one of",
    );
    assert_has(
        &gateway.save("create", "RepositoryItem", "a-b", "{ kind: expression, expression: '1' }"),
        "called by its name",
    );
}

#[test]
fn a_custom_preset_has_its_events_and_checks_its_parameters() {
    let (gateway, _site) = serve(&[]);
    let parameters = "{ size: { type: number }, on: { type: boolean, default: true }, other: { type: field, default: a } }";
    gateway.item(
        "cut",
        &format!("{{ kind: script, events: [onblur, onchange], code: '1', parameters: {parameters} }}"),
    );
    let text =
        |script: &str| one_page(&[&format!("{{ field: a, label: A, scripts: [{{ {script} }}] }}")], "");
    let visitor = gateway.form("f", &text("preset: cut, params: { size: 2.5 }"));
    let scripts: Value =
        visitor.all("[data-scripts]", |it| it.attr("data-scripts").unwrap().parse().unwrap()).remove(0);
    assert_eq!([&scripts[0]["event"], &scripts[1]["event"]], ["onblur", "onchange"]);
    assert_eq!(scripts[0]["params"], json!({ "size": 2.5, "on": true, "other": "a" }));
    for (script, error) in [
        ("preset: cut", "`size` of `cut` is missing"),
        ("preset: cut, params: { size: big }", "must be a number"),
        ("preset: cut, params: { size: 1, other: b }", "there is no field `b`"),
        ("preset: cut, params: { size: 1 }, event: onload", "runs only on"),
        ("preset: cat", "there is no preset `cat`"),
    ] {
        assert_has(&gateway.findings(&text(script)), error);
    }
}

#[test]
fn an_item_keeps_a_name_that_a_newer_built_in_type_has() {
    let (gateway, _site) = serve(&[]);
    gateway.item("time", "{ kind: fieldType, template: '<input name=###SYS:Name### id=###SYS:Id### value=\"###SYS:Value###\">' }");
    gateway.form("f", &one_page(&["{ field: a, type: time }"], "")).press("Next", &[("a", "soon")]);
    assert_eq!(gateway.stored("f"), ["a=soon"]);
}
