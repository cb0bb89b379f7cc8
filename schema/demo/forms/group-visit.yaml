title: Book a group visit
retentionDays: 365

pages:
  - id: group
    title: Your group
    groups:
      - columns:
          - [{ field: name, label: Your name, required: true, autocomplete: name }]
          - [{ field: email, type: email, label: E-mail, required: true, autocomplete: email }]
      - columns:
          - - field: kind
              type: radio
              label: Who is coming?
              required: true
              options: { club: A club or friends, school: A school class }
              preload: { query: kind }
      - columns:
          - - field: by_post
              type: checkbox
              label: Send the tickets by post
              scripts: [{ preset: subform, groups: [postal] }]
      - { id: postal, use: address }
      - columns:
          - [{ button: next }]

  - id: visit
    title: Your visit
    groups:
      - columns:
          - [{ field: day, type: date, label: Day, required: true, check: day >= _today, message: Pick a day that is still to come. }]
          - [{ field: people, type: number, label: People, required: true, min: 8, max: 60, step: 1 }]
      - columns:
          - - field: tour
              type: select
              label: Guided tour
              instances:
                - { condition: kind == "school", options: [Minibeast hunt, Plants we eat] }
                - { options: [Glasshouses, Arboretum, Behind the scenes] }
      - condition: kind == "school"
        columns:
          - - field: pupils
              type: file
              label: List of pupils
              help: A PDF, CSV or text file of up to 2 MB.
              accept: [.pdf, .csv, .txt]
              maxKib: 2048
      - columns:
          - [{ field: wishes, type: textarea, label: "Anything we should know?", maxLength: 4000 }]
      - columns:
          - [{ button: previous }, { button: next }]

  - id: check
    title: Check and book
    summary: true
    groups:
      - columns:
          - [{ field: total, type: static, label: Total in euros, input: people * (4 if kind == "school" else 9) + (60 if tour else 0) }]
      - columns:
          - [{ button: previous }, { button: next, label: Book }]
    outputs:
      - store: true
      - download: confirmation
      - email:
          to: "{{ email }}"
          subject: "Your visit on {{ day }}"
          body: letter
          attach: [confirmation]
      - email:
          to: bookings@fernhill.example
          replyTo: "{{ email }}"
          subject: "{{ people }} people on {{ day }}"
          body: notice
          attach: [pupils]

  - id: thanks
    title: You are booked
    groups:
      - columns:
          - [{ text: "Thank you, {{ name }}. A confirmation is on its way to {{ email }}." }]
      - columns:
          - [{ button: clear, label: Book another visit }]

outputPages:
  - id: letter
    type: text
    groups:
      - columns:
          - - text: |
                Dear {{ name }},

                We expect {{ people }} of you on {{ day }}. Please bring the attached confirmation.

                Fernhill Botanic Garden
  - id: notice
    type: text
    summary: true
  - id: confirmation
    type: pdf
    title: Your visit to Fernhill
    fileName: "fernhill-{{ day }}"
    summary: true
    groups:
      - title: Tickets
        columns:
          - - html: |
                <table class="summary">
                  <thead><tr><th>Ticket</th><th>Group of</th><th>Day</th></tr></thead>
                  <tbody>
                    {% for number in range(people) %}
                    <tr><td>{{ _id[:6] }}-{{ number + 1 }}</td><td>{{ name }}</td><td>{{ day }}</td></tr>
                    {% endfor %}
                  </tbody>
                </table>
