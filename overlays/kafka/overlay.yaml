# Each command starts a JVM, hence the long time limits. They read metadata and offsets, and join no group.
id: kafka
description: Apache Kafka, through its own scripts
needs: ["kafka-topics.sh|kafka-topics"]

accepts:
  kafkaBootstrap: a Kafka broker, such as kafka-1.internal:9092
  kafkaConfig: a client properties file for TLS or SASL, such as /etc/kafka/oncall.properties
  kafkaGroup: the service's consumer group, such as checkout
  kafkaConfluent: set it to yes if the scripts have no .sh ending, as in Confluent's packages

targets:
  - id: kafka
    label: Kafka
    command: echo {{kafkaBootstrap}}

connectorChecks:
  - id: kafka
    label: Kafka
    command: kafka-topics{{^kafkaConfluent}}.sh{{/kafkaConfluent}} --bootstrap-server {{kafkaBootstrap}} {{#kafkaConfig}}--command-config {{kafkaConfig}}{{/kafkaConfig}} --list
    timeoutSeconds: 30
    fix: Check kafkaBootstrap, and set kafkaConfig if the cluster wants TLS or SASL.

probes:
  - id: kafka-partitions
    label: Under-replicated partitions
    command: |
      set -o pipefail
      kafka-topics{{^kafkaConfluent}}.sh{{/kafkaConfluent}} --bootstrap-server {{kafkaBootstrap}} {{#kafkaConfig}}--command-config {{kafkaConfig}}{{/kafkaConfig}} \
        --describe --under-replicated-partitions | awk '
          /^Error/ { print }
          /Partition: / {
            for (i = 1; i < NF; i++) v[$i] = $(i + 1)
            n++
            if (v["Leader:"] ~ /^(none|-1)$/ && ++offline <= 5) print "no leader: " v["Topic:"] "-" v["Partition:"]
            for (i = split(v["Replicas:"], replicas, ","); i; i--) if (!index("," v["Isr:"] ",", "," replicas[i] ",")) behind[replicas[i]]++
          }
          END {
            for (broker in behind) print "broker " broker " is out of sync on " behind[broker] " partitions"
            print n + 0 " under-replicated partitions were listed"
          }'
    timeoutSeconds: 30
    notable:
      - { match: "^no leader", says: Partitions are offline, severity: high }
      - { match: "out of sync", says: A broker is down or behind }

  - id: kafka-min-isr
    label: Partitions that refuse writes
    command: |
      set -o pipefail
      kafka-topics{{^kafkaConfluent}}.sh{{/kafkaConfluent}} --bootstrap-server {{kafkaBootstrap}} {{#kafkaConfig}}--command-config {{kafkaConfig}}{{/kafkaConfig}} \
        --describe --under-min-isr-partitions | awk 'NF && ++n <= 8 { $1 = $1; print }'
    timeoutSeconds: 30
    notable:
      - { match: "Partition: ", says: "Partitions are under min.insync.replicas, so acks=all fails", severity: high }

  # Columns are found by name, because they differ between versions.
  - id: kafka-lag
    label: Consumer lag
    needs: ["kafka-consumer-groups.sh|kafka-consumer-groups"]
    command: |
      kafka-consumer-groups{{^kafkaConfluent}}.sh{{/kafkaConfluent}} --bootstrap-server {{kafkaBootstrap}} {{#kafkaConfig}}--command-config {{kafkaConfig}}{{/kafkaConfig}} \
        --describe --group {{kafkaGroup}} 2>&1 | awk '
          /LOG-END-OFFSET/ { for (i = 1; i <= NF; i++) at[$i] = i; next }
          /no active members|rebalancing|^Error/ { print; next }
          at["LAG"] && $at["LAG"] ~ /^[0-9]+$/ {
            n++; lag = $at["LAG"] + 0; total += lag
            if (lag && $at["CONSUMER-ID"] == "-") orphans++
            if (lag >= most) { most = lag; worst = $at["TOPIC"] "-" $at["PARTITION"] " at offset " $at["CURRENT-OFFSET"] }
          }
          END {
            if (!n) { print "no committed offsets were read"; exit 1 }
            printf "lag %.0f over %d partitions, the most %.0f on %s\n", total, n, most, worst
            if (orphans) print orphans " lagging partitions have no consumer"
          }'
    timeoutSeconds: 30
    notable:
      - { match: "have no consumer", says: Nothing consumes these partitions, severity: high }
      - { match: "rebalancing", says: The group is rebalancing }
      - { match: "^lag \\d{5,} ", says: The group lags }
