use proptest::{collection::vec, option, prelude::*};

use super::{model::*, *};
use crate::{
    testing::seeded,
    text::{Diagnostic, Severity},
    typo3::{MenuRules, RestrictedPages, SortKey},
};

const GOOD: &str = "rootTagName = m\n10 = LEVEL\n10.tagName = p\n";

fn first_problem(text: &str) -> Diagnostic {
    match CompiledProfile::new("test", text) {
        Ok(compiled) => compiled.warnings.iter().next().cloned(),
        Err(diagnostics) => diagnostics.first_error().cloned(),
    }
    .unwrap_or_else(|| panic!("nothing found in {text}"))
}

#[test]
fn built_in_profiles_compile_cleanly() {
    for (name, text) in BUILT_IN {
        assert_eq!(CompiledProfile::new(name, text).unwrap().warnings.iter().next(), None, "{name}");
    }
}

#[test]
fn errors_have_their_position_and_a_hint() {
    use Severity::{Error, Warning};
    for (more, severity, line, column, words) in [
        ("20 = LEVEL", Error, 4, 1, "20.tagName = page"),
        ("10.tagName = 1st", Error, 4, 14, "XML forbids"),
        ("10.tagName = a:b:c", Error, 4, 14, "XML forbids"),
        ("5 = TAG\n5.tagName = t", Error, 4, 1, "before any `LEVEL`"),
        ("10.a = ATTRIBUTE\n10.a.value = 1", Error, 4, 1, "no `name`"),
        ("10.a = ATTRIBUTE\n10.a.name = x\n10.a.link = 1\n10.b < 10.a", Error, 7, 1, "twice"),
        ("10.condition = uid==1 AND title=x", Error, 4, 32, "write `==`"),
        ("10.condition = title==Rock AND Roll", Error, 4, 32, "quote a value"),
        ("10.t = CDATA\n10.t.field = @activ", Error, 5, 14, "`@active`"),
        ("rootTagAttributes = a=1", Error, 4, 21, "do not parse"),
        ("rootTagAttributes = a=\"1\" a=\"2\"", Error, 4, 21, "each name once"),
        ("extraHeaders = <?xml version=\"1.0\" encoding=\"ebcdic\"?>", Error, 4, 16, "not supported"),
        (
            "extraHeaders = <?xml version=\"1.0\" encoding=\"us-ascii\"?>\n10.tagName = größe",
            Error,
            5,
            14,
            "us-ascii",
        ),
        ("linkStyle = pretty", Error, 4, 13, "`site`"),
        ("10.recursive = 1\n20 < 10", Error, 5, 1, "never reached"),
        ("20 =< 30", Error, 4, 1, "not defined"),
        ("20 =< 30\n30 =< 20", Error, 4, 1, "back to itself"),
        ("config.additionalHeaders = no colon", Error, 4, 28, "Name: value"),
        ("[page['uid'] == 1]\n10.tagName >", Error, 2, 1, "no `tagName`"),
        ("special = browse\nspecial.items = prev|nxt", Error, 5, 17, "nextsection"),
        ("special = list\nspecial.value = 1;2", Error, 5, 17, "commas"),
        ("special = updated\nspecial.maxAge = 1/0", Error, 5, 18, "seconds"),
        ("special = updated\nspecial.limit = 500", Warning, 5, 17, "counts as 100"),
        ("special = updated\nspecial.limt = 5", Warning, 5, 1, "`special.limit`"),
        ("special = list\nspecial.value.data = leveluid:1", Warning, 5, 1, "special.value.data"),
        // A released version ignored these options, so a stored text may have any value in them.
        ("special = rootline\nspecial.range = a|b", Warning, 5, 17, "`0|-1`"),
        ("showAccessRestrictedPages.addParams = &a=1", Warning, 4, 39, "no login page"),
        ("begin = -1", Warning, 4, 9, "ignored"),
        ("alwaysActivePIDlist = {$x", Warning, 4, 23, "ignored"),
        ("alternativeSortingField = RAND()", Warning, 4, 27, "ignored"),
        ("showAccessRestrictedPages = yes", Warning, 4, 29, "`NONE`"),
        ("[page['uid'] == {$home}]\nindent = 2", Warning, 4, 1, "not defined"),
        ("startPid = 1", Warning, 4, 1, "`startPID`"),
        ("10.tagname = x", Warning, 4, 1, "`tagName`"),
        ("20 = LEVL", Warning, 4, 1, "`LEVEL`"),
        ("10.a.field = title", Warning, 4, 1, "`a = ATTRIBUTE`"),
        ("10.t = CDATA\n10.t.field = title\n10.t.wrap = |", Warning, 6, 1, "unknown property `wrap`"),
        ("startPID.data = leveluid:0", Warning, 4, 1, "stdWrap"),
        ("actLikeMenu = false", Warning, 4, 15, "write `0`"),
        ("10.condition = uid==1 and pid==2", Warning, 4, 16, "capitals"),
        ("10.tagName = a:b", Warning, 1, 1, "xmlns:a"),
        ("config.additionalHeaders = Content-Length: 1", Warning, 4, 28, "the gateway sets it"),
        ("rootTagName >", Warning, 1, 1, "one XML document"),
    ] {
        let found = first_problem(&format!("{GOOD}{more}"));
        assert_eq!(
            (found.severity, found.position.line, found.position.column),
            (severity, line, column),
            "{more}: {found}"
        );
        assert!(found.to_string().contains(words), "{more}: {found}");
    }
}

#[test]
fn levels_and_references_have_limits() {
    let levels: String = (11..50).map(|key| format!("{key} < 10\n")).collect();
    assert!(first_problem(&format!("{GOOD}{levels}")).message.contains("limit of 32"));
    let wide: String = (0..500).map(|n| format!("lib.t.a{n} = CDATA\nlib.t.a{n}.value = 1\n")).collect();
    let tags: String = (11..500).map(|key| format!("{key} =< lib.t\n")).collect();
    assert!(
        first_problem(&format!("{GOOD}lib.t = TAG\nlib.t.tagName = t\n{wide}{tags}"))
            .message
            .contains("100000 nodes")
    );
}

#[test]
fn the_profile_is_the_page_object_that_the_text_touches() {
    let type_of =
        |name: &str, text: &str| CompiledProfile::new(name, text).map(|compiled| compiled.base.type_num).ok();
    let two = "a < dre_pt2xml\na.typeNum = 1\nb < dre_pt2xml\nb.typeNum = 2\npage = PAGE\npage.10 = TEXT";
    assert_eq!(
        [type_of("a", two), type_of("b", two), type_of("page", two)],
        [Some(Some(1)), Some(Some(2)), None]
    );
    assert!(first_problem(two).message.ends_with("`a`, `b`"));
    assert_eq!(type_of("x", "dre_pt2xml.10.parameters.startPID = 3"), Some(Some(555)));
    assert_eq!(
        type_of("x", "[page['uid'] == 1]\nx = PAGE\nx.typeNum = 7\nx.5 = COA\nx.5.1 =< dre_pt2xml.10"),
        Some(Some(7))
    );
    assert_eq!(type_of("x", GOOD), Some(None));
    assert!(first_problem("page = PAGE").message.contains("no profile"));
}

#[test]
fn headers_come_in_both_forms() {
    let text = "config.additionalHeaders = X-Top: 1\nconfig.additionalHeaders.5.header = X-A: 0\ndre_pt2xml.config.additionalHeaders = Content-type:application/xml;charset=utf-8 | X-A: 1
        dre_pt2xml.config.additionalHeaders {\n20.header = X-A: 3\n20.replace = 0\n10.header = x-a: 2\n10.httpResponseCode = 203\n}";
    let profile = CompiledProfile::new("test", text).unwrap().base;
    let values: Vec<_> = profile.headers.iter().skip(1).map(|header| header.value.as_str()).collect();
    assert_eq!((values, profile.status), (vec!["2", "3"], Some(203)));
    assert_eq!(profile.content_type(), "application/xml; charset=utf-8");
}

#[test]
fn a_declared_charset_is_meant_literally() {
    let encode = |label| Charset::named(label).unwrap().encode("ä€語".into());
    assert_eq!(encode("ISO-8859-1"), b"\xe4&#8364;&#35486;");
    assert_eq!(encode("windows-1252"), b"\xe4\x80&#35486;");
    assert_eq!(encode("ISO-8859-15"), b"\xe4\xa4&#35486;");
    assert_eq!(encode("US-ASCII"), b"&#228;&#8364;&#35486;");
    assert_eq!(encode("UTF-16"), b"\xff\xfe\xe4\0\xac\x20\x9e\x8a");
}

fn awkward_text() -> impl Strategy<Value = String> {
    let pieces = [
        "a", "Ü", " ", "\n", "\t", "\"", "'", "AND", "OR", "==", "<", "&", "#", "}", "(", "|", "0", "//",
        "{$x}", "LEVEL",
    ];
    vec(prop::sample::select(pieces.to_vec()), 0..6).prop_map(|pieces| pieces.concat())
}

fn field() -> impl Strategy<Value = Field> {
    prop_oneof![
        "[a-z_]{1,8}".prop_map(Field::Column),
        Just(Field::Active),
        Just(Field::Current),
        Just(Field::Level),
        Just(Field::HasChildren),
        Just(Field::Hreflang)
    ]
}

fn content(may_be_required: bool) -> impl Strategy<Value = Content> {
    let source = prop_oneof![
        awkward_text().prop_map(Source::Value),
        vec(field(), 1..3).prop_map(Source::Fields),
        option::of(0..999_i64).prop_map(|type_num| Source::Link { type_num }),
    ];
    (source, any::<[bool; 2]>()).prop_map(move |(source, [has_plain_ampersand, is_required])| Content {
        source,
        has_plain_ampersand,
        is_required: is_required && may_be_required,
    })
}

fn element() -> impl Strategy<Value = Element> {
    let name = || prop_oneof!["[a-cä_][a-c0-9.-]{0,3}", "tagName|condition|recursive|beforeSiblings|text-1"];
    let comparison = (field(), any::<bool>(), awkward_text())
        .prop_map(|(field, is_equal, value)| Comparison { field, is_equal, value });
    let filter = option::of(vec(vec(comparison, 1..3), 1..3).prop_map(Filter));
    (name(), filter, prop::collection::btree_map(name(), content(true), 0..4), vec(content(false), 0..3))
        .prop_map(|(name, filter, attributes, texts)| Element {
            name,
            filter,
            attributes: attributes.into_iter().collect(),
            texts,
        })
}

prop_compose! {
    fn profile()(
        levels in vec((element(), vec((element(), any::<bool>()), 0..3)), 0..4),
        [is_recursive, act_like_menu, include_not_in_menu, has_site_links] in any::<[bool; 4]>(),
        [type_num, scope, start] in [option::of(1..999_i64), option::of(1..999_i64), option::of(1..999_i64)],
        (excluded_uids, max_age, indent) in (vec(1..99_i64, 0..3), 0..99_u32, 0..9_usize),
        (link_prefix, attribute) in (awkward_text(), awkward_text()),
        headers in vec(("X-[ab]", "[a-z|]{0,3}"), 0..3),
        (status, entry_level, keywords) in (option::of(200..204_u16), option::of(-3..3_i64), awkward_text()),
        (expands_all, begin, max_items) in (any::<bool>(), option::of(1..9_usize), option::of(1..99_999_usize)),
        order in vec(("[a-z_]{1,8}", any::<bool>()), 0..3),
        restricted in option::of((option::of(1..99_i64), awkward_text())),
    ) -> Profile {
        let last = levels.len().saturating_sub(1);
        let level = |(index, (element, tags)): (usize, (Element, Vec<(Element, bool)>))| Level {
            element,
            tags: tags.into_iter().map(|(element, is_before)| Tag { element, is_before }).collect(),
            is_recursive: is_recursive && index == last,
        };
        Profile {
            type_num, scope, start, max_age, indent, link_prefix, status,
            headers: headers.into_iter().map(|(name, value)| Header { name, value }).collect(),
            rules: MenuRules {
                include_not_in_menu, excluded_uids, expands_all, begin, max_items,
                always_active: start.into_iter().collect(),
                order: order.into_iter().map(|(column, is_descending)| SortKey { column, is_descending }).collect(),
                restricted_pages: restricted.map(|(login_page, parameters)| RestrictedPages { login_page, parameters }),
                ..MenuRules::new(act_like_menu)
            },
            entry_level,
            special: Special {
                kind: KINDS.into_iter().find(|kind| kind.name == "keywords").unwrap(),
                options: vec![("setKeywords".into(), format!("-{keywords}")), ("limit".into(), "3".into())],
                ..Special::default()
            },
            root_name: Some("menu".into()),
            root_attributes: vec![("a".into(), attribute)],
            link_style: if has_site_links { LinkStyle::Site } else { LinkStyle::Classic },
            levels: levels.into_iter().enumerate().map(level).collect(),
            ..Profile::default()
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn printing_and_parsing_gives_the_same_profile(profile in profile()) {
        let text = print(&profile).unwrap().text;
        let compiled = CompiledProfile::new("test", &text).map_err(|found| TestCaseError::fail(format!("{found:?} in\n{text}")))?;
        prop_assert_eq!(&*compiled.base, &profile, "{}", text);
        prop_assert_eq!(compiled.unstructured_parts(), Vec::<&str>::new());
    }
}
