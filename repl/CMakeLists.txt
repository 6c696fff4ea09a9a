riovm_module(riovm_repl riovm_debugger)
riovm_embed(riovm_repl lesson_files lessons/*.lesson)

# Only the header is needed here: the library is loaded when a terminal first wants it.
riovm_require(edit histedit.h libedit-dev)
target_include_directories(riovm_repl SYSTEM PRIVATE ${RIOVM_edit_INCLUDE})
