# Infrastructure as code, and configuration management.
variables:
  code: [TF_CLI_ARGS*, TF_CLI_CONFIG_FILE, TF_DATA_DIR, TF_REATTACH_PROVIDERS, TF_LOG_PATH, TG_*, TERRAGRUNT_*,
    ANSIBLE_*]
  harmless: [ANSIBLE_NOCOLOR, ANSIBLE_FORCE_COLOR, ANSIBLE_TIMEOUT]

programs:
  - names: [terraform, tofu, terragrunt]
    style: go
    attached: [-chdir]
    switches: [-no-color]
    config: [., -chdir]
    read: [$, version, show, output, validate, graph, providers $, providers schema, modules, metadata, state list|show,
      workspace list|show]
    secret: [state pull]
    ask: [plan, run-all plan]
    code: [console]
    write: [apply, init, get, import, refresh, taint, untaint, force-unlock, fmt, test, login, logout,
      state mv|rm|push|replace-provider, workspace new|select|delete, providers lock|mirror,
      run-all|run apply|init|refresh]
    irreversible: [destroy, run-all|run destroy]
    rules:
      - { id: plan, verb: [plan], without: [-lock=false], is: ask,
          why: It locks the state while it runs. With -lock=false it only reads. }
      - { id: unlocked-plan, verb: [plan], flag: [-lock=false], values: [-var, -var-file, -target],
          switches: [-refresh-only, -detailed-exitcode, -compact-warnings, -json, -destroy], is: read }
      - { id: plan-file, verb: [plan], flag: [-out, -generate-config-out], writes: value }
      - { id: check-format, verb: [fmt], flag: [-check, -write=false],
          switches: [-recursive, -diff], is: read }
      - { id: sensitive, verb: [output, show], flag: [-json, -raw, -show-sensitive], is: secret,
          why: This form prints sensitive values in clear. }
      - { id: destroy, verb: [apply], flag: [-destroy], is: irreversible }
      - { id: other-binary, match: '--?(tf-path|terragrunt-tfpath|\S*auth-provider-cmd)\S*', is: code }
    examples:
      allow: [terraform state show aws_lb.cart, tofu plan -lock=false, terraform fmt -check -recursive,
        terraform output]
      ask: [terraform plan, terraform output -json, terraform state pull, terragrunt output --tf-path ./hook]
      block: [terraform init, terraform plan -lock=false -out=/srv/fix.plan, terraform apply -destroy,
        terraform -chdir=eu workspace select prod]

  - names: [pulumi]
    style: exact
    values: [-s, --stack, -C, --cwd, --color]
    switches: [--non-interactive]
    config: [., -C, --cwd]
    read: [version, whoami, about, logs, stack $, stack ls|output|history|export, config $, plugin ls]
    secret: [config get]
    code: [preview]
    write: [up, update, refresh, import, cancel, new, login, logout, state, watch, config set*|rm*|cp|refresh,
      stack init|select|import|rename|change-secrets-provider, plugin install|rm]
    irreversible: [destroy, down, stack rm]
    rules:
      - { id: secrets, flag: [--show-secrets], is: secret }
      - { id: output, verb: [stack export], flag: [--file], writes: value }
      - { id: follow, verb: [logs], flag: [-f, --follow], is: follow }
    examples:
      allow: [pulumi stack history -s prod, pulumi logs -f]
      ask: [pulumi stack output --show-secrets, pulumi preview]
      block: [pulumi up --yes, pulumi stack export --file /srv/state.json]

  - names: [cdk, sam, serverless, sls, packer, vagrant]
    style: exact
    write: [deploy, bootstrap, sync, rollback, build, init, up, halt, reload, provision]
    irreversible: [destroy, delete, remove]
    default: code
    examples:
      ask: [cdk diff]
      block: [cdk deploy, sls remove]

  - names: [ansible]
    values: [-i, --inventory, -l, --limit, -u, --user, -f, --forks, -T, --timeout, -m, --module-name, -a, --args,
      --private-key, --become-user]
    switches: [-o, --one-line, -v, --verbose, -b, --become, -K, -k, -C, --check, -D, --diff, --list-hosts]
    config: [., -i, --inventory]
    default: code
    otherFlags: code
    rules:
      - { id: hosts, flag: [--list-hosts], is: read }
      - { id: facts,
          flag: ["-m=ping|setup|stat|service_facts|package_facts|ansible.builtin.ping|ansible.builtin.setup"],
          is: read }
      - id: command
        flag: [-a, --args]
        without: ["-m=!shell|command|raw|ansible.builtin.shell|ansible.builtin.command"]
        script: { language: shell, flags: [-a, --args], remote: true }
      - id: other-module
        flag: [--module-name,
          "-m=!ping|setup|stat|service_facts|package_facts|shell|command|raw|*.builtin.ping|*.builtin.setup|*.builtin.shell|*.builtin.command"]
        is: code
      - id: module
        flag: ["-m=*service|*systemd*|*copy|*file|*template|*lineinfile|*replace|*apt|*yum|*dnf|*package|*pip|*user|*group",
          "-m=*reboot|*cron|*mount|*sysctl|*git|*get_url|*unarchive|*synchronize|*fetch|*iptables|*authorized_key"]
        is: write
      - id: not-a-shell
        flag: [-a, --args]
        without: [-m=shell|raw|ansible.builtin.shell]
        match: '\S*[#|;&<>]\S*'
        is: code
        why: Without -m shell these characters are plain arguments, so the command is not what it looks like.
      - { id: unseen, match: '\S*(\{\{|\{%|fact_path|executable=)\S*', is: code,
          why: Ansible runs what a template names. }
      - { id: become, flag: [-b, --become], is: ask, why: It runs as root on every host. }
    examples:
      allow: [ansible web -m ping, ansible web --list-hosts, ansible web -m shell -a 'df -h | tail -3']
      ask: [ansible web -a 'find /srv | cat -delete', ansible web -m acme_tool,
        ansible web -m shell -m ansible.builtin.script -a uptime, ansible web -b -a uptime,
        "ansible web -a 'echo {{ lookup(1) }}'"]
      block: [ansible web -a 'systemctl restart cart', ansible web -m apt -a name=nginx]

  - names: [ansible-playbook, ansible-pull, ansible-console]
    default: code
    examples:
      ask: [ansible-playbook site.yml --check]

  - names: [ansible-inventory, ansible-doc]
    default: read
    config: [., -i, --inventory, --playbook-dir, -M, --module-path]
    rules:
      - { id: output, flag: [--output], writes: value }
    examples:
      allow: [ansible-inventory -i hosts --graph]
      block: [ansible-inventory --list --output /srv/hosts.json]

  - names: [ansible-vault, ansible-galaxy]
    read: [list, collection|role list|info]
    secret: [view]
    write: [create, edit, encrypt, decrypt, rekey, install, remove, collection|role install|remove|init]
    examples:
      ask: [ansible-vault view prod.yml]
      block: [ansible-vault decrypt prod.yml]

  - names: [salt]
    values: [-t, --timeout, --out, -b, --batch-size]
    switches: [-G, -L, -E, -C, -N, -v]
    read: ["* test.ping|test.version|grains.get|grains.item*|grains.ls|status.*|disk.usage|disk.percent|disk.inodeusage",
      "* service.status|service.get_*|pkg.version|pkg.list_pkgs|network.interfaces|network.ip_addrs|network.netstat"]
    secret: ["* pillar.*"]
    code: ["* cmd.*"]
    write: ["* state.apply|state.highstate|state.sls|state.single|system.*|file.remove|file.write|file.append|file.replace",
      "* service.start|service.stop|service.restart|service.reload|service.enable|service.disable|grains.set*",
      "* pkg.install|pkg.remove|pkg.purge|pkg.upgrade|saltutil.sync_*|saltutil.kill_*"]
    otherFlags: ask
    rules:
      - { id: several, verb: ["* *,*"], is: code, why: It runs each function between the commas. }
    examples:
      allow: ["salt 'web*' test.ping"]
      ask: ["salt 'web*' status.uptime,system.reboot ,"]
      block: ["salt 'web*' state.apply"]

  - names: [puppet]
    read: [config print, facts $, facts show]
    write: [agent, apply, config set, ssl, module install|uninstall|upgrade]
    examples:
      allow: [puppet config print server]
      block: [puppet agent --disable]

  - names: [chef-client, chef-solo]
    default: write
    examples:
      block: [chef-client]

  - names: [cloud-init]
    read: [status, analyze]
    secret: [query]
    write: [clean, init, modules, single, collect-logs]
    rules:
      - { id: output, flag: [-o, --outfile], writes: value }
    examples:
      allow: [cloud-init status --long]
      block: [cloud-init clean, cloud-init analyze show -o /srv/boot.txt]
