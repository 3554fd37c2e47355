# Message brokers and job queues. Kafka is in kafka.yaml.
programs:
  - names: [rabbitmqctl, rabbitmq-diagnostics, rabbitmq-queues, rabbitmq-streams, rabbitmq-plugins, rabbitmq-upgrade]
    style: exact
    values: [-n, --node, -p, --vhost, -t, --timeout, --formatter, --erlang-cookie]
    switches: [-q, --quiet, -s, --silent, -l, --longnames, --no-table-headers]
    read: [status, "*_status", list, list_*, check_*, is_*, report, environment, ping, version, help, alarms, listeners,
      certificates, cipher_suites, tls_versions, memory_breakdown, runtime_thread_stats, maybe_stuck, log_location,
      log_tail, "*_version", resolve_hostname, resolver_info, discover_peers, directories, await_*, peek, schema_info]
    follow: [log_tail_stream, consume_event_stream]
    secret: [erlang_cookie_*, decode, os_env]
    heavy: [node_health_check]
    code: [eval, eval_file, exec, remote_shell]
    write: [stop, stop_app, start_app, shutdown, set, set_*, clear_*, add_*, delete_*, change_*, close_*, enable*,
      disable*, join_cluster, forget_cluster_node, rename_cluster_node, update_*, force_*, sync_queue,
      cancel_sync_queue, rotate_logs, import_definitions, export_definitions, suspend_listeners, resume_listeners,
      restart_*, trace_on, trace_off, rebalance, grow, shrink, drain, revive, post_upgrade, reclaim_*]
    irreversible: [reset, force_reset, purge_queue, delete_queue, delete_vhost, delete_stream]
    examples:
      allow: [rabbitmqctl -p shop list_consumers, rabbitmq-diagnostics check_local_alarms,
        rabbitmq-queues quorum_status orders]
      ask: ["rabbitmqctl eval 'node().'"]
      block: [rabbitmqctl purge_queue orders, rabbitmq-plugins enable rabbitmq_shovel]

  - names: [rabbitmqadmin]
    values: [-H, --host, -P, --port, -V, --vhost, -u, --username, -p, --password, -f, --format, -c, --config, -N,
      --node, -U, --base-uri, -d, --depth, -S, --sort]
    switches: [-s, --ssl, -q, --quiet]
    read: [list, show, help, health_check, queues|exchanges|bindings|connections|channels|nodes|vhosts|policies list]
    # `get` takes messages off the queue; at best it puts them back, marked as redelivered.
    write: [declare, delete, close, publish, get, import, export, rebalance, "* declare|delete|close|import|export"]
    irreversible: [purge, queues purge]
    examples:
      allow: [rabbitmqadmin -f tsv list queues name messages]
      block: [rabbitmqadmin get queue=orders]

  - names: [nats]
    style: exact
    values: [-s, --server, --context, --creds, --user, --password, --nkey, --tlscert, --tlskey, --tlsca, --timeout,
      --js-domain]
    switches: [--trace, --no-context]
    read: [rtt, errors, schema, account info|report|tls, context|ctx ls|list,
      stream|str|s ls|list|info|report|state|subjects|view|get|find|gaps, consumer|con|c ls|list|info|report|state|find,
      kv get|ls|list|info|status|history, object|obj ls|list|info, service|micro ls|list|info|stats|ping,
      server|srv ls|list|info|ping|report|check|mappings,
      server|srv request|req connections|variables|varz|connz|jetstream|jsz|routes|gateways|leafnodes|subscriptions|accounts]
    follow: [sub, subscribe, events, top, kv|object|obj watch, server|srv watch]
    secret: [context|ctx info|show]
    write: [pub, publish, req, request, reply, bench, latency, account backup|restore, server|srv run|cluster|raft,
      "stream|str|s|consumer|con|c|kv|object|obj|context|ctx add|create|new|edit|update|rm|del|delete|copy|cp|backup|restore",
      stream|str|s rmm|cluster, consumer|con|c next|sub|pause|resume|unpin|cluster, kv put|revert|compact,
      object|obj put|get, context|ctx select|save|unselect, server|srv request|req kick, server|srv config reload]
    irreversible: [stream|str|s purge|rm|del|delete|seal, kv purge, server|srv account purge]
    rules:
      - { id: take, verb: [sub, subscribe], flag: [--queue, --ack, --durable], is: write,
          why: It takes messages away from the real consumers. }
      - { id: dump, verb: [sub, subscribe], flag: [--dump], writes: value }
      - { id: outfile, verb: [server|srv check], flag: [--outfile], writes: value }
      - { id: graph, verb: [stream|str|s report], flag: [--dot], writes: value }
      - { id: translate, verb: [sub, subscribe, stream|str|s view|get], flag: [--translate], is: code }
      - { id: round-trip, verb: [server|srv check request], is: write }
    examples:
      allow: [nats -s nats-1 consumer report ORDERS, nats sub 'orders.>' --count 5, nats server report jetstream]
      ask: [nats stream view ORDERS --translate ./hook]
      block: [nats pub orders.new hello, nats sub orders.new --queue cart, nats sub orders.new --dump /srv/out,
        nats server check jetstream --outfile /srv/out, nats stream report --dot /srv/out, nats server check request]

  - names: [pulsar-admin, pulsarctl]
    style: exact
    values: [--admin-url, --auth-plugin, --auth-params]
    read: ["* list|list-*|get|get-*|stats|stats-*|*-stats|*-stats-internal|status|lookup|subscriptions|peek-messages",
      namespaces policies|topics, brokers healthcheck|leader-broker|version, broker-stats]
    write: ["* create*|delete*|update*|set-*|remove-*|unload|unsubscribe|skip*|clear-*|reset-*|expire-*|terminate|truncate",
      "* start|stop|restart|compact|offload|grant-*|revoke-*|split-*|enable-*|disable-*"]
    examples:
      allow: [pulsar-admin topics stats shop/eu/orders]
      block: [pulsar-admin topics clear-backlog -s cart shop/eu/orders]

  - names: [mosquitto_sub]
    default: follow
    rules:
      - { id: session, flag: [--remove-retained, -i, --id, -c, --disable-clean-session, --will-topic], is: write }
    examples:
      allow: [mosquitto_sub -t orders -C 5]
      block: [mosquitto_sub -t orders --remove-retained]

  - names: [mosquitto_pub, mosquitto_rr, amqp-publish, amqp-consume, amqp-get]
    default: write
    examples:
      block: [mosquitto_pub -t orders -m hello]

  - names: [celery]
    style: exact
    values: [-A, --app, -b, --broker, --workdir]
    read: [status, inspect, report]
    secret: [inspect conf]
    write: [worker, beat, control, call, multi, migrate, amqp]
    irreversible: [purge]
    config: [., --workdir]
    examples:
      allow: [celery -A shop inspect active]
      block: [celery -A shop purge -f]

  - names: [temporal]
    style: exact
    values: [--address, -n, --namespace, --env]
    read: [workflow|schedule|batch|task-queue list|describe|show|count|stack|result,
      operator * list|describe|health|system]
    write: [workflow start|execute|signal*|cancel|terminate|reset|delete|update, activity, batch terminate,
      schedule create|update|delete|toggle|trigger|backfill, operator * create|update|delete|remove|upsert]
    examples:
      allow: [temporal workflow describe -w order-1]
      block: [temporal workflow terminate -w order-1]

  - names: [airflow]
    read: [version, dags list|list-*|state|details|next-execution, tasks list|state|states-for-dag-run, pools list|get,
      jobs check]
    secret: [connections|variables|config list|get|get-value|export]
    write: [dags trigger|pause|unpause|backfill|delete|test|reserialize, tasks run|clear|test, db clean|migrate|upgrade,
      pools|variables|connections set|add|delete|import]
    irreversible: [db reset]
    examples:
      allow: [airflow dags list-runs -d export]
      block: [airflow tasks clear export]

  - names: [flink]
    style: words
    read: [list]
    write: [run*, cancel, stop, savepoint]
    examples:
      allow: [flink list -r]
      block: [flink cancel 1a2b]

  - names: [postqueue, mailq]
    default: ask
    read: [$]
    rules:
      - { id: flush, flag: [-f, -i, -s, -q], is: write }
    examples:
      allow: [postqueue -p, mailq]
      block: [postqueue -f]

  - names: [postfix, postsuper]
    default: write
    read: [status]
    examples:
      allow: [postfix status]
      block: [postsuper -d ALL]
