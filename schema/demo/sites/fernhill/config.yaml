rootPageId: 1
base: 'https://www.fernhill.example/'
languages:
  - languageId: 0
    title: English
    enabled: true
    locale: en_GB.UTF-8
    hreflang: en-GB
    base: /
  - languageId: 1
    title: Deutsch
    enabled: true
    locale: de_DE.UTF-8
    hreflang: de-DE
    base: /de/
    fallbackType: fallback
    fallbacks: '0'
