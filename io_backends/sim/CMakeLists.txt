riovm_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
riovm_library(riovm_sim ALIAS sim BASE riovm HEADER riovm_sim.h
  SUMMARY "Simulated wires, plants and signals around a riovm controller"
  SOURCES ${sources} NEEDS m)
