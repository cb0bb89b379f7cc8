required: Udfyld dette felt.
invalid: Kontrollér dette svar.
email: Skriv en e-mailadresse som navn@example.org.
tel: Skriv et telefonnummer.
url: Skriv en webadresse som https://example.org.
number: Skriv et tal.
date: Skriv en dato som {}.
time: Skriv et klokkeslæt som 14:30.
dateFormat: DD.MM.ÅÅÅÅ
calendar: Kalender
ambiguous: Det kan læses på to måder. Skriv {}.
or: eller
choice: Vælg blandt de viste muligheder.
min: Skriv mindst {}.
max: Skriv højst {}.
earliest: Vælg {} eller en senere dato.
latest: Vælg {} eller en tidligere dato.
earliestTime: Skriv {} eller senere.
latestTime: Skriv {} eller tidligere.
step: Skriv et tal i trin på {}.
minLength: Brug mindst {} tegn.
maxLength: Brug højst {} tegn.
fileSize: Vælg en fil på højst {}.
fileType: Vælg en fil, der ender på {}.
fileContent: Filens indhold passer ikke til dens navn. Vælg en rigtig {}-fil.
fileCount: Vælg højst {} filer.
noRoom: Der kan ikke modtages filer lige nu. Prøv igen senere.
fileGone: Vælg denne fil igen.
uploaded: "Uploadet: {}"
removeFile: Fjern denne fil
optional: valgfrit
choose: Vælg
chooseSeveral: Hold Ctrl eller ⌘ nede for at vælge flere.
yes: Ja
no: Nej
progress: Trin {} af {total}
language: Sprog
appeared: "Nyt: {}"
disappeared: "Fjernet: {}"
mistakes: Kontrollér dine svar
pageChanged: Dine svar har ændret denne side. Se den igennem igen.
outdated: Den side var forældet. Fortsæt herfra.
answersChanged: Dine svar er ændret i mellemtiden, måske i en anden fane. Kontrollér dem her, og fortsæt.
sentOtherwise: Formularen er sendt med andre svar end dem på den side, måske fra en anden fane.
expired: Din session er udløbet, eller din browser afviser cookies. Gennemgå formularen igen.
alreadySent: Den side var allerede sendt.
sentBefore: Du har allerede sendt formularen én gang. Det, du ser her, er ikke sendt. Fortsæt kun, hvis du vil sende den igen.
wait: Formularen er ikke sendt endnu. Vent fem sekunder, og tryk på knappen igen, så vi kan holde spam ude.
leaveEmpty: Lad dette felt stå tomt
refused: Det kunne ikke sendes. Prøv igen.
tooLarge: Det var for meget at sende. Gå tilbage, og vælg en mindre fil eller en kortere tekst.
tryLater: Formularen kan ikke svare lige nu. Genindlæs siden om et minut, så sendes dine svar igen.
notFound: Denne formular eller fil er ikke tilgængelig.
notYetOpen: Denne formular åbner {}.
closed: Denne formular er lukket og modtager ikke flere svar.
full: Alle pladser er optaget. Formularen modtager ikke flere svar.
saved: Dine svar er gemt, men ikke sendt. Med dette link kan du fortsætte i enhver browser indtil {}. Alle med linket kan se og ændre dine svar.
savedAnswers: Dette link åbner gemte svar. Fortsæt kun, hvis de er dine.
linkExpired: Dette link virker ikke. Det er udløbet, erstattet eller ufuldstændigt, eller formularen er allerede sendt.
confirmSent: "Ét trin mere: Vi sender en e-mail til {}. Åbn linket i den for at bekræfte dine svar."
confirmMail: Åbn dette link for at bekræfte dine svar. Hvis du ikke har udfyldt formularen, kan du se bort fra denne e-mail.
confirmQuestion: Bekræft, at du har udfyldt denne formular.
confirm: Bekræft
confirmed: Tak. Dine svar er bekræftet.
done: Tak
download: Hent {}
change: Ret
add: Tilføj endnu en
remove: Fjern
first: Til starten
previous: Tilbage
next: Næste
last: Til slutningen
send: Send
reload: Opdater
later: Fortsæt senere
resume: Fortsæt, hvor jeg slap
clear: Start forfra
reset: Nulstil
