# systemd, its journal, and other init systems.
programs:
  - names: [systemctl]
    values: [-t, --type, --state, -p, --property, -P, -H, --host, -M, --machine, -n, --lines, -o, --output, -s,
      --signal, --kill-whom, --job-mode, --root, --timestamp, --what, --preset-mode, --legend]
    switches: [-a, --all, -l, --full, -q, --quiet, -r, --recursive, -f, --force, -i, --user, --system, --global,
      --failed, --no-pager, --no-legend, --no-block, --no-ask-password, --plain, --value, --now, --reverse, --after,
      --before, --runtime, --wait, --show-types, --with-dependencies]
    read: [$, status, show, cat, help, "list-*", "is-*", get-default, "log-level|log-target|service-watchdogs $", whoami]
    secret: [show-environment]
    write: [start, stop, restart, reload, "try-*", "reload-or-*", "cond*", force-reload, isolate, kill, clean, freeze,
      thaw, "set-*", "unset-*", "reset-failed", enable, disable, reenable, "preset*", mask, unmask, link, revert,
      "add-*", edit, cancel, import-environment, "daemon-*", bind, mount-image,
      "log-level|log-target|service-watchdogs *", default]
    irreversible: [halt, poweroff, reboot, soft-reboot, kexec, rescue, emergency, suspend, hibernate, hybrid-sleep,
      exit, switch-root]
    rules:
      - { id: names, verb: [$, "list-*", "is-*"], prints: names }
      - { id: pid, verb: [show], flag: [-p=MainPID, --property=MainPID, -P=MainPID], prints: names }
    examples:
      allow: [systemctl --failed, systemctl -t service list-units, systemctl show api -p NRestarts]
      ask: [systemctl frobnicate api, systemctl --unheard-of status restart]
      block: [systemctl --user try-restart exporter, systemctl -p status restart api]

  - names: [journalctl]
    default: read
    values: [-u, --unit, --user-unit, -t, --identifier, -p, --priority, -S, --since, -U, --until, -g, --grep, -o,
      --output, --output-fields, -D, --directory, --file, -M, --machine, -F, --field, -c, --cursor, --after-cursor,
      --facility, --namespace, --root]
    rules:
      - { id: follow, flag: [-f, --follow], is: follow }
      - { id: cursor, flag: [--cursor-file], writes: value }
      - id: maintenance
        flag: [--vacuum-size, --vacuum-time, --vacuum-files, --rotate, --flush, --sync, --relinquish-var,
          --smart-relinquish-var, --setup-keys, --update-catalog]
        is: write
        why: It deletes, moves or rewrites journal files.
    examples:
      allow: [journalctl -fu kubelet, journalctl -b -1 -p err, journalctl -g --rotate, journalctl --disk-usage]
      block: [journalctl --vacuum-time=2d, journalctl --rot]

  - names: [service, rc-service, invoke-rc.d]
    switches: [--status-all]
    read: [$, "* status|configtest"]
    write: ["* start|stop|restart|reload|force-reload|try-restart|condrestart|graceful|rotate|upgrade|zap"]
    rules:
      - { id: full-restart, flag: [--full-restart], is: write }
    examples:
      allow: [service haproxy status, service --status-all]
      block: [service mysql restart, service status stop]

  - names: [timedatectl, hostnamectl, localectl, loginctl, machinectl, networkctl, resolvectl, bootctl, oomctl, userdbctl]
    values: [-H, --host, -M, --machine, -p, --property, -n, --lines, -o, --output, -t, --type, -i, --interface, --json]
    switches: [-a, --all, -l, --full, -s, --stats, --no-pager, --no-legend, --value, --static, "-4", "-6"]
    read: [$, status, "*-status", show, "show-*", list, "list-*", query, service, statistics, lldp, label, cat, dump,
      user, group, "hostname|chassis|deployment|location|log-level $", "dns|domain $", "dns|domain * $"]
    follow: [monitor]
    write: ["set-*", "hostname|chassis|deployment|location|log-level *", "dns|domain * *", "flush-*", "reset-*", revert,
      "terminate*", "kill*", "lock-*", "unlock-*", "enable*", "disable*", start, stop, reboot, poweroff, remove, up,
      down, delete, reload, reconfigure, renew, forcerenew, install, update, ntp-servers]
    examples:
      allow: [timedatectl, timedatectl timesync-status, resolvectl query db.internal, resolvectl dns eth0]
      block: [timedatectl set-ntp true, resolvectl flush-caches, hostnamectl hostname web-2, resolvectl dns eth0 10.0.0.2]

  - names: [coredumpctl]
    values: [-S, --since, -U, --until, -F, --field, -n, -D, --directory]
    switches: ["-1", -r, --reverse, -q, --no-pager, --no-legend]
    read: [$, list, info]
    heavy: [dump]
    code: [debug, gdb]
    rules:
      - { id: output, flag: [-o, --output], writes: value }
    examples:
      allow: [coredumpctl list --since today]
      block: [coredumpctl dump 2211 -o /var/tmp/core]

  - names: [systemd-analyze]
    switches: [--no-pager, --user, --system]
    read: [$, time, blame, critical-chain, plot, dot, dump, verify, security, calendar, timestamp, timespan, cat-config,
      unit-paths, unit-files, exit-status, "log-level|log-target $"]
    write: ["log-level|log-target *", "set-*"]
    examples:
      allow: [systemd-analyze blame]
      block: [systemd-analyze log-level debug]

  - names: [systemd-cgls, systemd-cgtop, systemd-detect-virt, systemd-delta, systemd-escape, systemd-path, runlevel,
      rc-status]
    default: read
    examples:
      allow: [systemd-cgtop -b -n1]

  - names: [systemd-run, systemd-tmpfiles, systemd-mount, systemd-umount, systemd-cat, update-rc.d, rc-update]
    default: write
    examples:
      block: [systemd-run --on-active=60 systemctl restart api]

  - names: [launchctl]
    read: [list, print, "print-*", blame, procinfo, hostinfo, dumpstate, version, "limit $", managername]
    write: [load, unload, start, stop, kickstart, kill, bootstrap, bootout, enable, disable, remove, submit, setenv, reboot]
    examples:
      allow: [launchctl list]
      block: [launchctl kickstart -k system/com.acme.api]
