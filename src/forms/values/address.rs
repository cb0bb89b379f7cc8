//! E-mail addresses, in the format that every mail server accepts.

use lettre::{Address, message::Mailbox};

/// The limit of SMTP.
const MAX_BYTES: usize = 254;

/// With its domain in punycode.
pub fn parse(text: &str) -> Option<Address> {
    let (user, domain) = text.trim().rsplit_once('@').filter(|_| text.len() <= 4 * MAX_BYTES)?;
    if domain.is_ascii() {
        Address::new(user, domain).ok()
    } else {
        Address::new(user, idna::domain_to_ascii_strict(domain).ok()?).ok()
    }
}

/// `address` or `Name <address>`. The name may contain any character.
pub fn mailbox(text: &str) -> Option<Mailbox> {
    let (name, address) = text.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')).unwrap_or(("", text));
    // `=?` would start an encoded word.
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ").trim_matches('"').replace("=?", "= ?");
    Some(Mailbox::new((!name.is_empty()).then_some(name), parse(address)?))
}

/// Whether a visitor's address is reachable on the internet. Many servers accept only ASCII before the `@`.
pub fn is_deliverable(text: &str) -> bool {
    let is_plain = !text.contains(|c: char| c.is_whitespace() || "\"[<>,;".contains(c));
    let is_label = |label: &str| {
        !label.is_empty()
            && label.trim_matches('-') == label
            && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    };
    let is_top_level = |label: &str| label.len() > 1 && label.starts_with(char::is_alphabetic);
    parse(text).filter(|_| is_plain).is_some_and(|address| {
        let user = address.user();
        let domain = address.domain();
        user.is_ascii()
            && user.len() + 1 + domain.len() <= MAX_BYTES
            && domain.split('.').all(is_label)
            && domain.rsplit_once('.').is_some_and(|(_, last)| is_top_level(last))
    })
}

#[cfg(test)]
mod tests {
    use super::is_deliverable;

    #[test]
    fn an_address_that_no_server_can_reach_is_refused() {
        for text in ["a@example.org", "o'neil+x@sub.Example.ORG", "a@bücher.example", "a@пример.рф"]
        {
            assert!(is_deliverable(text), "{text}");
        }
        let long = format!("{}@{}example.org", "a".repeat(60), "abcdefghi.".repeat(20));
        for text in [
            "müller@example.org",
            "a@example",
            "a@example.o",
            "a@example.org.",
            "a@exa_mple.org",
            "a@-example.org",
            "a@192.0.2.1",
            "a..b@example.org",
            "a@b@example.org",
            &long,
        ] {
            assert!(!is_deliverable(text), "{text}");
        }
    }
}
