riovm_module(riovm_repl riovm_debugger)
riovm_embed(riovm_repl lesson_files lessons/*.lesson)
