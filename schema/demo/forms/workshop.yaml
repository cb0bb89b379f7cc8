title: Register for the pruning workshop
maxSubmissions: 20
spamCheck: true

pages:
  - id: contact
    title: Contact
    groups:
      - columns:
          - [{ field: name, label: Your name, required: true, autocomplete: name }]
          - [{ field: email, type: email, label: E-mail, required: true, autocomplete: email }]
      - widths: [2, 3]
        columns:
          - [{ field: phone, type: tel, label: Telephone, autocomplete: tel }]
          - [{ field: country, type: country, label: Country }]
      - columns:
          - [{ button: next }, { button: later }]

  - id: people
    title: Who is coming?
    groups:
      - repeat: { name: participants, max: 6, label: Participant, add: Add another participant }
        groups:
          - widths: [3, 2]
            columns:
              - [{ field: name, label: Name, required: true }]
              - [{ field: age, type: number, label: Age, required: true, min: 8, max: 120, step: 1 }]
          - condition: age and age < 18
            columns:
              - - field: consent
                  type: checkbox
                  label: A parent agrees
                  required: true
                  messages: { required: We need a parent's consent. }
          - columns:
              - [{ field: lunch, type: radio, label: Lunch, options: { soup: Soup, salad: Salad } }]
      - columns:
          - - field: total
              type: static
              label: Total
              input: (participants | length * 25 + participants | selectattr("lunch") | list | length * 7.5) | money("€")
      - columns:
          - [{ button: previous }, { button: next }, { button: later }]

  - id: check
    title: Check and send
    summary: true
    outputs:
      - confirm:
          to: "{{ email }}"
          fromName: Fernhill Botanic Garden
          subject: Please confirm your registration
          thanks: "Thank you, {{ name }}. You are registered."
      - store: true
      - download: ticket
      - email:
          to: workshops@fernhill.example
          replyTo: "{{ email }}"
          translate: false
          subject: "{{ name }} brings {{ participants | length }}"
          text: |
            {% for person in participants -%}
            {{ person.name }}, {{ person.age }}: {{ person.lunch | label("lunch") or "no lunch" }}
            {% endfor %}

  - id: sent
    title: Please check your e-mail

outputPages:
  - { id: ticket, type: pdf, title: Your registration, summary: true }

translations:
  de:
    Register for the pruning workshop: Anmeldung zum Schnittkurs
    Contact: Kontakt
    Your name: Ihr Name
    E-mail: E-Mail
    Telephone: Telefon
    Country: Land
    Who is coming?: Wer nimmt teil?
    Participant: Person
    Add another participant: Weitere Person hinzufügen
    Age: Alter
    A parent agrees: Ein Elternteil ist einverstanden
    We need a parent's consent.: Wir brauchen das Einverständnis eines Elternteils.
    Lunch: Mittagessen
    Soup: Suppe
    Salad: Salat
    Total: Summe
    Check and send: Prüfen und absenden
    Fernhill Botanic Garden: Botanischer Garten Fernhill
    Please confirm your registration: Bitte bestätigen Sie Ihre Anmeldung
    "Thank you, {{ name }}. You are registered.": "Vielen Dank, {{ name }}. Sie sind angemeldet."
    Please check your e-mail: Bitte sehen Sie in Ihr Postfach
    Your registration: Ihre Anmeldung
