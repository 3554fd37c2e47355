# GitHub's and GitLab's CLIs.
variables:
  code: [GH_BROWSER, GH_CONFIG_DIR, GLAB_CONFIG_DIR]

programs:
  - names: [gh, glab]
    style: exact
    values: [-R, --repo, --hostname]
    config: [.]
    sends: true
    read: [$, status, version, help, search, auth status, config get, pr|mr diff|checks|status|approvers|issues,
      issue status,
      "pr|mr|issue|run|workflow|release|repo|gist|label|cache|secret|ruleset|project|org|alias|config|extension list|ls|view", "ci|pipeline|incident|schedule|milestone|codespace|ssh-key|gpg-key list|ls|view", ci|pipeline status|get|lint,
      repo deploy-key list, ruleset check, project item-list|field-list]
    follow: [run watch, ci|pipeline trace]
    secret: [auth token, variable list|ls|get|export]
    write: ["* create|new|edit|update|delete*|close|reopen|comment|note|lock|unlock|pin|unpin|transfer|set*|remove|add|import",
      pr|mr merge|review|ready|checkout|co|revert|update-branch|approve|revoke|rebase, co, issue develop,
      run rerun|cancel|download, workflow run|enable|disable, release upload|download,
      repo clone|fork|sync|rename|archive|unarchive, gist|label clone, auth login|logout|refresh|switch,
      extension install|upgrade, ci|pipeline run*|retry|cancel|trigger|artifact, schedule run, project item-*|field-*]
    irreversible: [repo delete]
    rules:
      - { id: names, verb: [pr|mr|issue|run|release list], prints: names }
      - { id: watch, verb: [pr checks], flag: [--watch], is: follow }
      - { id: token, verb: [auth status], flag: [-t, --show-token], is: secret }
      - { id: browser, match: --web, is: ask, why: It opens a browser. }
      - id: api
        verb: [api]
        without: [-f, --raw-field, -F, --field, --input, -X, --method]
        values: [-X, --method, -f, --raw-field, -F, --field, --input, -H, --header, -q, --jq, -t, --template,
          --cache, -p, --preview]
        switches: [--paginate, --slurp, -i, --include, --silent, --verbose]
        is: read
      - { id: api-get, verb: [api], flag: [-X=GET|HEAD|get, --method=GET|HEAD|get], is: read }
      - { id: api-method, verb: [api], flag: ["-X=!GET|HEAD|get", "--method=!GET|HEAD|get"], is: write }
      - id: api-fields
        verb: [api]
        flag: [-f, --raw-field, -F, --field, --input]
        without: [-X, --method]
        operand: ["*/*", user, gists, markdown, notifications]
        is: write
        why: With fields and no method, it sends a POST.
      - { id: api-file, verb: [api], flag: ["-F=*=@*", "--field=*=@*", --input], is: ask,
          why: It sends a file's contents. }
      - { id: graphql-query, verb: [api graphql $], match: 'query=\s*(query\b|\{)\S*', is: read }
      - { id: graphql-mutation, verb: [api graphql], match: '\S*\bmutation\b\S*', is: write }
    examples:
      allow:
        - gh -R shop/cart pr list --state merged --limit 10
        - gh pr checks 12 --watch
        - gh api repos/shop/cart/deployments --jq '.[0].sha'
        - gh api --method GET repos/shop/cart/commits -f since=2026-01-01
        - gh api graphql -f query='{ viewer { login } }'
        - glab ci list
      ask: [gh auth token, gh auth status -t, gh pr view 12 --web, gh api -X GET search/code -F q=@notes.txt]
      block:
        - gh workflow run deploy.yml
        - gh pr checkout 12
        - gh api repos/shop/cart/issues -f title=Outage
        - gh api -X PUT repos/shop/cart/pulls/12/merge
        - gh api graphql -f query='mutation { deleteIssue }'
        - glab mr merge 12
