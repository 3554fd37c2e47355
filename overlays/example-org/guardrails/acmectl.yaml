# Without this pack the guard would ask about every acmectl command. See docs/guardrail-rules.md.
programs:
  - names: [acmectl]
    values: [--cell, --from, --to, --limit]
    switches: [--json, --reveal, -f, --follow]
    read: [whoami, status, logs, "release|flag list", config show]
    secret: [token]
    write: [restart, "release rollback|promote", flag set]
    irreversible: [refund, cell destroy]
    rules:
      - { id: follow, verb: [logs], flag: [-f, --follow], is: follow }
      - { id: reveal, verb: [config show], flag: [--reveal], is: secret, why: It prints the service's keys. }
    examples:
      allow: [acmectl --cell prod-1 release list checkout, acmectl config show payments]
      ask: [acmectl config show payments --reveal, acmectl token alerts, acmectl frobnicate]
      block: [acmectl --cell prod-1 release rollback checkout, acmectl refund order-42]

# A team's own rule on a program that the guard already knows.
patterns:
  - id: acme-ledger-primary
    match: 'psql .*ledger-primary\S*'
    is: write
    why: Even a read can delay settlement. Use ledger-replica.
    examples:
      allow: ["psql -h ledger-replica.acme.example -c 'select 1'"]
      block: ["psql -h ledger-primary.acme.example -c 'select 1'"]
