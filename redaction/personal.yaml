# Off unless an overlay sets `redactPersonalData: true`.
personalData: true
patterns:
  - id: email
    hints: ["@", "%40"]
    pattern: '(?<![\w.+%-])[\w.+-]{1,64}(?:@|%40)(?:[A-Za-z\d-]{1,63}\.){1,8}[A-Za-z]{2,24}\b'
    unless: '^git@|\.(service|socket|timer|slice|png|jpg|svg)$'
    masks: ["order for <<ann.lee+shop@example.test>> failed"]
    keeps: ["git@example.test:shop.git", "getty@tty1.service", "lodash@4.17.21"]

  - id: payment-card
    pattern: '(?<![\w.-])(?:[3-6]\d{14,15}|[2-6]\d{3}(?:[ -]\d{4}){3}|3\d{3}[ -]\d{6}[ -]\d{5})(?![\w-]|\.\d)'
    check: luhn
    masks: ["card <<4111 1111 1111 1111>> declined", "pan=<<5555555555554444>>"]
    keeps: ["order 4111111111111112", "ts=1700000000000000"]

  - id: iban
    pattern: '\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4})(?: ?\d{4}){2,6}(?: ?\d{1,3})?\b'
    masks: ["refund to <<DE00 1234 5678 9012 3456 78>>"]

  - id: us-social-security-number
    pattern: '(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])'
    masks: ["ssn <<000-12-3456>>"]
    keeps: ["2026-03-01"]

  - id: phone
    pattern: '(?<![\w+:.])\+[1-9](?:[ -]?\(?\d\)?){9,13}(?![\d:])|\(\d{3}\) \d{3}-\d{4}\b'
    masks: ["call <<+1 202 555 0100>>", "call <<(202) 555-0100>>"]
    keeps: ["10:00:00 +0530 2026"]

keys:
  - id: personal-fields
    hints: [name, phone, birth, dob, ssn, address, cvv, cvc, passport]
    key: '(^|_)(phone(_number)?|date_of_birth|birth_?date|dob|ssn|(street|billing|shipping|home)_address|cvv|cvc|passport_number|(first|last|full|sur)name)$'
    masks: ['{"dob":"<<1990-01-31>>","billing_address":"<<1 Main St>>"}']
    keeps: ["remote_address=10.0.0.7"]
