#!/usr/bin/env bash
# Installs the Python package of the last commit as others would, in a new virtual environment:
# an sdist is made of the checkout, a wheel of the sdist, and the wheel must solve.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH "${!MPREFORM_@}"

quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }; }

echo "An sdist builds, and a wheel from it"
git clone --quiet "$root" source
python3 -m venv venv
quietly venv/bin/pip install build
quietly venv/bin/python -m build source --outdir dist -Csetup-args=-Doptimization=0

echo "The wheel installs, with nothing of GLPK"
quietly venv/bin/pip install dist/mpreform-*.whl
if ldd venv/lib/python*/site-packages/_mpreform*.so | grep glpk; then exit 1; fi
test -f venv/lib/python*/site-packages/mpreform/py.typed

echo "Its command and the README's model solve"
# shellcheck disable=SC2016
listing() { sed -n '/^```'"$1"'$/,/^```$/{/^```/!p;}' source/README.md; }
listing ampl >plan.mod
listing python >plan.py
venv/bin/mpreform plan.mod | grep -E '^objective +280$'
venv/bin/python plan.py | grep '^optimal 280'
