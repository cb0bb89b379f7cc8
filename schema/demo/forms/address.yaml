kind: group
description: A postal address
group:
  title: Postal address
  groups:
    - columns:
        - [{ field: street, label: Street and number, required: true, autocomplete: street-address }]
    - columns:
        - - field: postcode
            label: Postcode
            required: true
            autocomplete: postal-code
            scripts:
              - { preset: validate, pattern: "[0-9A-Za-z -]{4,10}", message: Enter 4 to 10 letters and digits. }
        - [{ field: town, label: Town, required: true, autocomplete: address-level2 }]
