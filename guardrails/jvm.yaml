# The JDK's diagnostic tools. -J hands options, and so agents, to the tool's own JVM.
programs:
  - names: [jps, jstat, jstack, jinfo, jmap, jcmd, jfr, keytool]
    style: words
    rules:
      - { id: jvm-option, match: '-J(?!-Xm[sx]\d+\w(?: |$))\S*', is: code }
    examples:
      ask: ["jps -J-javaagent:agent.jar"]

  - names: [jps, jstat]
    default: read
    rules:
      - { id: names, without: [-v, -m, -lv, -ml, -lm, -lvm, -mlv], prints: names }
    examples:
      allow: [jps -lv, jstat -gcutil 3120 1000 5]

  - names: [jstack]
    default: read
    rules:
      - { id: force, flag: [-F, -m], is: heavy }
    examples:
      allow: [jstack -l 3120]
      ask: [jstack -F 3120]

  - names: [jinfo]
    default: read
    rules:
      - { id: set, flag: ["-flag=+*|-*|*=*"], is: write }
    examples:
      allow: [jinfo -flags 3120, jinfo -flag MaxHeapSize 3120]
      block: [jinfo -flag +HeapDumpOnOutOfMemoryError 3120]

  - names: [jmap]
    default: heavy
    why: It pauses the JVM while it walks the heap.
    rules:
      - { id: file, match: '\S*file=\S*', is: write, why: It pauses the JVM and writes a file as large as the heap. }
    examples:
      ask: ["jmap -histo:live 3120"]
      block: ["jmap -dump:format=b,file=heap.hprof 3120"]

  - names: [jcmd]
    switches: [-l]
    read: [$, "* $", "* help|Thread.print|PerfCounter.print|JFR.check|JFR.view|GC.heap_info|GC.finalizer_info",
      "* VM.version|VM.flags|VM.uptime|VM.command_line|VM.system_properties|VM.info|VM.metaspace|VM.classloader*|VM.dynlibs",
      "* VM.events|VM.stringtable|VM.symboltable|Compiler.codecache|Compiler.queue|ManagementAgent.status",
      "* VM.native_memory $", "* VM.native_memory summary|detail|summary.diff|detail.diff"]
    heavy: ["* GC.class_histogram|GC.class_stats"]
    write: ["* GC.heap_dump|GC.run|GC.run_finalization|VM.set_flag|VM.log|Thread.dump_to_file|System.trim_native_heap",
      "* JFR.start|JFR.stop|JFR.dump|JFR.configure|JVMTI.*|ManagementAgent.st*|Compiler.directives_*"]
    rules:
      - { id: file, flag: [-f], is: code }
      - { id: second-command, match: '.*\n.*|baseline\S*|shutdown\S*', is: code }
    examples:
      allow: [jcmd, jcmd 3120 Thread.print -l, "jcmd $(pgrep -f api.jar) GC.heap_info", jcmd 3120 VM.native_memory summary]
      ask: [jcmd 3120 GC.class_histogram, jcmd 3120 -f commands]
      block: [jcmd 3120 GC.run, jcmd 3120 GC.heap_dump /var/tmp/heap.hprof]

  - names: [jfr]
    read: [print, summary, metadata, view]
    write: [assemble, disassemble, scrub, configure]
    examples:
      allow: [jfr summary api.jfr]

  - names: [keytool]
    default: write
    opens: false
    values: [-keystore, -storepass, -storetype, -alias, -file, -sslserver]
    switches: [-v, -rfc, -cacerts]
    otherFlags: write
    rules:
      - { id: list, flag: [-list, -printcert], is: read }
    examples:
      allow: [keytool -list -v -keystore api.jks]
      block: [keytool -delete -alias api -keystore api.jks]
