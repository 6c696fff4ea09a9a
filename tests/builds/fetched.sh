# FetchContent, and so add_subdirectory, from a git URL. It is also the core's build with clang.
. "$(dirname "$0")/common.sh"

git init --quiet --initial-branch main riovm
tar -C "$root" --exclude './build*' --exclude ./.git -c . | tar -C riovm -x
git -C riovm add .
git -C riovm -c user.name=test -c user.email=test@example.com commit --quiet -m "The working tree"

build "$root/tests/builds/fetched" host -DURL="file://$scratch/riovm" -DCMAKE_C_COMPILER=clang \
  -DRIOVM_STRICT=ON
expect "$minimal_output" host/minimal

# It has looked for no library but the core's one, and adds nothing to the host's installation.
expect utf8proc sed -n 's/^RIOVM_\(.*\)_LIBRARY:.*/\1/p' host/CMakeCache.txt
cmake --install host --prefix prefix
expect prefix/bin/minimal find prefix -type f
