# Continuous delivery and cluster backup: Argo, Flux, Tekton, Velero.
programs:
  - names: [argocd]
    style: exact
    values: [--server, --auth-token, --config, --argocd-context, --kube-context, --grpc-web-root-path, -H, --header,
      --port-forward-namespace, --server-crt, --client-crt, --client-crt-key, --loglevel, --logformat, -o, --output]
    switches: [--grpc-web, --insecure, --plaintext, --core, --port-forward]
    read: [version, help, context|ctx $, app|appset|proj|cluster|repo|repocreds|account|cert|gpg list|get,
      app diff|history|logs|manifests|resources|wait|get-resource,
      app actions list, proj role|windows list|get, account can-i|get-user-info]
    secret: [admin export|initial-password]
    write: [login, logout, relogin, context|ctx *, "* create|delete*|add*|rm|remove*|set|unset|edit|patch*|update*",
      app sync|rollback|terminate-op|confirm-deletion, app actions run, account generate-token, cluster rotate-auth,
      proj allow-*|deny-*, proj role|windows add*|create*|delete*|remove*|update|enable-*|disable-*, admin import]
    rules:
      - { id: names, verb: ["* list"], prints: names }
      - { id: follow, verb: [app logs], flag: [-f, --follow], is: follow }
      - { id: context, verb: [context|ctx], flag: [--delete], is: write }
      - id: refresh
        verb: [app get|diff]
        flag: [--hard-refresh]
        is: ask
        why: It drops the cached manifests, which can start an automatic sync.
    examples:
      allow: [argocd app get cart --show-operation, argocd app logs cart -f, argocd cluster list]
      ask: [argocd app get cart --hard-refresh]
      block: [argocd app sync cart, argocd app actions run cart restart, argocd context --delete]

  - names: [flux]
    style: exact
    values: [-n, --namespace, --context, --cluster, --timeout]
    switches: [-A, --all-namespaces, --verbose]
    config: [--kubeconfig]
    read: [get, logs, events, check, stats, trace, tree, diff, export, version, list, help, build kustomization|ks,
      debug]
    write: [reconcile, suspend, resume, create, delete, install, bootstrap, push, pull, tag, migrate, build artifact]
    irreversible: [uninstall]
    rules:
      - { id: follow, verb: [logs], flag: [-f, --follow], is: follow }
      - { id: watch, verb: [get, events], flag: [-w, --watch], is: follow }
      - { id: credentials, verb: [export, debug], flag: [--with-credentials, --show-values, --show-vars], is: secret }
    examples:
      allow: [flux get all -A, flux logs -f --level error, flux events -w]
      ask: [flux export source git shop --with-credentials]
      block: [flux reconcile kustomization shop]

  - names: [argo]
    style: exact
    values: [-n, --namespace, --context, -s, --argo-server]
    config: [--kubeconfig]
    read: [list, get, logs, lint, version, cron|template|cluster-template|archive list|get|lint]
    follow: [watch, wait]
    secret: [auth token]
    write: [submit, resubmit, retry, resume, suspend, stop, terminate, delete, cp, node,
      cron|template|cluster-template|archive create|update|delete|suspend|resume|retry|resubmit|backfill]
    rules:
      - { id: follow, verb: [logs], flag: [-f, --follow], is: follow }
    examples:
      allow: [argo -n batch list --status Failed, argo logs -f export-1]
      block: [argo retry export-1]

  - names: [kubectl-argo-rollouts]
    style: exact
    values: [-n, --namespace, --context]
    config: [--kubeconfig]
    read: [get, list, status, version, lint]
    write: [promote, abort, retry, restart, undo, pause, set, create, terminate]
    examples:
      allow: [kubectl-argo-rollouts get rollout cart]
      block: [kubectl-argo-rollouts abort cart]

  - names: [tkn]
    style: exact
    values: [-n, --namespace, -c, --context]
    config: [-k, --kubeconfig]
    read: [version, pipeline*|task*|p|pr|t|tr|eventlistener|el|trigger* list|ls|describe|desc|logs|export]
    write: ["* start|cancel|delete|rm|create"]
    examples:
      allow: [tkn pipelinerun logs --last]
      block: [tkn pipeline start release]

  - names: [velero]
    style: exact
    values: [-n, --namespace, --kubecontext]
    config: [--kubeconfig]
    read: [version, get, describe,
      backup|backups|restore|restores|schedule|schedules|*-location|repo|plugin get|describe|logs]
    write: [install, create, debug, "* create|delete|download|set|pause|unpause|add|remove"]
    irreversible: [uninstall, delete, backup delete]
    examples:
      allow: [velero backup describe nightly --details]
      block: [velero restore create --from-backup nightly]
