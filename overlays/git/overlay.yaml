id: git
description: Recent changes in a git repository
needs: [git]

accepts:
  gitRepo: the service's checkout, such as /srv/checkout; the current folder by default

variables:
  gitRepo: .

targets:
  - id: git
    label: repo
    command: git -C {{gitRepo}} rev-parse --show-toplevel 2>/dev/null || echo none

connectorChecks:
  - id: git
    label: git repository
    command: git -C {{gitRepo}} log -1 --format='%h %s'
    fix: Start Pi in the service's checkout, or set gitRepo.

probes:
  # --first-parent dates a change by its merge, which is nearer to its release than the time it was written.
  - id: git-commits
    label: Recent commits
    command: |
      set -o pipefail
      TZ=UTC git -C {{gitRepo}} log -n 12 --first-parent -m --name-only --until={{until}} \
        --date=format-local:%Y-%m-%dT%H:%M:%SZ --format='%x09%ct%x09%cd %h %s' |
        awk -F '\t' -v since={{sinceEpoch}} '
          function flush() { if (line) print line " (" files (n > 4 ? " and " (n - 4) " more" : "") ")"; line = files = ""; n = 0 }
          NF > 2 {
            flush()
            when = $2 >= since ? "in the window" : $2 >= since - 3600 ? "in the hour before" : "earlier"
            if (when != "earlier" || ++earlier <= 3) line = when ", " substr($3, 1, 130)
          }
          NF == 1 && ++n <= 4 { files = files (n > 1 ? ", " : "") $0 }
          END { flush() }'
    skipIf: not a git repository|does not have any commits
    notable:
      - { match: "^in the (window|hour before)", says: The code changed }

  - id: git-checkout
    label: Uncommitted changes
    command: |
      set -o pipefail
      git -C {{gitRepo}} --no-optional-locks status --short --branch --untracked-files=no | sed 's/^## /on /'
    skipIf: not a git repository|must be run in a work tree
    notable:
      - { match: "^[ A-Z]{2} ", says: The checkout has uncommitted changes, severity: low }
      - match: "^on .*behind \\d+"
        says: "The checkout is behind its upstream, so commits are missing here"
        severity: low
