# Process managers other than systemd.
programs:
  - names: [supervisorctl]
    values: [-c, --configuration, -s, --serverurl, -u, --username, -p, --password]
    config: [-c, --configuration]
    read: [status, pid, avail, tail, maintail, version, help]
    code: [$, fg]
    write: [start, stop, restart, signal, reload, reread, update, add, remove, clear, shutdown]
    rules:
      - { id: names, verb: [pid], prints: names }
      - { id: follow, verb: [tail, maintail], flag: [-f], is: follow }
      - { id: shell, flag: [-i, --interactive], is: code }
    examples:
      allow: [supervisorctl status, supervisorctl tail -f cart stderr]
      ask: [supervisorctl -i status]
      block: [supervisorctl restart all]

  - names: [pm2]
    style: exact
    read: [list, ls, l, ps, status, jlist, prettylist, describe, desc, show, info, pid, id, report]
    follow: [logs, log, monit]
    secret: [env]
    write: [start*, stop, restart, reload*, delete, del, kill, scale, reset, flush, save, dump, resurrect, update,
      unstartup, sendSignal, send, trigger, install, uninstall, set, unset, deploy, serve]
    rules:
      - { id: names, verb: [pid, id], prints: names }
    examples:
      allow: [pm2 describe cart, pm2 logs cart --lines 100 --nostream]
      block: [pm2 reload all, pm2 flush]

  - names: [monit]
    values: [-c, -g]
    switches: [-B]
    config: [-c]
    read: [status, summary, report, procmatch]
    write: [start, stop, restart, reload, monitor, unmonitor, quit, validate]
    examples:
      allow: [monit summary]
      block: [monit unmonitor cart]

  - names: [sv, initctl]
    values: [-w]
    switches: [-v]
    read: [status, s, list, show-config]
    write: [up, down, u, d, once, start, stop, restart, reload, shutdown, force-*, try-restart, pause, cont, hup, alarm,
      interrupt, quit, term, kill, exit, emit]
    examples:
      allow: [sv status cart]
      block: [sv hup cart]

  - names: [svstat, s6-svstat, passenger-status, passenger-memory-stats]
    default: read
    examples:
      allow: [s6-svstat /run/service/cart]

  - names: [svc, s6-svc, supervisord]
    default: write
    examples:
      block: [s6-svc -r /run/service/cart]

  - names: [pumactl]
    values: [-S, --state, -P, --pidfile, -C, --control-url, -T, --control-token]
    config: [-F, --config-file]
    read: [status, stats, gc-stats, thread-backtraces]
    write: [start, stop, halt, restart, phased-restart, refork, gc, reopen-log]
    examples:
      allow: [pumactl -S tmp/puma.state stats]
      block: [pumactl phased-restart]

  - names: [pcs, crm]
    read: [status, config $, config show, cluster|resource|quorum|stonith status,
      resource|constraint|property config|show]
    write: [cluster start|stop|kill|destroy, node, stonith fence, property set,
      resource move|ban|clear|cleanup|refresh|enable|disable|restart|start|stop|create|delete|update|migrate]
    examples:
      allow: [pcs status]
      block: [pcs resource move vip web-2]

  - names: [fail2ban-client]
    read: [status, ping, get, banned, version]
    write: [set, start, stop, restart, reload, unban, add, flushlogs]
    examples:
      allow: [fail2ban-client status sshd]
      block: [fail2ban-client set sshd unbanip 10.0.0.9]

  - names: [gitlab-ctl]
    read: [status, service-list]
    follow: [tail]
    write: [start, stop, restart, reconfigure, hup, term, int, kill, once, graceful-kill, upgrade]
    irreversible: [cleanse, uninstall]
    examples:
      allow: [gitlab-ctl status]
      block: [gitlab-ctl reconfigure]
