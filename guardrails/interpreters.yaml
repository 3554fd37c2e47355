# Programs that run code. They ask every time, and can never be allowed for a whole incident.
programs:
  - names: [python, "python2*", "python3*", "pypy*"]
    style: posix
    default: code
    rules:
      - { id: version, match: "^-VV?$", is: read }
      - { id: json, match: '^-m ?json\.tool(?: [^-\s]\S*)?$', is: read }
    values: [-c, -m]
    config: ["."]
    examples:
      allow: [python3 -V, curl -s localhost/status | python3 -m json.tool]
      ask: [python3 -c 'print(1)', python3 check.py, python3 -m json.tool in.json out.json]

  - names: [perl, ruby]
    style: posix
    default: code
    attached: [-M, -m, -I, -F, -r]
    values: [-e, -E]
    rules:
      - { id: version, match: "^-v$", is: read }
      - { id: in-place, flag: [-i], is: write, why: It edits files in place. }
    examples:
      allow: [perl -v]
      ask: ["perl -ne 'print if /x/' app.log", perl -Mstrict check.pl]
      block: ["perl -pi -e 's/a/b/' app.conf"]

  - names: [node, nodejs, deno, bun, php, java, go, dotnet, lua, luajit]
    default: code
    rules:
      - { id: version, match: "^(?:-v|-version|version|--info)$", is: read }
    examples:
      allow: [node -v, java -version, go version]
      ask: [node -e 1, php artisan queue:work, java -jar tool.jar, go run .]

  - names: [npx, pnpx, bunx, uvx, tsx, ts-node, jshell, groovy, scala, kotlin, irb, ipython, R, Rscript, julia, tclsh,
      erl, iex, elixir, mix, rails, rake, django-admin, flask, make, gmake, just, task, mvn, gradle, ant, sbt, bazel,
      fab, invoke, cap, fish, csh, tcsh, nu, pwsh, powershell, osascript, gdb, lldb, dlv, bpftrace, dtrace, stap, gcc,
      cc, clang, m4, dc, vi, vim, nvim, view, ex, emacs, nano, ed, pi, pi-incident]
    default: code
    examples:
      ask: [make triage, npx tsx check.ts, gdb -p 2211, vim /etc/hosts]
