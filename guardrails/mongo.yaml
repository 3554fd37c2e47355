# MongoDB. A script runs only if it is plain calls of the functions listed here.
programs:
  - names: [mongosh, mongo]
    style: exact
    default: code
    why: It opens a session whose statements the guard cannot see.
    values: [--host, --port, -u, --username, -p, --password, --authenticationDatabase, --authenticationMechanism,
      --tlsCAFile, --tlsCertificateKeyFile, --apiVersion]
    switches: [--quiet, --tls, --ssl, --norc, --tlsAllowInvalidCertificates, --tlsAllowInvalidHostnames]
    attached: [--json]
    otherFlags: code
    rules:
      - { id: script, script: { language: mongo, flags: [--eval], files: [-f, --file], stdin: true } }
      - { id: file, operand: ["*.js|*.mongodb"], is: code }
      - { id: files, minOperands: 2, is: code }
    examples:
      allow: ["mongosh --quiet --eval 'rs.status().members.map(m => m.stateStr)'", echo 'show dbs' | mongosh]
      ask: [mongosh shop triage.js, mongosh shop --eval 'db.stats()' fix.js]
      block: ["mongosh --eval 'db.killOp(42)'"]

  - names: [mongostat, mongotop]
    default: follow
    examples:
      allow: [mongostat --rowcount 5]

  - names: [mongorestore, mongoimport, mongod]
    default: write
    examples:
      block: [mongorestore --drop dump/]

dialects:
  - names: [mongo]
    syntax: javascript
    statements:
      read: [show, use]
    phrases:
      read:
        - runCommand|adminCommand ( { ping|hello|isMaster|ismaster|serverStatus|buildInfo|hostInfo|connPoolStats|currentOp|top
        - runCommand|adminCommand ( { dbStats|collStats|listDatabases|listCollections|listIndexes|listShards|getLog|getParameter
        - runCommand|adminCommand ( { replSetGetStatus|replSetGetConfig|getCmdLineOpts|connectionStatus|balancerStatus|count|find
        - runCommand|adminCommand ( ping|hello|serverStatus|buildInfo|replSetGetStatus|listDatabases|top )
      code: [$where|$function|$accumulator]
      write:
        - $out|$merge
        - runCommand|adminCommand ( { set*|drop*|kill*|create*|insert|update|delete|shutdown|compact|fsync|replSetStepDown|logRotate
    functions:
      read:
        - find|findOne|count|countDocuments|estimatedDocumentCount|distinct|aggregate|explain|getIndexes|getIndexKeys|stats
        - dataSize|storageSize|totalSize|totalIndexSize|latencyStats|getShardDistribution|isCapped|getCollection|getSiblingDB
        - getCollectionNames|getCollectionInfos|getName|getMongo|getDBNames|getDBs|serverStatus|serverBuildInfo|hostInfo|version
        - currentOp|hello|isMaster|getProfilingStatus|getProfilingLevel|getReplicationInfo|print*|getUsers|getRoles|getLogComponents
        - status|conf|config|getBalancerState|isBalancerRunning|sort|limit|skip|project|projection|hint|maxTimeMS|batchSize|readPref
        - pretty|toArray|itcount|size|hasNext|next|forEach|map|filter|slice|reduce|some|every|includes|join|keys|values|entries
        - stringify|tojson|log|table|toString|toFixed|toISOString|getTime|getTimestamp|now|round|floor|min|max|function|startsWith
        - ObjectId|ISODate|Date|NumberLong|NumberInt|NumberDecimal|Long|UUID|Timestamp|Number|String|RegExp|if|for|return
      code: [load|eval|require|Function|constructor|__proto__|prototype|process|globalThis|runCommand|adminCommand|mapReduce]
      write:
        - insert|insertOne|insertMany|update|updateOne|updateMany|replaceOne|deleteOne|deleteMany|remove|save|bulkWrite
        - findOneAnd*|findAndModify|createIndex*|ensureIndex|dropIndex*|hideIndex|reIndex|createCollection|createView
        - renameCollection|killOp|setProfilingLevel|setLogLevel|fsyncLock|fsyncUnlock|createUser|updateUser|dropUser|grantRoles*
        - stepDown|reconfig|initiate|freeze|add|addArb|addShard|startBalancer|stopBalancer|setBalancerState|shardCollection|moveChunk
      irreversible: [drop|dropDatabase|shutdownServer]
    examples:
      allow:
        - 'mongosh --eval ''db.jobs.find({action: "drop()", name: /a"b/}).sort({_id: -1}).limit(5)'''
        - "mongosh --eval 'db.adminCommand({replSetGetStatus: 1})'"
      ask:
        - mongosh --eval 'db.jobs["dr" + "op"]()'
        - mongosh --eval 'const find = db.jobs.validate; find()'
        - mongosh --eval '["x.js"].forEach(load)'
      block:
        - 'mongosh --eval ''db.jobs.aggregate([{"$out": "copy"}])'''
        - mongosh --eval 'db.jobs.find().forEach(j => db.jobs.deleteOne(j))'
