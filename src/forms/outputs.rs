//! Turns the outputs of a page into what is to be stored and delivered. No I/O happens here.

use minijinja::Value;
use serde_json::Value as Json;

use super::{
    answer::{StoredFile, hash},
    code::{Code, Medium, display},
    definition::Encoding,
    model::{Email, FieldKind, Output, Page, Task},
    parcel::{Attachment, Document, Mail, Parcel},
    records::Entry,
    render,
    sheet::Progress,
    visit::Visit,
};

const MAX_SUBJECT_CHARS: usize = 250;

/// All that one submit of one page stores, at once or not at all.
#[derive(Default)]
pub struct Run {
    /// The same for a repeated submit.
    pub key: String,
    pub entries: Option<Vec<Entry>>,
    /// Each with the reason why it cannot be sent, if there is one.
    pub parcels: Vec<(Parcel, Option<String>)>,
    /// Each content is a [`Document`] as JSON.
    pub downloads: Vec<(StoredFile, Vec<u8>)>,
}

impl Run {
    pub fn has_run(&self) -> bool {
        !self.key.is_empty()
    }

    /// Whether it neither stores nor sends.
    pub fn is_empty(&self) -> bool {
        self.entries.is_none() && self.parcels.is_empty()
    }
}

/// Leaves out what has already been stored or sent for the same answers.
pub fn run<'f>(page: &'f Page, progress: &mut Progress<'f>, visit: &mut Visit) -> Run {
    let given =
        progress.answered().into_iter().filter(|(_, slot)| slot.is_input || slot.field.preload.is_some());
    let given: Vec<_> = given.map(|(_, slot)| (&slot.field.name, &slot.answer)).collect();
    let fingerprint = hash(&serde_json::json!(given).to_string());
    let key = hash(&format!("{} {} {} {fingerprint}", visit.id, page.id, visit.rounds));
    let mut run = Run { key, ..Run::default() };
    for output in &page.outputs {
        prepare(output, progress, &mut run);
    }
    visit.downloads.insert(page.id.clone(), run.downloads.iter().map(|(file, _)| file.clone()).collect());
    if run.entries.is_some() && std::mem::replace(&mut visit.stored, fingerprint.clone()) == fingerprint {
        run.entries = None;
    }
    if visit.sent.insert(page.id.clone(), fingerprint.clone()) == Some(fingerprint) {
        run.parcels.clear();
    }
    visit.rounds += 1;
    run
}

fn prepare<'f>(output: &'f Output, progress: &mut Progress<'f>, run: &mut Run) {
    let earlier_problems = progress.scope.take_problems();
    // A condition that fails must not lose a submission.
    let is_wanted = progress.scope.holds(output.condition.as_ref()) || progress.scope.has_problems();
    let parcel = match &output.task {
        _ if !is_wanted => None,
        Task::Store => {
            run.entries = Some(entries(progress));
            None
        }
        Task::Download(id) => {
            let stored = |document: Document| {
                let content = serde_json::json!(document).to_string().into_bytes();
                (StoredFile::new(document.name, &content), content)
            };
            run.downloads.extend(render::document(id, progress).map(stored));
            None
        }
        Task::Email(email) => mail(email, progress).map(Parcel::Mail),
        Task::Row { connection, table, columns } => {
            let cells =
                columns.iter().map(|(name, code)| (name.clone(), json_of(&progress.scope.evaluate(code))));
            Some(Parcel::Row { connection: connection.clone(), table: table.clone(), cells: cells.collect() })
        }
        Task::Post { connection, fields, encoding, body } => {
            let body = body.as_ref().and_then(|id| render::document_for_program(id, progress));
            let body = body.unwrap_or_else(|| encode(fields, *encoding, progress));
            Some(Parcel::Post { connection: connection.clone(), body })
        }
    };
    // What a failed template has left incomplete is kept for the operator, but not sent.
    let problems = progress.scope.take_problems();
    run.parcels.extend(parcel.map(|parcel| (parcel, problems.first_error().map(ToString::to_string))));
    earlier_problems.into_iter().chain(problems).for_each(|problem| progress.scope.report(problem));
}

fn entries(progress: &Progress<'_>) -> Vec<Entry> {
    let answered = progress.answered().into_iter().map(|(_, slot)| Entry {
        field: slot.field.name.clone(),
        label: progress.label(slot.field),
        is_number: progress.scope.values.get(&slot.field.name).is_some_and(Value::is_number),
        answer: slot.answer.clone(),
    });
    answered.collect()
}

/// `None` if every recipient is empty, as an optional field can be.
fn mail(email: &Email, progress: &mut Progress<'_>) -> Option<Mail> {
    let address = |code: &Code| {
        let text = progress.scope.render(code, Medium::Name).trim().to_owned();
        // `Name <>` is left of an optional address with its name.
        (!text.is_empty() && !text.ends_with("<>")).then_some(text)
    };
    let [to, cc, bcc, reply_to] =
        email.addresses.each_ref().map(|list| list.iter().filter_map(address).collect::<Vec<_>>());
    let subject = progress.text(&email.subject).split_whitespace().collect::<Vec<_>>().join(" ");
    let attachment = |id: &String| {
        render::document(id, progress).map(Attachment::Document).or_else(|| {
            let answered = progress.answered();
            let (_, slot) = answered.iter().find(|(_, slot)| slot.field.name == *id)?;
            slot.answer.file().cloned().map(Attachment::Upload)
        })
    };
    let attachments = email.attachments.iter().filter_map(attachment).collect();
    let (subject, body) =
        (subject.chars().take(MAX_SUBJECT_CHARS).collect(), render::document(&email.body, progress)?);
    (to.len() + cc.len() + bcc.len() > 0 || progress.scope.has_problems()).then_some(Mail {
        to,
        cc,
        bcc,
        reply_to,
        subject,
        body,
        attachments,
        reached: Vec::new(),
    })
}

fn encode(fields: &[(String, Code)], encoding: Encoding, progress: &Progress<'_>) -> Document {
    let mut values: Vec<_> = fields.iter().map(|(key, code)| (key, progress.scope.evaluate(code))).collect();
    if fields.is_empty() {
        let names = progress
            .answered()
            .into_iter()
            .map(|(_, slot)| slot.field)
            .filter(|field| field.kind != FieldKind::File);
        values.extend(
            names.filter_map(|field| Some((&field.name, progress.scope.values.get(&field.name)?.clone()))),
        );
    }
    match encoding {
        Encoding::Json => {
            let object: Json = values.iter().map(|(key, value)| (key.as_str(), json_of(value))).collect();
            Document::text("answers.json".into(), "application/json", &object.to_string())
        }
        Encoding::Form => {
            let pairs = values.iter().map(|(key, value)| (key, display(value)));
            let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
            Document::text("answers.txt".into(), "application/x-www-form-urlencoded", &body)
        }
    }
}

fn json_of(value: &Value) -> Json {
    let rounded = value.is_number().then(|| serde_json::from_str(&display(value)).ok()).flatten();
    rounded.or_else(|| serde_json::to_value(value).ok()).unwrap_or_default()
}
