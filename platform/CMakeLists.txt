# What the command needs from its system. Nothing here uses another module of the command. Each
# system has a folder that implements the headers, and uv/ has what is the same on POSIX and
# Windows, mostly through libuv. The folders named io are compiled into libriovm_io_backends.
riovm_require(uv uv.h libuv1-dev)
riovm_require(microhttpd microhttpd.h libmicrohttpd-dev)
file(GLOB sources CONFIGURE_DEPENDS uv/*.c ${RIOVM_SYSTEM}/*.c ${RIOVM_SYSTEM}/console/*.c)
riovm_module_of(riovm_platform "${sources}" riovm::uv ${CMAKE_DL_LIBS})

if(WIN32)
  target_link_libraries(riovm_platform PUBLIC riovm_io_backends riovm::microhttpd riovm::utf8proc)
  target_link_libraries(riovm::uv INTERFACE psapi iphlpapi userenv ws2_32)
  target_link_libraries(riovm::microhttpd INTERFACE ws2_32)
else()
  # Only their headers are needed here: each is loaded when it is first wanted.
  riovm_require(edit histedit.h libedit-dev)
  target_include_directories(riovm_platform SYSTEM PRIVATE ${RIOVM_edit_INCLUDE}
    PUBLIC ${RIOVM_microhttpd_INCLUDE})
endif()
