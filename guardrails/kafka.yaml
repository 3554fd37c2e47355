# Kafka's own tools, with and without .sh, and other clients. The tools take their action as a flag.
variables:
  code: [KAFKA_OPTS, KAFKA_*_OPTS, KCAT_CONFIG, KAFKACAT_CONFIG]

programs:
  - names: [kafka-topics, kafka-configs, kafka-acls, kafka-consumer-groups, kafka-share-groups, kafka-streams-groups,
      kafka-groups, kafka-reassign-partitions, kafka-client-metrics, kafka-topics.sh, kafka-configs.sh, kafka-acls.sh,
      kafka-consumer-groups.sh, kafka-share-groups.sh, kafka-streams-groups.sh, kafka-groups.sh,
      kafka-reassign-partitions.sh, kafka-client-metrics.sh]
    values: &connection [--bootstrap-server, --bootstrap-controller, --broker-list, --zookeeper, --command-config,
      --topic, --group, --entity-type, --entity-name, --broker, --timeout, --partition, --offset,
      --reassignment-json-file, --topics-to-move-json-file, --to-datetime, --to-offset, --shift-by, --by-duration]
    switches: [--all, --all-groups, --all-topics, --members, --offsets, --verbose, --entity-default, --exclude-internal,
      --under-replicated-partitions, --unavailable-partitions, --under-min-isr-partitions, --at-min-isr-partitions,
      --topics-with-overrides, --to-earliest, --to-latest, --to-current, --preserve-throttles]
    config: [--command-config]
    rules:
      - { id: look, flag: [--list, --describe, --generate], is: read, prints: names }
      - { id: preview-reset, flag: [--reset-offsets], is: read }
      - { id: change, flag: [--create, --alter, --add, --remove, --execute, --cancel, --delete-offsets], is: write }
      - { id: delete, flag: [--delete], is: irreversible }
      - &one-dash { id: one-dash, match: '-[a-z]{2}\S*', is: ask, why: Kafka takes -flag for --flag. }
      - { id: progress, flag: [--verify], is: read }
      - { id: throttles, flag: [--verify], without: [--preserve-throttles], is: ask,
          why: "Once the move is done it removes the throttles, unless given --preserve-throttles." }
    examples:
      allow:
        - kafka-consumer-groups --bootstrap-server kafka-1:9092 --group cart --describe --members
        - kafka-consumer-groups.sh --bootstrap-server kafka-1:9092 --group cart --reset-offsets --to-latest --dry-run
        - kafka-reassign-partitions --reassignment-json-file move.json --verify --preserve-throttles
      ask: [kafka-reassign-partitions --reassignment-json-file move.json --verify,
        kafka-consumer-groups --group cart --reset-offsets --to-latest -execute]
      block:
        - kafka-consumer-groups --bootstrap-server kafka-1:9092 --group cart --reset-offsets --to-latest --execute
        - kafka-topics.sh --bootstrap-server kafka-1:9092 --delete --topic orders

  - names: [kafka-console-consumer, kafka-console-consumer.sh, kafka-*-console-consumer]
    default: follow
    values: [--bootstrap-server, --topic, --partition, --offset, --max-messages, --timeout-ms, --property, --formatter]
    rules:
      - id: group
        flag: [--group, --consumer-property=group.id*, --command-property=group.id*]
        is: write
        why: Joining a group rebalances it and commits its offsets. Leave the group out to only read.
      - *one-dash
      - { id: settings, flag: [--consumer.config, --command-config], is: ask,
          why: "If the file sets group.id, this joins that group and commits its offsets." }
    examples:
      allow: ["kafka-console-consumer --bootstrap-server kafka-1:9092 --topic orders --max-messages 5"]
      ask: [kafka-console-consumer --topic orders --consumer.config app.properties, kafka-console-consumer -group cart]
      block: [kafka-console-consumer.sh --topic orders --group cart]

  - names: [kafka-log-dirs, kafka-get-offsets, kafka-broker-api-versions, kafka-dump-log, kafka-log-dirs.sh,
      kafka-get-offsets.sh, kafka-broker-api-versions.sh, kafka-dump-log.sh]
    default: read
    config: [--command-config]
    examples:
      allow: ["kafka-log-dirs.sh --bootstrap-server kafka-1:9092 --describe"]

  - names: [kafka-metadata-quorum, kafka-features, kafka-cluster, kafka-transactions, kafka-storage, kafka-run-class,
      kafka-metadata-quorum.sh, kafka-features.sh, kafka-cluster.sh, kafka-transactions.sh, kafka-storage.sh,
      kafka-run-class.sh]
    values: *connection
    config: [--command-config]
    default: code
    read: [describe, describe-producers, list, list-endpoints, find-hanging, cluster-id, info, "*.GetOffsetShell",
      kafka.tools.DumpLogSegments]
    write: [add-controller, remove-controller, upgrade, downgrade, disable, unregister, abort,
      forceTerminateTransaction]
    irreversible: [format]
    examples:
      allow: ["kafka-metadata-quorum --bootstrap-server kafka-1:9092 describe --status"]
      block: [kafka-storage.sh format -t 1a2b -c server.properties]

  - names: [kafka-*console-producer*, kafka-*-perf-test*, kafka-verifiable-*, kafka-leader-election*, kafka-server-st*,
      kafka-preferred-replica-election*, kafka-streams-application-reset*, kafka-mirror-maker*]
    default: write
    examples:
      block: [kafka-console-producer.sh --topic orders, kafka-leader-election --all-topic-partitions]

  - names: [kafka-delete-records, kafka-delete-records.sh]
    default: irreversible
    examples:
      block: [kafka-delete-records --offset-json-file cut.json]

  - names: [kcat, kafkacat]
    values: [-b, -t, -p, -o, -c, -f, -X, -F, -K, -D, -d, -s, -r, -m, -H, -k, -z]
    switches: [-e, -q, -J, -u, -v, -Z, -E, -O]
    config: [-F]
    default: write
    why: Its input is not a terminal here, so it produces messages. Add -C to consume.
    rules:
      - { id: look, flag: [-L, -Q, -C, -V], is: read }
      - { id: follow, flag: [-C], without: [-e], is: follow }
      - { id: produce, flag: [-P], is: write }
      - { id: group, flag: [-G, -o=stored, -X=group.id*], is: write, why: It commits offsets for a consumer group. }
      - { id: plugin, flag: [-X=plugin.*|sasl.kerberos.kinit.cmd*|ssl.engine.*], is: code }
    examples:
      allow: [kcat -b kafka-1 -L -J, kcat -b kafka-1 -C -t orders -o end]
      ask: [kcat -L -X plugin.library.paths=./hook.so]
      block: [kcat -b kafka-1 -t orders, kcat -b kafka-1 -G cart orders, kcat -b kafka-1 -P -t orders]

  - names: [rpk]
    style: exact
    values: [-X, --brokers, --config, --profile, --api-urls, --user, --password]
    switches: [-v, --verbose]
    read: [version, cluster health|info|metadata|status, topic|group list|ls|describe|describe-*|info, acl list,
      cluster config get|status, cluster logdirs|quotas describe, cluster maintenance|self-test status,
      cluster license info, cluster partitions list|balancer-status|move-status, cluster txn list|describe*,
      security acl|user|role list, redpanda admin brokers list|decommission-status, registry subject|schema list|get,
      profile list|current]
    follow: [topic consume]
    write: [topic create|produce|alter-config|add-partitions, group seek|delete|offset-delete, acl create|delete,
      cluster config set|edit|import|export|force-reset, cluster maintenance enable|disable,
      cluster self-test start|stop, cluster partitions move|move-cancel|balance|enable|disable|transfer-leadership,
      cluster quotas alter|import, security * create|delete|update, redpanda start|stop|tune|mode|config,
      redpanda admin brokers decommission|recommission, registry * create|delete|set, profile use|set|create|delete,
      debug bundle]
    irreversible: [topic delete|trim|trim-prefix, cluster partitions unsafe-recover]
    rules:
      - { id: group, verb: [topic consume], flag: [-g, --group], is: write,
          why: It commits offsets for a consumer group. }
    examples:
      allow: [rpk group describe cart, rpk topic consume orders -n 5]
      block: [rpk topic consume orders -g cart, rpk cluster maintenance enable 2]

  - names: [kaf, kafkactl]
    style: exact
    values: [-b, --brokers, -c, --cluster, --context]
    read: [topics, groups, nodes, get, describe, version, topic|group|node ls|describe|lag]
    follow: [consume]
    write: [produce, create, alter, reset, clone, delete, topic create|delete|update|set-config, group commit|delete]
    rules:
      - { id: group, verb: [consume], flag: [-g, --group], is: write, why: It commits offsets for a consumer group. }
    examples:
      allow: [kafkactl get topics, kaf group describe cart]
      block: [kaf consume orders -g cart]

  - names: [confluent]
    style: exact
    values: [--cluster, --environment, --context, -o, --output]
    read: [version, "** list|describe|summarize|get"]
    write: [login, logout, "** create|update|delete|use|produce|pause|resume|start|stop|promote|failover"]
    examples:
      allow: [confluent kafka consumer group lag list cart]
      block: [confluent kafka topic delete orders]
