riovm_module(riovm_scenario riovm_host riovm_sim riovm_io_backends riovm::utf8proc m)

# It is held to ISO C, so that it can be built where there is no POSIX.
target_compile_options(riovm_scenario PRIVATE -U_GNU_SOURCE)
