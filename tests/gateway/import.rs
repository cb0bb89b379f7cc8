//! `t3gate import`.

use crate::support::*;

fn site_with_templates(templates: &[(i64, i64, &str, &str, &str)]) -> Site {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1),
        page(3, 2),
        page(50, 0),
        page(51, 50),
        page(60, 0),
        page(61, 60),
    ]);
    site.sql(
        "CREATE TABLE sys_template (uid INT, pid INT, title TEXT, root INT DEFAULT 0, sorting INT DEFAULT 0, clear INT DEFAULT 0, \
         constants TEXT, config TEXT, basedOn TEXT, include_static_file TEXT, deleted INT DEFAULT 0, hidden INT DEFAULT 0)",
    );
    for (uid, pid, based_on, constants, setup) in templates {
        let [constants, setup] = [constants, setup].map(|text| site.literal(&json!(text)));
        site.sql(&format!(
            "INSERT INTO sys_template (uid, pid, title, basedOn, constants, config) VALUES ({uid}, {pid}, 'T{uid}', '{based_on}', {constants}, {setup})"
        ));
    }
    site
}

fn root_tag(gateway: &Gateway, query: &str) -> String {
    let xml = gateway.xml(&format!("/index.php?{query}"));
    roxmltree::Document::parse(&xml).unwrap().root_element().tag_name().name().into()
}

#[test]
fn an_imported_set_up_answers_at_its_old_url() {
    let setup =
        format!("page = PAGE\npage.10 = TEXT\n{}", include_str!("../samples/every-option.typoscript"));
    let site = site_with_templates(&[(1, 1, "", "", &setup)]);
    assert_has(
        &succeed(&mut site.command(&["import", "--dry-run"])),
        "dre_pt2xml-1 (/index.php?id=1&type=555): created",
    );
    assert!(!site.path("t3gate.db").exists());
    succeed(&mut site.command(&["import"]));
    assert_has(
        &site.serve(&[]).xml("/index.php?id=1&type=555"),
        "<site kind=\"garden\"><rule/><area name=\"Page 3\"/></site>",
    );
}

#[test]
fn constants_bases_and_the_rootline_decide_and_each_site_has_its_own_555() {
    let site = site_with_templates(&[
        (
            1,
            1,
            "9",
            "menu.root = first",
            "feed < dre_pt2xml\nfeed.typeNum = 556\n@import 'EXT:site/setup.typoscript'",
        ),
        (2, 2, "", "menu.root = deeper", ""),
        (5, 50, "", "", "dre_pt2xml.10.parameters.rootTagName = second"),
        (9, 999, "1", "menu.root = base", "dre_pt2xml.10.parameters.rootTagName = {$menu.root}"),
    ]);
    assert_has(&succeed(&mut site.command(&["import"])), "line 3 of its setup includes a file");
    let gateway = site.serve(&[]);
    let tags = ["id=1&type=555", "id=3&type=555", "id=51&type=555", "id=61&type=555", "id=1&type=556"]
        .map(|query| root_tag(&gateway, query));
    assert_eq!(tags, ["first", "deeper", "second", "menu", "first"]);
    assert_eq!(gateway.get("/index.php?id=51&type=556").status, 404);
}

#[test]
fn a_second_run_follows_the_template_but_never_overwrites_an_edit() {
    let setup = "dre_pt2xml.10.parameters.rootTagName = old";
    let site = site_with_templates(&[(1, 1, "", "", setup), (5, 50, "", "", setup)]);
    succeed(&mut site.command(&["import"]));
    assert_eq!(succeed(&mut site.command(&["import"])).matches("unchanged").count(), 2);
    let gateway = site.serve(&[]);
    let edit = json!("dre_pt2xml.scopePID = 1\ndre_pt2xml.10.parameters.rootTagName = edited");
    assert_eq!(
        gateway.mutate(&format!("updateProfile(input: {{name: \"dre_pt2xml-1\", typoscript: {edit}}})")),
        ""
    );
    site.sql("UPDATE sys_template SET config = REPLACE(config, 'old', 'new')");
    assert_has(&succeed(&mut site.command(&["import"])), "type=555): kept");
    wait_until("the gateway has the update", || root_tag(&gateway, "id=50&type=555") == "new");
    assert_eq!(root_tag(&gateway, "id=1&type=555"), "edited");
}

#[test]
fn a_set_up_that_cannot_work_is_reported_and_the_others_are_stored() {
    let site = site_with_templates(&[
        (1, 1, "", "", "dre_pt2xml.10.parameters.10.title.field = tx_gone"),
        (5, 50, "", "", "dre_pt2xml.10.parameters.rootTagName = fine"),
    ]);
    let finished = finish(&mut site.command(&["import"]));
    assert_eq!(finished.code, 1);
    assert_has(&finished.stdout, "has no column `tx_gone`");
    assert_eq!(root_tag(&site.serve(&[]), "id=50&type=555"), "fine");
}

#[test]
fn a_set_up_that_ends_below_or_whose_template_is_gone_is_reported() {
    let site =
        site_with_templates(&[(1, 1, "", "", "x < dre_pt2xml\nx.typeNum = 556"), (2, 2, "", "", "x >")]);
    assert_has(&succeed(&mut site.command(&["import"])), "page 2 no longer has the type 556");
    site.sql("DELETE FROM sys_template");
    assert_has(&succeed(&mut site.command(&["import"])), "`x-1` no longer has a template");
}

#[test]
fn a_condition_with_an_undefined_constant_is_false() {
    let setup = "dre_pt2xml.10.parameters.rootTagName = always\n[page['uid'] == {$home}]\n\
                 dre_pt2xml.10.parameters.rootTagName = never\n[END]";
    let site = site_with_templates(&[(1, 1, "", "", setup)]);
    let finished = finish(&mut site.command(&["import"]));
    assert_eq!(finished.code, 0, "{}", finished.stdout);
    assert_has(&(finished.stdout + &finished.stderr), "undefined constant, so it is always false");
    assert_eq!(root_tag(&site.serve(&[]), "id=1&type=555"), "always");
}
