# Web servers, proxies and caches. Run bare, each of them starts a server.
programs:
  - names: [nginx, openresty]
    default: write
    values: [-c, -p, -g, -e, -s]
    switches: [-q]
    config: [-c, -p]
    rules:
      - { id: test, flag: [-t, -T, -v, -V, -h], is: read }
      - { id: signal, flag: [-s], is: write }
      - { id: directives, flag: [-g], is: code, why: A directive can load a module or name a file to write. }
      - { id: log, flag: [-e], writes: value }
    examples:
      allow: [nginx -T, nginx -qt -c /etc/nginx/nginx.conf]
      ask: [nginx -t -g 'load_module hook.so;']
      block: [nginx, nginx -s reopen, nginx -t -e /srv/error.log]

  - names: [apachectl, apache2ctl, httpd, apache2]
    values: [-f, -d, -D, -k]
    config: [-f, -d]
    read: [configtest, status, fullstatus]
    write: [$, start, stop, restart, graceful, graceful-stop]
    rules:
      - { id: test, flag: [-t, -S, -M, -v, -V, -l, -L, -h], maxOperands: 0, is: read }
      - { id: signal, flag: [-k], is: write }
      - { id: directives, flag: [-C, -c], is: code }
      - { id: log, flag: [-E], writes: value }
    examples:
      allow: [apachectl -S, httpd -t -D DUMP_VHOSTS]
      ask: [httpd -t -C 'LoadModule hook hook.so']
      block: [apachectl graceful, httpd -k restart, httpd -t -E /srv/error.log]

  - names: [a2enmod, a2dismod, a2ensite, a2dissite, a2enconf, a2disconf, varnishd, varnishreload]
    default: write
    examples:
      block: [a2dissite shop]

  - names: [haproxy]
    style: words
    default: write
    values: [-f, -p]
    switches: [-q, -V, -W, -D]
    config: [-f]
    rules:
      - { id: check, flag: [-c, -v, -vv], is: read }
      - { id: takeover, flag: [-sf, -st], is: write }
    examples:
      allow: [haproxy -c -f /etc/haproxy/haproxy.cfg, haproxy -vv]
      block: [haproxy -D -f /etc/haproxy/haproxy.cfg -st 812]

  # Not a program: the lines that socat or nc send to HAProxy's admin socket.
  - names: [haproxy-runtime]
    read: [show, help, get, prompt, quit]
    secret: [show env|tls-keys]
    heavy: [show sess all]
    write: [set, enable, disable, clear, add, del, new, commit, abort, prepare, update, shutdown, reload, trace, debug]
    examples:
      allow: [haproxy-runtime show servers state]
      block: [haproxy-runtime disable server shop/web-1]

  - names: [caddy]
    style: exact
    read: [version, validate, adapt, list-modules, build-info, fmt, help]
    secret: [environ]
    write: [run, start, stop, reload, upgrade, trust, untrust, add-package, remove-package, file-server, reverse-proxy]
    config: [-c, --config]
    rules:
      - { id: overwrite, verb: [fmt], flag: [-w, --overwrite], is: write }
    examples:
      allow: [caddy validate --config /etc/caddy/Caddyfile]
      block: [caddy reload, caddy fmt --overwrite]

  - names: [envoy]
    style: exact
    default: write
    values: [-c, --config-path]
    rules:
      - { id: validate, flag: [--mode=validate], without: [--log-path], is: read }
    examples:
      allow: [envoy --mode validate -c /etc/envoy/envoy.yaml]
      block: [envoy -c /etc/envoy/envoy.yaml]

  - names: [pilot-agent]
    style: exact
    read: [version, request GET]
    write: [request POST, proxy]
    examples:
      allow: [pilot-agent request GET stats]
      block: [pilot-agent request POST drain_listeners]

  - names: [php-fpm*]
    default: write
    config: [-y, --fpm-config, -c]
    rules:
      - { id: test, flag: [-t, --test, -v, -m, -i], without: [-d], is: read }
    examples:
      allow: [php-fpm8.2 -tt]
      block: [php-fpm -D]

  - names: [varnishadm]
    values: [-n, -S, -T, -t]
    rules:
      - { id: commands, script: { language: commands, operands: all, stdin: true, program: varnish-cli } }
    examples:
      allow: [varnishadm backend.list, varnishadm param.show thread_pools]
      block: [varnishadm backend.set_health web1 sick]

  # Not a program: the commands that varnishadm sends.
  - names: [varnish-cli]
    read: [status, ping, help, banner, pid, "*.list", "*.show", vcl.deps, vcl.symtab]
    write: [ban, start, stop, backend.set_health, param.set, param.reset, panic.clear, vcl.load, vcl.use, vcl.inline,
      vcl.discard, vcl.state, vcl.label]
    examples:
      allow: [varnish-cli ban.list]
      block: [varnish-cli vcl.use previous]

  - names: [varnishstat, varnishlog, varnishncsa, varnishtop, varnishhist]
    default: follow
    values: [-n, -q, -g, -i, -I, -x, -X, -f, -F, -r, -k]
    rules:
      - { id: once, flag: ["-1", -j, -d], is: read }
      - { id: output, flag: [-w, -P], writes: value }
      - { id: daemon, flag: [-D], is: write }
    examples:
      allow: [varnishstat -1, varnishlog -q 'RespStatus >= 500']
      block: [varnishlog -w /srv/varnish.log, varnishncsa -D]

  - names: [rndc, unbound-control]
    values: [-c, -s, -p, -k]
    read: [status, zonestatus, stats_noreset, lookup, list_*, get_option, dump_infra, dump_requestlist]
    heavy: [dump_cache]
    write: [reload, reconfig, start, stop, halt, flush*, freeze, thaw, sync, retransfer, refresh, notify, querylog,
      dumpdb, stats, trace, verbosity, set_option, local_*, forward_*, addzone, delzone]
    examples:
      allow: [rndc status, unbound-control stats_noreset]
      block: [rndc flush]
