required: Rellene este campo.
invalid: Revise esta respuesta.
email: Escriba un correo electrónico como nombre@example.org.
tel: Escriba un número de teléfono.
url: Escriba una dirección web como https://example.org.
number: Escriba un número.
date: Escriba una fecha como {}.
time: Escriba una hora como 14:30.
dateFormat: DD/MM/AAAA
calendar: Calendario
ambiguous: Esto se puede leer de dos maneras. Escriba {}.
or: o
choice: Elija entre las opciones ofrecidas.
min: Escriba {} o más.
max: Escriba {} o menos.
earliest: Elija el {} o una fecha posterior.
latest: Elija el {} o una fecha anterior.
earliestTime: Escriba {} o más tarde.
latestTime: Escriba {} o más temprano.
step: Escriba un número en intervalos de {}.
minLength: Use al menos {} caracteres.
maxLength: Use como máximo {} caracteres.
fileSize: Elija un archivo de {} como máximo.
fileType: Elija un archivo que termine en {}.
fileContent: El contenido de este archivo no corresponde a su nombre. Elija un archivo {} auténtico.
fileCount: Elija como máximo {} archivos.
noRoom: Ahora no se pueden recibir archivos. Inténtelo más tarde.
fileGone: Vuelva a elegir este archivo.
uploaded: "Subido: {}"
removeFile: Quitar este archivo
optional: opcional
choose: Elija una opción
chooseSeveral: Mantenga pulsado Ctrl o ⌘ para elegir varias.
yes: Sí
no: "No"
progress: Paso {} de {total}
language: Idioma
appeared: "Nuevo: {}"
disappeared: "Quitado: {}"
mistakes: Revise sus respuestas
pageChanged: Sus respuestas han cambiado esta página. Revísela de nuevo.
outdated: Esa página estaba desactualizada. Continúe desde aquí.
answersChanged: Sus respuestas han cambiado, quizá en otra pestaña. Revíselas aquí y continúe.
sentOtherwise: Este formulario se envió con respuestas distintas a las de esa página, quizá desde otra pestaña.
expired: Su sesión ha terminado o su navegador rechaza las cookies. Vuelva a completar el formulario.
alreadySent: Esa página ya se había enviado.
sentBefore: Ya ha enviado este formulario una vez. Lo que ve aquí no se ha enviado. Continúe solo si quiere enviarlo por segunda vez.
wait: Todavía no se ha enviado. Para evitar el spam, espere cinco segundos y vuelva a pulsar el botón.
leaveEmpty: Deje este campo vacío
refused: No se ha podido enviar. Inténtelo de nuevo.
tooLarge: Era demasiado para enviar. Vuelva atrás y elija un archivo más pequeño o un texto más corto.
tryLater: El formulario no puede responder ahora. Recargue esta página en un minuto; sus respuestas se enviarán de nuevo.
notFound: Este formulario o archivo no está disponible.
notYetOpen: Este formulario se abre el {}.
closed: Este formulario está cerrado y ya no acepta respuestas.
full: No quedan plazas. Este formulario ya no acepta respuestas.
saved: Sus respuestas están guardadas, pero no enviadas. Guarde este enlace para continuar en cualquier navegador hasta el {}. Quien lo tenga podrá ver y cambiar sus respuestas.
savedAnswers: Este enlace abre respuestas guardadas. Continúe solo si son suyas.
linkExpired: Este enlace no funciona. Ha caducado, se ha sustituido o está incompleto, o el formulario ya se envió.
confirmSent: "Un paso más: le enviamos un correo a {}. Abra el enlace que contiene para confirmar sus respuestas."
confirmMail: Abra este enlace para confirmar sus respuestas. Si no ha rellenado este formulario, puede ignorar este correo.
confirmQuestion: Confirme que ha rellenado este formulario.
confirm: Confirmar
confirmed: Gracias. Sus respuestas están confirmadas.
done: Gracias
download: Descargar {}
change: Cambiar
add: Añadir otro
remove: Quitar
first: Al principio
previous: Atrás
next: Siguiente
last: Al final
send: Enviar
reload: Actualizar
later: Continuar más tarde
resume: Continuar donde lo dejé
clear: Empezar de nuevo
reset: Restablecer
