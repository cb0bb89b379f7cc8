required: Bitte füllen Sie dies aus.
invalid: Bitte prüfen Sie diese Angabe.
email: Geben Sie eine E-Mail-Adresse wie name@example.org ein.
tel: Geben Sie eine Telefonnummer ein.
url: Geben Sie eine Webadresse wie https://example.org ein.
number: Geben Sie eine Zahl ein.
date: Geben Sie ein Datum wie {} ein.
time: Geben Sie eine Uhrzeit wie 14:30 ein.
dateFormat: TT.MM.JJJJ
calendar: Kalender
ambiguous: Das ist nicht eindeutig. Bitte schreiben Sie {}.
or: oder
choice: Wählen Sie aus den angebotenen Möglichkeiten.
min: Geben Sie mindestens {} ein.
max: Geben Sie höchstens {} ein.
earliest: Wählen Sie {} oder ein späteres Datum.
latest: Wählen Sie {} oder ein früheres Datum.
earliestTime: Geben Sie {} oder später ein.
latestTime: Geben Sie {} oder früher ein.
step: Geben Sie eine Zahl in Schritten von {} ein.
minLength: Verwenden Sie mindestens {} Zeichen.
maxLength: Verwenden Sie höchstens {} Zeichen.
fileSize: Wählen Sie eine Datei von höchstens {}.
fileType: Wählen Sie eine Datei mit der Endung {}.
fileContent: Der Inhalt dieser Datei passt nicht zu ihrem Namen. Wählen Sie eine echte {}-Datei.
fileCount: Wählen Sie höchstens {} Dateien.
noRoom: Zurzeit können keine Dateien angenommen werden. Bitte versuchen Sie es später erneut.
fileGone: Bitte wählen Sie diese Datei noch einmal aus.
uploaded: "Hochgeladen: {}"
removeFile: Diese Datei entfernen
optional: optional
choose: Bitte wählen
chooseSeveral: Halten Sie Strg oder ⌘ gedrückt, um mehrere zu wählen.
yes: Ja
no: Nein
progress: Schritt {} von {total}
language: Sprache
appeared: "Neu: {}"
disappeared: "Entfernt: {}"
mistakes: Bitte prüfen Sie Ihre Angaben
pageChanged: Ihre Angaben haben diese Seite verändert. Bitte sehen Sie sie noch einmal durch.
outdated: Jene Seite war veraltet. Bitte machen Sie hier weiter.
answersChanged: Ihre Angaben wurden inzwischen geändert, vielleicht in einem anderen Tab. Bitte prüfen Sie sie hier und fahren Sie dann fort.
sentOtherwise: Dieses Formular wurde mit anderen Angaben gesendet, als jene Seite hatte, vielleicht aus einem anderen Tab.
expired: Ihre Sitzung ist abgelaufen, oder Ihr Browser lehnt Cookies ab. Bitte gehen Sie das Formular erneut durch.
alreadySent: Jene Seite wurde bereits gesendet.
sentBefore: Sie haben dieses Formular schon einmal gesendet. Was Sie hier sehen, wurde nicht gesendet. Fahren Sie nur fort, wenn Sie das Formular ein zweites Mal senden möchten.
wait: Das Formular wurde noch nicht gesendet. Bitte warten Sie zum Schutz vor Spam fünf Sekunden und drücken Sie die Schaltfläche dann erneut.
leaveEmpty: Dieses Feld leer lassen
refused: Das Senden ist fehlgeschlagen. Bitte versuchen Sie es erneut.
tooLarge: Das war zu viel auf einmal. Gehen Sie zurück und wählen Sie eine kleinere Datei oder einen kürzeren Text.
tryLater: Das Formular kann gerade nicht antworten. Laden Sie diese Seite in einer Minute neu; Ihre Angaben werden dann erneut gesendet.
notFound: Dieses Formular oder diese Datei ist nicht verfügbar.
notYetOpen: Dieses Formular ist ab {} geöffnet.
closed: Dieses Formular ist geschlossen und nimmt keine Angaben mehr an.
full: Alle Plätze sind vergeben. Dieses Formular nimmt deshalb keine Angaben mehr an.
saved: Ihre Angaben sind gespeichert, aber noch nicht gesendet. Mit diesem Link können Sie bis {} in jedem Browser fortfahren. Wer ihn hat, kann Ihre Angaben sehen und ändern.
savedAnswers: Dieser Link öffnet gespeicherte Angaben. Fahren Sie nur fort, wenn es Ihre sind.
linkExpired: Dieser Link funktioniert nicht. Er ist abgelaufen, ersetzt oder unvollständig, oder das Formular wurde schon gesendet.
confirmSent: "Noch ein Schritt: Wir senden eine E-Mail an {}. Bitte öffnen Sie den Link darin, um Ihre Angaben zu bestätigen."
confirmMail: Bitte öffnen Sie diesen Link, um Ihre Angaben zu bestätigen. Wenn Sie das Formular nicht ausgefüllt haben, können Sie diese E-Mail ignorieren.
confirmQuestion: Bitte bestätigen Sie, dass Sie dieses Formular ausgefüllt haben.
confirm: Bestätigen
confirmed: Vielen Dank. Ihre Angaben sind bestätigt.
done: Vielen Dank
download: "{} herunterladen"
change: Ändern
add: Weitere hinzufügen
remove: Entfernen
first: Zum Anfang
previous: Zurück
next: Weiter
last: Zum Ende
send: Absenden
reload: Aktualisieren
later: Später fortsetzen
resume: Fortsetzen
clear: Neu beginnen
reset: Zurücksetzen
