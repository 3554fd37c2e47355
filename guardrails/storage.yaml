# Distributed databases and storage with an admin CLI of their own. SQL clients are in sql.yaml.
programs:
  - names: [nodetool]
    style: words
    values: [-h, --host, -p, --port, -u, --username, -pw, --password, -pwf, --password-file]
    switches: [--ssl, -pp, --print-port]
    read: [status*, info, ring, version, help, describe*, get*, list*, "*stats", "*histograms", gossipinfo,
      compactionhistory, failuredetector, rangekeysample, viewbuildstatus, datapaths, toppartitions, repair_admin $,
      repair_admin list]
    write: [repair, repair_admin, compact, cleanup, flush, drain, scrub, verify, garbagecollect, upgradesstables,
      rebuild*, refresh*, reload*, relocatesstables, replaybatchlog, reset*, resume*, pause*, set*, enable*, disable*,
      invalidate*, stop*, snapshot, import, join, move, bootstrap, truncatehints, removenode]
    irreversible: [decommission, assassinate, clearsnapshot]
    rules:
      - { id: progress, verb: [removenode status $], is: read }
      - { id: reset, verb: [getfullquerylog, clientstats], flag: [--clear-history], is: write }
      - { id: cancel, verb: [repair_admin], flag: [--cancel, -x], is: write }
    examples:
      allow: [nodetool -h db-1 tpstats, nodetool tablehistograms shop orders, nodetool removenode status]
      block: [nodetool repair -pr, nodetool setcompactionthroughput 0, nodetool clientstats --clear-history,
        nodetool repair_admin --cancel 1a2b]

  - names: [cqlsh]
    values: [-u, --username, -p, --password, -k, --keyspace, --request-timeout, --connect-timeout, --cqlshrc]
    switches: [--ssl, --no-color]
    rules:
      - { id: cql, script: { language: cql, flags: [-e, --execute], stdin: true, files: [-f, --file] } }
    examples:
      allow: [cqlsh db-1 -e 'SELECT peer FROM system.peers', cqlsh -e 'DESCRIBE KEYSPACES']
      ask: [cqlsh -f repair.cql]
      block: [cqlsh -e 'TRUNCATE shop.orders']

  - names: [ceph]
    values: [-c, --conf, --cluster, --id, --user, -n, --name, -k, --keyring, -m, -f, --format, --connect-timeout]
    switches: [-s, --status]
    read: [$, status, health $, health detail, df, version, versions, report, features, fsid, quorum_status, mon_status,
      time-sync-status, progress $, log last, node ls,
      "osd|mon|mgr|mds|pg|fs stat|status|dump*|ls|ls-*|metadata|versions",
      osd tree|df|perf|find|map|info|lspools|utilization|blocked-by|ok-to-stop|safe-to-destroy, osd pool ls|get*|stats,
      osd pool autoscale-status, osd crush tree|dump|ls|show-tunables, osd crush rule|class ls|list|dump,
      osd blocklist|blacklist|erasure-code-profile ls|get, pg map|query, pg *.* query|list_unfound, fs get,
      mgr services, mgr module ls, config dump|get|show|log, crash ls*|info|stat, device ls*|info, balancer status|eval,
      orch ls|ps|status, orch host|device ls, orch upgrade status,
      daemon|tell * status|version|ops|dump_*ops*|mon_status, daemon|tell * perf dump, daemon|tell * config show|get]
    secret: [auth ls|list|get|get-key|print-key|export, config-key get|dump]
    write: [health mute|unmute,
      "osd|mon|mgr|mds|fs set*|unset*|add|rm|remove|create|new|fail|repair*|scrub|deep-scrub|reset",
      osd in|out|down|reweight*|primary-affinity|pg-upmap*|pause|unpause|crush|pool|blocklist|blacklist, mgr module,
      pg repair|scrub|deep-scrub|force-*|cancel-force-*|repeer, config|config-key set|rm|reset|assimilate-conf,
      auth add|caps|del|rm|import|get-or-create*, crash archive*|prune|rm, balancer on|off|mode|execute, orch,
      daemon|tell * injectargs|compact|bench, daemon|tell * config set]
    irreversible: [osd purge|destroy|lost, osd pool delete|rm, fs rm, pg * mark_unfound_lost, orch device zap]
    rules:
      - { id: watch, flag: [-w, --watch, -W], is: follow }
      - { id: output, flag: [-o, --out-file], writes: value }
    examples:
      allow: [ceph -s, ceph -w, ceph osd df tree, ceph pg 2.1f query, ceph osd pool ls detail]
      ask: [ceph auth ls]
      block: [ceph osd set noout, ceph osd pool set shop size 2, ceph pg repair 2.1f, ceph osd dump -o /srv/map]

  - names: [rbd, rados]
    values: [-p, --pool, -c, --conf, --id, -n, --name, --cluster, --format]
    read: [ls, list, info, status, du, df, stat, lspools, showmapped, children, list-inconsistent-*, listwatchers,
      snap|lock|device|trash ls|list, mirror pool|image status|info]
    write: [create, resize, map, unmap, cp, mv, clone, flatten, import, export, get, put, bench, snap, lock, trash,
      feature]
    irreversible: [rm, remove, purge]
    examples:
      allow: [rbd -p shop ls, rados df]
      block: [rbd snap rollback shop/db@monday]

  - names: [gluster]
    read: [peer status, pool list, volume info|status|list|get, volume heal * info|statistics,
      volume rebalance * status]
    write: [peer probe|detach, volume create|start|stop|set|reset|heal|rebalance|*-brick]
    irreversible: [volume delete]
    examples:
      allow: [gluster volume heal shop info]
      block: [gluster volume heal shop full]

  - names: [hdfs]
    style: words
    read: [version, getconf, fsck, dfs, dfsadmin, haadmin]
    otherFlags: ask
    switches: [-ls, -du, -df, -count, -cat, -tail, -stat, -h, -s, -R, -report, -live, -dead, -printTopology, -files,
      -blocks, -locations, -list-corruptfileblocks, -getServiceState, -getAllServiceState, -namenodes, -confKey]
    write: [balancer, mover, namenode, datanode]
    rules:
      - { id: change, flag: [-rm, -rmr, -rmdir, -mv, -cp, -put, -get, -mkdir, -chmod, -chown, -setrep, -expunge,
          -delete, -move, -failover, -refreshNodes, -copyFromLocal, -copyToLocal], is: write }
    examples:
      allow: [hdfs dfsadmin -report, hdfs dfs -du -h /shop]
      ask: [hdfs dfsadmin -safemode leave]
      block: [hdfs dfs -rm /shop/orders]

  - names: [repmgr]
    values: [-f, --config-file]
    config: [-f, --config-file]
    read: [cluster show|event, node status|check, service|daemon status]
    write: [standby|primary|witness *, node rejoin|service, service pause|unpause, daemon start|stop, cluster cleanup]
    examples:
      allow: [repmgr -f /etc/repmgr.conf cluster show]
      block: [repmgr standby promote]

  - names: [memcached-tool]
    read: ["* $", "* display|stats|settings"]
    heavy: ["* dump|keys|sizes"]
    write: ["* move"]
    examples:
      allow: ["memcached-tool cache-1:11211 stats"]
      ask: ["memcached-tool cache-1:11211 dump"]

  # MinIO's client.
  - names: [mc, mcli]
    style: go
    switches: [--json, --insecure]
    read: [ls, du, stat, tree, cat, head, ping, ready, admin info]
    follow: [admin trace|logs]
    secret: [alias list|ls]
    write: [cp, mv, mb, mirror, pipe, put, get, alias set|remove, admin service|update|heal]
    irreversible: [rm, rb]
    examples:
      allow: [mc admin info shop]
      block: [mc rm shop/assets/app.js]

  - names: [rclone, s3cmd]
    style: exact
    config: [--config, -c]
    read: [ls, la, lsd, lsl, lsf, lsjson, tree, size, du, info, about, cat, listremotes, version]
    write: [copy*, cp, move*, mv, sync, bisync, put, get, mkdir, mb, rmdir*, touch, mount, setacl, setpolicy, dedupe,
      cleanup]
    irreversible: [delete*, del, rm, rb, purge]
    otherFlags: ask
    values: [--max-depth, --max-age, --min-age, --include, --exclude, --head, --tail]
    switches: [-R, -r, --recursive, -H, --human-readable, -l, --json, --fast-list]
    examples:
      allow: ["rclone lsl backups:shop --max-age 1d"]
      block: ["rclone sync /srv backups:shop"]

  - names: [pgbackrest, restic, wal-g, barman]
    style: exact
    values: [--stanza, -r, --repo, --output]
    read: [info, version, snapshots, stats, ls, backup-list, wal-show, list-backup*, show-backup, status]
    write: [backup, backup-push, backup-fetch, restore, recover, start, stop, stanza-*, init, unlock]
    irreversible: [expire, forget, prune, delete]
    otherFlags: ask
    switches: [--json, --detail, --pretty, --no-lock]
    examples:
      allow: [pgbackrest --stanza shop info]
      block: [restic forget --keep-last 1]

dialects:
  - names: [cql]
    syntax: sql
    features: [dollar-quotes, slash-comments]
    statements:
      read: [select, describe, desc, show, use, list, consistency, expand, paging]
      code: [source]
      write: [insert, update, delete, begin, apply, create, alter, grant, revoke, copy, capture]
      irreversible: [drop, truncate]
    phrases:
      heavy: [allow filtering]
    functions:
      read: [count, min, max, sum, avg, token, ttl, writetime, now, cast, tojson, totimestamp, todate, mintimeuuid,
        maxtimeuuid]
