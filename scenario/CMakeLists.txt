riovm_room(riovm_scenario riovm_host riovm::utf8proc m)
