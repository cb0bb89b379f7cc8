//! Delivers an e-mail to each recipient once, even if delivery to the others fails.

use lettre::{Address, message::Mailbox};

use super::{
    delivery::Delivery,
    error::DeliveryError,
    message::Mail,
    mime::MimeMessage,
    smtp::{SmtpServer, SmtpSession},
};
use crate::{
    clock,
    forms::values::{
        File,
        address::{self, mailbox},
    },
    text::excerpt,
};

/// How long a deferred recipient is retried, as is usual for mail servers.
const MAX_RETRY_SECONDS: i64 = 5 * 86_400;

pub struct Mailer {
    server: SmtpServer,
    from: Mailbox,
}

/// The remaining recipients, and the errors of the rejected ones.
struct Recipients {
    pending: Vec<Address>,
    errors: Vec<DeliveryError>,
}

impl Mailer {
    pub fn new(url: &str, from: &str) -> Result<Self, String> {
        let server = SmtpServer::new(url).map_err(|cause| format!("--smtp-url: the URL {cause}"))?;
        let in_punycode =
            |from: Mailbox| Some(Mailbox { email: address::parse(from.email.as_ref())?, ..from });
        let from = from.parse().ok().and_then(in_punycode);
        Ok(Self {
            server,
            from: from.ok_or("--mail-from: write an address such as \"Forms <forms@example.org>\"")?,
        })
    }

    /// Updates `reached` after each batch, since the future may be cancelled.
    pub(super) async fn send(
        &self,
        delivery: &Delivery,
        mail: &Mail,
        files: &[File],
        reached: &mut Vec<String>,
    ) -> Result<(), DeliveryError> {
        let mime = MimeMessage { from: &self.from, mail, files, token: &delivery.token };
        let is_overdue = clock::now() > delivery.created_at + MAX_RETRY_SECONDS;
        let Recipients { pending, mut errors } = Recipients::of(mail);
        let mut batches = Vec::from_iter((!pending.is_empty()).then_some(pending));
        while let Some(pending) = batches.pop() {
            let mut session = self.server.connect().await?;
            let mut batch = Recipients { pending, errors: Vec::new() };
            let is_shared = batch.pending.len() > 1;
            match batch.transmit(&mut session, &mime).await {
                Ok(()) => reached.extend(batch.pending.iter().map(Address::to_string)),
                // Some servers disconnect at a bad address, or reject the whole message because of it.
                Err(_) if is_shared && !session.is_outcome_unknown => {
                    batches.extend(batch.pending.into_iter().rev().map(|address| vec![address]));
                }
                Err(error) => errors.push(error),
            }
            errors.extend(
                batch
                    .errors
                    .into_iter()
                    .map(|it| DeliveryError { is_permanent: it.is_permanent || is_overdue, ..it }),
            );
            session.close().await;
        }
        let mut causes: Vec<_> = errors.iter().map(|error| error.cause.as_str()).collect();
        causes.dedup();
        let is_permanent = errors.iter().all(|error| error.is_permanent);
        if causes.is_empty() { Ok(()) } else { Err(DeliveryError::new(causes.join("; "), is_permanent)) }
    }
}

impl Recipients {
    fn of(mail: &Mail) -> Self {
        let mut all = Self { pending: Vec::new(), errors: Vec::new() };
        let reached: Vec<_> = mail.reached.iter().filter_map(|text| address::parse(text)).collect();
        for text in mail.to.iter().chain(&mail.cc).chain(&mail.bcc) {
            match mailbox(text).map(|it| it.email) {
                Some(address) if reached.contains(&address) || all.pending.contains(&address) => {}
                Some(address) => all.pending.push(address),
                None => all
                    .errors
                    .push(DeliveryError::permanent(format!("`{}` is not one e-mail address", excerpt(text)))),
            }
        }
        for text in mail.reply_to.iter().filter(|text| mailbox(text).is_none()) {
            let cause =
                format!("the mail has no Reply-To, since `{}` is not one e-mail address", excerpt(text));
            all.errors.push(DeliveryError::permanent(cause));
        }
        all
    }

    /// Recipients that the server rejects move from `pending` to `errors`.
    async fn transmit(
        &mut self,
        session: &mut SmtpSession,
        mime: &MimeMessage<'_>,
    ) -> Result<(), DeliveryError> {
        let supports_utf8 = session.supports_utf8();
        for address in self.pending.clone().iter().filter(|it| !supports_utf8 && !it.user().is_ascii()) {
            self.reject(address, DeliveryError::permanent("the mail server takes only ASCII before the @"));
        }
        if self.pending.is_empty() {
            return Ok(());
        }
        let content = mime.format(supports_utf8).map_err(DeliveryError::permanent)?;
        let is_ascii = content.is_ascii() && self.pending.iter().all(|address| address.user().is_ascii());
        session.begin(&mime.from.email, is_ascii).await?;
        for address in self.pending.clone() {
            if let Some(error) = session.add_recipient(&address).await? {
                self.reject(&address, error);
            }
        }
        if self.pending.is_empty() { Ok(()) } else { session.send(&content).await }
    }

    fn reject(&mut self, address: &Address, error: DeliveryError) {
        self.pending.retain(|other| other != address);
        self.errors.push(DeliveryError { cause: format!("{address}: {}", error.cause), ..error });
    }
}
