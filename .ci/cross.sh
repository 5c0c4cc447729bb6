#!/usr/bin/env bash
# Builds for another system in build/cross/SYSTEM, and runs what can run here. ./dev cross calls it
# once the tools are installed and this machine's own build is there to compare with.
# Usage: cross.sh windows|wasm|macos [ARGUMENT FOR meson test...]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=.ci/tools.sh
source "$root/.ci/tools.sh"

system=$1
shift
work=$build/cross/$system
libraries=$work/libraries
glpk_source=$build/cross/glpk
mkdir -p "$work"
cd "$work" # where a compiler may leave files while Meson probes it

optimization=1 werror=true files_at_once=24
glpk_settings=(-DHAVE_SYS_TIME_H -DHAVE_GETTIMEOFDAY)
case $system in
windows)
    compiler=(x86_64-w64-mingw32-gcc) archiver=(x86_64-w64-mingw32-ar)
    glpk_settings=(-D__WOE__ -DTLS=_Thread_local)
    ;;
wasm)
    compiler=("$root/.ci/cross/emcc") archiver=(emar)
    clang=$(emcc -v 2>&1 | sed -nE 's/.*clang version ([0-9]+).*/clang-\1/p')
    MPREFORM_WASM_CC="$(command -v ccache || true) $clang $(emcc --cflags)"
    export MPREFORM_WASM_CC
    ;;
macos)
    PATH=$(python3 -c 'import ziglang; print(ziglang.__path__[0])'):$PATH
    compiler=("$root/.ci/cross/zig-cc") archiver=(zig ar)
    optimization=0 # as nothing is run
    werror=false   # the newest clang warns of every enumerator in arithmetic with doubles
    files_at_once=1 # or Zig joins them into one object
    glpk_settings+=(-DTLS=_Thread_local)
    ;;
esac

# Debian has neither GLPK nor Check for these systems. GLPK is built from Debian's source, less its
# modelling language, and tests/cross/check_runner.c goes behind Check's header.
build_glpk() {
    local folders=("$glpk_source"/src/*/)
    [[ -d ${folders[0]} ]] || fetch_source glpk "$glpk_source"
    folders=("$glpk_source"/src "$glpk_source"/src/*/)
    rm -rf "$work/objects" && mkdir -p "$work/objects" "$libraries"
    cd "$work/objects"
    find "$glpk_source/src" -name '*.c' -not -path '*/mpl/*' -print0 |
        xargs -0 -n "$files_at_once" -P "$(nproc)" "${compiler[@]}" -c -w "-O$optimization" "${glpk_settings[@]}" "${folders[@]/#/-I}"
    cp "$glpk_source/src/glpk.h" "$libraries"
    "${archiver[@]}" rcs "$libraries/libglpk.a" ./*.o
}

build_check() {
    cp "$(pkg-config --variable=includedir check)"/check{,_stdint}.h "$libraries"
    cd "$libraries"
    # For Windows, gcc would hold the tests' messages to Microsoft's formats from before C99.
    sed -i 's/CK_ATTRIBUTE_FORMAT(printf, [0-9, ]*)//' check.h
    "${compiler[@]}" -c -O1 -D_POSIX_C_SOURCE=200809L -I. "$root/tests/cross/check_runner.c"
    "${archiver[@]}" rcs libcheck.a check_runner.o
    printf '%s\n' 'Name: check' 'Description: Check' "Version: $(pkg-config --modversion check)" \
        "Libs: -L$libraries -lcheck" >check.pc
}

[[ -f $libraries/libglpk.a ]] || (build_glpk)
[[ $libraries/libcheck.a -nt $root/tests/cross/check_runner.c ]] || (build_check)

if [[ ! -f $work/build.ninja ]]; then
    printf '%s\n' '[constants]' "source = '$root'" "libraries = '$libraries'" >"$work/paths.ini"
    quietly meson setup "$work" "$root" --cross-file "$work/paths.ini" \
        --cross-file "$root/.ci/cross/$system.ini" -Dwerror="$werror" -Dglpk=enabled -Dtests=enabled \
        -Doptimization="$optimization"
fi
if [[ $system == macos ]]; then
    quietly ninja -C "$work"
    echo "Compiled and linked for macOS; nothing was run."
    exit
fi

if [[ $system == windows ]]; then
    export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe='
    # If a test started Wine's own processes, they would keep its output open, and it would not end.
    mkdir -p "$WINEPREFIX"
    wineserver --kill || true
    wineserver --persistent >/dev/null 2>&1
    trap 'wineserver --kill' EXIT
    wineboot >"$work/wine.log" 2>&1 &
fi
quietly ninja -C "$work" cross
wait

unset MPREFORM_TEST_ALL # These systems have no Ipopt for the tests to insist on.
(($# > 0)) || set -- --suite c --suite solvers --suite cross --no-suite long
meson test -C "$work" --no-rebuild --print-errorlogs "$@"
