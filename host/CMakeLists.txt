riovm_room(riovm_host)
