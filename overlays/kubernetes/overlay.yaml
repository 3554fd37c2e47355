# Nothing reaches a cluster until `namespace` is set, by an overlay or by an alert's label.
id: kubernetes
description: Kubernetes, through kubectl
needs: [kubectl]

accepts:
  namespace: the service's Kubernetes namespace, such as shop
  kubeContext: the kubeconfig context, such as prod-eu; the current one by default
  podSelector: the label selector for the service's pods, such as app.kubernetes.io/name=checkout; app=<service> by default

targets:
  - id: kubernetes
    label: kube context
    command: echo {{#kubeContext}}{{kubeContext}}{{/kubeContext}}{{^kubeContext}}"$(kubectl config current-context)"{{/kubeContext}} / {{namespace}}

connectorChecks:
  - id: kubernetes
    label: Kubernetes
    command: kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} auth can-i list pods
    fix: Log in to the cluster again, and check kubeContext and namespace.

probes:
  - id: kubernetes-pods
    label: Pods that are not ready
    command: |
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} get pods --no-headers | awk '
        { split($2, ready, "/") }
        $3 != "Completed" && ($3 != "Running" || ready[1] != ready[2]) && ++bad <= 12 {
          print $1 " " $3 ", " $2 " ready, " $4 " restarts, age " $NF
        }
        END { if (!NR) exit 1; print bad + 0 " of " NR " pods are not ready" }'
    notable:
      - match: "CrashLoopBackOff|OOMKilled|ImagePull|ErrImage|CreateContainer"
        says: Pods cannot start or stay up
        severity: high
      - { match: " (Pending|Running|Unknown), ", says: Pods are not ready }
      - { match: " (Evicted|Error|Terminating), ", says: Pods have failed or are going, severity: low }

  # A pod that is Running again shows why it died only in lastState.
  - id: kubernetes-restarts
    label: Container restarts
    command: |
      set -o pipefail
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} get pods \
        -o jsonpath='{range .items[*]}{"pod "}{.metadata.name}{"\n"}{range .status.containerStatuses[*]}{.name}{" "}{.restartCount}{" "}{.lastState.terminated.finishedAt}{" "}{.lastState.terminated.exitCode}{" "}{.lastState.terminated.reason}{"\n"}{end}{end}' |
        awk -v since={{since}} '
          NF == 2 && $1 == "pod" { pod = $2 }
          NF >= 4 && $3 >= since && ++n <= 10 { print pod "/" $1 " ended " $3 " with exit " $4 " " $5 ", " $2 " restarts" }
          END { print n + 0 " containers restarted since the window began" }'
    notable:
      - { match: "OOMKilled", says: Containers were killed for memory, severity: high }
      - { match: " with exit \\d+", says: Containers restarted }

  - id: kubernetes-rollouts
    label: Rollouts
    command: |
      set -o pipefail
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} get replicasets --no-headers --sort-by=.metadata.creationTimestamp \
        -o 'custom-columns=CREATED:.metadata.creationTimestamp,NAME:.metadata.name,READY:.status.readyReplicas,WANTED:.spec.replicas,IMAGES:.spec.template.spec.containers[*].image' |
        awk -v since={{baseline}} '{ print ($1 >= since ? "recent: " : "earlier: ") $1 " " $2 ", " ($3 + 0) "/" $4 " ready, " $5 }' |
        tail -n 5
    notable:
      - { match: "^recent: ", says: A rollout began in or just before the window }

  - id: kubernetes-events
    label: Warning events
    command: |
      set -o pipefail
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} get events --field-selector type=Warning --sort-by=.lastTimestamp --no-headers |
        tail -n 12 | tr -s ' ' | cut -c 1-220
    notable:
      - match: "FailedScheduling|FailedMount|FailedAttachVolume|FailedCreate|Evicted"
        says: Pods cannot be placed or started
      - { match: "Unhealthy|BackOff", says: Health checks fail or containers back off }

  - id: kubernetes-nodes
    label: Nodes
    command: |
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} get nodes \
        -o jsonpath='{range .items[*]}{.metadata.name}{range .status.conditions[?(@.status=="True")]}{" "}{.type}{end}{"\n"}{end}' | awk '
        !/ Ready( |$)/ && ++bad <= 8 { print "not ready: " $1 }
        / Ready( |$)/ && /Pressure|NetworkUnavailable/ && ++bad <= 8 { print "under pressure: " $0 }
        END { if (!NR) exit 1; print bad + 0 " of " NR " nodes have a problem" }'
    skipIf: "\\(Forbidden\\)"
    notable:
      - { match: "^not ready|^under pressure", says: Nodes are unhealthy }

  - id: kubernetes-logs
    label: Pod logs
    command: |
      kubectl {{#kubeContext}}--context {{kubeContext}} {{/kubeContext}}-n {{namespace}} logs \
        -l {{#podSelector}}{{podSelector}}{{/podSelector}}{{^podSelector}}app={{service}}{{/podSelector}} \
        --all-containers --prefix --timestamps --ignore-errors --since-time={{baseline}} --tail=5000
    digest: logs
    timeoutSeconds: 20
