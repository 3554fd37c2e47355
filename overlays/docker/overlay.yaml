# Nothing reaches a daemon until `container` is set. With `host`, the docker CLI of that host is used.
id: docker
description: Docker and Compose
needs: ["docker|{{container}}"]

accepts:
  container: the service's Docker container, such as shop-checkout-1

targets:
  - id: docker
    label: Docker context
    command: echo "$(docker context show)" / {{container}}
    needs: [docker]
    onHost: true

connectorChecks:
  - id: docker
    label: Docker
    command: docker container inspect --format '{{.Name}} is {{.State.Status}}' {{container}}
    needs: [docker]
    onHost: true
    fix: Check the container's name with `docker ps -a`, and that this user may reach the daemon.

probes:
  # A format, because the whole of `inspect` holds the container's environment.
  - id: docker-state
    label: Container state
    needs: [docker]
    onHost: true
    command: |
      docker container inspect {{container}} --format 'status={{.State.Status}} exit={{.State.ExitCode}} oomKilled={{.State.OOMKilled}} restarts={{.RestartCount}}
      image={{.Config.Image}} created={{.Created}} started={{.State.StartedAt}}'
    notable:
      - { match: "oomKilled=true", says: The container was killed for memory, severity: high }
      - { match: "^status=(exited|dead|restarting|paused|created)", says: The container is not running, severity: high }
      - { match: "restarts=[1-9]", says: The container has restarted }

  - id: docker-containers
    label: Containers on the same daemon
    needs: [docker]
    onHost: true
    command: |
      docker ps -a --format '{{.Names}}: {{.Status}}' | awk -v ours={{container}} '
        $1 == ours ":" || (/unhealthy|Restarting|Paused|Dead|Exited \([1-9].*(second|minute)/ && ++n <= 10) { print }
        END { if (!NR) exit 1; print NR " containers in all" }'
    notable:
      - { match: "unhealthy|Restarting", says: Containers are unhealthy or restarting }
      - { match: "Exited \\([1-9]", says: Containers have failed, severity: low }

  - id: docker-usage
    label: Container resources
    needs: [docker]
    onHost: true
    command: docker stats --no-stream --format 'cpu={{.CPUPerc}} memory={{.MemPerc}} ({{.MemUsage}}) pids={{.PIDs}}' {{container}}
    notable:
      - { match: "memory=(9\\d|100)\\.", says: The container is near its memory limit }

  - id: docker-logs
    label: Container log
    needs: [docker]
    onHost: true
    command: docker logs --timestamps --since {{baseline}} --until {{until}} --tail 100000 {{container}} 2>&1
    digest: logs
    timeoutSeconds: 20
