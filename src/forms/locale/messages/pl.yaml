required: Wypełnij to pole.
invalid: Sprawdź tę odpowiedź.
email: Wpisz adres e-mail, np. nazwa@example.org.
tel: Wpisz numer telefonu.
url: Wpisz adres strony, np. https://example.org.
number: Wpisz liczbę.
date: Wpisz datę, np. {}.
time: Wpisz godzinę, np. 14:30.
dateFormat: DD.MM.RRRR
calendar: Kalendarz
ambiguous: Można to odczytać na dwa sposoby. Wpisz {}.
or: lub
choice: Wybierz spośród podanych opcji.
min: Wpisz co najmniej {}.
max: Wpisz co najwyżej {}.
earliest: Wybierz {} lub późniejszą datę.
latest: Wybierz {} lub wcześniejszą datę.
earliestTime: Wpisz {} lub późniejszą godzinę.
latestTime: Wpisz {} lub wcześniejszą godzinę.
step: Wpisz liczbę z krokiem {}.
minLength: Najmniejsza liczba znaków to {}.
maxLength: Największa liczba znaków to {}.
fileSize: Wybierz plik o rozmiarze do {}.
fileType: Wybierz plik z rozszerzeniem {}.
fileContent: Zawartość pliku nie pasuje do jego nazwy. Wybierz prawdziwy plik {}.
fileCount: Największa liczba plików to {}.
noRoom: Teraz nie można przyjąć plików. Spróbuj później.
fileGone: Wybierz ten plik ponownie.
uploaded: "Przesłano: {}"
removeFile: Usuń ten plik
optional: opcjonalnie
choose: Wybierz
chooseSeveral: Przytrzymaj Ctrl lub ⌘, aby wybrać kilka.
yes: Tak
no: Nie
progress: Krok {} z {total}
language: Język
appeared: "Nowe: {}"
disappeared: "Usunięto: {}"
mistakes: Sprawdź swoje odpowiedzi
pageChanged: Twoje odpowiedzi zmieniły tę stronę. Przejrzyj ją jeszcze raz.
outdated: Tamta strona była nieaktualna. Kontynuuj tutaj.
answersChanged: Twoje odpowiedzi zostały zmienione, być może w innej karcie. Sprawdź je tutaj i kontynuuj.
sentOtherwise: Ten formularz wysłano z innymi odpowiedziami niż na tamtej stronie, być może z innej karty.
expired: Sesja wygasła lub przeglądarka odrzuca pliki cookie. Przejdź formularz ponownie.
alreadySent: Tamta strona została już wysłana.
sentBefore: Ten formularz został już raz wysłany. To, co tu widzisz, nie zostało wysłane. Kontynuuj tylko, jeśli chcesz wysłać go drugi raz.
wait: Formularz nie został jeszcze wysłany. Dla ochrony przed spamem odczekaj pięć sekund i naciśnij przycisk ponownie.
leaveEmpty: Zostaw to pole puste
refused: Nie udało się wysłać. Spróbuj ponownie.
tooLarge: Danych było za dużo. Wróć i wybierz mniejszy plik lub krótszy tekst.
tryLater: Formularz nie może teraz odpowiedzieć. Odśwież stronę za minutę; odpowiedzi zostaną wtedy wysłane ponownie.
notFound: Ten formularz lub plik jest niedostępny.
notYetOpen: "Ten formularz będzie dostępny od: {}."
closed: Ten formularz jest zamknięty i nie przyjmuje już odpowiedzi.
full: Wszystkie miejsca są zajęte. Formularz nie przyjmuje już odpowiedzi.
saved: "Odpowiedzi zostały zapisane, ale nie wysłane. Zachowaj ten link, aby kontynuować w dowolnej przeglądarce do: {}. Każdy, kto go ma, może zobaczyć i zmienić Twoje odpowiedzi."
savedAnswers: Ten link otwiera zapisane odpowiedzi. Kontynuuj tylko, jeśli są Twoje.
linkExpired: Ten link nie działa. Wygasł, został zastąpiony lub jest niepełny, albo formularz został już wysłany.
confirmSent: "Jeszcze jeden krok: wysyłamy wiadomość na adres {}. Otwórz zawarty w niej link, aby potwierdzić odpowiedzi."
confirmMail: Otwórz ten link, aby potwierdzić odpowiedzi. Jeśli to nie Ty wypełniasz ten formularz, zignoruj tę wiadomość.
confirmQuestion: Potwierdź, że to Ty wypełniasz ten formularz.
confirm: Potwierdź
confirmed: Dziękujemy. Odpowiedzi zostały potwierdzone.
done: Dziękujemy
download: Pobierz {}
change: Zmień
add: Dodaj kolejny
remove: Usuń
first: Na początek
previous: Wstecz
next: Dalej
last: Na koniec
send: Wyślij
reload: Odśwież
later: Kontynuuj później
resume: Kontynuuj od ostatniego miejsca
clear: Zacznij od nowa
reset: Wyczyść
