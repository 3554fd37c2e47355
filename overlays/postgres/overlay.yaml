# Each query reads only statistics views. SET LOCAL ends with the query, so nothing stays behind on a pooled connection.
id: postgres
description: PostgreSQL, through psql
needs: ["psql|{{postgresLog}}"]

accepts:
  postgresUrl: the database, such as postgresql://oncall@db.internal/shop; keep the password in ~/.pgpass
  postgresLog: the server's log, such as /var/log/postgresql/*.log

targets:
  - id: postgres
    label: database
    command: |
      psql -wXAt -d {{postgresUrl}} -c "
        SELECT current_database() || ' at ' || coalesce(host(inet_server_addr()) || ':' || inet_server_port(), 'a local socket')
          || CASE WHEN pg_is_in_recovery() THEN ' (replica)' ELSE ' (primary)' END"

connectorChecks:
  - id: postgres
    label: PostgreSQL
    command: psql -wXAt -d {{postgresUrl}} -c "SELECT 'PostgreSQL ' || current_setting('server_version')"
    fix: Check postgresUrl, and put the password in ~/.pgpass (mode 0600).

probes:
  - id: postgres-locks
    label: Postgres locks
    command: |
      psql -wXAtq -d {{postgresUrl}} -c "SET LOCAL statement_timeout = '3s';
        WITH waiting AS (
          SELECT pid, query, query_start, pg_blocking_pids(pid) AS blockers
          FROM pg_stat_activity WHERE wait_event_type = 'Lock' ORDER BY query_start LIMIT 100
        ), blocking AS (
          SELECT blocker, count(*) AS waiters, min(query_start) AS since, (array_agg(query ORDER BY query_start))[1] AS first
          FROM waiting, unnest(blockers) AS blocker GROUP BY blocker
        ), lines AS (
          SELECT format('%s pid %s (%s, %s, transaction open %s s) blocks %s: %s <- first waiter: %s',
            CASE WHEN queued THEN 'in the queue,' ELSE (SELECT count(*) FROM waiting) || ' waiting, root blocker' END, blocker,
            coalesce(nullif(application_name, ''), usename, 'prepared transaction'), state,
            extract(epoch FROM now() - coalesce(xact_start, since))::int, waiters,
            left(regexp_replace(query, '\s+', ' ', 'g'), 140), left(regexp_replace(first, '\s+', ' ', 'g'), 100)) AS line
          FROM blocking LEFT JOIN pg_stat_activity ON pid = blocker, LATERAL (SELECT blocker IN (SELECT pid FROM waiting) AS queued) AS q
          WHERE least(xact_start, since) < now() - interval '1 second' ORDER BY queued, waiters DESC LIMIT 3
        ) SELECT coalesce(string_agg(line, chr(10)), 'no lock has held others up for over a second') FROM lines"
    notable:
      - match: '^([3-9]|\d{2,}) waiting, root blocker|root blocker .* open \d{2,} s\)'
        says: Sessions are queued behind a lock
        severity: high
      - { match: " blocks \\d+: ", says: A transaction blocks others }

  # psql exits 2 when it cannot connect. Here that is a finding, and the other probes report it as a failure.
  - id: postgres-connections
    label: Postgres connections
    command: |
      psql -wXAtq -d {{postgresUrl}} -c "SET LOCAL statement_timeout = '3s';
        WITH clients AS (
          SELECT * FROM pg_stat_activity WHERE datname IS NOT NULL AND usename IS NOT NULL
        ), slots AS (
          SELECT current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int AS usable
        ), lines AS (
          SELECT 0 AS place, format('%s of %s connections in use (%s%%)', used, usable, 100 * used / usable) AS line
          FROM slots, (SELECT count(*) AS used FROM clients) AS total
          UNION ALL (
            SELECT row_number() OVER (ORDER BY count(*) DESC),
              format('  %s from %s: %s', count(*), coalesce(nullif(application_name, ''), usename), concat_ws(', ', state, wait_event_type))
            FROM clients WHERE pid <> pg_backend_pid() GROUP BY application_name, usename, state, wait_event_type ORDER BY 1 LIMIT 4)
          UNION ALL
            SELECT 9, 'this role cannot see what other roles do: it needs pg_monitor' WHERE NOT pg_has_role('pg_read_all_stats', 'USAGE')
        ) SELECT line FROM lines ORDER BY place"
    okExitCodes: [2]
    notable:
      - match: "too many clients|connection slots are reserved|in use \\((9[5-9]|1\\d\\d)%"
        says: Postgres is out of connections
        severity: high
      - match: "Connection refused|the database system is"
        says: Postgres does not accept connections
        severity: high
      - { match: "in use \\((8\\d|9[0-4])%", says: Postgres is near max_connections }
      - { match: "^psql: ", says: "No connection to Postgres, so its state is unknown", severity: low }
      - { match: "needs pg_monitor", says: The Postgres probes are partly blind, severity: low }

  - id: postgres-transactions
    label: Postgres long transactions
    command: |
      psql -wXAtq -d {{postgresUrl}} -c "SET LOCAL statement_timeout = '3s';
        SELECT coalesce(string_agg(line, chr(10)), 'no transaction is older than 30 s') FROM (
          SELECT format('pid %s (%s) %s, open %s s: %s', pid, coalesce(nullif(application_name, ''), usename), state,
            extract(epoch FROM now() - xact_start)::int, left(regexp_replace(query, '\s+', ' ', 'g'), 140)) AS line
          FROM pg_stat_activity
          WHERE backend_type = 'client backend' AND xact_start < now() - interval '30 seconds'
            AND wait_event_type IS DISTINCT FROM 'Lock'
          ORDER BY xact_start LIMIT 5) AS oldest"
    notable:
      - { match: "^pid \\d+ \\(.*\\) idle in transaction", says: A transaction was left open }
      - { match: "^pid \\d+ \\(.*\\) active", says: A query has run for over 30 s, severity: low }

  - id: postgres-server
    label: Postgres server and replication
    command: |
      psql -wXAtq -d {{postgresUrl}} -c "SET LOCAL statement_timeout = '3s';
        WITH wal AS (
          SELECT CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() ELSE pg_current_wal_lsn() END AS head
        )
        SELECT CASE WHEN extract(epoch FROM pg_postmaster_start_time()) BETWEEN {{sinceEpoch}} AND {{untilEpoch}}
          THEN 'started in the window, at ' ELSE 'up since ' END
          || to_char(pg_postmaster_start_time() AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI:SS') || ' UTC'
        UNION ALL SELECT 'primary is read-only: default_transaction_read_only is on'
          FROM pg_settings WHERE name = 'default_transaction_read_only' AND setting = 'on' AND source = 'configuration file'
            AND NOT pg_is_in_recovery()
        UNION ALL SELECT format('replica %s is %s s behind', application_name, extract(epoch FROM replay_lag)::int)
          FROM pg_stat_replication WHERE replay_lag > interval '10 seconds'
        UNION ALL SELECT format('this replica is %s s behind', extract(epoch FROM now() - pg_last_xact_replay_timestamp())::int)
          WHERE pg_last_wal_receive_lsn() > pg_last_wal_replay_lsn() AND pg_last_xact_replay_timestamp() < now() - interval '10 seconds'
        UNION ALL SELECT 'this replica is not streaming' WHERE pg_is_in_recovery() AND NOT EXISTS (SELECT FROM pg_stat_wal_receiver)
        UNION ALL SELECT format('inactive slot %s holds %s of WAL', slot_name, pg_size_pretty(pg_wal_lsn_diff(head, restart_lsn)))
          FROM pg_replication_slots, wal WHERE NOT active AND restart_lsn IS NOT NULL
        UNION ALL SELECT 'archiving fails at ' || last_failed_wal
          FROM pg_stat_archiver WHERE last_failed_time > coalesce(last_archived_time, '-infinity')
        UNION ALL SELECT format('database %s is %s%% of the way to wraparound', datname, age(datfrozenxid) / 21474836)
          FROM pg_database WHERE age(datfrozenxid) > 1000000000
        LIMIT 12"
    notable:
      - { match: "^primary is read-only", says: The primary refuses writes, severity: high }
      - { match: "is 9\\d% of the way", says: Transaction id wraparound is near, severity: high }
      - { match: "^started in the window", says: Postgres is newly up }
      - { match: " s behind$|not streaming$", says: A replica is behind }
      - { match: "^archiving fails|^inactive slot .* [GT]B of WAL", says: WAL is piling up }
      - { match: "^inactive slot|to wraparound$", says: Postgres cannot clean up, severity: low }

  - id: postgres-log
    label: Postgres log
    files: ["{{postgresLog}}"]
    onHost: true
    timeoutSeconds: 20
