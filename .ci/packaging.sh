#!/usr/bin/env bash
# Uses the last commit as others would: installed from its tarball, and as a Meson subproject.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }; }
quick=(-Doptimization=0 -Ddebug=false)
strict=(-Wall -Wextra -Wconversion -pedantic -Werror)

echo "The tarball builds and installs"
git clone --quiet "$root" source
quietly meson setup source/build source -Dtests=disabled
quietly meson dist -C source/build --no-tests
tar -xf source/build/meson-dist/mpreform-*.tar.xz
quietly meson setup release mpreform-*/ --prefix "$work/prefix" --libdir lib -Dtests=disabled \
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
for header in prefix/include/mpreform/*.h; do
    cc -std=c99 "${strict[@]}" -Iprefix/include -fsyntax-only -x c "$header"
    c++ -std=c++11 "${strict[@]}" -Iprefix/include -fsyntax-only -x c++ "$header"
done

echo "pkg-config serves C and C++, shared and static"
cp -r source/tests/packaging consumer
read -ra shared < <(pkg-config --cflags --libs mpreform-glpk)
read -ra static < <(pkg-config --cflags --libs --static mpreform-glpk |
    sed -E 's/-l(mpreform[-a-z]*)/-l:lib\1.a/g')
for language in c c++; do
    compiler=${language/%c/cc}
    "$compiler" "${strict[@]}" -x "$language" consumer/consumer.c -o shared "${shared[@]}"
    LD_LIBRARY_PATH=prefix/lib ./shared
    "$compiler" "${strict[@]}" -x "$language" consumer/consumer.c -o static "${static[@]}"
    ./static
done

echo "CMake finds it"
quietly cmake -G Ninja -S consumer -B cmake
quietly cmake --build cmake
cmake/consumer

echo "It serves as a subproject"
unset PKG_CONFIG_PATH
mkdir consumer/subprojects
printf '[wrap-git]\nurl = file://%s\nrevision = HEAD\n' "$work/source" \
    >consumer/subprojects/mpreform.wrap
quietly meson setup parent consumer --wrap-mode=forcefallback "${quick[@]}"
quietly ninja -C parent consumer
parent/consumer

echo "The core builds without GLPK"
quietly meson setup --reconfigure release mpreform-*/ -Dglpk=disabled
quietly ninja -C release
if ninja -C release -t commands | grep -e -lglpk; then exit 1; fi
