//! `sys_redirect`.

use crate::support::*;

#[test]
fn a_url_is_answered_as_ext_redirects_would() {
    let rows = [
        page(1, 0),
        page(2, 1),
        german(2, 1),
        page(3, 1).with("hidden", 1),
        page(4, 1).with("fe_group", "1"),
    ];
    let site = Site::new(&rows).configured("a", THREE_LANGUAGES);
    site.sql(
        "CREATE TABLE sys_redirect (uid INT, source_host VARCHAR(255) DEFAULT '*', source_path VARCHAR(255), target TEXT, \
         target_statuscode INT DEFAULT 307, is_regexp INT DEFAULT 0, respect_query_parameters INT DEFAULT 0, \
         keep_query_parameters INT DEFAULT 0, force_https INT DEFAULT 0, disabled INT DEFAULT 0, deleted INT DEFAULT 0, \
         endtime INT DEFAULT 0) CHARACTER SET latin1",
    );
    let redirects = [
        ("/old/", "https://any.example/", ""),
        ("/old", "t3://page?uid=2#7", "source_host = 'a.example', target_statuscode = 301"),
        ("/old?x=1", "/with-query", "source_host = 'a.example', respect_query_parameters = 1"),
        ("/größe", "t3://page?uid=2&_language=1&a=b", ""),
        ("/de/alt", "t3://page?uid=2", ""),
        ("/hidden", "t3://page?uid=3", ""),
        ("/members", "t3://page?uid=4", ""),
        ("/keep", "http://b.example/?a=1", "keep_query_parameters = 1, force_https = 1"),
        ("/off", "/x", "disabled = 1"),
        ("/off", "/x", "deleted = 1"),
        ("/off", "/x", "endtime = 1000"),
        ("/self", "/self", ""),
        ("/script", "javascript:alert(1)", ""),
        ("#broken(#", "/x", "is_regexp = 1"),
        (r"/^\/news\/(?!keep)(\d+)-(.*)$/i", "https://b.example/$2/$1", "is_regexp = 1"),
        ("#^/moved/(.*)#", "/$1", "is_regexp = 1"),
        (r"#^/find\?q=(\w+)#", "/search/$1", "is_regexp = 1, respect_query_parameters = 1"),
    ];
    for (uid, (path, target, more)) in redirects.iter().enumerate() {
        let [path, target] = [path, target].map(|text| site.literal(&json!(text)));
        site.sql(&format!(
            "INSERT INTO sys_redirect (uid, source_path, target) VALUES ({uid}, {path}, {target})"
        ));
        if !more.is_empty() {
            site.sql(&format!("UPDATE sys_redirect SET {more} WHERE uid = {uid}"));
        }
    }
    let gateway = site.serve(&[]);
    for (url, expected) in [
        ("https://a.example/old/?y=2", "301 https://a.example/p2#c7"),
        ("https://a.example/old?x=1", "307 https://a.example/with-query"),
        ("https://other.example/old", "307 https://any.example/"),
        ("/old", "307 https://any.example/"),
        ("https://a.example/OLD", ""),
        ("https://a.example/gr%C3%B6%C3%9Fe", "307 https://a.example/de/p102?a=b"),
        ("https://a.example/語", ""),
        ("https://a.example/de/alt", "307 https://a.example/de/p102"),
        ("https://a.example/hidden", ""),
        ("https://a.example/members", "307 https://a.example/p4"),
        ("https://a.example/keep?a=2&b[]=3&b[]=4", "307 https://b.example/?a=1&b[]=3&b[]=4"),
        ("https://a.example/off", ""),
        ("https://a.example/self", ""),
        ("https://a.example/script", ""),
        ("https://a.example/NEWS/12-a%20b?utm=1", "307 https://b.example/a%20b/12"),
        ("https://a.example/moved//elsewhere.example", "307 https://a.example//elsewhere.example"),
        ("https://a.example/find?q=fern", "307 https://a.example/search/fern"),
        ("https://a.example/moved/a%3Fb=1", "307 https://a.example/a"),
        ("https://", ""),
    ] {
        let found = gateway.public(&format!("{{ redirect(url: {}) {{ status location }} }}", json!(url)));
        let found = found["location"].as_str().map(|location| format!("{} {location}", found["status"]));
        assert_eq!(found.unwrap_or_default(), expected, "{url}");
    }
    assert_has(&gateway.log(), "the redirect `#broken(#` is skipped");
}
