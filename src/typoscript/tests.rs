use proptest::prelude::*;

use crate::{
    testing::seeded,
    text::{Diagnostics, Position, Severity},
    typoscript::{condition::*, *},
};

/// The tree as sorted `path=value` lines, and the diagnostics.
fn run(text: &str, results: &[bool]) -> (String, Diagnostics) {
    fn flatten(node: &Node, root: &Node, path: &str, lines: &mut Vec<String>) {
        for (name, child) in node.children() {
            let child = child.resolved(root, false).unwrap();
            lines.extend(child.value().map(|value| format!("{path}{name}={value}")));
            flatten(&child, root, &format!("{path}{name}."), lines);
        }
    }
    let (script, mut diagnostics) = Script::parse(text);
    let root = script.evaluate(&Node::empty(Position::START), results, &mut diagnostics).root;
    let mut lines = Vec::new();
    if !diagnostics.has_errors() {
        flatten(&root, &root, "", &mut lines);
    }
    lines.sort();
    (lines.join(" | "), diagnostics)
}

#[test]
fn operators_build_the_tree() {
    for (text, tree) in [
        ("a = 1 # text\na.b=2", "a.b=2 | a=1 # text"),
        ("a {\n b {\n c = 1\n }\n d = 2\n}\ne {}", "a.b.c=1 | a.d=2"),
        ("a (\n  one\n# two\n )\nb (x)", "a=  one\n# two | b=x"),
        ("a = 1\na.b = 2\nc = 3\na >", "c=3"),
        ("a.x = 1\nb = kept\nb.old = 1\nb < a // why\na.x = 2", "a.x=2 | b.x=1 | b=kept"),
        ("a {\n x = 1\n y.z < .x\n}", "a.x=1 | a.y.z=1"),
        ("b =< a\nb.y = own\na = A\na.x = 1\na.y = 2", "a.x=1 | a.y=2 | a=A | b.x=1 | b.y=own | b=A"),
        ("a =<?xml version=\"1.0\"?>\nb = <ul>", "a=<?xml version=\"1.0\"?> | b=<ul>"),
        ("a\\.b.c = 1", "a.b.c=1"),
        ("\u{feff}# one\r\n// two\r\n/* three\r\na = 0 */\r\nb = 1\r\n", "b=1"),
        ("a = 1\rb = 2", "a=1 | b=2"),
    ] {
        assert_eq!(run(text, &[]), (tree.to_owned(), Diagnostics::default()), "{text}");
    }
}

#[test]
fn functions_rewrite_values() {
    for (before, call, after) in [
        ("b", "prependString(a)", "ab"),
        ("a", "appendString((b)) # why", "a(b)"),
        ("a", "appendString(:-))", "a:-)"),
        ("abab", "removeString(b)", "aa"),
        ("a-b", "replaceString(-|+|)", "a+|b"),
        ("", "addToList(1)", "1"),
        ("1", "addToList(1,2)", "1,1,2"),
        ("1, 2, 3, 2", "removeFromList(2, 9)", "1,3"),
        ("b, a, b", "uniqueList()", "b,a"),
        ("1, 2", "reverseList()", "2,1"),
        ("b,c,a", "sortList()", "a,b,c"),
        ("b,10,9,a,-x,100", "sortList()", "-x,9,10,100,a,b"),
        ("9,100,10", "sortList(Numeric, descending)", "100,10,9"),
    ] {
        assert_eq!(run(&format!("a = {before}\na := {call}"), &[]).0, format!("a={after}"), "{call}");
    }
}

#[test]
fn constants_fill_values_paths_and_conditions() {
    let text =
        "a = {$x.y}/{$none ?? $x.z}\n{$key}.b = 1\nconstants {\n x.y = {$x.z}!\n x.z = Z\n key = k.l\n}";
    assert_eq!(run(text, &[]).0, "a=Z!/Z | k.l.b=1");
    let text = "constants.n = one\n[true]\nconstants.n = two\n[end]\na = {$n}";
    assert_eq!([run(text, &[false]).0, run(text, &[true]).0], ["a=one", "a=two"]);
    assert!(Script::parse("constants.p = 3\n[PIDinRootline = {$p}]").0.conditions[0].is_true(&Request));
}

#[test]
fn sections_follow_their_results() {
    let text = "[1]\na = 1\n[ELSE]\na = 2\n[2]\nb = 1\n[Global]\nc = 1";
    assert_eq!(run(text, &[true, false]).0, "a=1 | c=1");
    assert_eq!(run(text, &[false, true]).0, "a=2 | b=1 | c=1");
}

#[test]
fn errors_name_their_position() {
    use Severity::{Error, Warning};
    for (text, severity, line, column, words) in [
        ("a = 1\n  }", Error, 2, 3, "closes no block"),
        ("a {\nb = 1", Error, 1, 1, "never closed"),
        ("a (\nb", Error, 1, 3, "never closed"),
        ("größe 5", Error, 1, 7, "operator"),
        ("a..b = 1", Error, 1, 1, "name is missing"),
        ("a {\n[1]\n}", Error, 2, 1, "inside a block"),
        ("[else]", Error, 1, 1, "no condition"),
        ("[page['uid'] = 1]", Error, 1, 14, "write `==`"),
        ("[1 +]", Error, 1, 5, "does not parse"),
        ("a = x\na := sortList(numeric)", Error, 2, 6, "not a number"),
        ("a { b = 1\n}", Warning, 1, 5, "ignored"),
        ("\n@import 'EXT:site/setup'", Warning, 2, 1, "never reads a file"),
        ("<INCLUDE_TYPOSCRIPT: source=\"FILE:x\">", Warning, 1, 1, "never reads a file"),
        ("a := getEnv(HOME)", Warning, 1, 6, "environment"),
        ("a := apendString(x)", Warning, 1, 6, "`appendString`"),
        ("a < b", Warning, 1, 1, "nothing is copied"),
        ("a = {$b}", Warning, 1, 5, "constants.b"),
        ("[IP = 10.*]", Warning, 1, 2, "`IP`"),
        ("[getenv('SECRET') == 1]", Warning, 1, 2, "getenv.SECRET"),
        ("[request.getCookieParams()['a']]", Warning, 1, 2, "getCookieParams"),
    ] {
        let (_, diagnostics) = run(text, &[]);
        let found = diagnostics.iter().next().unwrap_or_else(|| panic!("nothing found in {text}"));
        assert_eq!(
            (found.severity, found.position),
            (severity, Position { line, column }),
            "{text}: {found}"
        );
        assert!(found.to_string().contains(words), "{text}: {found}");
    }
}

#[test]
fn limits_are_named() {
    let doubling: String = (0..40).map(|n| format!("a{0}.l < a{n}\na{0}.r < a{n}\n", n + 1)).collect();
    let wide: String = (0..5000).map(|n| format!("a.k{n} = 1\n")).collect();
    let bomb: String =
        (0..9).map(|n| format!("constants.c{n} = {}\n", format!("{{$c{}}}", n + 1).repeat(20))).collect();
    for (text, limit) in [
        ("#\n".repeat(MAX_BYTES), "256 KiB"),
        ("a {\n".repeat(1000), "limit of 64"),
        (format!("{}a = 1", "a.".repeat(1000)), "limit of 64"),
        (format!("a.b = 1\n{}", "a.b < a\n".repeat(100)), "limit of 64"),
        (format!("a0.x = 1\n{doubling}"), "100000 nodes"),
        (format!("a = xx\n{}", "a := replaceString(x|xxxx)\n".repeat(40)), "256 KiB"),
        (format!("{wide}{}", "b < a\nb.k1 = 2\n".repeat(5000)), "16 MiB"),
        (format!("{bomb}a = {{$c0}}"), "256 KiB"),
        (format!("[{}1{}]", "(".repeat(1000), ")".repeat(1000)), "limit of 64"),
        (format!("[page{}]", ".a".repeat(1000)), "limit of 64"),
        ("[1]\n".repeat(101), "100 conditions"),
    ] {
        let (_, diagnostics) = run(&text, &[]);
        assert!(diagnostics.first_error().unwrap().message.contains(limit), "{limit}: {diagnostics:?}");
    }
}

/// Page 7 below 3 below 1, requested on `www.example.org` with `?L=1&tx[a]=b`.
struct Request;

impl Environment for Request {
    fn variable(&self, name: &str) -> Value {
        let query = Value::map([("L", "1".into()), ("tx", Value::map([("a", "b".into())]))]);
        let host = Value::map([("getHttpHost", "www.example.org".into())]);
        match name {
            "page" => Value::map([("uid", 7.into()), ("layout", 2.into()), ("title", "It's".into())]),
            "tree" => Value::map([("level", 2.into()), ("rootLineIds", Value::list([1, 3, 7]))]),
            "request" => Value::map([("getQueryParams", query), ("getNormalizedParams", host)]),
            "siteLanguage" => Value::map([("languageId", 1.into())]),
            _ => Value::Null,
        }
    }

    /// The middle of June 2025, in any time zone.
    fn now(&self) -> i64 {
        1_750_000_000
    }
}

#[test]
fn conditions_in_both_styles() {
    let holds = |line: &str| {
        let mut diagnostics = Diagnostics::default();
        let condition = Condition::parse(line, Position::START, &mut diagnostics);
        assert_eq!(diagnostics, Diagnostics::default(), "{line}");
        condition.is_true(&Request)
    };
    for line in [
        "[globalVar = GP:L = 1]",
        "[globalVar = GP:x = 1, GP:L = 2|1]",
        "[globalVar = GP:tx|a = b] && [globalVar = TSFE:id > 5]",
        "[globalString = IENV:HTTP_HOST = *.example.org]",
        r"[globalString = IENV:HTTP_HOST = /^[a-z]+\.example/]",
        "[PIDinRootline = 9, 7]",
        "[PIDupinRootline = 3]",
        "[treeLevel = 0][treeLevel = 2]",
        "[treeLevel = 2] || [treeLevel = 0] && [treeLevel = 1]",
        "[page|title = It's]",
        "[loginUser = ]",
        "[month = 6] AND [year = > 2024]",
        "[3 in tree.rootLineIds && page[\"uid\"] != 5] # why",
        "[traverse(request.getQueryParams(), 'tx/a') == 'b']",
        "[request && request.getQueryParams()['L'] == 1.0]",
        "[siteLanguage('languageId') in 1..3 and not frontend.user.isLoggedIn]",
        "[1 + 2 * 3 == 7 && 2 ** 3 ** 2 == 512 && -1 + 3 == 2 && 'a' ~ 1 === 'a1']",
        "[(page['none'] ?? 'x') starts with 'x' ? {a: [1]}.a[0] : false]",
        "[page['title'] matches '/^it/i' && ']' not in ['a']]",
        "[date('Y-m') == '2025-06']",
    ] {
        assert!(holds(line), "{line}");
    }
    for line in [
        "[globalVar = GP:absent = 0]",
        "[globalVar = GP:L != 2|1]",
        "[globalString = IENV:HTTP_HOST = example.org]",
        "[PIDupinRootline = 3,7]",
        "[page|layout = 2,3]",
        "[loginUser = *]",
        "[usergroup = 1]",
        "[not 1 == 2 - 1]",
        "['1' === 1]",
        "[1 / 0 || true]",
    ] {
        assert!(!holds(line), "{line}");
    }
}

#[test]
fn a_fragment_keeps_only_the_named_objects() {
    let text = "page = PAGE\nxml {\n  # why\n  a = 1\n  broken\n}\n[1]\npage.b = 1\n[else]\n xml.b = 2\n[2]\npage.c = 1\n[end]\nxml {";
    let kept = Fragment::parse(text).keep(&["xml".to_owned()].into(), "p.");
    assert_eq!(kept.join("|"), "p.xml {|  # why|  a = 1|}|[1]|[else]|p.xml.b = 2|[END]|p.xml {|}");
}

fn random_text() -> impl Strategy<Value = String> {
    let pieces = [
        "a",
        "b",
        "10",
        ".",
        " ",
        "\n",
        "\n",
        "\r\n",
        "=",
        "<",
        ">",
        "{",
        "}",
        "(",
        ")",
        ":=",
        "=<",
        "[",
        "]",
        "/*",
        "*/",
        "#",
        "{$",
        "\\",
        "'",
        "\"",
        "é",
        "😀",
        "constants",
        "appendString",
        "[end]",
        "[else]",
        "page",
        "&&",
        "?",
        ":",
        "globalVar",
        "GP:",
        "|",
        ",",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..60).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_text_ends_in_a_tree_and_diagnostics_inside_it(text in random_text()) {
        let (script, mut diagnostics) = Script::parse(&text);
        let results: Vec<_> = script.conditions.iter().map(|condition| condition.is_true(&Request)).collect();
        script.evaluate(&Node::empty(Position::START), &results, &mut diagnostics);
        for diagnostic in diagnostics.iter() {
            prop_assert!(diagnostic.position.line as usize <= text.lines().count());
            prop_assert!(!diagnostic.annotate("file", &text).is_empty());
        }
    }

    #[test]
    fn a_printed_value_parses_back(value in prop_oneof![random_text(), any::<String>()]) {
        prop_assume!(Printer::can_print(&value));
        let mut printer = Printer::default();
        printer.open("a");
        printer.assign("b", &value);
        printer.close();
        let (script, mut diagnostics) = Script::parse(&printer.finish());
        let root = script.evaluate(&Node::empty(Position::START), &[], &mut diagnostics).root;
        prop_assert_eq!(root.child("a").and_then(|a| a.child("b")).and_then(Node::value), Some(value.as_str()));
    }
}
