//! Other people's clients, run by the scripts in `web/tests` against a gateway that starts here.

use std::process::Command;

use crate::{published::examples, support::*};

pub fn run_script(name: &str, gateway: &Gateway, more: &[(&str, &str)]) {
    assert!(project("web/node_modules").is_dir(), "run `npm ci` in web/, or use tests/run");
    let mut node = Command::new(program("node"));
    node.arg(format!("tests/{name}.test.js")).current_dir(project("web")).envs(more.iter().copied());
    let report = succeed(node.env("GATEWAY", gateway.url("")).env("TOKEN", &gateway.token));
    assert!(report.contains("fail 0") && !report.contains("pass 0"), "{report}");
}

#[test]
fn graphql_http_audits_and_graphql_js_accept_the_api() {
    run_script("graphql", &Gateway::demo(), &[]);
}

#[test]
fn a_graphql_ws_client_hears_of_an_update_in_the_database() {
    let site = Site::new(&even_tree(&[2]));
    let client = site.server().client(&site.name);
    let client = json!(
        [client.get_program()]
            .into_iter()
            .chain(client.get_args())
            .map(|word| word.to_str())
            .collect::<Vec<_>>()
    );
    let examples = json!(
        examples("graphql").into_iter().filter(|text| text.starts_with("subscription")).collect::<Vec<_>>()
    );
    let gateway = site.serve(&["--watch-interval", "0.05", "--client-timeout", "2", "--max-body-kib", "64"]);
    run_script(
        "socket",
        &gateway,
        &[("SQL_CLIENT", &client.to_string()), ("EXAMPLES", &examples.to_string())],
    );
}

#[test]
fn apollo_client_urql_and_relay_work_with_the_api() {
    let language = |title| format!("languages: [{{languageId: 0, title: {title}, base: /}}]");
    let site = Site::new(&[even_tree(&[3]), vec![page(9, 0)]].concat())
        .configured("a", &format!("rootPageId: 1\nbase: https://a.example/\n{}", language("English")))
        .configured("b", &format!("rootPageId: 9\nbase: https://b.example/\n{}", language("Deutsch")));
    run_script("clients", &site.serve(&["--allow-page-writes"]), &[]);
}

#[test]
fn the_admin_page_works_in_chromium() {
    run_script("admin", &Gateway::demo(), &[]);
}

#[test]
fn pages_and_translations_are_edited_in_chromium() {
    run_script("pages", &Gateway::demo(), &[]);
}

#[test]
fn the_sample_form_and_its_admin_screens_work_in_chromium() {
    run_script("forms", &Gateway::demo(), &[]);
}

#[test]
fn a_form_is_built_with_the_mouse_and_with_the_keyboard_in_chromium() {
    run_script("designer-build", &Gateway::demo(), &[]);
}

#[test]
fn the_designer_tests_shares_and_imports_forms_in_chromium() {
    let demo = Gateway::demo();
    let link = demo.word_after("forms alone").unwrap();
    run_script("designer-views", &demo, &[("FORMS_TOKEN", link.split_once("#token=").unwrap().1)]);
}

#[test]
fn the_canvas_and_rules_follow_edits_in_chromium() {
    run_script("designer-canvas", &Gateway::demo(), &[]);
}

#[test]
fn the_table_shows_and_filters_earlier_fields_in_chromium() {
    run_script("reports", &Gateway::demo(), &[]);
}

#[test]
fn drafts_survive_other_tabs_and_outages_in_chromium() {
    run_script("designer-drafts", &Gateway::demo(), &[]);
}

#[test]
fn the_designer_edits_only_its_own_lines_and_keeps_forms_valid() {
    let demo = Gateway::demo();
    run_script("designer-model", &demo, &[]);
    run_script("designer-edits", &demo, &[]);
}

#[test]
fn a_registration_is_paused_continued_and_confirmed_in_chromium() {
    run_script("form-workshop", &Gateway::demo(), &[]);
}

#[test]
fn live_conditions_work_in_chromium() {
    run_script("form-live", &Gateway::demo(), &[]);
}

#[test]
fn scripts_presets_and_embedding_work_in_chromium() {
    run_script("form-scripts", &Gateway::demo(), &[]);
}

#[test]
fn the_admin_page_loads_a_large_tree_in_parts() {
    let site = Site::new(&even_tree(&[1000]));
    site.insert_many(1002..=100_000, "2 + n % 1000");
    run_script("large-tree", &site.serve(&[]), &[]);
}
