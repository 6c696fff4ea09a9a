# shellcheck shell=bash
# Whatever was built against a release in tests/release works with today's shared libraries.
# shellcheck source=tests/builds/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/release/abi.sh
. "$root/tests/release/abi.sh"

strict=(-Wall -Wextra -Wpedantic -Werror)

# run_hosts RELEASE HEADERS builds the release's hosts with these headers, and runs them.
run_hosts() {
  local host program link=(-Llib -lriovm_sim -lriovm_io_backends -lriovm -pthread)
  rm -rf hosts
  mkdir hosts
  for host in "$1"/*.c "$1"/*.cpp; do
    program=hosts/$(basename "$host").out
    case $host in
      *.c) cc -std=c99 "${strict[@]}" -I"$2" "$host" "${link[@]}" -o "$program" ;;
      *) c++ -std=c++11 "${strict[@]}" -I"$2" "$host" "${link[@]}" -o "$program" ;;
    esac
    LD_LIBRARY_PATH=lib "$program" "$root/tests/api/version-1.flash"
  done
}

# Between them, the hosts that were last built call every function of the release.
check_every_function_is_called() {
  local declared
  declared=$(grep -ohP '^RIO_API [^(]*?\Krio_\w+(?=\()' "$1"/include/*.h | sort)
  expect "$declared" sort -u <(nm --dynamic --undefined-only --just-symbols hosts/* | grep '^rio_')
}

# print_constants RELEASE HEADERS prints the value of each of the release's constants. abidiff sees
# no macro, and no enum that is not part of a function's type.
print_constants() {
  local header
  {
    echo '#include <stdio.h>'
    for header in "$1"/include/*.h; do echo "#include <$(basename "$header")>"; done
    echo 'int main(void) {'
    grep -ohP '\bRIO_[A-Z0-9_]+\b(?!\()' "$1"/include/*.h | sort -u |
      grep -vE '^RIO_(API|BUILDING_DLL|VERSION|.*_INIT)$' |
      sed 's/.*/printf("& %lld\\n", (long long)&);/'
    echo '}'
  } | cc -I"$2" -x c - -o constants
  ./constants
}

# is_compatible RELEASED.abi PRESENT.abi
is_compatible() {
  python3 "$root/tests/release/hide_growth.py" "$1" "$2" >trimmed.abi || exit
  abidiff --no-default-suppression --no-added-syms "$1" trimmed.abi
}

# is_caught RELEASED.abi SED_SCRIPT shows that the comparison fails once the script has broken it.
is_caught() {
  sed -E "$2" "$1" >broken.abi
  if is_compatible "$1" broken.abi >report; then return 1; fi
  grep -q 'changes summary' report
}

build_libraries "$root"
describe_libraries "$root" .
for release in "$root"/tests/release/*/; do
  (cd "$release" && sha256sum --check --quiet SHA256SUMS)
  run_hosts "$release" "$root/include"
  run_hosts "$release" "$release/include"
  check_every_function_is_called "$release"
  print_constants "$release" "$release/include" >released-constants
  print_constants "$release" "$root/include" | diff released-constants -
  for kept in "$release"/*.abi; do is_compatible "$kept" "$(basename "$kept")"; done
done

first=$root/tests/release/0.1.0/libriovm.abi
is_caught "$first" "s/(name='RIO_STUCK' value=')[0-9]+/\199/"
is_caught "$first" "/class-decl name='rio_event'/,/class-decl>/s/(offset-in-bits=')64'/\132'/"
is_caught "$first" "s/rio_halt/rio_stop/g"
