//! Drafts, which visitors do not see until they are published.

use super::*;

const SAVE: &str = "mutation($i: SaveFormDraftInput!) { saveFormDraft(input: $i) { draft { version } userErrors { code } } }";

/// The new version, or the code of the refusal.
fn save(gateway: &Gateway, text: &str, base_revision: i64, version: Option<&str>) -> String {
    let input =
        json!({ "name": "f", "definition": text, "baseRevision": base_revision, "expectedVersion": version });
    let payload = gateway.admin_with(SAVE, json!({ "i": input }));
    payload["draft"]["version"].as_str().or(payload["userErrors"][0]["code"].as_str()).unwrap().into()
}

fn publish(gateway: &Gateway, version: &str) -> String {
    gateway.mutate(&format!("publishFormDraft(name: \"f\", expectedVersion: \"{version}\")"))
}

#[test]
fn a_draft_is_kept_whole_and_published_only_if_it_is_valid_and_current() {
    on_each_store(|gateway| {
        let form = |label: &str| one_page(&[&format!("{{ field: a, label: {label} }}")], "# 🙂\r\n");
        let broken = save(gateway, "title: [", 0, None);
        assert_eq!(publish(gateway, &broken), "INVALID definition");
        let first = save(gateway, &form("One"), 0, Some(&broken));
        assert_eq!(
            gateway.admin("{ formDrafts { title definition } }"),
            json!([{ "title": "Test", "definition": form("One") }])
        );
        assert_eq!(gateway.get("/forms/f").status, 404);
        for outdated in [None, Some(broken.as_str()), Some("ä")] {
            assert_eq!(save(gateway, "", 0, outdated), "STALE");
        }
        assert_eq!(save(gateway, &"a".repeat(513 << 10), 0, Some(&first)), "INVALID");
        assert_eq!(save(gateway, "", -1, Some(&first)), "INVALID");
        assert_eq!(publish(gateway, &broken), "STALE expectedVersion");
        assert_eq!(publish(gateway, &first), "");
        assert_eq!(gateway.admin("{ formDrafts { name } }"), json!([]));

        let second = save(gateway, &form("Two"), 1, None);
        assert_has(&gateway.xml("/forms/f"), ">One<");
        assert_eq!(gateway.save("update", "Form", "f", &form("Three")), "");
        assert_eq!(publish(gateway, &second), "STALE expectedRevision");
        assert_has(&gateway.xml("/forms/f"), ">Three<");
        assert_eq!(
            gateway.mutate(&format!("discardFormDraft(name: \"f\", expectedVersion: \"{second}\")")),
            ""
        );
        assert_eq!(gateway.admin("{ formDraft(name: \"f\") { name } }"), Value::Null);
    });
}

#[test]
fn of_many_writers_one_wins() {
    on_each_store(|gateway| {
        let mut version = None::<String>;
        for round in 0..2 {
            let expected = version.as_deref();
            let outcomes: Vec<_> = std::thread::scope(|scope| {
                let write = |n| scope.spawn(move || save(gateway, &format!("{round} {n}"), 0, expected));
                (0..8).map(write).collect::<Vec<_>>().into_iter().map(|it| it.join().unwrap()).collect()
            });
            assert_eq!(outcomes.iter().filter(|it| *it == "STALE").count(), 7, "{outcomes:?}");
            version = outcomes.into_iter().find(|it| it != "STALE");
        }
    });
}
