riovm_room(riovm_host ${CMAKE_DL_LIBS})
