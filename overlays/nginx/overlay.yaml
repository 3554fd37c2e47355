# nginx is seldom on the PATH of the machine that reads its logs, so any of its variables also switches this on.
id: nginx
description: nginx as a proxy or load balancer
needs: ["nginx|{{nginxAccessLog}}|{{nginxErrorLog}}|{{nginxStatusUrl}}"]

accepts:
  nginxAccessLog: nginx's access log, such as /var/log/nginx/access.log
  nginxErrorLog: nginx's error log, such as /var/log/nginx/error.log
  nginxStatusUrl: nginx's stub_status page, such as http://127.0.0.1/nginx_status

targets:
  - id: nginx
    label: nginx
    command: echo {{nginxStatusUrl}}

connectorChecks:
  - id: nginx
    label: nginx status page
    command: curl -fsS --max-time 5 {{nginxStatusUrl}}
    needs: [curl]
    onHost: true
    fix: Point nginxStatusUrl at a location with `stub_status` that allows this client.

probes:
  - id: nginx-errors
    label: nginx error log
    files: ["{{nginxErrorLog}}"]
    onHost: true
    timeoutSeconds: 20

  - id: nginx-access
    label: nginx access log
    files: ["{{nginxAccessLog}}"]
    onHost: true
    timeoutSeconds: 20

  - id: nginx-connections
    label: nginx connections
    needs: [curl]
    onHost: true
    command: |
      curl -fsS --max-time 5 {{nginxStatusUrl}} 2>&1 | awk '
        /^curl: \((7|28|52|56)\)/ { print "no answer: " $0; known = 1; next }
        /^curl: / { print }
        /^Active connections/ { active = $3 }
        /^ *[0-9]+ [0-9]+ [0-9]+ *$/ { dropped = $1 - $2 }
        /^Reading/ { print active " connections: " $2 " reading, " $4 " in a request, " $6 " idle"; known = 1 }
        END {
          if (dropped) print dropped " connections dropped since nginx started"
          if (!known) { print "not a stub_status page: check nginxStatusUrl"; exit 1 }
        }'
    notable:
      - { match: "^no answer", says: nginx does not answer, severity: high }
      - { match: "connections dropped", says: nginx has hit worker_connections or its file limit }
