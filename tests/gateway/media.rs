//! The files in `pages.media`.

use crate::support::*;

fn storage(uid: i64, is_public: i64, fields: &[(&str, &str)]) -> String {
    let field = |(name, value): &(&str, &str)| {
        format!("<field index=\"{name}\">\n <value index=\"vDEF\">{value}</value></field>")
    };
    format!(
        "({uid}, {is_public}, 1, 'Local', '<T3FlexForms><data>{}</data></T3FlexForms>')",
        fields.iter().map(field).collect::<String>()
    )
}

fn site() -> Site {
    let site = Site::new(&[page(1, 0), page(2, 1), page(3, 1), page(4, 1), german(1, 0), german(2, 1)]);
    let relative = |path| [("basePath", path), ("pathType", "relative"), ("baseUri", "")];
    let storages = [
        storage(1, 1, &relative("fileadmin/")),
        storage(2, 0, &relative("private/")),
        storage(
            3,
            1,
            &[
                ("basePath", "/srv/files"),
                ("pathType", "absolute"),
                ("baseUri", "https://cdn.example/a&amp;b/"),
            ],
        ),
        storage(4, 1, &[("basePath", "/srv/files"), ("pathType", "absolute")]),
    ];
    site.sql(&format!(
        "CREATE TABLE sys_file_storage (uid INT, is_public INT, is_online INT, driver TEXT, configuration TEXT);
         INSERT INTO sys_file_storage VALUES {};
         CREATE TABLE sys_file (uid INT, storage INT, identifier TEXT, mime_type TEXT, missing INT);
         INSERT INTO sys_file VALUES (1, 1, '/plan #1.pdf', 'application/pdf', 0), (2, 1, '/img/a.jpg', 'image/jpeg', 0),
           (3, 2, '/secret.jpg', 'image/jpeg', 0), (4, 3, '/b.png', 'image/png', 0), (5, 1, '/gone.png', 'image/png', 1), (6, 4, '/c.png', 'image/png', 0);
         CREATE TABLE sys_file_metadata (uid INT, file INT, sys_language_uid INT, title TEXT, alternative TEXT, width INT, height INT);
         INSERT INTO sys_file_metadata VALUES (1, 2, 0, 'Own', 'Alt', 16, 9), (2, 2, 1, 'Eigen', 'Ersatz', 0, 0);
         CREATE TABLE sys_file_reference (uid INT, uid_foreign INT, uid_local INT, sorting_foreign INT, tablenames VARCHAR(64),
           fieldname VARCHAR(64), hidden INT, t3ver_wsid INT, title TEXT, alternative TEXT);
         INSERT INTO sys_file_reference VALUES (1, 2, 2, 3, 'pages', 'media', 0, 0, NULL, ''), (2, 2, 1, 1, 'pages', 'media', 0, 0, 'Plan', NULL),
           (3, 2, 3, 2, 'pages', 'media', 0, 0, NULL, NULL), (4, 2, 4, 4, 'pages', 'media', 1, 0, NULL, NULL),
           (5, 2, 4, 5, 'pages', 'media', 0, 1, NULL, NULL), (6, 2, 4, 6, 'tt_content', 'media', 0, 0, NULL, NULL),
           (7, 2, 4, 7, 'pages', 'og_image', 0, 0, NULL, NULL), (8, 102, 2, 1, 'pages', 'media', 0, 0, NULL, NULL),
           (9, 3, 5, 1, 'pages', 'media', 0, 0, NULL, NULL), (10, 3, 6, 2, 'pages', 'media', 0, 0, NULL, NULL),
           (11, 3, 4, 3, 'pages', 'media', 0, 0, NULL, NULL)",
        storages.join(", ")
    ));
    site.configured("a", &format!("{THREE_LANGUAGES}frontendBase: https://www.example/"))
}

#[test]
fn a_page_has_its_files_in_public_storages() {
    let gateway = site().serve(&[]);
    let media = |arguments, fields| {
        gateway.public(&format!("{{ page({arguments}) {{ media {{ {fields} }} }} }}"))["media"].clone()
    };
    assert_eq!(
        media("uid: 2", "url title alternative description width height mimeType"),
        json!([
            { "url": "https://a.example/fileadmin/plan%20%231.pdf", "title": "Plan", "alternative": null, "description": null, "width": 0, "height": 0, "mimeType": "application/pdf" },
            { "url": "https://a.example/fileadmin/img/a.jpg", "title": "Own", "alternative": "", "description": null, "width": 16, "height": 9, "mimeType": "image/jpeg" },
        ])
    );
    assert_eq!(media("uid: 2, language: 2", "title width"), json!([{ "title": "Eigen", "width": 16 }]));
    assert_eq!(
        media("uid: 3", "url"),
        json!([{ "url": null }, { "url": null }, { "url": "https://cdn.example/a&b/b.png" }])
    );
}

#[test]
fn a_profile_shows_the_first_image_with_no_statement_per_page() {
    let site = site();
    let gateway = site.serve(&[]);
    let route = gateway.route_of(&profile("", &[("image", "field = @image")]));
    assert_eq!(
        gateway.attributes(&route, "image"),
        ["https://a.example/fileadmin/img/a.jpg", "https://cdn.example/a&b/b.png", ""]
    );
    site.insert_many(1000..=1400, "1");
    site.sql("UPDATE sys_file_storage SET is_public = 0 WHERE uid = 1");
    let before = gateway.metric("database_statements_total");
    assert_eq!(gateway.attributes(&route, "image").iter().filter(|url| !url.is_empty()).count(), 1);
    assert!(gateway.metric("database_statements_total") - before < 100);
    assert_eq!(
        Site::of_version(4, &even_tree(&[])).serve(&[]).public("{ page(uid: 1) { media { url } } }")["media"],
        json!([])
    );
}
