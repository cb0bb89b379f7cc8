//! E-mail, through the operator's SMTP server.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Attachment, Mailbox, MessageBuilder, MultiPart, SinglePart, header::ContentType},
    transport::smtp::response::Category,
};

use super::{Setback, url_with_password};
use crate::forms::{answer::File, parcel::Mail};

const TIME_LIMIT: Duration = Duration::from_secs(20);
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

    pub(super) async fn send(&self, mail: &Mail, files: Vec<File>, token: &str) -> Result<(), Setback> {
        let message = self.compose(mail, files, token).map_err(Setback::for_good)?;
        self.transport.send(message).await.map(drop).map_err(|error| {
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
        let adders = [MessageBuilder::to, MessageBuilder::cc, MessageBuilder::bcc, MessageBuilder::reply_to];
        for (add, addresses) in adders.into_iter().zip([&mail.to, &mail.cc, &mail.bcc, &mail.reply_to]) {
            for address in addresses {
                message = add(message, address.parse()?);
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
