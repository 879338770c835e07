#!/usr/bin/env bash
# Packs the build in $1 as a .deb, unpacks it elsewhere, and uses the command and the library there.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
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
expect 'derive' zcat root/usr/share/man/man1/fand.1.gz
expect 'libz3-4 (>= ' dpkg-deb --field fand_*.deb Depends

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
if grep -r librapidcheck.a root/usr/lib/cmake root/usr/lib/*/cmake 2>/dev/null; then
  echo "install test: the CMake package names a path of this machine" >&2
  exit 1
fi

# A program for each released header, which includes only that one and uses all that it declared.
mkdir headers
cat >headers/uses.h <<'TEXT'
#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <unordered_map>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
template <typename T> T a();
template <typename... T> int all(T&&...);
#define TYPE(...) static_assert(sizeof(__VA_ARGS__) > 0)
#define NAME(name) using fand::name
#define VALUES(...) static_assert(sizeof(all(__VA_ARGS__)) > 0)
#define GIVES(...) static_assert(requires { __VA_ARGS__; })
#define AS(...) >> Takes<__VA_ARGS__>()
template <typename T> struct Takes {};
template <typename Given, typename T>
  requires std::is_same_v<Given&&, T&&> || std::is_convertible_v<Given, const T&>
void operator>>(Given&&, Takes<T>);
TEXT
awk '/^#include/ { file = "headers/" ++count ".cpp"; print "" >file; print >file
                   print "using namespace fand;\nint main() {}" >file; next }
     count { print >file }' "$here/stored/headers/v1-declarations.txt"
c++ -std=c++20 -x c++-header headers/uses.h -o headers/uses.h.gch
printf '%s\n' headers/*.cpp |
  xargs -P "$(nproc)" -n 1 c++ -std=c++20 -fsyntax-only -include headers/uses.h -Iroot/usr/include/fand
echo "install test: passed"
