required: Vul dit in.
invalid: Controleer dit antwoord.
email: Vul een e-mailadres in, zoals naam@example.org.
tel: Vul een telefoonnummer in.
url: Vul een webadres in, zoals https://example.org.
number: Vul een getal in.
date: Vul een datum in, zoals {}.
time: Vul een tijd in, zoals 14:30.
dateFormat: DD-MM-JJJJ
calendar: Kalender
ambiguous: Dit is op twee manieren te lezen. Schrijf {}.
or: of
choice: Kies uit de aangeboden mogelijkheden.
min: Vul minstens {} in.
max: Vul hoogstens {} in.
earliest: Kies {} of een latere datum.
latest: Kies {} of een eerdere datum.
earliestTime: Vul {} of later in.
latestTime: Vul {} of eerder in.
step: Vul een getal in stappen van {} in.
minLength: Gebruik minstens {} tekens.
maxLength: Gebruik hoogstens {} tekens.
fileSize: Kies een bestand van hoogstens {}.
fileType: Kies een bestand dat eindigt op {}.
fileContent: De inhoud van dit bestand past niet bij de naam. Kies een echt {}-bestand.
fileCount: Kies hoogstens {} bestanden.
noRoom: Er kunnen nu geen bestanden worden ontvangen. Probeer het later opnieuw.
fileGone: Kies dit bestand opnieuw.
uploaded: "Geüpload: {}"
removeFile: Dit bestand verwijderen
optional: optioneel
choose: Maak een keuze
chooseSeveral: Houd Ctrl of ⌘ ingedrukt om er meer te kiezen.
yes: Ja
no: Nee
progress: Stap {} van {total}
language: Taal
appeared: "Nieuw: {}"
disappeared: "Verwijderd: {}"
mistakes: Controleer uw antwoorden
pageChanged: Uw antwoorden hebben deze pagina veranderd. Bekijk haar nog een keer.
outdated: Die pagina was verouderd. Ga hier verder.
answersChanged: Uw antwoorden zijn intussen gewijzigd, misschien in een ander tabblad. Controleer ze hier en ga dan verder.
sentOtherwise: Dit formulier is verzonden met andere antwoorden dan die pagina had, misschien vanuit een ander tabblad.
expired: Uw sessie is verlopen, of uw browser weigert cookies. Doorloop het formulier opnieuw.
alreadySent: Die pagina was al verzonden.
sentBefore: U hebt dit formulier al een keer verzonden. Wat u hier ziet, is niet verzonden. Ga alleen verder als u het formulier een tweede keer wilt verzenden.
wait: Dit is nog niet verzonden. Wacht vijf seconden en druk dan opnieuw op de knop; zo houden we spam tegen.
leaveEmpty: Laat dit leeg
refused: Dit kon niet worden verzonden. Probeer het opnieuw.
tooLarge: Dit was te veel om te verzenden. Ga terug en kies een kleiner bestand of een kortere tekst.
tryLater: Het formulier kan nu niet antwoorden. Laad deze pagina over een minuut opnieuw; uw antwoorden worden dan opnieuw verzonden.
notFound: Dit formulier of bestand is niet beschikbaar.
notYetOpen: Dit formulier opent op {}.
closed: Dit formulier is gesloten en neemt geen antwoorden meer aan.
full: Alle plaatsen zijn bezet. Dit formulier neemt geen antwoorden meer aan.
saved: Uw antwoorden zijn bewaard, maar niet verzonden. Met deze link kunt u tot {} in elke browser verdergaan. Wie de link heeft, kan uw antwoorden zien en wijzigen.
savedAnswers: Deze link opent bewaarde antwoorden. Ga alleen verder als ze van u zijn.
linkExpired: Deze link werkt niet. Hij is verlopen, vervangen of onvolledig, of het formulier is al verzonden.
confirmSent: "Nog één stap: we sturen een e-mail naar {}. Open de link daarin om uw antwoorden te bevestigen."
confirmMail: Open deze link om uw antwoorden te bevestigen. Hebt u dit formulier niet ingevuld, dan kunt u deze e-mail negeren.
confirmQuestion: Bevestig dat u dit formulier hebt ingevuld.
confirm: Bevestigen
confirmed: Bedankt. Uw antwoorden zijn bevestigd.
done: Bedankt
download: "{} downloaden"
change: Wijzigen
add: Nog een toevoegen
remove: Verwijderen
first: Naar het begin
previous: Terug
next: Volgende
last: Naar het einde
send: Verzenden
reload: Bijwerken
later: Later verdergaan
resume: Verdergaan waar ik was
clear: Opnieuw beginnen
reset: Herstellen
