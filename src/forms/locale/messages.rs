//! The built-in messages for visitors, in each language.

use std::{collections::BTreeMap, fmt::Display};

use schemars::JsonSchema;
use serde::Deserialize;

use super::language::FormLanguage;

macro_rules! messages {
    ($($name:ident: $en:literal, $de:literal, $nl:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
        #[serde(rename_all = "camelCase")]
        pub enum Message { $($name,)* }

        impl Message {
            fn in_language(self, language: FormLanguage) -> &'static str {
                let translations = match self { $(Self::$name => [$en, $de, $nl],)* };
                translations[language as usize]
            }
        }
    };
}

messages! {
    Required: "Please answer this.", "Bitte füllen Sie dies aus.", "Vul dit in.";
    Invalid: "Please check this answer.", "Bitte prüfen Sie diese Angabe.", "Controleer dit antwoord.";
    Email: "Enter an e-mail address such as name@example.org.",
        "Geben Sie eine E-Mail-Adresse wie name@example.org ein.", "Vul een e-mailadres in, zoals naam@example.org.";
    Number: "Enter a number.", "Geben Sie eine Zahl ein.", "Vul een getal in.";
    Date: "Enter a date such as {}.", "Geben Sie ein Datum wie {} ein.", "Vul een datum in, zoals {}.";
    DateFormat: "YYYY-MM-DD", "TT.MM.JJJJ", "DD-MM-JJJJ";
    Calendar: "Calendar", "Kalender", "Kalender";
    Ambiguous: "This can be read in two ways. Please write {}.", "Das ist nicht eindeutig. Bitte schreiben Sie {}.",
        "Dit is op twee manieren te lezen. Schrijf {}.";
    Or: "or", "oder", "of";
    Choice: "Pick from the choices offered.", "Wählen Sie aus den angebotenen Möglichkeiten.",
        "Kies uit de aangeboden mogelijkheden.";
    Min: "Enter {} or more.", "Geben Sie mindestens {} ein.", "Vul minstens {} in.";
    Max: "Enter {} or less.", "Geben Sie höchstens {} ein.", "Vul hoogstens {} in.";
    Earliest: "Pick {} or a later date.", "Wählen Sie {} oder ein späteres Datum.", "Kies {} of een latere datum.";
    Latest: "Pick {} or an earlier date.", "Wählen Sie {} oder ein früheres Datum.", "Kies {} of een eerdere datum.";
    Step: "Enter a number in steps of {}.", "Geben Sie eine Zahl in Schritten von {} ein.",
        "Vul een getal in stappen van {} in.";
    MinLength: "Use at least {} characters.", "Verwenden Sie mindestens {} Zeichen.", "Gebruik minstens {} tekens.";
    MaxLength: "Use at most {} characters.", "Verwenden Sie höchstens {} Zeichen.", "Gebruik hoogstens {} tekens.";
    FileSize: "Choose a file of at most {}.", "Wählen Sie eine Datei von höchstens {}.",
        "Kies een bestand van hoogstens {}.";
    FileType: "Choose a file that ends in {}.", "Wählen Sie eine Datei mit der Endung {}.",
        "Kies een bestand dat eindigt op {}.";
    NoRoom: "No files can be taken just now. Please try again later.",
        "Zurzeit können keine Dateien angenommen werden. Bitte versuchen Sie es später erneut.",
        "Er kunnen nu geen bestanden worden ontvangen. Probeer het later opnieuw.";
    FileGone: "Please choose this file again.", "Bitte wählen Sie diese Datei noch einmal aus.", "Kies dit bestand opnieuw.";
    Uploaded: "Uploaded: {}", "Hochgeladen: {}", "Geüpload: {}";
    RemoveFile: "Remove this file", "Diese Datei entfernen", "Dit bestand verwijderen";
    Optional: "optional", "optional", "optioneel";
    Choose: "Please choose", "Bitte wählen", "Maak een keuze";
    Yes: "Yes", "Ja", "Ja";
    No: "No", "Nein", "Nee";
    Progress: "Step {}", "Schritt {}", "Stap {}";
    Mistakes: "Please check your answers", "Bitte prüfen Sie Ihre Angaben", "Controleer uw antwoorden";
    PageChanged: "Your answers have changed this page. Please look at it once more.",
        "Ihre Angaben haben diese Seite verändert. Bitte sehen Sie sie noch einmal durch.",
        "Uw antwoorden hebben deze pagina veranderd. Bekijk haar nog een keer.";
    Outdated: "That page was out of date. Please go on from here.",
        "Jene Seite war veraltet. Bitte machen Sie hier weiter.", "Die pagina was verouderd. Ga hier verder.";
    AnswersChanged: "Your answers have changed since that page was shown, perhaps in another tab. Please check them here and go on.",
        "Ihre Angaben wurden inzwischen geändert, vielleicht in einem anderen Tab. Bitte prüfen Sie sie hier und fahren Sie dann fort.",
        "Uw antwoorden zijn intussen gewijzigd, misschien in een ander tabblad. Controleer ze hier en ga dan verder.";
    SentOtherwise: "This form has been sent with other answers than that page had, perhaps from another tab.",
        "Dieses Formular wurde mit anderen Angaben gesendet, als jene Seite hatte, vielleicht aus einem anderen Tab.",
        "Dit formulier is verzonden met andere antwoorden dan die pagina had, misschien vanuit een ander tabblad.";
    Expired: "Your session has ended, or your browser refuses cookies. Please go through the form again.",
        "Ihre Sitzung ist abgelaufen, oder Ihr Browser lehnt Cookies ab. Bitte gehen Sie das Formular erneut durch.",
        "Uw sessie is verlopen, of uw browser weigert cookies. Doorloop het formulier opnieuw.";
    AlreadySent: "That page had already been sent.", "Jene Seite wurde bereits gesendet.", "Die pagina was al verzonden.";
    SentBefore: "You have already sent this form once. What you see here has not been sent. Go on only if you want to send the form a second time.",
        "Sie haben dieses Formular schon einmal gesendet. Was Sie hier sehen, wurde nicht gesendet. Fahren Sie nur fort, wenn Sie das Formular ein zweites Mal senden möchten.",
        "U hebt dit formulier al een keer verzonden. Wat u hier ziet, is niet verzonden. Ga alleen verder als u het formulier een tweede keer wilt verzenden.";
    LeaveEmpty: "Leave this empty", "Dieses Feld leer lassen", "Laat dit leeg";
    Refused: "This could not be sent. Please try again.", "Das Senden ist fehlgeschlagen. Bitte versuchen Sie es erneut.",
        "Dit kon niet worden verzonden. Probeer het opnieuw.";
    TooLarge: "This was too much to send. Go back, and choose a smaller file or a shorter text.",
        "Das war zu viel auf einmal. Gehen Sie zurück und wählen Sie eine kleinere Datei oder einen kürzeren Text.",
        "Dit was te veel om te verzenden. Ga terug en kies een kleiner bestand of een kortere tekst.";
    TryLater: "The form cannot answer just now. Wait a minute and reload this page; your answers are then sent again.",
        "Das Formular kann gerade nicht antworten. Laden Sie diese Seite in einer Minute neu; Ihre Angaben werden dann erneut gesendet.",
        "Het formulier kan nu niet antwoorden. Laad deze pagina over een minuut opnieuw; uw antwoorden worden dan opnieuw verzonden.";
    NotFound: "This form or file is not available.", "Dieses Formular oder diese Datei ist nicht verfügbar.",
        "Dit formulier of bestand is niet beschikbaar.";
    Done: "Thank you", "Vielen Dank", "Bedankt";
    Download: "Download {}", "{} herunterladen", "{} downloaden";
    Change: "Change", "Ändern", "Wijzigen";
    First: "To the start", "Zum Anfang", "Naar het begin";
    Previous: "Back", "Zurück", "Terug";
    Next: "Next", "Weiter", "Volgende";
    Last: "To the end", "Zum Ende", "Naar het einde";
    Send: "Send", "Absenden", "Verzenden";
    Reload: "Update", "Aktualisieren", "Bijwerken";
    Resume: "Continue where I left off", "Fortsetzen", "Verdergaan waar ik was";
    Clear: "Start again", "Neu beginnen", "Opnieuw beginnen";
    Reset: "Reset", "Zurücksetzen", "Herstellen";
}

#[derive(Clone, Debug, Default)]
pub struct Messages {
    pub language: FormLanguage,
    pub replaced: BTreeMap<Message, String>,
}

impl Messages {
    pub fn get(&self, message: Message) -> &str {
        self.replaced.get(&message).map_or(message.in_language(self.language), String::as_str)
    }

    /// `value` replaces `{}`.
    pub fn format(&self, message: Message, value: impl Display) -> String {
        self.get(message).replace("{}", &value.to_string())
    }
}
