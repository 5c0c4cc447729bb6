#!/usr/bin/env bash
# Uses the last commit as others would: installed from its tarball and then moved, through
# pkg-config and CMake, and as a Meson subproject; each shared and static.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }; }
quick=(-Doptimization=0 -Ddebug=false)
plain=(-Dtests=disabled -Dpython=disabled)
strict=(-Wall -Wextra -Wconversion -pedantic -Werror)

echo "The tarball builds and installs"
git clone --quiet "$root" source
quietly meson setup source/build source "${plain[@]}"
quietly meson dist -C source/build --no-tests
tar -xf source/build/meson-dist/mpreform-*.tar.xz
quietly meson setup release mpreform-*/ --prefix "$work/prefix" --libdir lib "${plain[@]}" \
    "${quick[@]}"
quietly meson install -C release
export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
prefix/bin/mpreform --rules >/dev/null

echo "MiniZinc finds the installed solver"
echo 'include "circuit.mzn"; array[1..2] of var 1..2: x; constraint circuit(x);' >tour.mzn
MZN_SOLVER_PATH=$work/prefix/share/minizinc/solvers minizinc --solver mpreform tour.mzn |
    grep -F '[2, 1]' >/dev/null
minizinc --solver prefix/bin/mpreform.msc tour.mzn | grep -F '[2, 1]' >/dev/null

echo "Each header compiles alone as C99 and as C++"
for compiler in gcc clang; do
    "$compiler" -std=c99 "${strict[@]}" -Iprefix/include -fsyntax-only -x c prefix/include/mpreform/*.h
    for standard in c++11 c++20; do
        "$compiler" -std=$standard "${strict[@]}" -Iprefix/include -fsyntax-only -x c++ \
            prefix/include/mpreform/*.h
    done
done

# Runs a host, which must be linked as its first word says.
try() {
    local linked=static
    [[ $(readelf -d "$2") != *libmpreform.so* ]] || linked=shared
    [[ $linked == "$1" ]] || { echo "$2 is linked $linked, and not $1" >&2 && exit 1; }
    "$2" || { echo "$2 failed" >&2 && exit 1; }
}

echo "pkg-config serves C and C++, shared and static"
cp -r source/tests/packaging hosts
for pair in consumer:mpreform-glpk rewriter:mpreform; do
    host=${pair%:*}
    read -ra shared < <(pkg-config --cflags --libs "${pair#*:}")
    read -ra static < <(pkg-config --cflags --libs --static "${pair#*:}" |
        sed -E 's/-l(mpreform[-a-z]*)/-l:lib\1.a/g')
    for language in c++ c; do
        compile=("${language/%c/cc}" "${strict[@]}" -x "$language" "hosts/$host.c" -o "$host")
        "${compile[@]}" "${shared[@]}"
        LD_LIBRARY_PATH=prefix/lib try shared "./$host"
        "${compile[@]}" "${static[@]}" -Wl,-Map="$host.map"
        try static "./$host"
    done
done

echo "A host that only rewrites links no reader and no solver"
objects_of() { grep -oP 'libmpreform\.a\(\K[a-z]+(?=_)' "$1.map" | sort -u; }
objects_of consumer | grep -x solve >/dev/null
if objects_of rewriter | grep -xE 'solve|solvers|formats|ampl'; then exit 1; fi
read -ra whole < <(pkg-config --cflags --libs --static mpreform)
quietly cc -static hosts/rewriter.c -o rewriter "${whole[@]}"
./rewriter

echo "CMake finds it in another place"
unset PKG_CONFIG_PATH
mv prefix "moved prefix"
for pair in shared:OFF static:ON; do
    quietly cmake -G Ninja -S hosts -B cmake -DCMAKE_PREFIX_PATH="$work/moved prefix" \
        -Dmpreform_USE_STATIC_LIBS="${pair#*:}"
    quietly cmake --build cmake
    try "${pair%:*}" cmake/consumer
    try "${pair%:*}" cmake/rewriter
done

echo "It serves as a subproject"
mkdir hosts/subprojects
printf '[wrap-git]\nurl = file://%s\nrevision = HEAD\n' "$work/source" \
    >hosts/subprojects/mpreform.wrap
quietly meson setup parent hosts --wrap-mode=forcefallback "${quick[@]}"
quietly ninja -C parent {consumer,rewriter}-{shared,static}
for kind in shared static; do
    try $kind parent/consumer-$kind
    try $kind parent/rewriter-$kind
done

echo "The core builds without GLPK"
quietly meson setup --reconfigure release mpreform-*/ -Dglpk=disabled
quietly ninja -C release
if ninja -C release -t commands | grep -e -lglpk; then exit 1; fi
