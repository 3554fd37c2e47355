# Clients for metrics, logs, traces and alerts.
programs:
  - names: [promtool]
    style: exact
    switches: [--experimental]
    values: [--enable-feature, --http.config.file]
    config: [--http.config.file]
    read: [query, check, test rules, promql, tsdb list, help]
    heavy: [tsdb analyze|dump*]
    write: [push, debug, tsdb bench|create-blocks-from]
    sends: true
    rules:
      - { id: report, verb: [test rules], flag: [--junit], writes: value }
    examples:
      allow: ["promtool query instant http://prometheus:9090 up", promtool check rules alerts.yml]
      block: ["promtool debug all http://prometheus:9090", promtool test rules --junit /srv/out.xml tests.yml]

  - names: [amtool]
    style: exact
    values: [--alertmanager.url, -o, --output, --timeout, --http.config.file, --date.format]
    switches: [-v, --verbose, --no-version-check]
    read: [alert, silence, config, cluster, check-config, template render, help]
    write: [alert add, silence add|expire|import|update]
    sends: true
    rules:
      - { id: names, verb: [silence query], prints: names }
    examples:
      allow: [amtool alert, amtool -o json silence query, amtool config routes test service=cart]
      block: [amtool silence add alertname=CartDown -d 1h]

  - names: [logcli]
    style: exact
    values: [--addr, --org-id, --username, --password, --bearer-token, --bearer-token-file, --ca-cert, -o, --output, -z,
      --timezone, --since, --from, --to, --limit]
    switches: [-q, --quiet, --stats, --tls-skip-verify]
    read: [query, instant-query, labels, series, stats, volume, volume_range, detected-fields, fmt, help, delete list]
    write: [delete]
    sends: true
    rules:
      - { id: follow, verb: [query], flag: [-t, --tail, -f, --follow], is: follow }
      - { id: files, flag: [--part-path-prefix, --cpuprofile, --memprofile], writes: value }
    examples:
      allow: ["logcli query --since 1h '{app=\"cart\"}'", "logcli query -t '{app=\"cart\"}'"]
      block: [logcli delete create --query x, logcli labels --cpuprofile /srv/cpu]

  - names: [mimirtool, cortextool, lokitool]
    style: exact
    values: [--address, --id, --key, --user, --log.level]
    read: [version, rules list|get|print|diff|check, alertmanager get|verify, remote-read stats|dump]
    write: [rules load|sync|delete*|lint|prepare, alertmanager load|delete, backfill, analyze, analyse,
      remote-read export]
    sends: true
    rules:
      - { id: output, flag: [--output-dir], writes: value }
    examples:
      allow: [mimirtool rules list]
      block: [mimirtool rules sync alerts.yml, mimirtool rules print --output-dir /srv/rules]

  - names: [thanos]
    style: exact
    read: [tools bucket ls|inspect, tools rules-check]
    write: [compact, tools bucket mark|cleanup|rewrite|retention|replicate|downsample]
    examples:
      allow: [thanos tools bucket ls]
      block: [thanos tools bucket cleanup]

  - names: [tempo-cli]
    style: exact
    read: [query api, list, view]
    examples:
      allow: ["tempo-cli query api trace-id http://tempo:3200 1a2b"]

  - names: [sentry-cli]
    style: exact
    values: [-o, --org, -p, --project, --url]
    read: [info, "issues|events|releases|deploys|projects|monitors|organizations list|info"]
    write: [send-*, login, issues resolve|unresolve|mute, releases|deploys new|finalize|delete|archive|set-commits]
    examples:
      allow: [sentry-cli issues list -p cart]
      block: [sentry-cli issues resolve -i 12]

  - names: [datadog-agent]
    style: exact
    read: [status, health, version, hostname, diagnose, tagger-list, workload-list]
    secret: [config, configcheck]
    write: [run, start, stop, flare, config set, integration install|remove]
    rules:
      - { id: output, verb: [status], flag: [-o, --file], writes: value }
    examples:
      allow: [datadog-agent status]
      block: [datadog-agent flare, datadog-agent status -o /srv/status]

  - names: [pd]
    style: exact
    read: [incident list|log|alerts|analytics, service|schedule|ep|user|team list|show|oncall]
    write: [incident ack|resolve|create|assign|merge|priority|rename, service disable|enable]
    examples:
      allow: [pd incident list]
      block: [pd incident ack -i Q1]

  - names: [vector, otelcol, otelcol-contrib]
    style: exact
    read: [list, components]
    follow: [top, tap]
    write: [$]
    examples:
      allow: [vector top]
      block: [otelcol]
