//! What XML 1.0 allows, for the parts of a document that a profile gives literally.

use quick_xml::{
    Reader,
    escape::unescape,
    events::{BytesStart, Event},
};

use super::charset::Charset;
use crate::text::{Diagnostic, Position, excerpt};

pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{D7FF}' | '\u{E000}'..='\u{FFFD}' | '\u{10000}'..)
}

fn starts_name(c: char) -> bool {
    matches!(c, 'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// A name, with at most one namespace prefix.
pub fn check_name(name: &str, charset: &Charset, position: Position) -> Result<(), Diagnostic> {
    let is_part = |part: &str| part.starts_with(starts_name) && part.chars().all(continues_name);
    if !name.splitn(2, ':').all(is_part) {
        return Err(Diagnostic::error(position, format!("XML forbids the name `{}`", excerpt(name)))
            .hint("start with a letter or `_`, and continue with letters, digits, `-`, `_` and `.`"));
    }
    if !charset.can_encode(name) {
        return Err(Diagnostic::error(
            position,
            format!("the name `{}` cannot be written in {}", excerpt(name), charset.label),
        ));
    }
    Ok(())
}

/// `a="1" b="2"` as names and unescaped values. A bare `&` is taken as text.
pub fn parse_attributes(
    text: &str,
    charset: &Charset,
    position: Position,
) -> Result<Vec<(String, String)>, Diagnostic> {
    let tag = BytesStart::from_content(format!("root {text}"), "root".len());
    let attributes = tag.attributes().map(|attribute| {
        let attribute = attribute.map_err(|cause| {
            let cause = cause.to_string();
            let cause = cause.split_once(": ").map_or(&*cause, |(_, cause)| cause);
            Diagnostic::error(position, format!("these attributes do not parse: {cause}"))
                .hint("write `a=\"1\" b=\"2\"`, each name once")
        })?;
        check_name(attribute.key.0, charset, position)?;
        let value = unescape(&attribute.value).map_or_else(|_| attribute.value.to_string(), String::from);
        Ok((attribute.key.0.to_owned(), value))
    });
    attributes.collect()
}

/// The encoding that the declaration names, and whether the text is valid before a root element.
pub fn read_prolog(prolog: &str, position: Position) -> Result<(Charset, bool), Diagnostic> {
    let mut reader = Reader::from_str(prolog);
    let mut charset = Charset::default();
    for index in 0.. {
        match reader.read_event() {
            Ok(Event::Decl(declaration)) if index == 0 && declaration.version().is_ok() => {
                if let Some(Ok(label)) = declaration.encoding() {
                    charset = Charset::named(&label).ok_or_else(|| {
                        Diagnostic::error(
                            position,
                            format!("the encoding `{}` is not supported", excerpt(&label)),
                        )
                        .hint("write `utf-8`")
                    })?;
                }
            }
            Ok(Event::Eof) => break,
            Ok(Event::PI(_) | Event::Comment(_) | Event::DocType(_)) => {}
            Ok(Event::Text(text)) if text.trim().is_empty() => {}
            _ => return Ok((charset, false)),
        }
    }
    Ok((charset, prolog.chars().all(is_xml_char)))
}
