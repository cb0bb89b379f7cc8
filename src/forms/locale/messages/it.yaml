required: Compili questo campo.
invalid: Controlli questa risposta.
email: Inserisca un indirizzo e-mail come nome@example.org.
tel: Inserisca un numero di telefono.
url: Inserisca un indirizzo web come https://example.org.
number: Inserisca un numero.
date: Inserisca una data come {}.
time: Inserisca un orario come 14:30.
dateFormat: GG/MM/AAAA
calendar: Calendario
ambiguous: Si può leggere in due modi. Scriva {}.
or: o
choice: Scelga tra le opzioni proposte.
min: Inserisca almeno {}.
max: Inserisca al massimo {}.
earliest: Scelga il {} o una data successiva.
latest: Scelga il {} o una data precedente.
earliestTime: Inserisca {} o un orario successivo.
latestTime: Inserisca {} o un orario precedente.
step: Inserisca un numero a intervalli di {}.
minLength: Usi almeno {} caratteri.
maxLength: Usi al massimo {} caratteri.
fileSize: Scelga un file di {} al massimo.
fileType: Scelga un file con estensione {}.
fileContent: Il contenuto di questo file non corrisponde al nome. Scelga un vero file {}.
fileCount: Scelga al massimo {} file.
noRoom: Al momento non è possibile ricevere file. Riprovi più tardi.
fileGone: Scelga di nuovo questo file.
uploaded: "Caricato: {}"
removeFile: Rimuovi questo file
optional: facoltativo
choose: Scelga
chooseSeveral: Tenga premuto Ctrl o ⌘ per sceglierne più di una.
yes: Sì
no: "No"
progress: Passo {} di {total}
language: Lingua
appeared: "Nuovo: {}"
disappeared: "Rimosso: {}"
mistakes: Controlli le risposte
pageChanged: Le sue risposte hanno modificato questa pagina. La ricontrolli.
outdated: Quella pagina non era aggiornata. Continui da qui.
answersChanged: Nel frattempo le sue risposte sono cambiate, forse in un’altra scheda. Le controlli qui e prosegua.
sentOtherwise: Questo modulo è stato inviato con risposte diverse da quelle di quella pagina, forse da un’altra scheda.
expired: La sessione è scaduta, oppure il browser rifiuta i cookie. Compili di nuovo il modulo.
alreadySent: Quella pagina era già stata inviata.
sentBefore: Ha già inviato questo modulo. Ciò che vede qui non è stato inviato. Prosegua solo se vuole inviarlo una seconda volta.
wait: Il modulo non è ancora stato inviato. Per evitare lo spam, attenda cinque secondi e prema di nuovo il pulsante.
leaveEmpty: Lasci vuoto questo campo
refused: Invio non riuscito. Riprovi.
tooLarge: I dati erano troppi. Torni indietro e scelga un file più piccolo o un testo più breve.
tryLater: Al momento il modulo non risponde. Ricarichi la pagina tra un minuto; le risposte verranno inviate di nuovo.
notFound: Questo modulo o file non è disponibile.
notYetOpen: Questo modulo apre il {}.
closed: Questo modulo è chiuso e non accetta più risposte.
full: I posti sono esauriti. Questo modulo non accetta più risposte.
saved: Le risposte sono salvate, ma non inviate. Conservi questo link per continuare in qualsiasi browser fino al {}. Chi lo possiede può vedere e modificare le sue risposte.
savedAnswers: Questo link apre risposte salvate. Prosegua solo se sono le sue.
linkExpired: Questo link non funziona. È scaduto, sostituito o incompleto, oppure il modulo è già stato inviato.
confirmSent: "Ancora un passo: inviamo un’e-mail a {}. Apra il link che contiene per confermare le risposte."
confirmMail: Apra questo link per confermare le risposte. Se non ha compilato questo modulo, ignori questa e-mail.
confirmQuestion: Confermi di aver compilato questo modulo.
confirm: Conferma
confirmed: Grazie. Le sue risposte sono confermate.
done: Grazie
download: Scarica {}
change: Modifica
add: Aggiungi
remove: Rimuovi
first: All’inizio
previous: Indietro
next: Avanti
last: Alla fine
send: Invia
reload: Aggiorna
later: Continua più tardi
resume: Riprendi da dove ero
clear: Ricomincia
reset: Reimposta
