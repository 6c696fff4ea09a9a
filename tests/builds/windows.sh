# The core, as a static library and a DLL, and a host for each, with MinGW. Nothing is run.
. "$(dirname "$0")/common.sh"

tools=x86_64-w64-mingw32

# Debian has no utf8proc for Windows. Its header is the same, and an import library is only names.
mkdir utf8proc
cp /usr/include/utf8proc.h utf8proc
{ echo EXPORTS; grep -oP '^UTF8PROC_DLLEXPORT [^(]*?\Kutf8proc_\w+(?=\()' utf8proc/utf8proc.h; } >names.def
$tools-dlltool --input-def names.def --dllname libutf8proc.dll --output-lib utf8proc/libutf8proc.a

build "$root" build -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=$tools-gcc -DRIOVM_CLI=OFF \
  -DRIOVM_STRICT=ON -DRIOVM_utf8proc_INCLUDE="$scratch/utf8proc" \
  -DRIOVM_utf8proc_LIBRARY="$scratch/utf8proc/libutf8proc.a"
cmake --install build --prefix prefix

host=("$tools-gcc" -Iprefix/include "$root/examples/embed/minimal.c")
"${host[@]}" prefix/lib/libriovm.a utf8proc/libutf8proc.a -o static.exe
"${host[@]}" prefix/lib/libriovm.dll.a -o shared.exe

declared=$(grep -oP '^RIO_API [^(]*?\Krio_\w+(?=\()' prefix/include/riovm.h | sort)
expect "$declared" grep -oP '^\t\[ *\d+\] \K\w+$' <($tools-objdump -p prefix/bin/libriovm.dll)
