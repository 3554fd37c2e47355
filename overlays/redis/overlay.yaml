# Only INFO and SLOWLOG: Redis runs one command at a time, so no probe touches the keys.
id: redis
description: Redis or Valkey, through redis-cli
needs: [redis-cli]

accepts:
  redisUrl: the server, such as redis://cache.internal:6379; keep the password in REDISCLI_AUTH

targets:
  - id: redis
    label: Redis
    command: echo {{redisUrl}} | sed 's|//.*@|//|'

connectorChecks:
  # redis-cli exits 0 after an error reply, so the answer itself is checked.
  - id: redis
    label: Redis
    command: redis-cli --no-auth-warning -u {{redisUrl}} PING | awk '{ print } /^PONG/ { ok = 1 } END { exit !ok }'
    fix: Check redisUrl, and export REDISCLI_AUTH if the server wants a password.

probes:
  # INFO's counters run from the server's start. Two samples tell what is happening now from what happened once.
  - id: redis-state
    label: Redis memory and clients
    command: |
      redis-cli --no-auth-warning -u {{redisUrl}} -r 2 -i 0.3 INFO 2>&1 | awk -F : -v since={{sinceEpoch}} -v until={{untilEpoch}} '
        function count(name) { return v[name] + 0 (v[name] > first[name] + 0 ? " and rising" : "") }
        { sub(/\r$/, ""); sub(/:count=/, ":") }
        /^[A-Za-z0-9_]+:/ { v[$1] = $2; if (samples < 2) first[$1] = $2 }
        /^# Server/ { samples++ }
        /^db[0-9]+:/ && samples == 1 { split($2, db, /[=,]/); keys += db[2]; expiring += db[4] }
        !samples && NF && !said++ { print }
        END {
          if (!samples) exit 1
          policy = v["maxmemory_policy"]; used = v["maxmemory"] ? int(100 * v["used_memory"] / v["maxmemory"]) : 0
          stuck = policy == "noeviction" || (policy ~ /^volatile/ && !expiring)
          refusing = count("errorstat_OOM") ~ /rising/ || (stuck && used >= (v["errorstat_OOM"] ? 90 : 98))
          print (refusing ? "full: " : stuck && used >= 85 ? "nearly full: " : "") "used_memory " v["used_memory_human"] \
            (v["maxmemory"] ? " of maxmemory " v["maxmemory_human"] " (" used "%)" : ", no maxmemory") ", policy " policy \
            ", " keys + 0 " keys (" expiring + 0 " with a TTL), OOM errors " count("errorstat_OOM")
          print "evicted keys " count("evicted_keys") ", hits " v["keyspace_hits"] ", misses " v["keyspace_misses"]
          print v["connected_clients"] " clients, " v["blocked_clients"] " blocked, rejected connections " count("rejected_connections")
          started = v["server_time_usec"] / 1000000 - v["uptime_in_seconds"]
          if (started >= since && started <= until) print "started in the window, " v["uptime_in_seconds"] " s ago"
          if (v["loading"]) print "loading its data from disk"
          if (v["rdb_last_bgsave_status"] == "err" || v["aof_last_write_status"] == "err") print "cannot save to disk, MISCONF errors " count("errorstat_MISCONF")
          if (v["role"] == "slave") print "replica of " v["master_host"] ", link " v["master_link_status"] ", READONLY errors " count("errorstat_READONLY")
        }'
    okExitCodes: [1]
    notable:
      - { match: "^full: ", says: Redis refuses writes, severity: high }
      - { match: "Connection refused|^loading|^LOADING|^BUSY", says: Redis does not serve, severity: high }
      - match: "max number of clients|rejected connections \\d+ and rising"
        says: Redis is at maxclients
        severity: high
      - { match: "^cannot save", says: "Redis cannot save, which by default stops writes", severity: high }
      - { match: "READONLY errors \\d+ and rising", says: Clients write to a replica, severity: high }
      - { match: "^nearly full", says: Redis is near maxmemory and cannot evict }
      - { match: "link down", says: The replica has lost its primary }
      - { match: "^started in the window", says: Redis is newly up }
      - { match: "^evicted keys \\d+ and rising", says: Redis is evicting keys, severity: low }
      - match: "NOAUTH|WRONGPASS|NOPERM|^AUTH failed|^Could not connect|^ERR|^Error"
        says: "No answer from Redis, so its state is unknown"
        severity: low

  # Shows each command with its first argument only, since the rest may be customers' data.
  - id: redis-slowlog
    label: Redis slow commands
    command: |
      redis-cli --no-auth-warning -u {{redisUrl}} --no-raw SLOWLOG GET 64 | awk -v since={{sinceEpoch}} -v until={{untilEpoch}} '
        /^\(error\)/ { print; failed = 1 }
        /^ *[0-9]+\) 1\) \(integer\)/ { row = 0 }
        { row++ }
        row == 2 { at = $3 }
        row == 3 { ms = int($3 / 1000) }
        row == 4 { name = $3 }
        row == 5 && at >= since && at <= until {
          n[name]++
          if (ms >= worst[name]) { worst[name] = ms; argument[name] = $1 == "2)" ? " " substr($2, 1, 60) : "" }
        }
        END {
          if (failed || !NR) exit 1
          for (name in n) { print n[name] " slow " name ", the worst " worst[name] " ms: " name argument[name]; any = 1 }
          if (!any) print "no slow command in the window"
        }'
    notable:
      - { match: "the worst \\d{4,} ms", says: A command held Redis for over a second, severity: high }
      - { match: "the worst \\d{3} ms", says: Slow commands held Redis }
      - { match: "^\\d{2,} slow ", says: Redis logged many slow commands, severity: low }
