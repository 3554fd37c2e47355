# Helm and helmfile.
variables:
  code: [HELM_PLUGINS, HELM_DATA_HOME, HELM_BIN, HELM_DIFF_TOOL*]

programs:
  - names: [helm]
    style: exact
    values: [-n, --namespace, --kube-context, --kube-apiserver, --kube-as-user, --kube-as-group, --kube-ca-file,
      --kube-token, --registry-config, --repository-cache, --repository-config, --burst-limit, --qps, -o, --output]
    switches: [--debug, --kube-insecure-skip-tls-verify]
    config: [--kubeconfig]
    read: [$, list, ls, status, history, hist, get, show, inspect, search, template, lint, verify, version, env, help,
      diff, repo|plugin list|ls, dependency|dep|dependencies list|ls]
    secret: [secrets view|decrypt]
    write: [install, upgrade, rollback, uninstall, un, delete, del, test, create, package, pull, fetch, push, registry,
      repo add|remove|rm|update|up|index, plugin install|add|uninstall|rm|remove|update|up,
      dependency|dep|dependencies build|update|up, mapkubeapis, secrets upgrade|install|edit|encrypt]
    rules:
      - { id: names, verb: [list, ls], prints: names }
      - id: dry-run
        verb: [install, upgrade, rollback, uninstall, delete]
        flag: [--dry-run=|client|server|true]
        values: [-f, --values, --set, --set-string, --set-file, --set-json, --version, --timeout]
        switches: [-i, --install, --atomic, --wait, --force, --reuse-values, --reset-values, --create-namespace,
          --no-hooks]
        is: read
      - { id: help, verb: [install, upgrade, rollback, uninstall], flag: [-h, --help], is: read }
      - { id: renderer, verb: [template, install, upgrade, diff], flag: [--post-renderer], is: code }
      - { id: output, verb: [template], flag: [--output-dir], writes: value }
      - { id: dependencies, verb: [template, install, upgrade], flag: [--dependency-update], is: write }
      - { id: secrets, verb: [diff], flag: [--show-secrets, --show-secrets-decoded], is: secret }
    examples:
      allow: [helm ls -A --failed, helm rollback --help, helm get values cart --revision 7,
        helm upgrade cart ./cart --install --dry-run]
      ask: [helm template cart ./cart --post-renderer ./hook, helm diff upgrade cart ./cart --show-secrets]
      block: [helm test cart, helm repo update, helm upgrade cart ./cart --dry-run=none,
        helm template ./cart --output-dir /srv/out, helm template ./cart --dependency-update]

  - names: [helmfile]
    style: exact
    values: [-f, --file, -e, --environment, -l, --selector, -n, --namespace, --kube-context]
    read: [version]
    # A helmfile's templates and hooks can run commands, whatever the verb.
    code: [list, status, diff, template, lint, build]
    write: [apply, sync, destroy, delete, deps, repos, test, init]
    examples:
      ask: [helmfile -e prod diff]
      block: [helmfile -e prod apply]
