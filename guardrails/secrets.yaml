# Files that hold secrets. Reading one asks, from the shell and from Pi's own read and grep.
secretPaths:
  # Keys
  - "**/.ssh"
  - "**/.ssh/**"
  - "!**/.ssh/*.pub"
  - "!**/.ssh/known_hosts*"
  - "!**/.ssh/authorized_keys*"
  - "!**/.ssh/config"
  - "id_rsa"
  - "id_dsa"
  - "id_ecdsa"
  - "id_ed25519"
  - "ssh_host_*_key"
  - "*.key"
  - "*key.pem"
  - "privkey*.pem"
  - "*.p12"
  - "*.pfx"
  - "*.jks"
  - "*.keytab"
  - "**/ssl/private"
  - "**/ssl/private/**"
  - "**/tls/private/**"
  - "**/.gnupg"
  - "**/.gnupg/**"
  - "/etc/wireguard/**"
  # The system
  - /etc/shadow
  - /etc/shadow-
  - /etc/gshadow
  - /etc/master.passwd
  - "**/etc/shadow"
  - "/proc/**/environ"
  - "/proc/*/mem"
  - /proc/kcore
  - "**/run/secrets"
  - "**/run/secrets/**"
  - "!**/serviceaccount/namespace"
  - "!**/serviceaccount/ca.crt"
  - "**/kubernetes.io~secret/**"
  - "/vault/secrets/**"
  # Clouds and clusters
  - "**/.aws"
  - "**/.aws/credentials"
  - ~/.aws/credentials
  - "**/.aws/*/cache/**"
  - "**/.azure"
  - "**/.azure/**"
  - "**/.config/gcloud"
  - "**/.config/gcloud/**"
  - "**/.kube"
  - "**/.kube/config"
  - ~/.kube/config
  - "kubeconfig"
  - "*.kubeconfig"
  - /etc/kubernetes/admin.conf
  - /etc/rancher/k3s/k3s.yaml
  - "**/.docker/config.json"
  - "**/.config/gh/hosts.yml"
  - "*.tfstate"
  - "*.tfstate.backup"
  - ".vault-token"
  - ".terraformrc"
  - "credentials.tfrc.json"
  # Applications
  - ".env"
  - ".env.*"
  - "!.env.example"
  - "!.env.sample"
  - "!.env.template"
  - ".envrc"
  - ".netrc"
  - ".pgpass"
  - ".my.cnf"
  - ".mylogin.cnf"
  - /etc/mysql/debian.cnf
  - ".npmrc"
  - ".pypirc"
  - ".git-credentials"
  - ".htpasswd"
  - ".erlang.cookie"
  - "credentials.json"
  - "secrets.yml"
  - "secrets.yaml"
  - "secrets.json"
  - "secrets.env"
  - "**/.pi/agent/auth.json"

examples:
  allow: [cat ~/.ssh/id_rsa.pub, cat .env.example, stat /etc/shadow, cat /etc/ssl/certs/api.pem, cat /etc/*release]
  ask: [cat .env, cat < /etc/shadow, cat /etc/sha*, cat /etc/nginx/../shadow, cd ~/.aws && cat credentials,
    'cat "$HOME"/.aws/*', "f=/etc/shadow; head $f", ssh web-1 cat .ssh/id_rsa]
