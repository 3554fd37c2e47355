# The AWS CLI. Its operations are named VERB-noun in every service, so most patterns start with `*`, the service.
variables:
  code: [AWS_CONFIG_FILE]

programs:
  - names: [aws, awslocal]
    values: [--region, --profile, --output, --query, --endpoint-url, --color, --ca-bundle, --cli-read-timeout,
      --cli-connect-timeout, --cli-binary-format]
    switches: [--no-cli-pager, --no-paginate, --debug, --no-verify-ssl, --no-sign-request, --no-cli-auto-prompt]
    read: [help, "* help", "* wait",
      "* describe|describe-*|list|list-*|get-*|batch-get-*|batch-describe-*|admin-get-*|admin-list-*|head-*",
      "* search|search-*|lookup-*|filter-*|count-*|estimate-*|simulate-*",
      rds download-db-log-file-portion, s3 ls, configure get|list|list-profiles, iam get-credential-report,
      dynamodb query|scan|transact-get-items, ddb select, logs tail|start-query|test-metric-filter,
      cloudtrail start-query, configservice select-*, cloudformation validate-template,
      accessanalyzer validate-policy|check-*, events test-event-pattern, route53 test-dns-answer,
      route53domains check-*, servicediscovery discover-instances, timestream-query query,
      sts decode-authorization-message, sns check-*, stepfunctions validate-*,
      elasticbeanstalk retrieve-environment-info]
    follow: [logs start-live-tail]
    secret: ["* get-*-token|get-token|get-tokens-*|get-*-token-for-*|get-*credentials*|get-*password|get-login",
      "* get-password-data|get-api-key|get-api-keys|get-*-api-key|list-api-keys|get-*-access-details|get-*presigned-url",
      "* get-data-access|get-compute-access|describe-chap-credentials|get-*-connection-string",
      secretsmanager get-secret-value|batch-get-secret-value, sts assume-*, kms decrypt|generate-data-key*, s3 presign,
      configure export-credentials, configure get *secret*|*token*, rds generate-db-auth-token, acm export-certificate,
      cognito-idp describe-user-pool-client|list-user-pool-client-secrets, lightsail download-default-key-pair]
    ask: [athena start-query-execution, cloudformation detect-*]
    code: [ssm start-session, ecs execute-command, ec2-instance-connect ssh|open-tunnel]
    write: ["* create*|delete*|update*|put*|modify-*|set-*|reset-*|change-*|replace-*|add-*|remove-*|tag*|untag*|rename-*",
      "* start*|stop*|reboot-*|restart-*|run-*|terminate-*|cancel*|abort-*|pause-*|resume-*|suspend-*|retry-*|continue-*",
      "* enable-*|disable-*|activate-*|deactivate-*|attach-*|detach-*|associate-*|disassociate-*|register*|deregister*",
      "* authorize-*|revoke-*|grant-*|accept-*|reject-*|approve-*|allocate-*|release-*|assign-*|unassign-*|provision-*",
      "* send*|publish*|post-*|invoke*|execute-*|submit-*|signal-*|subscribe*|unsubscribe*|confirm-*|complete-*|record-*",
      "* copy-*|import*|export*|upload*|restore-*|rollback-*|apply-*|deploy*|upgrade-*|rebuild-*|refresh-*|reload-*|move-*",
      "* failover*|switchover-*|promote-*|rotate-*|renew-*|purge-*|flush-*|increase-*|decrease-*|merge-*|split-*|swap-*",
      "* request-*|purchase-*|schedule-*|initiate-*|enter-*|exit-*|lock-*|unlock-*|close-*|redrive-*|write-*|backtrack-*",
      "* batch-write*|batch-put-*|batch-create-*|batch-delete*|batch-update*|batch-execute-*|batch-stop*|transact-write-*",
      "* admin-create-*|admin-delete-*|admin-set-*|admin-reset-*|admin-update-*|admin-disable-*|admin-enable-*|admin-user-*",
      s3 cp|mv|rm|sync|mb|website, configure $, configure set|sso|import, sso login|logout,
      elasticache test-failover|test-migration, apigateway test-invoke-*, cloudformation package, deploy push,
      ec2 monitor-*|unmonitor-*, ses verify-*,
      "* transfer-*|disconnect-*|dissociate-*|deprovision-*|deprecate-*|configure-*|invite-*|respond-*|notify-*", 
      # Named like reads: these hide a message from its consumers, claim a task, or write a file.
      sqs receive-message, stepfunctions get-activity-task, "* poll-for-*", gamelift get-game-session-log,
      emr get]
    irreversible: [s3 rb, s3api delete-bucket, ec2 terminate-instances|delete-volume|delete-snapshot, sqs purge-queue,
      rds delete-db-instance|delete-db-cluster|delete-db-snapshot|delete-db-cluster-snapshot, dynamodb delete-table,
      eks|ecs|redshift|kafka delete-cluster, elasticache delete-replication-group|delete-cache-cluster,
      cloudformation delete-stack, kms schedule-key-deletion, route53 delete-hosted-zone, efs delete-file-system,
      logs delete-log-group, sqs delete-queue, kinesis delete-stream, organizations close-account]
    rules:
      - { id: names, verb: ["* describe-*|list-*|get-queue-url|get-caller-identity|get-shard-iterator",
          logs start-query], prints: names }
      - { id: follow, verb: [logs tail], flag: [--follow], is: follow }
      - id: decrypt
        verb: [ssm get-parameter*]
        flag: [--with-decryption]
        is: secret
        why: It prints SecureString parameters in clear.
      - { id: key-values, verb: [apigateway get-usage-plan-key*], is: secret }
      - id: download
        verb: [s3 cp *]
        maxOperands: 1
        without: [--dryrun]
        switches: &s3-switches [--quiet, --no-progress, --only-show-errors, --recursive, --delete]
        values: [--exclude, --include, --request-payer]
        writes: last
      - { id: copy, verb: [s3 cp *], operand: [s3://*], without: [--dryrun], is: write }
      - { id: s3-dry-run, verb: [s3 cp|mv|rm|sync], flag: [--dryrun], switches: *s3-switches, is: read }
      - { id: ec2-dry-run, verb: [ec2 *], flag: [--dry-run], without: [--no-dry-run], is: read }
      - { id: remove-tree, verb: [s3 rm], flag: [--recursive], without: [--dryrun], is: irreversible }
      - id: outfile
        verb: [s3api get-object|select-object-content]
        values: [--bucket, --key, --range, --version-id, --part-number, --expression, --expression-type,
          --input-serialization, --output-serialization]
        writes: operands
      - id: streams
        verb: [s3api get-object-torrent, apigateway get-export|get-sdk, appsync get-introspection-schema,
          iot-data get-thing-shadow, appconfig get-configuration|get-hosted-configuration-version,
          appconfigdata get-latest-configuration, cloudfront get-function|get-connection-function,
          codeartifact get-package-version-asset, codeguruprofiler get-profile, ebs get-snapshot-block,
          glacier get-job-output, mediastore-data get-object, sagemaker-geospatial get-tile, geo-maps get-*,
          location get-map-*, kinesis-video-* get-clip|get-media*, lakeformation get-work-unit-results,
          datazone get-lineage-event, iotwireless get-position-estimate|get-resource-position,
          medical-imaging get-image-*, medialive describe-input-device-thumbnail, omics get-read-set|get-reference,
          schemas get-code-binding-source, tnb get-sol-*-content|get-sol-*-descriptor,
          workmailmessageflow get-raw-message-content]
        is: write
        why: It saves its answer in the file named last.
    examples:
      allow:
        - aws --profile eu ec2 describe-instances --filters Name=tag:role,Values=cart
        - aws logs filter-log-events --log-group-name cart --filter-pattern ERROR
        - aws logs tail cart --follow
        - aws ssm get-parameter --name /cart/pool-size
        - aws secretsmanager describe-secret --secret-id db
        - aws s3 cp s3://shop-logs/today.log -
        - aws s3 sync . s3://shop-assets --delete --dryrun
        - aws s3api get-object --bucket shop-logs --key today.log /dev/stdout
        - aws ec2 stop-instances --instance-ids i-1 --dry-run
      ask:
        - aws secretsmanager get-secret-value --secret-id db
        - aws ssm get-parameter --name /cart/db --with-decryption
        - aws ecr get-login-password
        - aws eks get-token --cluster-name eu
        - aws apigateway get-usage-plan-keys --usage-plan-id 1
        - aws ssm start-session --target i-1
      block:
        - aws sqs receive-message --queue-url https://sqs.example.com/1/orders
        - aws s3api get-object --bucket shop-logs --key today.log /srv/today.log
        - aws apigateway get-export --rest-api-id 1 --stage-name live --export-type oas30 api.json
        - aws s3 cp s3://shop-logs/today.log /srv/
        - aws s3 cp s3://shop-logs/a s3://shop-logs/b
        - aws s3 cp - s3://shop-logs/a
        - aws s3 rm s3://shop-logs --recursive
        - aws eks update-kubeconfig --name eu
        - aws lambda invoke --function-name cart /dev/null
        - aws ec2 stop-instances --instance-ids i-1 --dry-run --no-dry-run
