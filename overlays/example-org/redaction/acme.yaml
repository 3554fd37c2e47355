# In `masks`, << >> marks what must be hidden. Lines in `keeps` must come through whole.
patterns:
  - id: acme-token
    hints: [acme_tk_]
    pattern: 'acme_tk_[A-Za-z\d]{24,}'
    masks: ["refused <<acme_tk_{{alnum:24}}>> at the gateway"]
    keeps: [acme_tk_ is the prefix of our tokens]
