//! E-mail, through the operator's SMTP server.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    address::{Address, Envelope},
    message::{
        Attachment, Mailbox, MessageBuilder, MultiPart, SinglePart,
        header::{ContentType, HeaderName, HeaderValue},
    },
    transport::smtp::response::Category,
};

use super::{Setback, url_with_password};
use crate::forms::{
    answer::File,
    parcel::{Mail, mailbox},
};

const TIME_LIMIT: Duration = Duration::from_secs(20);
/// Keeps an encoded word within its 75 bytes.
const CHARS_PER_WORD: usize = 10;
const FORMS: &str =
    "write smtp://host:port, or smtps://user:password@host, or smtp://…?tls=required for STARTTLS";

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

impl Mailer {
    pub fn new(url: &str, from: &str) -> Result<Self, String> {
        let url = url_with_password(url).map_err(|cause| format!("--smtp-url: {cause}"))?;
        let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url.as_str())
            .map_err(|_| format!("--smtp-url: {FORMS}"))?;
        let from = from
            .parse()
            .map_err(|_| "--mail-from: write an address such as \"Forms <forms@example.org>\"")?;
        Ok(Self { transport: builder.timeout(Some(TIME_LIMIT)).build(), from })
    }

    /// If the server refuses one of several recipients, the others get it one by one.
    pub(super) async fn send(&self, mail: &mut Mail, files: Vec<File>, token: &str) -> Result<(), Setback> {
        let message = self.compose(mail, files, token).map_err(Setback::for_good)?;
        let mut pending = message.envelope().to().to_vec();
        pending.retain(|address| !mail.reached.contains(&address.to_string()));
        let content = message.formatted();
        match self.transmit(&pending, &content).await {
            Err(setback) if setback.is_final && pending.len() > 1 => {}
            sent => return sent,
        }
        let mut setbacks = Vec::new();
        for address in pending {
            match self.transmit(std::slice::from_ref(&address), &content).await {
                Ok(()) => mail.reached.push(address.to_string()),
                Err(setback) => {
                    setbacks.push(Setback { cause: format!("{address}: {}", setback.cause), ..setback })
                }
            }
        }
        setbacks.into_iter().min_by_key(|setback| setback.is_final).map_or(Ok(()), Err)
    }

    async fn transmit(&self, to: &[Address], content: &[u8]) -> Result<(), Setback> {
        let envelope =
            Envelope::new(Some(self.from.email.clone()), to.to_vec()).map_err(Setback::for_good)?;
        self.transport.send_raw(&envelope, content).await.map(drop).map_err(|error| {
            // Only 55x is about the message. A refused login is the operator's to mend, and the mail waits.
            let is_about_message = error.status().is_some_and(|code| code.category == Category::MailSystem);
            Setback { is_final: error.is_permanent() && is_about_message, cause: error.to_string() }
        })
    }

    fn compose(
        &self,
        mail: &Mail,
        files: Vec<File>,
        token: &str,
    ) -> Result<Message, Box<dyn std::error::Error>> {
        let id = format!("<{token}@{}>", self.from.email.domain());
        let mut message =
            Message::builder().from(self.from.clone()).subject(&mail.subject).message_id(Some(id));
        // lettre leaves ASCII as it is, and a reader would decode what looks like an encoded word.
        if mail.subject.contains("=?") {
            let chars: Vec<_> = mail.subject.chars().collect();
            let word =
                |part: &[char]| format!("=?utf-8?b?{}?=", BASE64_STANDARD.encode(String::from_iter(part)));
            let encoded = chars.chunks(CHARS_PER_WORD).map(word).collect::<Vec<_>>().join("\r\n ");
            let name = HeaderName::new_from_ascii_str("Subject");
            message = message.raw_header(HeaderValue::dangerous_new_pre_encoded(
                name,
                mail.subject.clone(),
                encoded,
            ));
        }
        let adders = [MessageBuilder::to, MessageBuilder::cc, MessageBuilder::bcc, MessageBuilder::reply_to];
        for (add, addresses) in adders.into_iter().zip([&mail.to, &mail.cc, &mail.bcc, &mail.reply_to]) {
            for address in addresses {
                message = add(message, mailbox(address).ok_or("an address is malformed")?);
            }
        }
        let body =
            SinglePart::builder().header(ContentType::parse(&mail.body.media_type)?).body(mail.body.source());
        if files.is_empty() {
            return Ok(message.singlepart(body)?);
        }
        let mut parts = MultiPart::mixed().singlepart(body);
        for file in files {
            let media_type = ContentType::parse(file.media_type())?;
            parts = parts.singlepart(Attachment::new(file.name).body(file.content, media_type));
        }
        Ok(message.multipart(parts)?)
    }
}
