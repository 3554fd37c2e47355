# Other packages' tools, by name. One that is not listed asks, unless it declares itself read-only.
tools:
  read: [todo, questionnaire, tool_search]
  code: ["*powershell*", pwsh, "*shell*", "*bash*", "*terminal*", "*subagent*", agent, "*_agent", task, delegate, spawn,
    "*exec", "*execute*", "*exec_*", "*eval", "*evaluate*", "*python*", "*_script|script|*javascript*", "*run_code*",
    "*run_command*", "*ssh*", tmux, "*computer*", mcp, mcp_call]
