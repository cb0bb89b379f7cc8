//! Conditions of TYPO3 9 and earlier, such as `[PIDinRootline = 3,7]`, written as expressions.

use crate::{text::excerpt, typoscript::tree::integer};

/// An expression, or the name of what the gateway cannot know.
type Translated = Result<String, String>;

/// The name and the rest of `name = rest`, if the content has that form.
pub fn split(content: &str) -> Option<(&str, &str)> {
    let (name, rest) = content.split_once('=')?;
    let name = name.trim();
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_|".contains(c));
    (is_name && !rest.starts_with('=')).then_some((name, rest.trim()))
}

pub fn translate(content: &str) -> Option<Translated> {
    let (name, rest) = split(content)?;
    let items = || rest.split(',').map(str::trim);
    let numbers =
        || format!("[{}]", items().map(|item| integer(item).to_string()).collect::<Vec<_>>().join(","));
    let in_rootline = || any(items().map(|uid| Ok(format!("{} in tree.rootLineIds", integer(uid)))));
    let time = |format: char| any(items().map(|item| Ok(compare(&format!("date('{format}')"), item))));
    Some(match name {
        "globalVar" => any(items().map(global_var)),
        "globalString" => any(items().map(global_string)),
        "PIDinRootline" => in_rootline(),
        "PIDupinRootline" => {
            in_rootline().map(|test| format!("page['uid'] not in {} && ({test})", numbers()))
        }
        "treeLevel" => Ok(format!("tree.level in {}", numbers())),
        "loginUser" if rest.is_empty() => Ok("!loginUser('*')".into()),
        "loginUser" => any(items().map(|user| Ok(format!("loginUser({})", quote(user))))),
        "usergroup" => Ok(format!("usergroup({})", quote(rest))),
        "applicationContext" => any(items().map(|pattern| Ok(like("applicationContext", pattern)))),
        "hour" => time('H'),
        "minute" => time('i'),
        "dayofweek" => time('w'),
        "dayofmonth" => time('d'),
        "dayofyear" => time('z'),
        "month" => time('m'),
        "year" => time('Y'),
        _ => match name.strip_prefix("page|") {
            Some(column) => Ok(format!("page[{}] ~ '' === {}", quote(column), quote(rest))),
            None => Err(excerpt(name)),
        },
    })
}

fn any(tests: impl Iterator<Item = Translated>) -> Translated {
    Ok(tests.collect::<Result<Vec<_>, _>>()?.join(" || "))
}

fn global_var(item: &str) -> Translated {
    let (name, test) = item.split_at(item.find(['!', '=', '<', '>']).unwrap_or(item.len()));
    Ok(compare(&variable(name.trim())?, test))
}

fn global_string(item: &str) -> Translated {
    let (name, pattern) = item.split_once('=').unwrap_or((item, ""));
    Ok(like(&variable(name.trim())?, pattern.trim()))
}

fn like(subject: &str, pattern: &str) -> String {
    format!("like({subject}, {})", quote(pattern))
}

/// `test` is a value with an optional operator before it; `1|2` lists alternatives.
fn compare(subject: &str, test: &str) -> String {
    let value = test.trim_start_matches(['!', '=', '<', '>']);
    let each = |operator: &str, connective: &str| {
        let tests: Vec<_> =
            value.split('|').map(|one| format!("{subject} {operator} {}", quote(one.trim()))).collect();
        format!("({})", tests.join(connective))
    };
    match &test[..test.len() - value.len()] {
        "!=" => each("!=", " && "),
        operator @ ("<" | ">" | "<=" | ">=") => each(operator, " && "),
        _ => each("==", " || "),
    }
}

fn variable(name: &str) -> Translated {
    const REQUEST: &str = "request.getNormalizedParams()";
    let (kind, key) = name.split_once(':').unwrap_or(("", name));
    Ok(match (kind.trim(), key.trim()) {
        ("GP" | "GPmerged", key) => {
            format!("traverse(request.getQueryParams(), {})", quote(&key.replace('|', "/")))
        }
        ("", key) if key.starts_with("_GET|") => variable(&key.replacen("_GET|", "GP:", 1))?,
        ("LIT", literal) => quote(literal),
        ("TSFE", "id") => "page['uid']".into(),
        ("TSFE", "type") => "getTSFE().type".into(),
        ("TSFE", "sys_language_uid") => "siteLanguage('languageId')".into(),
        ("TSFE", key) if key.starts_with("page|") => format!("page[{}]", quote(&key["page|".len()..])),
        ("IENV" | "ENV", "HTTP_HOST") | ("", "_SERVER|HTTP_HOST") => format!("{REQUEST}.getHttpHost()"),
        ("IENV", "TYPO3_HOST_ONLY") => format!("{REQUEST}.getRequestHostOnly()"),
        ("IENV", "TYPO3_SSL") => format!("{REQUEST}.isHttps() ~ ''"),
        _ => return Err(excerpt(name)),
    })
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}
