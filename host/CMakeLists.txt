riovm_module(riovm_host ${CMAKE_DL_LIBS})
