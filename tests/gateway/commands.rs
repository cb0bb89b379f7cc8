//! The command line.

use crate::support::*;

#[test]
fn every_url_that_the_demo_prints_answers() {
    let demo = Gateway::demo();
    let log = demo.log();
    let urls: Vec<_> = log
        .split_whitespace()
        .filter(|word| word.starts_with(&demo.url("/")) && !word.ends_with("/graphql"))
        .collect();
    assert!(urls.len() >= 3, "{log}");
    for url in urls {
        assert_eq!(Gateway::fetch("GET", url, &[], b"").unwrap().status, 200, "{url}");
    }
    assert_eq!(
        demo.outline("/xml/default"),
        "2(10 11 12 13 14) 3(20(21 22) 24(25) 27) 4(30 31 34) 5(40 41 42(62 63)) 6(45 46) 7"
    );
    assert_has(&demo.xml("/xml/footer"), "mailto:curator@fernhill.example");
    assert_has(&demo.xml("/index.php?id=1&type=556"), "<caption>Under-fives go free</caption>");
}

#[test]
fn the_demo_site_is_the_same_in_mariadb() {
    let site = Site::new(&[]).configured("fernhill", &read("schema/demo/sites/fernhill/config.yaml"));
    site.sql(&format!(
        "DROP TABLE pages; {}{}",
        read("schema/demo/site.sql"),
        read("schema/demo/account.sql")
    ));
    let url = format!("mysql://menus:demo@127.0.0.1:{}/{}", site.server().port, site.name);
    let (gateway, demo) = (site.serve(&["--database-url", &url]), Gateway::demo());
    for path in ["/xml/default?id=1&L=1", "/xml/sitemap"] {
        assert_eq!(gateway.xml(path), demo.xml(path));
    }
}

#[test]
fn render_reads_a_file_however_it_was_saved() {
    let site = Site::new(&even_tree(&[1]));
    let text = profile("", &[("a", "value = Grüße €")]);
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
    for saved in [
        text.clone().into_bytes(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        utf16,
        windows,
    ] {
        site.write("menu.typoscript", saved);
        let xml = succeed(&mut site.command(&["render", "--file", "menu.typoscript", "--id", "1"]));
        assert_eq!(xml, "<menu><p uid=\"2\" a=\"Grüße €\"/></menu>\n");
    }
    assert_eq!(
        outline(&succeed(&mut site.command(&["render", "--profile", "breadcrumb", "--id", "2"]))),
        "1 2"
    );
    assert!(!site.path("t3gate.db").exists());
}

#[test]
fn check_names_line_column_and_a_hint() {
    let site = Site::new(&[]);
    site.write("bad.typoscript", "rootTagName = m\n10 = LEVEL\n10.tagName = p\n10.condition = title=x");
    let finished = finish(t3gate().arg("check").arg(site.path("bad.typoscript")));
    assert_eq!(finished.code, 1);
    assert_has(&finished.stderr, "bad.typoscript:4:");
    assert_has(&finished.stderr, "help: ");
    site.write("odd.typoscript", profile("linkPrefx = /\n@import 'x'\n[ip('10.*')]\n[END]", &[]));
    assert_has(&succeed(t3gate().arg("check").arg(site.path("odd.typoscript"))), "ok, with 3 warnings");
}

#[test]
fn a_wrong_database_gets_one_sentence_without_the_password() {
    let site = Site::new(&[]);
    let server = site.server();
    for (url, cause) in [
        (format!("postgres://a:{PASSWORD}@b/c"), "of no known kind"),
        (format!("mysql://a:{PASSWORD}@b/c"), "percent-encode"),
        (server.url("nobody", &site.name), "the login was refused"),
        (server.url("reader", "nowhere"), "does not exist"),
        (server.url("reader", "mysql"), "no table `pages`"),
        ("sqlite://missing.db".into(), "cannot be opened"),
    ] {
        for command in ["serve", "doctor"] {
            let Finished { code, stderr, .. } =
                finish(site.command(&[command, "--database-url", &url]).env("T3GATE_LISTEN", "127.0.0.1:0"));
            assert_has(&stderr, cause);
            assert_eq!((code, stderr.lines().count(), stderr.contains("s3cr")), (1, 1, false), "{stderr}");
        }
    }
    assert!(!succeed(&mut site.command(&["serve", "--help"])).contains("s3cr"));
}

#[test]
fn doctor_says_why_a_page_is_missing() {
    let rows = [
        page(1, 0),
        page(2, 1).with("hidden", 1).with("extendToSubpages", 1),
        page(3, 2),
        page(4, 1).with("nav_hide", 1),
        page(5, 4),
    ];
    let site = Site::new(&rows).configured("main", "rootPageId: 1\nbase: https://a.example/");
    let doctor = |uid| succeed(&mut site.command(&["doctor", "--page", uid]));
    assert_has(&doctor("3"), "Visible        no: page 2 is hidden");
    assert_has(
        &doctor("5"),
        "Visible        yes, at https://a.example/p5\nIn the menu    no: page 4 is marked as not in menus",
    );
    assert_has(&doctor("9"), "page 9 does not exist");
    assert_has(&doctor("1"), "Site           main, root page 1");
}

#[test]
fn profiles_travel_through_a_folder_all_or_none() {
    let (site, text) = (Site::new(&even_tree(&[1])), format!("# Grüße\r\n{}", profile("", &[])));
    site.serve(&[]).create("main", &text);
    succeed(&mut site.command(&["profiles", "export", "backup"]));
    assert_eq!(std::fs::read_to_string(site.path("backup/main.typoscript")).unwrap(), text);

    let import =
        || finish(&mut site.command(&["profiles", "import", "backup", "--store-url", "sqlite://other.db"]));
    site.write("backup/wrong.typoscript", "10 = LEVEL");
    assert_has(&import().stdout, "wrong: refused\n  error: line 1");
    std::fs::remove_file(site.path("backup/wrong.typoscript")).unwrap();
    assert_eq!([import().stdout, import().stdout], ["main: created\n", "main: unchanged\n"]);
    assert_eq!(site.serve(&["--store-url", "sqlite://other.db"]).outline("/xml/main"), "2");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert_has(&succeed(t3gate().args(["completions", shell])), "allow-page-writes");
    }
}
