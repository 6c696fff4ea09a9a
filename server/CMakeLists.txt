riovm_require(uv uv.h libuv1-dev)
riovm_require(jansson jansson.h libjansson-dev)

riovm_module(riovm_server riovm_host riovm_io_backends riovm::uv riovm::jansson riovm::utf8proc)

set(page_patterns index.html page.* components/*)
list(TRANSFORM page_patterns PREPEND ${PROJECT_SOURCE_DIR}/web/)
riovm_embed(riovm_server page_files "${page_patterns}")
