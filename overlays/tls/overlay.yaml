id: tls
description: The certificate that an endpoint serves
needs: [openssl]

accepts:
  tlsEndpoint: the host and port whose certificate to check, such as shop.example.com:443

targets:
  - id: tls
    label: TLS endpoint
    command: echo {{tlsEndpoint}}

connectorChecks:
  - id: tls
    label: TLS endpoint
    command: openssl s_client -brief -connect {{tlsEndpoint}} </dev/null
    fix: Check tlsEndpoint (host:port), and that this machine can reach it.

probes:
  # The date arithmetic is spelled out because only some awks have mktime.
  - id: tls-expiry
    label: Certificate expiry
    command: |
      openssl s_client -connect {{tlsEndpoint}} </dev/null 2>/dev/null |
        openssl x509 -noout -subject -enddate 2>/dev/null |
        awk -v now={{untilEpoch}} -v endpoint={{tlsEndpoint}} '
          /^subject/ { subject = substr($0, 9) }
          /^notAfter/ {
            end = substr($0, 10); split(end, t, /[ :]+/)
            m = (index("JanFebMarAprMayJunJulAugSepOctNovDec", t[1]) + 2) / 3; y = t[6]
            if (m < 3) { m += 12; y-- }
            day = 365 * y + int(y / 4) - int(y / 100) + int(y / 400) + int((153 * m - 457) / 5) + t[2] - 719469
            left = day * 86400 + t[3] * 3600 + t[4] * 60 + t[5] - now
            state = left < 0 ? "has expired" : "expires in " int(left / 86400) " days"
            print "certificate " state ": notAfter " end ", " subject ", served by " endpoint
          }
          END { if (!end) print "no certificate from " endpoint ": no connection, or no TLS there" }'
    notable:
      - { match: "^certificate has expired", says: Clients will refuse this endpoint, severity: high }
      - { match: "^no certificate", says: The handshake fails }
      - match: "^certificate expires in (\\d|1[0-3]) days"
        says: Renewal is due
        severity: low

  - id: tls-chain
    label: Certificate chain
    command: |
      openssl s_client -connect {{tlsEndpoint}} </dev/null 2>&1 | awk '
        /^depth=/ { certificate = $0 }
        /^verify error/ { sub(/^verify error:num=[0-9]+:/, ""); print $0 " at " certificate; faults++ }
        END { if (!faults) print (certificate ? "this machine trusts the chain" : "no chain was seen") }'
    notable:
      - { match: "has expired at depth=[1-9]", says: A CA certificate in the chain has expired, severity: high }
      - { match: "not yet valid", says: "A certificate is not yet valid, or a clock is wrong", severity: high }
      - { match: "unable to|self.signed", says: This machine does not trust the chain, severity: low }
