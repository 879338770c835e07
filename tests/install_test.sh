#!/usr/bin/env bash
# Packs the build in $1 as a .deb, unpacks it elsewhere, and uses the command and the library there.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cpack --config "$1/CPackConfig.cmake" -B "$work" >/dev/null
cd "$work"
dpkg-deb --extract fand_*.deb root
PATH=$work/root/usr/bin:$PATH

expect() {
  local wanted=$1 output
  shift
  output=$("$@")
  if [[ $output != *"$wanted"* ]]; then
    echo "install test: '$*' printed '$output', without '$wanted'" >&2
    exit 1
  fi
}

expect 'Int & Bool' fand check -e '1 ,, true'
expect '[SubInt]' fand derive --goal 'Int <: Int'
expect 'proved' fand prove sub-reflexive
fand compile -e '6 * 7' -o answer
expect 42 ./answer
expect 'derive' cat root/usr/share/man/man1/fand.1

# shellcheck source=/dev/null
source root/usr/share/bash-completion/completions/fand
completions() {
  COMP_WORDS=("$@")
  COMP_CWORD=$(($# - 1))
  "$(complete -p fand | sed 's/.*-F \([^ ]*\).*/\1/')" fand "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  echo "${COMPREPLY[*]}"
}
expect 'derive' completions fand der
expect '--hide-elaborations' completions fand derive --hi

cmake -S root/usr/share/doc/fand/examples/library -B example -G Ninja \
  -DCMAKE_PREFIX_PATH="$work/root/usr" >/dev/null
ninja -C example >/dev/null
RC_PARAMS='seed=1' example/oracle_example 2>example.log || (cat example.log && false)
expect 'OK, passed' cat example.log
echo "install test: passed"
