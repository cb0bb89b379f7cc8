//! Profiles through GraphQL: their life, their structure, and who may touch them.

use crate::support::*;

const STRUCTURE: &str = "
    structure { typeNum scopePid startPid special actLikeMenu includeNotInMenu excludeUidList excludeDoktypes extraHeaders
      rootTagName rootTagAttributes { name value } linkStyle linkPrefix maxAge maxItems indent headers { name value } status
      levels { tagName recursive condition { all { field operator value } }
        attributes { name required value fields link typeNum ampercentNotEncoded } texts { value fields link }
        tags { tagName beforeSiblings texts { value fields link } } } }";

fn update(gateway: &Gateway, input: Value) -> Value {
    let mutation = "mutation($i: UpdateProfileInput!) { updateProfile(input: $i) { profile { revision } userErrors { code field line } } }";
    gateway.admin_with(mutation, json!({ "i": input }))
}

#[test]
fn every_revision_is_kept_and_can_come_back() {
    let site = Site::new(&even_tree(&[1, 1]));
    for store in ["sqlite://t3gate.db".to_owned(), site.url("writer")] {
        let (gateway, first) =
            (site.serve(&["--store-url", &store]), format!("# 😀\r\n{}", profile("", &[])));
        gateway.create("main", &first);
        let refused =
            update(&gateway, json!({ "name": "main", "typoscript": profile("10.tagName = 1st", &[]) }));
        assert_eq!(
            refused,
            json!({ "profile": null, "userErrors": [{ "code": "INVALID", "field": "typoscript", "line": 8 }] })
        );
        let second =
            json!({ "name": "main", "typoscript": profile("10.recursive = 0", &[]), "expectedRevision": 1 });
        assert_eq!(update(&gateway, second.clone())["profile"]["revision"], 2);
        assert_eq!(update(&gateway, second)["userErrors"][0]["code"], "STALE");
        assert_eq!(gateway.outline("/xml/main"), "2");
        assert_eq!(gateway.mutate("deleteProfile(name: \"main\")"), "");
        assert_eq!(
            gateway.admin("{ deletedProfiles { name revision } }"),
            json!([{ "name": "main", "revision": 3 }])
        );
        drop(gateway);

        let gateway = site.serve(&["--store-url", &store]);
        assert_eq!(gateway.get("/xml/main").status, 404);
        assert_eq!(gateway.mutate("restoreProfile(name: \"main\", revision: 3)"), "NOT_FOUND revision");
        assert_eq!(gateway.mutate("restoreProfile(name: \"no name\")"), "NOT_FOUND revision");
        assert_eq!(gateway.mutate("restoreProfile(name: \"main\", revision: 1)"), "");
        assert_eq!(gateway.outline("/xml/main"), "2(3)");
        let history = gateway.admin("{ profileHistory(name: \"main\", first: 2) { origin text } }");
        assert_eq!(
            history,
            json!([{ "origin": "restore of 1", "text": first }, { "origin": "delete", "text": null }])
        );
    }
}

#[test]
fn names_and_types_are_claimed_once_and_built_ins_come_back() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    gateway.create("mine", "dre_pt2xml.10.parameters.rootTagName = mine");
    assert_has(&gateway.xml("/?type=555"), "<mine>");
    for (call, expected) in [
        (
            "createProfile(input: {name: \"rival\", typoscript: \"dre_pt2xml.typeNum = 555\"})",
            "TYPE_TAKEN typoscript",
        ),
        ("createProfile(input: {name: \"../x\", typoscript: \"10 = LEVEL\"})", "INVALID name"),
        ("createProfile(input: {name: \"empty\"})", "INVALID typoscript"),
        ("copyProfile(name: \"default\", to: \"mine\")", "TAKEN to"),
        ("deleteProfile(name: \"sitemap\")", "BUILT_IN name"),
        ("deleteProfile(name: \"none\")", "NOT_FOUND name"),
        ("copyProfile(name: \"mine\", to: \"copy\")", ""),
        ("renameProfile(name: \"mine\", to: \"moved\")", ""),
    ] {
        assert_eq!(gateway.mutate(call), expected, "{call}");
    }
    assert_eq!(
        ["/xml/mine", "/xml/moved", "/?type=556"].map(|path| gateway.get(path).status),
        [404, 200, 200]
    );
    gateway.mutate("deleteProfile(name: \"moved\")");
    assert_has(&gateway.xml("/?type=555"), "<menu>");
}

#[test]
fn a_structure_goes_back_in_as_it_came_out() {
    let site = Site::new(&[page(1, 0), page(2, 1), page(3, 2), page(4, 3)]);
    let gateway = site.serve(&[]);
    gateway.create("text", &include_str!("../samples/every-option.typoscript").replace("555", "7"));
    let read = |name| {
        gateway.admin(&format!("{{ profile(name: \"{name}\") {{ {STRUCTURE} }} }}"))["structure"].clone()
    };
    let (structure, xml) = (read("text"), gateway.xml("/xml/text"));
    assert_eq!(
        structure["levels"][0]["condition"],
        json!([{ "all": [{ "field": "title", "operator": "NOT_EQUALS", "value": "Skip" }] }])
    );
    assert_eq!(update(&gateway, json!({ "name": "text", "structure": structure }))["profile"]["revision"], 2);
    assert_eq!((read("text"), gateway.xml("/xml/text")), (structure, xml));
}

#[test]
fn a_structure_loses_nothing_without_consent_and_its_mistakes_name_their_field() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    gateway.create("m", &profile("# why\n[tree.level == 1]\nindent = 2\n[END]", &[]));
    assert_eq!(
        gateway.admin("{ profile(name: \"m\") { unstructured } }")["unstructured"],
        json!(["conditions", "comments"])
    );
    for (input, expected) in [
        ("structure: {levels: [{tagName: \"a\"}]}", "WOULD_LOSE structure"),
        ("structure: {levels: [{tagName: \"a\"}]}, discardUnstructured: true", ""),
        ("structure: {levels: [{tagName: \"a\"}, {tagName: \"b c\"}]}", "INVALID structure.levels.1.tagName"),
        (
            "structure: {levels: [{tagName: \"a\", texts: [{fields: [\"titel\"]}]}]}",
            "INVALID structure.levels.0.texts.0.field",
        ),
        ("structure: {levels: [{tagName: \"a\", texts: [{}]}]}", "INVALID structure.levels.0.texts.0"),
        (
            "structure: {rootTagAttributes: [{name: \"a=\\\"1\\\" b\", value: \"\"}]}",
            "INVALID structure.rootTagAttributes.0.name",
        ),
    ] {
        assert_eq!(
            gateway.mutate(&format!("updateProfile(input: {{name: \"m\", {input}}})")),
            expected,
            "{input}"
        );
    }
}

#[test]
fn a_preview_renders_without_saving() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1),
        page(3, 1).with("hidden", 1),
        page(9, 1).translating(2, 1).titled("Zwei"),
    ]);
    let gateway = site.serve(&[]);
    let structure = "{rootTagName: \"m\", levels: [{tagName: \"p\", texts: [{fields: [\"title\"]}]}]}";
    let preview = |arguments: &str| {
        gateway.admin(&format!(
            "{{ preview({arguments}) {{ xml refusal diagnostics {{ severity line hint }} }} }}"
        ))
    };
    assert_eq!(
        preview(&format!("structure: {structure}, uid: 1, language: 1"))["xml"],
        "<m><p>Zwei</p></m>\n"
    );
    assert_eq!(preview("name: \"default\", uid: 3")["refusal"], "there is no such page");
    let wrong = preview(&format!("typoscript: {}", json!(profile("", &[("t", "field = titel")]))));
    assert_eq!(
        (&wrong["xml"], &wrong["diagnostics"]),
        (&Value::Null, &json!([{ "severity": "ERROR", "line": 10, "hint": "did you mean `title`?" }]))
    );
    assert_eq!(gateway.admin("{ profiles { name } }").as_array().unwrap().len(), 3);
    let columns = gateway.admin("{ pageColumns { name isPublic } }");
    assert!(columns.as_array().unwrap().contains(&json!({ "name": "TSconfig", "isPublic": false })));
}

#[test]
fn only_a_token_opens_the_admin_side() {
    let site = Site::new(&[page(1, 0).with("TSconfig", "SECRET")]);
    site.write("tokens", "\u{feff}the-next-token-of-the-file\r\n\r\n");
    let gateway = site.serve(&["--admin-token-file", "tokens", "--allow-page-writes"]);
    let mut closed = site.command(&["serve"]);
    closed.env("T3GATE_ADMIN_TOKEN", "");
    let closed = Gateway::start(closed);
    let open = ["page", "rootPages", "pageBySlug", "pageByUrl", "pages", "sites", "menu", "redirect"];
    let schema =
        gateway.public("{ __schema { queryType { fields { name } } mutationType { fields { name } } } }");
    let guarded = read("tests/samples/admin-operations.graphql");
    for field in [&schema["queryType"], &schema["mutationType"]]
        .iter()
        .flat_map(|root| root["fields"].as_array().unwrap())
    {
        let name = field["name"].as_str().unwrap();
        assert!(
            open.contains(&name)
                || guarded.contains(&format!("{{ {name}("))
                || guarded.contains(&format!("{{ {name} ")),
            "{name} is not tried"
        );
    }
    for query in guarded.lines().filter(|line| !line.starts_with('#')) {
        for (gateway, token) in
            [(&gateway, None), (&gateway, Some(&TOKEN[1..])), (&closed, Some(TOKEN)), (&closed, Some(""))]
        {
            let reply = gateway.post(&json!({ "query": query }), token);
            assert_eq!(
                reply.json()["errors"][0]["extensions"]["code"],
                "UNAUTHENTICATED",
                "{query}: {}",
                reply.text()
            );
            assert!(!reply.text().contains("SECRET"));
        }
    }
    for token in [TOKEN, "the-next-token-of-the-file"] {
        assert_has(
            &gateway
                .post(&json!({ "query": "{ page(uid: 1) { field(name: \"tsconfig\") } }" }), Some(token))
                .text(),
            "SECRET",
        );
    }
    assert_has(&finish(&mut site.command(&["serve", "--admin-token", "short"])).stderr, "at least 16");
}

#[test]
fn of_many_edits_on_two_instances_one_wins() {
    let site = Site::new(&even_tree(&[1]));
    let gateways = [(); 2].map(|()| site.serve(&["--store-url", &site.url("writer")]));
    gateways[0].create("m", &profile("", &[]));
    let edit = |n: usize| {
        update(
            &gateways[n % 2],
            json!({ "name": "m", "typoscript": profile(&format!("rootTagName = m{n}"), &[]), "expectedRevision": 1 }),
        )
    };
    let payloads: Vec<_> = std::thread::scope(|scope| {
        [0, 1, 2, 3, 4, 5].map(|n| scope.spawn(move || edit(n))).map(|thread| thread.join().unwrap())
    })
    .into();
    let winners: Vec<_> = (0..6).filter(|n| payloads[*n]["userErrors"] == json!([])).collect();
    assert_eq!(winners.len(), 1);
    for gateway in &gateways {
        wait_until("both serve the winner", || {
            gateway.xml("/xml/m").starts_with(&format!("<m{}>", winners[0]))
        });
    }
}

#[test]
fn a_store_of_a_newer_version_is_refused_untouched() {
    let site = Site::new(&even_tree(&[1]));
    rusqlite::Connection::open(site.path("t3gate.db"))
        .unwrap()
        .execute_batch("CREATE TABLE t3gate_migrations (version INTEGER PRIMARY KEY); INSERT INTO t3gate_migrations VALUES (999)")
        .unwrap();
    let before = std::fs::read(site.path("t3gate.db")).unwrap();
    assert_has(
        &finish(&mut site.command(&["serve", "--listen", "127.0.0.1:0"])).stderr,
        "a newer t3gate wrote this store",
    );
    assert_eq!(std::fs::read(site.path("t3gate.db")).unwrap(), before);
}
