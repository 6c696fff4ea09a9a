# What an editor asks about a text, with no JSON and no I/O, so that a web page can ask it too.
riovm_module(riovm_language riovm_host riovm_scenario)
