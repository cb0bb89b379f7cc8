//! Values and options from TYPO3's pages and from lookups.

use super::*;

const LOOKUPS: &str = "rooms: { sql: 'SELECT id, name FROM rooms ORDER BY name' }
price: { sql: 'SELECT price FROM rooms WHERE id = ?' }
locking: { sql: 'SELECT price FROM rooms FOR UPDATE' }";

fn with_rooms() -> (Gateway, Site) {
    let site = Site::new(&even_tree(&[1]));
    site.sql("CREATE TABLE rooms (id VARCHAR(9), name TEXT, price DECIMAL(5, 2)); INSERT INTO rooms VALUES ('b', '<Barn>', 9.5), ('a', 'Attic', 7)");
    site.write("lookups.yaml", LOOKUPS);
    (site.serve(&["--form-lookups", "lookups.yaml", "--allow-page-writes"]), site)
}

#[test]
fn only_visible_pages_give_options_and_values_and_they_are_fresh() {
    let rows = [
        page(1, 0),
        page(2, 1).titled("Open"),
        page(3, 1).titled("Hidden").with("hidden", 1),
        page(4, 1).titled("Members").with("fe_group", "1"),
        german(1, 0),
        german(2, 1).titled("Offen"),
    ];
    let site = Site::new(&rows).configured("a", THREE_LANGUAGES);
    let gateway = site.serve(&[]);
    let fields = [
        "{ field: p, type: radio, optionsFrom: { pages: 1 } }",
        "{ text: \"{% for uid in [2, 3, 4] %}[{{ _page(uid, 'title') }}{{ _page(uid, 'perms_' ~ 'userid') }}]{% endfor %}\" }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, "translations: { de: {} }"));
    assert_eq!(visitor.texts(".choice, .column > p"), ["Open", "[Open][][]"]);
    assert_eq!(Visitor::at(&gateway, "f?lang=de").texts(".choice, .column > p"), ["Offen", "[Offen][][]"]);
    assert_eq!(visitor.press("Next", &[("p", "3")]).status, 422);
    site.sql("UPDATE pages SET hidden = 1 WHERE uid = 2");
    assert_eq!(visitor.press("Next", &[("p", "2")]).mistakes(), ["Pick from the choices offered."]);
    assert_has(
        &gateway.findings(&one_page(&["{ text: \"{{ _page(1, 'TSconfig') }}\" }"], "")),
        "5: `TSconfig` is not a public column",
    );
}

#[test]
fn a_lookup_gives_options_and_values_and_an_answer_is_no_sql() {
    let (gateway, _site) = with_rooms();
    let fields = [
        "{ field: room, type: radio, optionsFrom: { lookup: rooms } }",
        "{ field: code }",
        "{ field: total, type: hidden, input: \"_lookup('price', room) | float * 2 ~ '/' ~ _lookup('price', code)\" }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, ""));
    assert_eq!(visitor.texts(".choice"), ["<Barn>", "Attic"]);
    visitor.press("Next", &[("room", "b"), ("code", "' OR '1'='1")]);
    assert_has(&gateway.stored("f")[0], "total=19.0/");
    assert!(gateway.stored("f")[0].ends_with('/'));
    assert_has(
        &gateway.findings(&one_page(&fields, "").replace(": rooms", ": price")),
        "5: the lookup `price` has 1 `?`",
    );
    assert_has(&gateway.findings(&one_page(&fields, "").replace("'price'", "code")), "7: write _page(");
    assert_has(
        &gateway.findings(&one_page(&fields, "").replace("'price'", "'cost'")),
        "7: there is no lookup `cost`",
    );
}

#[test]
fn a_lookup_that_fails_or_asks_too_much_stops_the_page() {
    let (gateway, _site) = with_rooms();
    let text = |code: &str| one_page(&[&format!("{{ text: \"{code}\" }}")], "");
    let writing = gateway.form("a", &text("{{ _lookup('locking') }}"));
    assert_eq!(writing.status, 503);
    assert!(!writing.html.contains("READ ONLY") && gateway.log().contains("READ ONLY"), "{}", gateway.log());
    let many = gateway.form("b", &text("{% for n in range(999) %}{{ _lookup('price', n) }}{% endfor %}"));
    assert_has(&many.html, "`database-values` of 200");
}

#[test]
fn a_bad_file_of_lookups_stops_the_start_and_shows_no_password() {
    let site = Site::new(&even_tree(&[1]));
    for (text, error) in
        [("a: { sql: DELETE FROM pages }", "one SELECT"), ("a: { url:mysql://u:hunter2@h }", "line 1")]
    {
        site.write("lookups.yaml", text);
        let stderr = finish(&mut site.command(&[
            "serve",
            "--listen",
            "127.0.0.1:0",
            "--form-lookups",
            "lookups.yaml",
        ]))
        .stderr;
        assert!(stderr.contains(error) && !stderr.contains("hunter2"), "{stderr}");
    }
}
