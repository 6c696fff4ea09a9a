riovm_module(riovm_scenario riovm_host riovm_sim riovm_io_backends riovm::utf8proc m)
