# etcd and ZooKeeper.
programs:
  - names: [etcdctl, etcdutl]
    style: exact
    values: [--endpoints, --cacert, --cert, --key, --user, --password, -w, --write-out, --command-timeout,
      --dial-timeout, --keepalive-time, --keepalive-timeout, -d, --discovery-srv, --limit, --rev]
    switches: [--debug, --hex, --insecure-skip-tls-verify, --insecure-transport, --cluster, --prefix, --keys-only]
    read: [version, get, ls, cluster-health, endpoint health|status|hashkv, member|alarm|lease|user|role list,
      lease timetolive, user|role get, auth status, snapshot status]
    follow: [watch]
    write: [put, del, set, rm, rmdir, mk, mkdir, txn, defrag, move-leader, lock, elect, make-mirror, check,
      alarm disarm, member add|remove|update|promote, lease grant|revoke|keep-alive, auth enable|disable, snapshot save,
      downgrade, user|role add|delete|passwd|grant-*|revoke-*]
    irreversible: [compact, compaction, snapshot restore]
    rules:
      - { id: secrets, verb: [get, watch], operand: [/registry/secrets*, /registry, /registry/, /],
          without: [--keys-only, --count-only], is: secret }
      - { id: handler, verb: [watch], match: "--", is: code }
      - { id: interactive, verb: [watch], flag: [-i, --interactive], is: code }
    examples:
      allow: [etcdctl -w table endpoint status --cluster, etcdctl get /registry/secrets --prefix --keys-only]
      ask: [etcdctl get /registry/secrets/shop/db, etcdctl watch /cart -- ./hook, etcdctl watch -i]
      block: [etcdctl defrag, etcdctl check perf, etcdctl snapshot save /srv/etcd.db]

  - names: [zkCli.sh, zkCli, zookeeper-client]
    style: words
    values: [-server, -timeout]
    read: [ls, ls2, get, stat, getAcl, getAllChildrenNumber, getEphemerals, listquota, config, version]
    write: [create, set, setAcl, setquota, delquota, delete, reconfig]
    irreversible: [deleteall, rmr]
    examples:
      allow: ["zkCli.sh -server zk-1:2181 ls /brokers/ids"]
      block: ["zkCli.sh -server zk-1:2181 delete /controller"]

  - names: [zookeeper-shell, zookeeper-shell.sh]
    style: words
    read: ["* ls|ls2|get|stat|getAcl|config"]
    write: ["* create|set|setAcl|delete|reconfig"]
    irreversible: ["* deleteall|rmr"]
    examples:
      allow: ["zookeeper-shell zk-1:2181 get /controller"]
      block: ["zookeeper-shell zk-1:2181 deleteall /brokers"]

  - names: [zkServer.sh]
    read: [status, version]
    write: [start*, stop, restart]
    examples:
      allow: [zkServer.sh status]
      block: [zkServer.sh restart]
