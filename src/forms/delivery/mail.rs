//! Gets an e-mail to each of its recipients once, whatever becomes of the others.

use lettre::{Address, message::Mailbox};

use super::{
    Setback,
    message::Draft,
    smtp::{Server, Session},
};
use crate::{
    forms::{
        address::{self, mailbox},
        answer::File,
        parcel::Mail,
        records::Delivery,
    },
    text::excerpt,
    typo3::now,
};

/// How long a recipient is tried whom the server postpones, as mail servers do it.
const PATIENCE_SECONDS: i64 = 5 * 86_400;

pub struct Mailer {
    server: Server,
    from: Mailbox,
}

/// Who is left, and why the others did not get it.
struct Recipients {
    pending: Vec<Address>,
    setbacks: Vec<Setback>,
}

impl Mailer {
    pub fn new(url: &str, from: &str) -> Result<Self, String> {
        let server = Server::new(url).map_err(|cause| format!("--smtp-url: the URL {cause}"))?;
        let in_punycode =
            |from: Mailbox| Some(Mailbox { email: address::parse(from.email.as_ref())?, ..from });
        let from = from.parse().ok().and_then(in_punycode);
        Ok(Self {
            server,
            from: from.ok_or("--mail-from: write an address such as \"Forms <forms@example.org>\"")?,
        })
    }

    /// Adds to `reached` as it goes, since it may be cancelled.
    pub(super) async fn send(
        &self,
        delivery: &Delivery,
        mail: &Mail,
        files: &[File],
        reached: &mut Vec<String>,
    ) -> Result<(), Setback> {
        let draft = Draft { from: &self.from, mail, files, token: &delivery.token };
        let is_overdue = now() > delivery.created_at + PATIENCE_SECONDS;
        let Recipients { pending, mut setbacks } = Recipients::of(mail);
        let mut batches = Vec::from_iter((!pending.is_empty()).then_some(pending));
        while let Some(pending) = batches.pop() {
            let (mut session, mut batch) =
                (self.server.connect().await?, Recipients { pending, setbacks: Vec::new() });
            let is_shared = batch.pending.len() > 1;
            match batch.transmit(&mut session, &draft).await {
                Ok(()) => reached.extend(batch.pending.iter().map(Address::to_string)),
                // Some servers hang up at a bad address, or refuse the message because of one.
                Err(_) if is_shared && !session.is_in_doubt => {
                    batches.extend(batch.pending.into_iter().rev().map(|address| vec![address]));
                }
                Err(setback) => setbacks.push(setback),
            }
            setbacks.extend(
                batch.setbacks.into_iter().map(|it| Setback { is_final: it.is_final || is_overdue, ..it }),
            );
            session.close().await;
        }
        let mut causes: Vec<_> = setbacks.iter().map(|setback| setback.cause.as_str()).collect();
        causes.dedup();
        let is_final = setbacks.iter().all(|setback| setback.is_final);
        if causes.is_empty() { Ok(()) } else { Err(Setback::new(causes.join("; "), is_final)) }
    }
}

impl Recipients {
    fn of(mail: &Mail) -> Self {
        let mut all = Self { pending: Vec::new(), setbacks: Vec::new() };
        let reached: Vec<_> = mail.reached.iter().filter_map(|text| address::parse(text)).collect();
        for text in mail.to.iter().chain(&mail.cc).chain(&mail.bcc) {
            match mailbox(text).map(|it| it.email) {
                Some(address) if reached.contains(&address) || all.pending.contains(&address) => {}
                Some(address) => all.pending.push(address),
                None => all
                    .setbacks
                    .push(Setback::for_good(format!("`{}` is not one e-mail address", excerpt(text)))),
            }
        }
        for text in mail.reply_to.iter().filter(|text| mailbox(text).is_none()) {
            let cause =
                format!("the mail has no Reply-To, since `{}` is not one e-mail address", excerpt(text));
            all.setbacks.push(Setback::for_good(cause));
        }
        all
    }

    /// Those whom the server refuses move from `pending` to `setbacks`.
    async fn transmit(&mut self, session: &mut Session, draft: &Draft<'_>) -> Result<(), Setback> {
        let takes_utf8 = session.takes_utf8();
        for address in self.pending.clone().iter().filter(|it| !takes_utf8 && !it.user().is_ascii()) {
            self.refuse(address, Setback::for_good("the mail server takes only ASCII before the @"));
        }
        if self.pending.is_empty() {
            return Ok(());
        }
        let content = draft.format(takes_utf8).map_err(Setback::for_good)?;
        let is_ascii = content.is_ascii() && self.pending.iter().all(|address| address.user().is_ascii());
        session.begin(&draft.from.email, is_ascii).await?;
        for address in self.pending.clone() {
            if let Some(refusal) = session.add_recipient(&address).await? {
                self.refuse(&address, refusal);
            }
        }
        if self.pending.is_empty() { Ok(()) } else { session.send(&content).await }
    }

    fn refuse(&mut self, address: &Address, refusal: Setback) {
        self.pending.retain(|other| other != address);
        self.setbacks.push(Setback { cause: format!("{address}: {}", refusal.cause), ..refusal });
    }
}
