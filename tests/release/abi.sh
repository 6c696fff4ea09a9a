# shellcheck shell=bash
# What keeping a release and checking against one have in common. It follows builds/common.sh.

libraries=(libriovm libriovm_io_backends libriovm_sim)

# build_libraries SOURCE builds the shared libraries into lib/, with the types that abidw reads.
build_libraries() {
  build "$1" lib -DRIOVM_CLI=OFF -DRIOVM_IO_BACKENDS=ON -DCMAKE_C_FLAGS=-g
}

# describe_libraries SOURCE FOLDER writes FOLDER/LIBRARY.abi for each library in lib/. A description
# has the exported functions and the types of the public headers, and nothing of this machine.
describe_libraries() {
  local library
  for library in "${libraries[@]}"; do
    abidw --headers-dir "$1/include" --drop-private-types --exported-interfaces-only \
      --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs \
      --no-architecture --no-elf-needed --type-id-style hash \
      --out-file "$2/$library.abi" "lib/$library.so"
  done
}
