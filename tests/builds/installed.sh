# The Debian package, and hosts outside the tree that use an installed riovm.
. "$(dirname "$0")/common.sh"

deb=$("$root/dev" package)
prefix=$scratch/prefix
cmake --install "$root/build/package" --prefix "$prefix"
lib=$(dirname "$(find "$prefix" -name libriovm.so)")
"$prefix/bin/riovm" test "$root/conformance" "$prefix/share/doc/riovm/examples"

# A shared library exports what its header declares. A static one adds only names with our prefix.
for pair in riovm:riovm.h riovm_io_backends:riovm_io.h riovm_sim:riovm_sim.h; do
  library=lib${pair%:*}
  declared=$(grep -oP '^RIO_API [^(]*?\Krio_\w+(?=\()' "$prefix/include/${pair#*:}" | sort)
  expect "$declared" nm --dynamic --defined-only --just-symbols "$lib/$library.so"
  expect "" awk '!/^rio[A-Z]?_/' <(nm --extern-only --defined-only --just-symbols "$lib/$library.a")
  grep -F "soname: [$library.so.0]" <(readelf --dynamic "$lib/$library.so")
done

# Controllers share nothing, so the core has no writable data.
expect "" awk '/^\.t?(data|bss)/ && !/\.rel\.ro/ && $2 > 0' <(size -A "$lib/libriovm.a")

cp -r "$prefix/share/doc/riovm/examples/embed" hosts
export PKG_CONFIG_PATH=$lib/pkgconfig
strict=(-Wall -Wextra -Wpedantic -Werror)
cc -std=c99 "${strict[@]}" hosts/minimal.c $(pkg-config --cflags --libs riovm) -o shared
LD_LIBRARY_PATH=$lib expect "$minimal_output" ./shared
cc -static hosts/minimal.c $(pkg-config --static --cflags --libs riovm) -o static
expect "$minimal_output" ./static

build hosts hosts/build -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_C_FLAGS="${strict[*]}" \
  -DCMAKE_CXX_FLAGS="${strict[*]}"
expect "$minimal_output" hosts/build/minimal
expect $'0 ms: valve 0 opens\n300 ms: valve 0 shuts\nfilled to 3.0 m, 6.0 m3' hosts/build/backend
expect $'line 3: digital output 99 is outside 0 to 15\nsum of squares: 385' hosts/build/host
LD_LIBRARY_PATH=$lib expect $'1+2*3 is 9.0\nticks: 4.0' python3 hosts/host.py

build "$root/tests/builds/devices" devices -DCMAKE_PREFIX_PATH="$prefix"
cc "$root/tests/builds/devices/main.c" $(pkg-config --cflags --libs riovm_io_backends) -o by_flags
for host in devices/shared devices/static ./by_flags; do LD_LIBRARY_PATH=$lib $host; done

python3 "$root/tests/builds/manual.py" "$prefix"

# The package depends on whoever owns each library that the command links or loads.
depends=$(dpkg-deb --field "$deb" Depends)
dpkg-deb --extract "$deb" unpacked
test -f unpacked/usr/include/riovm.h -a -f unpacked/usr/share/man/man1/riovm.1
for library in $(grep -aoE 'lib[a-z0-9]+\.so\.[0-9]+' unpacked/usr/bin/riovm | sort -u); do
  # The command also tries the names that other systems give a library.
  owners=$(dpkg-query --search "*/$library" | cut -d: -f1) || continue
  grep -qwF "$owners" <<<"$depends"
done
