//! An e-mail as MIME.

use base64::{Engine, prelude::BASE64_STANDARD};
use lettre::{
    Message,
    message::{
        Attachment, Mailbox, MessageBuilder, MultiPart, SinglePart,
        header::{ContentType, HeaderName, HeaderValue},
    },
};

use super::message::Mail;
use crate::forms::values::{File, address::mailbox};

/// Keeps an encoded word within its 75 bytes.
const CHARS_PER_WORD: usize = 10;
/// Mail clients wrap lines themselves, and an answer should keep its line breaks.
const TEXT_WIDTH: usize = 1 << 16;

pub struct MimeMessage<'a> {
    pub from: &'a Mailbox,
    pub mail: &'a Mail,
    pub files: &'a [File],
    pub token: &'a str,
}

impl MimeMessage<'_> {
    /// Omits the addresses that the server does not support.
    pub fn format(&self, supports_utf8: bool) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let mail = self.mail;
        let own_name =
            mail.from_name.as_ref().and_then(|name| mailbox(&format!("{name} <{}>", self.from.email)));
        let from = own_name.as_ref().unwrap_or(self.from);
        let id = format!("<{}@{}>", self.token, from.email.domain());
        let mut message =
            with_subject(Message::builder().from(from.clone()).message_id(Some(id)), &mail.subject);
        let adders = [MessageBuilder::to, MessageBuilder::cc, MessageBuilder::bcc, MessageBuilder::reply_to];
        for (add, addresses) in adders.into_iter().zip([&mail.to, &mail.cc, &mail.bcc, &mail.reply_to]) {
            let all = addresses.iter().filter_map(|text| mailbox(text));
            message = all.filter(|it| supports_utf8 || it.email.user().is_ascii()).fold(message, add);
        }
        let source = mail.body.source();
        let text = mail.body.media_type.starts_with("text/html").then(|| text_of(&source)).flatten();
        let body = SinglePart::builder().header(ContentType::parse(&mail.body.media_type)?).body(source);
        let both = |text, html| MultiPart::alternative().singlepart(SinglePart::plain(text)).singlepart(html);
        let mut parts = match (text, self.files) {
            (None, []) => return Ok(message.singlepart(body)?.formatted()),
            (Some(text), []) => both(text, body),
            (None, _) => MultiPart::mixed().singlepart(body),
            (Some(text), _) => MultiPart::mixed().multipart(both(text, body)),
        };
        for file in self.files {
            let media_type = ContentType::parse(file.media_type())?;
            parts =
                parts.singlepart(Attachment::new(file.name.clone()).body(file.content.clone(), media_type));
        }
        Ok(message.multipart(parts)?.formatted())
    }
}

fn with_subject(message: MessageBuilder, subject: &str) -> MessageBuilder {
    // lettre does not encode ASCII, but a mail client would decode what looks like an encoded word.
    if !subject.contains("=?") {
        return message.subject(subject);
    }
    let chars: Vec<_> = subject.chars().collect();
    let word = |part: &[char]| format!("=?utf-8?b?{}?=", BASE64_STANDARD.encode(String::from_iter(part)));
    let encoded = chars.chunks(CHARS_PER_WORD).map(word).collect::<Vec<_>>().join("\r\n ");
    let name = HeaderName::new_from_ascii_str("Subject");
    message.raw_header(HeaderValue::dangerous_new_pre_encoded(name, subject.into(), encoded))
}

/// Puts each table cell on its own line, since few people read mail in a fixed-width font.
fn text_of(html: &str) -> Option<String> {
    let config = html2text::config::plain_no_decorate().raw_mode(true).link_footnotes(true);
    config.allow_width_overflow().string_from_read(html.as_bytes(), TEXT_WIDTH).ok()
}
