required: Veuillez remplir ce champ.
invalid: Veuillez vérifier cette réponse.
email: Saisissez une adresse e-mail comme nom@example.org.
tel: Saisissez un numéro de téléphone.
url: Saisissez une adresse web comme https://example.org.
number: Saisissez un nombre.
date: Saisissez une date comme {}.
time: Saisissez une heure comme 14:30.
dateFormat: JJ/MM/AAAA
calendar: Calendrier
ambiguous: Cela peut se lire de deux façons. Veuillez écrire {}.
or: ou
choice: Choisissez parmi les options proposées.
min: Saisissez au moins {}.
max: Saisissez au plus {}.
earliest: Choisissez le {} ou une date ultérieure.
latest: Choisissez le {} ou une date antérieure.
earliestTime: Saisissez {} ou plus tard.
latestTime: Saisissez {} ou plus tôt.
step: Saisissez un nombre par pas de {}.
minLength: Utilisez au moins {} caractères.
maxLength: Utilisez au plus {} caractères.
fileSize: Choisissez un fichier de {} au plus.
fileType: Choisissez un fichier qui se termine par {}.
fileContent: Le contenu de ce fichier ne correspond pas à son nom. Choisissez un vrai fichier {}.
fileCount: Choisissez au plus {} fichiers.
noRoom: Aucun fichier ne peut être reçu pour le moment. Veuillez réessayer plus tard.
fileGone: Veuillez choisir ce fichier à nouveau.
uploaded: "Téléversé : {}"
removeFile: Retirer ce fichier
optional: facultatif
choose: Veuillez choisir
chooseSeveral: Maintenez Ctrl ou ⌘ pour en choisir plusieurs.
yes: Oui
no: Non
progress: Étape {} sur {total}
language: Langue
appeared: "Nouveau : {}"
disappeared: "Retiré : {}"
mistakes: Veuillez vérifier vos réponses
pageChanged: Vos réponses ont modifié cette page. Veuillez la relire.
outdated: Cette page n’était plus à jour. Veuillez continuer ici.
answersChanged: Vos réponses ont changé entre-temps, peut-être dans un autre onglet. Vérifiez-les ici, puis continuez.
sentOtherwise: Ce formulaire a été envoyé avec d’autres réponses que celles de cette page, peut-être depuis un autre onglet.
expired: Votre session est terminée, ou votre navigateur refuse les cookies. Veuillez reprendre le formulaire.
alreadySent: Cette page avait déjà été envoyée.
sentBefore: Vous avez déjà envoyé ce formulaire. Ce que vous voyez ici n’a pas été envoyé. Ne continuez que si vous voulez l’envoyer une seconde fois.
wait: Rien n’a encore été envoyé. Pour nous aider à écarter le spam, attendez cinq secondes et appuyez de nouveau sur le bouton.
leaveEmpty: Laissez ce champ vide
refused: L’envoi a échoué. Veuillez réessayer.
tooLarge: C’était trop volumineux. Revenez en arrière et choisissez un fichier plus petit ou un texte plus court.
tryLater: Le formulaire ne répond pas pour le moment. Rechargez cette page dans une minute ; vos réponses seront alors renvoyées.
notFound: Ce formulaire ou ce fichier n’est pas disponible.
notYetOpen: Ce formulaire ouvre le {}.
closed: Ce formulaire est fermé et n’accepte plus de réponses.
full: Toutes les places sont prises. Ce formulaire n’accepte plus de réponses.
saved: Vos réponses sont enregistrées, mais pas envoyées. Gardez ce lien pour continuer dans n’importe quel navigateur jusqu’au {}. Toute personne qui l’a peut voir et modifier vos réponses.
savedAnswers: Ce lien ouvre des réponses enregistrées. Ne continuez que si ce sont les vôtres.
linkExpired: Ce lien ne fonctionne pas. Il a expiré, a été remplacé ou est incomplet, ou le formulaire a déjà été envoyé.
confirmSent: "Encore une étape : nous envoyons un e-mail à {}. Ouvrez le lien qu’il contient pour confirmer vos réponses."
confirmMail: Ouvrez ce lien pour confirmer vos réponses. Si vous n’avez pas rempli ce formulaire, ignorez cet e-mail.
confirmQuestion: Veuillez confirmer que vous avez rempli ce formulaire.
confirm: Confirmer
confirmed: Merci. Vos réponses sont confirmées.
done: Merci
download: Télécharger {}
change: Modifier
add: Ajouter
remove: Retirer
first: Au début
previous: Retour
next: Suivant
last: À la fin
send: Envoyer
reload: Actualiser
later: Continuer plus tard
resume: Reprendre où j’en étais
clear: Recommencer
reset: Réinitialiser
