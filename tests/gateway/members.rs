//! Visitors with a token see what TYPO3 would show their groups, and nobody else does.

use std::process::Command;

use jsonwebtoken::{Algorithm, EncodingKey, Header};

use crate::support::*;

fn get_as(gateway: &Gateway, path: &str, token: &str) -> Reply {
    gateway.get_with(path, &[("authorization", &format!("Bearer {token}"))])
}

fn site() -> Site {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1),
        page(3, 1).with("fe_group", "-1"),
        page(4, 1).with("fe_group", "-2"),
        page(5, 1).with("fe_group", "1").with("extendToSubpages", 1),
        page(50, 5),
        page(6, 1).with("fe_group", "2, 7"),
        page(7, 1).shortcut(0, 6),
    ]);
    site.sql(
        "CREATE TABLE fe_groups (uid INT, subgroup TEXT, hidden INT, deleted INT);
         INSERT INTO fe_groups VALUES (1, NULL, 0, 0), (2, '3', 0, 0), (3, '1,2', 0, 0), (4, '1', 1, 0), (5, '1', 0, 1), (6, '4', 0, 0)",
    );
    site.write("key", format!("\u{feff}{VISITOR_SECRET}\r\n"));
    site.configured("a", THREE_LANGUAGES)
}

const GUEST: &str = "2 3";

#[test]
fn subgroups_count_and_disabled_groups_do_not() {
    let site = site();
    let gateway = site.serve(VISITOR_KEY);
    let menu = |groups: &[i64]| outline(&get_as(&gateway, "/xml/default?id=1", &member_token(groups)).text());
    for (groups, expected) in [
        (&[1][..], "2 4 5(50)"),
        (&[2], "2 4 5(50) 6 7"),
        (&[0, -2, 6], "2 4"),
        (&[4, 5, 7], GUEST),
        (&[-2], GUEST),
        (&[], GUEST),
    ] {
        assert_eq!(menu(groups), expected, "{groups:?}");
    }
    assert_eq!(
        [1, 6].map(|group| get_as(&gateway, "/xml/default?id=50", &member_token(&[group])).status),
        [200, 404]
    );
    site.sql("UPDATE fe_groups SET subgroup = '' WHERE uid = 2");
    assert_eq!(menu(&[2]), "2 4 6 7");
    site.sql("DROP TABLE fe_groups");
    assert_eq!(menu(&[7]), "2 4 6 7");
}

#[test]
fn a_members_menu_reaches_nobody_else_through_a_cache_or_a_shared_read() {
    let gateway = site().serve(VISITOR_KEY);
    let headers =
        "config.additionalHeaders = Cache-Control: public, s-maxage=99|CDN-Cache-Control: max-age=99";
    let cached = gateway.route_of(&profile(&format!("maxAge = 600\n{headers}"), &[]));
    let live = gateway.route_of(&profile("", &[]));
    std::thread::scope(|threads| {
        for (groups, expected) in [(None, GUEST), (Some(1), "2 4 5(50)"), (Some(6), "2 4")].repeat(3) {
            let routes = [&cached, &live];
            let gateway = &gateway;
            threads.spawn(move || {
                for route in routes.repeat(15) {
                    let reply = groups.map_or_else(
                        || gateway.get(route),
                        |group| get_as(gateway, route, &member_token(&[group])),
                    );
                    assert_eq!(outline(&reply.text()), expected);
                    assert_eq!(reply.header("cache-control").starts_with("private"), groups.is_some());
                    assert!(groups.is_none() || reply.header("cdn-cache-control").is_empty());
                    assert!(reply.headers.get_all("vary").iter().any(|names| names == "authorization"));
                }
            });
        }
    });
    let short = signed(
        json!({ "groups": ["1"], "exp": jiff::Timestamp::now().as_second() as f64 + 90.5 }),
        VISITOR_SECRET,
    );
    let reply = get_as(&gateway, &cached, &short);
    assert!(
        reply.header("cache-control").strip_prefix("private, max-age=").unwrap().parse::<i64>().unwrap()
            <= 90
    );
}

#[test]
fn a_bad_token_is_a_401_that_names_the_cause_and_stays_out_of_the_log() {
    let site = site();
    let gateway = site.serve(&[VISITOR_KEY, &["--access-log"]].concat());
    let good = member_token(&[1]);
    let unsigned = format!("eyJhbGciOiJub25lIn0.{}.", good.split('.').nth(1).unwrap());
    for (token, cause) in [
        (
            signed(json!({ "groups": [1], "exp": FUTURE }), &format!("{VISITOR_SECRET}x")),
            "not signed with a key",
        ),
        (signed(json!({ "groups": [1], "exp": PAST }), VISITOR_SECRET), "has expired"),
        (signed(json!({ "groups": [1], "exp": FUTURE, "nbf": FUTURE - 1 }), VISITOR_SECRET), "not valid yet"),
        (signed(json!({ "groups": [1] }), VISITOR_SECRET), "lacks `exp`"),
        (signed(json!({ "groups": [1], "exp": "never" }), VISITOR_SECRET), "must be a number"),
        (signed(json!({ "exp": FUTURE }), VISITOR_SECRET), "lacks `groups`"),
        (signed(json!({ "groups": ["staff"], "exp": FUTURE }), VISITOR_SECRET), "must be uids"),
        (signed(json!({ "groups": vec![1; 1001], "exp": FUTURE }), VISITOR_SECRET), "limit of 1000"),
        (unsigned, "not a signed JSON Web Token"),
        ("mistyped".into(), "the admin token is wrong"),
    ] {
        let graphql = gateway.post(&json!({ "query": "{ page(uid: 1) { uid } }" }), Some(&token));
        for reply in
            [get_as(&gateway, "/xml/default", &token), get_as(&gateway, "/json/default", &token), graphql]
        {
            assert_eq!(reply.status, 401, "{cause}");
            assert_has(&reply.text(), cause);
            assert_has(reply.header("www-authenticate"), "Bearer");
        }
        assert!(!gateway.log().contains(&token));
    }
    assert_eq!(outline(&get_as(&gateway, "/xml/default", TOKEN).text()), GUEST);
    assert_eq!(outline(&gateway.get_with("/xml/default", &[("authorization", "Basic YTpi")]).text()), GUEST);
    // Without the flag, the header has no meaning on these routes.
    assert_eq!(outline(&get_as(&site.serve(&[]), "/xml/default", &good).text()), GUEST);
}

#[test]
fn graphql_shows_a_member_their_pages_and_nothing_of_the_admin_side() {
    let gateway = site().serve(VISITOR_KEY);
    let ask = |query: &str| gateway.post(&json!({ "query": query }), Some(&member_token(&[1])));
    let reply =
        ask("{ page(uid: 50) { uid } guests: page(uid: 3) { uid } menu(profile: \"default\", uid: 5) }");
    assert_eq!(
        (&reply.json()["data"]["page"]["uid"], &reply.json()["data"]["guests"]),
        (&json!(50), &Value::Null)
    );
    assert_eq!(reply.json()["data"]["menu"]["children"][0]["uid"], 50);
    assert_eq!(reply.header("cache-control"), "private, no-store");
    assert_eq!(
        get_as(&gateway, "/graphql?query=%7B__typename%7D", &member_token(&[1])).header("cache-control"),
        "private, no-cache"
    );
    for query in [
        "{ profiles { name } }",
        "{ page(uid: 6, includeInvisible: true) { uid } }",
        "{ page(uid: 5) { field(name: \"fe_group\") } }",
        "mutation { deleteProfile(name: \"a\") { userErrors { code } } }",
    ] {
        assert_eq!(ask(query).json()["errors"][0]["extensions"]["code"], "UNAUTHENTICATED", "{query}");
    }
    assert_eq!(get_as(&gateway, "/forms/a/submissions.csv", &member_token(&[1])).status, 401);
}

#[test]
fn a_subscription_follows_the_members_menu_until_the_token_expires() {
    let site = site();
    let gateway = site.serve(&[VISITOR_KEY, &["--watch-interval", "0.05"]].concat());
    let connect = |token: &str| {
        let mut socket = Socket::open(&gateway, "graphql-transport-ws");
        socket.send(
            json!({ "type": "connection_init", "payload": { "Authorization": format!("Bearer {token}") } }),
        );
        socket
    };
    let query = "subscription { menuChanged(profile: \"default\", uid: 1, format: JSON) { etag url } }";
    let next_etag = |socket: &mut Socket| socket.next()["payload"]["data"]["menuChanged"]["etag"].clone();
    let mut guest = Socket::greeted(&gateway);
    assert_eq!(next_etag(guest.subscribe("1", query)), gateway.get("/json/default?id=1").header("etag"));
    let mut member = connect(&member_token(&[1]));
    assert_eq!(member.next()["type"], "connection_ack");
    let members_etag =
        || get_as(&gateway, "/json/default?id=1", &member_token(&[1])).header("etag").to_owned();
    assert_eq!(next_etag(member.subscribe("1", query)), members_etag());
    site.sql("UPDATE pages SET title = 'New' WHERE uid = 50");
    assert_eq!(next_etag(&mut member), members_etag());

    assert_eq!(connect("wrong").next(), 4403);
    let mut brief = connect(&signed(
        json!({ "groups": [1], "exp": jiff::Timestamp::now().as_second() + 2 }),
        VISITOR_SECRET,
    ));
    assert_eq!(std::iter::repeat_with(|| brief.next()).take(3).find(Value::is_number).unwrap(), 4403);
}

#[test]
fn public_keys_work_side_by_side_and_are_never_taken_as_secrets() {
    let site = site();
    let openssl = |arguments: &str| {
        succeed(Command::new(program("openssl")).args(arguments.split(' ')).current_dir(site.path("")))
    };
    for (name, algorithm) in
        [("rsa", "RSA"), ("ec", "EC -pkeyopt ec_paramgen_curve:P-256"), ("ed", "ED25519")]
    {
        openssl(&format!("genpkey -algorithm {algorithm} -out {name}"));
        openssl(&format!("pkey -in {name} -pubout -out {name}.pub"));
    }
    let gateway = site.serve(&["--visitor-key-file", "rsa.pub,ec.pub", "--visitor-key-file", "ed.pub"]);
    let file = |name: &str| std::fs::read_to_string(site.path(name)).unwrap();
    let claims = json!({ "groups": [6], "exp": FUTURE, "aud": "t3gate" });
    for (algorithm, key) in [
        (Algorithm::RS256, EncodingKey::from_rsa_pem(file("rsa").as_bytes())),
        (Algorithm::ES256, EncodingKey::from_ec_pem(file("ec").as_bytes())),
        (Algorithm::EdDSA, EncodingKey::from_ed_pem(file("ed").as_bytes())),
    ] {
        let token = jsonwebtoken::encode(&Header::new(algorithm), &claims, &key.unwrap()).unwrap();
        assert_eq!(outline(&get_as(&gateway, "/xml/default", &token).text()), "2 4", "{algorithm:?}");
    }
    assert_eq!(get_as(&gateway, "/xml/default", &signed(claims, file("rsa.pub").trim())).status, 401);

    for (name, algorithm) in
        [("weak", "RSA -pkeyopt rsa_keygen_bits:1024"), ("other", "EC -pkeyopt ec_paramgen_curve:P-521")]
    {
        openssl(&format!("genpkey -algorithm {algorithm} -out {name}"));
        openssl(&format!("pkey -in {name} -pubout -out {name}.pub"));
    }
    site.write("short", "too-short");
    site.write("bare", file("ed.pub").lines().nth(1).unwrap());
    for (name, cause) in [
        ("rsa", "a private key"),
        ("weak.pub", "2,048"),
        ("other.pub", "P-256"),
        ("short", "at least 32"),
        ("bare", "PEM format"),
        ("none", "cannot be read"),
    ] {
        let finished = finish(&mut site.command(&["serve", "--visitor-key-file", name]));
        assert_ne!(finished.code, 0);
        assert_has(&finished.stderr, cause);
    }
}

#[test]
fn a_profile_can_list_restricted_pages_and_ask_about_the_visitor() {
    let site = site();
    let gateway = site.serve(VISITOR_KEY);
    let route = |options: &str| gateway.route_of(&profile(options, &[("url", "link = 1")]));
    let plain = route("showAccessRestrictedPages = NONE");
    assert_eq!(gateway.outline(&plain), "2 3 4 5(50) 6 7");
    assert_eq!(gateway.get(&format!("{plain}?id=5")).status, 404);
    assert_eq!(
        gateway.attributes(&route("showAccessRestrictedPages = 2\nbegin = 4"), "url"),
        ["index.php?id=2"; 3]
    );
    let login = route(
        "linkStyle = site\nspecial = list\nspecial.value = 3,50,7\nshowAccessRestrictedPages = 2\nshowAccessRestrictedPages.addParams = &to=###RETURN_URL###&n=###PAGE_ID###",
    );
    assert_eq!(
        gateway.attributes(&login, "url"),
        [
            "https://a.example/p3",
            "https://a.example/p2?to=https%3A%2F%2Fa.example%2Fp50&n=50",
            "https://a.example/p2?to=https%3A%2F%2Fa.example%2Fp6&n=7"
        ]
    );
    assert_has(&get_as(&gateway, &login, &member_token(&[1])).text(), "url=\"https://a.example/p50\"");

    site.insert(&[german(1, 0), german(2, 1), german(3, 1).with("fe_group", "1")]);
    assert_has(&gateway.attributes(&format!("{login}?id=1&L=1"), "url")[0], "https://a.example/de/p102?to=");
    site.sql("UPDATE pages SET hidden = 1 WHERE uid = 2");
    assert_eq!(gateway.attributes(&login, "url")[1], "https://a.example/p50");

    for (condition, holds_for) in [
        ("frontend.user.isLoggedIn", [false, true, true]),
        ("3 in frontend.user.userGroupIds", [false, false, true]),
        ("usergroup('2,9')", [false, false, true]),
        ("usergroup = 1", [false, true, true]),
        ("loginUser = *", [false, true, true]),
        ("loginUser = ", [true, false, false]),
    ] {
        let route = route(&format!("maxAge = 60\n[{condition}]\nrootTagName = yes"));
        let holds = [&[][..], &[1], &[2]]
            .map(|groups| get_as(&gateway, &route, &member_token(groups)).text().starts_with("<yes"));
        assert_eq!(holds, holds_for, "{condition}");
    }
}

#[test]
fn the_admin_previews_and_explains_as_any_groups() {
    let site = site();
    let gateway = site.serve(&[]);
    let preview = gateway.admin("{ preview(name: \"default\", uid: 1, groups: [1]) { xml } }");
    assert_eq!(outline(preview["xml"].as_str().unwrap()), "2 4 5(50)");
    let reason = |groups| {
        gateway.admin(&format!("{{ explain(uid: 50, profile: \"default\", groups: {groups}) {{ reason }} }}"))
            ["reason"]
            .clone()
    };
    assert_eq!(
        ["[]", "[6]", "[2]"].map(reason),
        [json!("LOGIN_REQUIRED"), json!("OTHER_GROUPS"), Value::Null]
    );
    assert_eq!(
        outline(&succeed(&mut site.command(&["render", "--profile", "default", "--groups", "6"]))),
        "2 4"
    );
    assert_has(
        &succeed(&mut site.command(&["doctor", "--page", "50", "--groups", "6,1"])),
        "In the menu    yes",
    );
}

#[test]
fn the_demo_prints_a_token_for_its_members_menu() {
    let demo = Gateway::demo();
    let log = demo.log();
    let token = log.split_once("Authorization: Bearer ").unwrap().1.split_once('\'').unwrap().0;
    assert!(!demo.xml("/xml/members").contains("item"));
    assert_has(&get_as(&demo, "/xml/members", token).text(), "Seed exchange");
    assert_eq!(demo.attributes("/xml/section?id=21", "active"), ["1", "1", "0", "0", "0"]);
    assert_eq!(demo.attributes("/xml/languages?id=21", "hreflang"), ["en-GB", "de-DE"]);
}

#[test]
fn a_grant_on_only_some_columns_opens_nothing() {
    let site = site();
    let url = site.url_with_grants(&["pages"]);
    let accounts = format!("few_{0}@'127.0.0.1', few_{0}@localhost", site.name);
    site.sql(&format!("GRANT SELECT (uid, subgroup) ON fe_groups TO {accounts}"));
    let reply = get_as(
        &site.serve(&[VISITOR_KEY, &["--database-url", &url]].concat()),
        "/xml/default",
        &member_token(&[4]),
    );
    assert_eq!(reply.status, 403);
    assert_has(&reply.text(), "`fe_groups`");
    site.sql(&format!(
        "REVOKE SELECT ON pages FROM {accounts}; GRANT SELECT (uid, pid, title) ON pages TO {accounts}"
    ));
    assert_has(&finish(&mut site.command(&["doctor", "--database-url", &url])).stderr, "`pages.deleted`");
}
