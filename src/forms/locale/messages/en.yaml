required: Please answer this.
invalid: Please check this answer.
email: Enter an e-mail address such as name@example.org.
tel: Enter a telephone number.
url: Enter a web address such as https://example.org.
number: Enter a number.
date: Enter a date such as {}.
time: Enter a time such as 14:30.
dateFormat: YYYY-MM-DD
calendar: Calendar
ambiguous: This can be read in two ways. Please write {}.
or: or
choice: Pick from the choices offered.
min: Enter {} or more.
max: Enter {} or less.
earliest: Pick {} or a later date.
latest: Pick {} or an earlier date.
earliestTime: Enter {} or later.
latestTime: Enter {} or earlier.
step: Enter a number in steps of {}.
minLength: Use at least {} characters.
maxLength: Use at most {} characters.
fileSize: Choose a file of at most {}.
fileType: Choose a file that ends in {}.
fileContent: This file is not what its name says. Choose a real {} file.
fileCount: Choose at most {} files.
noRoom: No files can be taken just now. Please try again later.
fileGone: Please choose this file again.
uploaded: "Uploaded: {}"
removeFile: Remove this file
optional: optional
choose: Please choose
chooseSeveral: Hold Ctrl or ⌘ to choose several.
yes: "Yes"
no: "No"
progress: Step {} of {total}
language: Language
appeared: "New: {}"
disappeared: "Removed: {}"
mistakes: Please check your answers
pageChanged: Your answers have changed this page. Please look at it once more.
outdated: That page was out of date. Please go on from here.
answersChanged: Your answers have changed since that page was shown, perhaps in another tab. Please check them here and go on.
sentOtherwise: This form has been sent with other answers than that page had, perhaps from another tab.
expired: Your session has ended, or your browser refuses cookies. Please go through the form again.
alreadySent: That page had already been sent.
sentBefore: You have already sent this form once. What you see here has not been sent. Go on only if you want to send the form a second time.
wait: This has not been sent yet. To help us keep out spam, please wait five seconds and press the button again.
leaveEmpty: Leave this empty
refused: This could not be sent. Please try again.
tooLarge: This was too much to send. Go back, and choose a smaller file or a shorter text.
tryLater: The form cannot answer just now. Wait a minute and reload this page; your answers are then sent again.
notFound: This form or file is not available.
notYetOpen: This form opens on {}.
closed: This form is closed, and takes no more answers.
full: All places are taken, so this form takes no more answers.
saved: Your answers are saved, but not sent. Keep this link to continue in any browser until {}. Anyone who has it can see and change your answers.
savedAnswers: This link opens saved answers. Continue only if they are yours.
linkExpired: This link does not work. It has expired, has been replaced or is incomplete, or the form has been sent.
confirmSent: "One more step: we are sending an e-mail to {}. Please open the link in it to confirm your answers."
confirmMail: Please open this link to confirm your answers. If you did not fill in this form, you can ignore this e-mail.
confirmQuestion: Please confirm that you filled in this form.
confirm: Confirm
confirmed: Thank you. Your answers are confirmed.
done: Thank you
download: Download {}
change: Change
add: Add another
remove: Remove
first: To the start
previous: Back
next: Next
last: To the end
send: Send
reload: Update
later: Continue later
resume: Continue where I left off
clear: Start again
reset: Reset
