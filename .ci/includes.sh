#!/usr/bin/env bash
# Checks that the includes of src run one way: a folder may include itself and those before it.
# And that no two headers define one type.
set -euo pipefail
cd "$(dirname "$0")/../src"

layers=(base regimes search background posterior switching importance tree selection draws watch)

declare -A rank
for i in "${!layers[@]}"; do rank[${layers[$i]}]=$i; done

status=0
complain() {
  echo "$1" >&2
  status=1
}

while read -r file; do
  folder=${file%%/*}
  if [[ -z ${rank[$folder]:-} ]]; then
    complain "$file: its folder is not among the layers of .ci/includes.sh."
    continue
  fi
  if [[ $file == */*/*/* ]]; then complain "$file is deeper than src/Makevars looks."; fi
  while read -r header; do
    if [[ ${rank[${header%%/*}]:-99} -gt ${rank[$folder]} ]]; then
      complain "$file includes $header, which is not in its folder or one below."
    elif [[ $folder =~ ^(search|posterior|switching|importance)$ && $header =~ ^(regimes/.*/|background/) ]]; then
      complain "$file includes $header, but may know regimes only through regimes/family.h."
    fi
  done < <(sed -n 's/^#include "\(.*\)"/\1/p' "$file")
  if grep -q '^#include <R' "$file"; then complain "$file includes R, as only the bindings may."; fi
done < <(find ./*/ -name '*.h' -o -name '*.cpp' | sed 's|^\./||' | sort)
# Two types of one name link without a word, and then run each other's methods.
while read -r name; do
  complain "Two headers define the type $name."
done < <(grep -rhoE --include='*.h' '^(struct|class) \w+ [^;]*\{' . | cut -d' ' -f2 | sort | uniq -d)
exit "$status"
