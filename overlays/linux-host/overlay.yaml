# Every probe runs over ssh when `host` is set. A busy host is often a symptom, so few findings here rank high.
id: linux-host
description: A Linux host, with systemd where it has it
needs: [uname]

accepts:
  unit: the service's systemd unit, such as checkout.service; the service's name by default

connectorChecks:
  - id: host
    label: Host
    command: uname -snr
    onHost: true
    fix: Check that `ssh <host> true` works with no prompt; load your key with ssh-add.

  - id: journal
    label: systemd journal
    command: |
      journalctl --version >/dev/null && journalctl --system --no-pager -n 1 -o short-iso 2>&1 |
        awk '/^[0-9][0-9][0-9][0-9]-/ { ok = 1 } !ok { print } END { exit !ok }'
    needs: [journalctl]
    onHost: true
    fix: If this host keeps a journal, join the systemd-journal group.

probes:
  - id: host-load
    label: Load and stalls
    onHost: true
    command: |
      grep -sH . /proc/loadavg /proc/stat /proc/pressure/cpu /proc/pressure/memory /proc/pressure/io |
        awk -F '[: =]' -v since={{sinceEpoch}} -v until={{untilEpoch}} '
          /loadavg/ { load = $2; loads = $2 " " $3 " " $4 }
          /:cpu[0-9]/ { cores++ }
          /:btime/ && $3 >= since && $3 <= until { print "booted in the window, " int(($3 - since) / 60) " min after its start" }
          /:some/ { split($1, path, "/"); print "tasks stalled on " path[4] " for " int($6) "% of the last minute" }
          END { print (cores ? "load " loads " on " cores " cores (" sprintf("%.1f", load / cores) " a core)" : "not Linux") }'
    skipIf: not Linux
    notable:
      - { match: "^booted in the window", says: The host is newly up }
      - { match: "on (memory|io) for ([4-9]\\d|100)%", says: Tasks stall on memory or disk }
      - { match: "on cpu for ([89]\\d|100)%|\\(([3-9]|\\d{2,})\\.\\d a core", says: Tasks queue for CPU, severity: low }

  - id: host-memory
    label: Memory
    onHost: true
    command: |
      grep -shE '^(Mem|Swap|oom_kill)' /proc/meminfo /proc/vmstat | awk '
        { v[$1] = $2 }
        END {
          if (!NR) { print "not Linux"; exit }
          printf "%d of %d MiB available (%d%%), %d MiB of swap in use\n", v["MemAvailable:"] / 1024, v["MemTotal:"] / 1024,
            100 * v["MemAvailable:"] / v["MemTotal:"], (v["SwapTotal:"] - v["SwapFree:"]) / 1024
          print v["oom_kill"] + 0 " OOM kills since boot"
        }'
    skipIf: not Linux
    notable:
      - { match: "available \\([0-2]%", says: The host is out of memory, severity: high }
      - { match: "available \\([3-9]%", says: The host is short of memory }
      - { match: "^[1-9]\\d* OOM kills", says: The kernel has killed for memory since boot, severity: low }

  # Local file systems only: df hangs on a dead network mount. Read-only images are always full.
  - id: host-disks
    label: Disk space and inodes
    onHost: true
    command: |
      { df -PlTk; df -PlTi; } | awk '
        /^Filesystem/ { inodes = /Inodes/; next }
        $2 ~ /^(squashfs|iso9660|erofs|devtmpfs|efivarfs|fuse.snapfuse)$/ || $6 !~ /%/ || seen[inodes, $1, $3, $4]++ { next }
        { read++ }
        $6 + 0 >= 85 { full++; print $7 ": " $6 (inodes ? " of inodes used, " $5 " left" : " of space used, " int($5 / 1024) " MiB left") }
        END { if (!read) exit 1; if (!full) print "every local file system is under 85% in space and inodes" }'
    skipIf: "illegal option|invalid option|usage: df"
    notable:
      - { match: " (99|100)% of (inodes used|space used, \\d{1,3} MiB)", says: A file system is full, severity: high }
      - { match: " (9[5-9]|100)% of ", says: A file system is nearly full }
      - { match: " 9[0-4]% of ", says: A file system is over 90%, severity: low }

  # Names only: arguments can hold secrets, and reading them hangs on a process that is stuck in the kernel.
  - id: host-processes
    label: Largest and stuck processes
    needs: [ps]
    onHost: true
    command: |
      ps -eo pid,stat,rss,pcpu,etimes,comm --sort=-rss | awk '
        function show() { return $6 " (pid " $1 "): " int($3 / 1024) " MiB, " $4 "% CPU over its " $5 " s" }
        NR == 1 { next }
        NR <= 4 { print "largest: " show() }
        $5 >= 5 && $4 > most { most = $4; busiest = show() }
        $2 ~ /^D/ { stuck++; example = $6 }
        $2 ~ /^T/ && ++stopped <= 3 { print "stopped by a signal: " show() }
        $2 ~ /^Z/ { zombies++ }
        END {
          if (busiest) print "busiest: " busiest
          if (stuck) print stuck " in uninterruptible sleep, such as " example
          if (zombies) print zombies " zombies"
          if (!NR) exit 1
        }'
    skipIf: illegal option|unrecognized option|keyword not found
    notable:
      - { match: "^([5-9]|\\d{2,}) in uninterruptible", says: Processes are stuck on disk or a network mount }
      - { match: "^stopped by a signal", says: A process is stopped, severity: low }
      - { match: "^\\d{3,} zombies", says: Zombies are using up process ids, severity: low }

  # For a listening socket, ss gives the accept queue as Recv-Q and its limit as Send-Q.
  - id: host-sockets
    label: TCP listeners
    needs: [ss]
    onHost: true
    command: |
      ss -ltn | awk '
        NR == 1 { next }
        $2 > 0 && $2 >= $3 { print "accept queue full on " $4 ": " $2 " waiting, limit " $3 }
        ++n <= 15 { listeners = listeners " " $4 }
        END { if (!NR) exit 1; print n + 0 " listening:" listeners (n > 15 ? " and more" : "") }'
    notable:
      - { match: "^accept queue full", says: A server has stopped accepting connections, severity: high }

  - id: host-limits
    label: Kernel tables
    onHost: true
    command: |
      grep -sH . /proc/sys/fs/file-nr /proc/loadavg /proc/sys/kernel/pid_max /proc/net/sockstat \
        /proc/sys/net/netfilter/nf_conntrack_count /proc/sys/net/netfilter/nf_conntrack_max | awk -F '[: \t]+' '
          function show(name, used, limit) { if (limit) print name ": " used " in use (" int(100 * used / limit) "% of the limit)" }
          /file-nr/ { show("open files", $2, $4) }
          /loadavg/ { split($5, tasks, "/") }
          /pid_max/ { show("process ids", tasks[2], $2) }
          /:TCP:/ { print "TCP sockets: " $4 " in use, " $8 " in TIME_WAIT" }
          /conntrack_count/ { tracked = $2 }
          /conntrack_max/ { show("conntrack entries", tracked, $2) }
          END { if (!NR) print "not Linux" }'
    skipIf: not Linux
    notable:
      - { match: "\\((9[5-9]|1\\d\\d)% of the limit", says: A kernel table is full, severity: high }
      - { match: "\\((8\\d|9[0-4])% of the limit", says: A kernel table is nearly full }

  - id: host-config
    label: Changes in /etc
    onHost: true
    command: |
      TZ=UTC find /etc -xdev -maxdepth 4 -type f -newermt '{{baselineUtc}}' ! -newermt '{{untilUtc}}' \
        -printf '%TY-%Tm-%Td %TH:%TM UTC %p\n' 2>&1 | grep -v 'Permission denied' | sort -r | head -n 8
    skipIf: "^find: "
    notable:
      - match: "UTC /etc/(?!ld\\.so\\.cache|mtab|adjtime)"
        says: Files in /etc changed in or just before the window
        severity: low

  - id: systemd-failed
    label: Failed units
    needs: [systemctl]
    onHost: true
    command: systemctl list-units --state=failed,auto-restart --plain --no-legend --no-pager
    skipIf: not been booted with systemd|Failed to connect to .*bus
    notable:
      - { match: " auto-restart ", says: A unit keeps restarting }
      - { match: " failed ", says: A unit has failed, severity: low }

  - id: systemd-unit
    label: The service's unit
    needs: [systemctl]
    onHost: true
    command: |
      systemctl show {{#unit}}{{unit}}{{/unit}}{{^unit}}{{service}}{{/unit}} --no-pager \
        -p LoadState,ActiveState,SubState,Result,NRestarts,ExecMainStatus,ExecMainStartTimestamp,MemoryCurrent,MemoryMax
    skipIf: not been booted with systemd|Failed to connect to .*bus|LoadState=not-found
    notable:
      - { match: "^Result=oom-kill", says: The service was killed for memory, severity: high }
      - match: "^ActiveState=failed|^SubState=auto-restart|^Result=(?!success)"
        says: The service has failed
        severity: high
      - { match: "^ActiveState=inactive", says: The service is stopped }
      - { match: "^NRestarts=[1-9]", says: systemd has restarted the service }

  - id: service-journal
    label: The service's journal
    needs: [journalctl]
    onHost: true
    command: |
      journalctl -u {{#unit}}{{unit}}{{/unit}}{{^unit}}{{service}}{{/unit}} --since @{{baselineEpoch}} --until @{{untilEpoch}} \
        -n 100000 --no-pager -o short-iso-precise |
        awk '/^-- No entries/ { print "no journal entries that this user can see" > "/dev/stderr"; exit 1 } 1; END { if (!NR) exit 1 }'
    digest: logs
    timeoutSeconds: 20
    skipIf: no journal entries

  # -k would show this boot alone, and miss what led to a reboot.
  - id: kernel-log
    label: Kernel log
    needs: [journalctl]
    onHost: true
    command: |
      journalctl _TRANSPORT=kernel -p warning --since @{{baselineEpoch}} --until @{{untilEpoch}} \
        -n 5000 --no-pager -o short-iso-precise |
        awk '/^-- No entries/ { print "no journal entries that this user can see" > "/dev/stderr"; exit 1 } 1; END { if (!NR) exit 1 }'
    digest: logs
    skipIf: no journal entries
