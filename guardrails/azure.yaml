# The Azure CLI. Its verb follows any number of groups, which `**` stands for.
variables:
  code: [AZURE_EXTENSION_DIR, AZURE_CONFIG_DIR]

programs:
  - names: [az]
    values: [--subscription, -o, --output, --query, -g, --resource-group, -n, --name, --ids]
    switches: [--debug, --verbose, --only-show-errors]
    read: [version, find, "** list|list-*|show|show-*|get|get-*|exists|wait|check-*|peek|what-if|validate|test-ip-flow",
      graph query, monitor log-analytics|app-insights query, iot hub query, container logs, acr task logs,
      spring app logs]
    follow: ["** tail"]
    secret: ["** get-access-token|list-keys|list-connection-strings|show-connection-string|list-publishing-*|generate-sas",
      "** list-credentials|list-secrets|get-token|show-deployment-credentials|decrypt", keyvault secret show]
    code: [ssh, interactive, "** exec|ssh|connect|browse"]
    write: [login, logout, upgrade, configure,
      "** create|create-*|delete|delete-*|update|update-*|set|set-*|unset|add|add-*|remove|remove-*|clear|edit|patch|put",
      "** start|stop|restart|deallocate|redeploy|reimage|reapply|resize|scale|force-reboot|reboot|reset|reset-*|swap|up",
      "** upgrade|rollback|failover|failover-*|promote|migrate|move|copy|import|export|sync|deploy|publish|restore",
      "** enable|enable-*|disable|disable-*|activate|deactivate|assign|attach|detach|approve|reject|cancel|pause|resume",
      "** invoke|invoke-*|trigger|send|purge|flush|renew|regenerate*|rotate*|revoke*|recover|undelete|untag|open-port",
      "** upload*|download*|install*|login|config-zip|capture|generalize|restore-*|backup-now|operation-abort|simulate-*",
      acr build|run, acr task run, vm repair run, pipelines run, pipelines build queue,
      # Named like reads: these rewrite your kubeconfig, or hide a message from its consumers.
      "** get-credentials", storage message get]
    irreversible: [group delete, aks|vm|disk|cosmosdb|redis delete, sql db|server delete, storage account delete,
      postgres|mysql * delete, keyvault purge]
    rules:
      - { id: names, verb: ["** list|show"], prints: names }
      - id: keys
        verb: ["** keys|key|credential|credentials|admin-key|query-key|appsettings|connection-string list|show"]
        is: secret
        why: It prints keys, passwords or settings that usually hold them.
      - { id: secret-values, flag: [--show-values], is: secret }
      - { id: follow, flag: [--follow], is: follow }
      - { id: output, verb: [rest, "** get-*"], flag: [--output-file, --file], writes: value }
      - { id: rest, verb: [rest], values: [--headers, --uri-parameters, --url-parameters, --resource],
          http: { method: [-m, --method], body: [-b, --body], url: [-u, --url, --uri] } }
      - { id: rest-token, verb: [rest], flag: [--resource], is: secret, why: It sends an access token to the URL. }
    examples:
      allow:
        - az monitor activity-log list --offset 2h
        - az monitor log-analytics query -w 1a2b --analytics-query 'Heartbeat | take 5'
        - az webapp log tail -g shop -n cart
        - az containerapp logs show -g shop -n cart --follow
        - az rest --method get --url https://management.azure.com/subscriptions
      ask: [az keyvault secret show --vault-name shop -n db, az storage account keys list -n shop,
        az account get-access-token, az containerapp secret list -n cart --show-values,
        az rest --url https://example.com --resource https://vault.azure.net]
      block: [az aks get-credentials -g shop -n eu, az vm run-command invoke -g shop -n web-1 --scripts uptime,
        az account set -s shop, az storage message get -q orders,
        az rest --url https://management.azure.com/subscriptions --output-file /srv/out.json]
