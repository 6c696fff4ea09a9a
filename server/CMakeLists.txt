riovm_require(uv uv.h libuv1-dev)
riovm_require(jansson jansson.h libjansson-dev)
riovm_require(microhttpd microhttpd.h libmicrohttpd-dev)

riovm_module(riovm_server riovm_host riovm_io_backends riovm::uv riovm::jansson riovm::utf8proc)

# libmicrohttpd brings GnuTLS with it, which would slow every start. It is loaded only to serve.
target_include_directories(riovm_server PRIVATE ${RIOVM_microhttpd_INCLUDE})
set(page_patterns index.html page.* components/*)
list(TRANSFORM page_patterns PREPEND ${PROJECT_SOURCE_DIR}/web/)
riovm_embed(riovm_server page_files "${page_patterns}")
