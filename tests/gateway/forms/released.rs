//! The stores in `tests/released`, which each release has written, open whole.
//!
//! Beside each dump stands what that release answered from it, and the cookies of two visits that
//! have passed their first page.

use super::{receivers::Receiver, *};

fn releases() -> Vec<String> {
    let folders = std::fs::read_dir(project("tests/released")).unwrap();
    let all: Vec<_> =
        folders.map(|folder| format!("tests/released/{}", folder.unwrap().file_name().display())).collect();
    assert!(!all.is_empty());
    all
}

fn assert_opens_whole(site: &Site, store_url: &str, recorded: &str) {
    let (then, smtp): (Value, _) = (serde_json::from_str(&read(recorded)).unwrap(), Receiver::smtp());
    let serve = |port| {
        let smtp_url = format!("smtp://127.0.0.1:{port}");
        site.serve(&["--store-url", store_url, "--smtp-url", &smtp_url, "--mail-from", "forms@example.org"])
    };
    let gateway = serve(free_port());
    assert_eq!(gateway.xml("/xml/tabs?id=1"), then["menu"]);
    for (query, answer) in then["queries"].as_object().unwrap() {
        assert_eq!(&gateway.admin(query), answer, "{query}");
    }
    wait_until("no attempt is under way", || gateway.mutate("retryDelivery(id: \"1\")").is_empty());
    wait_until("the attempt has failed", || gateway.metric("deliveries_postponed_total") > 0);
    signal("TERM", gateway.process.id());
    { gateway }.process.wait().unwrap();

    let gateway = serve(smtp.port);
    gateway.mutate("retryDelivery(id: \"1\")");
    wait_until("the waiting mail is sent", || smtp.received().concat().contains("All done"));
    for (form, cookie) in then["cookies"].as_object().unwrap() {
        let cookies = [(format!("t3gate-form-{form}"), cookie.as_str().unwrap().to_owned())].into();
        let mut visitor = Visitor { base: gateway.url("/forms/"), cookies, ..Visitor::default() };
        visitor.open(form).press("Next", &[("seats", "3")]);
        assert_eq!(gateway.stored(form).last().unwrap(), "name=Zoë note=half.txt phone= seats=3");
    }
    wait_until("their files are sent", || smtp.received().concat().matches("Half way").count() == 2);
}

#[test]
fn a_released_sqlite_store_opens() {
    for release in releases() {
        let site = Site::new(&even_tree(&[2]));
        site.store().execute_batch(&read(&format!("{release}/sqlite.sql"))).unwrap();
        assert_opens_whole(&site, "sqlite://t3gate.db", &format!("{release}/sqlite.json"));
    }
}

#[test]
fn a_released_mysql_store_opens() {
    for release in releases() {
        let site = Site::new(&even_tree(&[2]));
        site.sql(&read(&format!("{release}/mysql.sql")));
        assert_opens_whole(&site, &site.url("writer"), &format!("{release}/mysql.json"));
    }
}
