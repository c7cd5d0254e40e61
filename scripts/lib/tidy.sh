# clang-tidy at a bearable cost. Its time goes into library headers, so the sources of each CMake target are checked
# as one translation unit, and each engine source for one instruction set only.
# shellcheck shell=bash

# Prints the sources that include the header, directly or through other headers.
sources_including() {
  local reached=$1 before=
  while [[ $reached != "$before" ]]; do
    before=$reached
    reached=$(awk 'NR == FNR { seen[$1]; print $1; next } $2 in seen { print $1 }' - "$work/includes" <<<"$before" |
      sort -u)
  done
  grep '\.cpp$' <<<"$reached"
}

# Prints the sources among the files, and for each header that they do not reach, one source that does.
sources_covering() {
  local file includers sources
  sources=$(printf '%s\n' "$@" | grep '\.cpp$')
  git grep --untracked '^#include "' -- '*.cpp' '*.hpp' | sed -E 's/:#include "([^"]*)".*/ \1/' >"$work/includes"
  for file in "$@"; do
    [[ $file == *.hpp ]] || continue
    includers=$(sources_including "$file") || fail "no source includes $file"
    grep -qxFf <(echo "$sources") <<<"$includers" || sources+=$'\n'${includers%%$'\n'*}
  done
  grep . <<<"$sources"
}

# Takes the directory of a compilation database whose only file is unit.cpp, then the sources to include in that.
tidy_unit() {
  local unit=$1 output options=(--quiet --config-file=.clang-tidy --header-filter="$reported")
  shift
  # CUDA's headers declare the functions of this folder, with names for the parameters that break our naming rule.
  [[ $1 != tests/emulator/api/* ]] || options+=(--checks=-readability-inconsistent-declaration-parameter-name)
  printf '#include "%s"  // NOLINT(bugprone-suspicious-include)\n' "$@" >"$unit/unit.cpp"
  output=$(clang-tidy "${options[@]}" -p "$unit" "$unit/unit.cpp" 2>&1) && return
  if (($# > 1)) && grep -qE '(redefinition|ambiguous|differ only|redeclar).*\[clang-diagnostic-error' <<<"$output"; then
    echo "note: checking in halves, which is slower: $(grep -m1 clang-diagnostic-error <<<"$output")"
    local status=0
    tidy_unit "$unit" "${@:1:$#/2}" || status=1
    tidy_unit "$unit" "${@:$#/2+1}" || status=1
    return $status
  fi
  grep -vE '^[0-9]+ (warning|error)s? .*generated' <<<"$output"
  return 1
}

# Writes a directory under $work for each target that compiles some of the given sources. Fails if any is left.
plan_units() {
  local file command source unit count=0
  local -A pending
  for source in "$@"; do pending[$source]=1; done
  while IFS= read -r file && IFS= read -r command; do
    unit=$work/unit-$((count += 1))
    while read -r source; do
      source=${source#"$PWD/"}
      [[ -v pending[$source] ]] || continue
      unset "pending[$source]"
      mkdir -p "$unit"
      echo "$source" >>"$unit/sources"
    done < <(if [[ $file == */Unity/* ]]; then sed -n 's/^#include "\(.*\)"/\1/p' "$file"; else echo "$file"; fi)
    [[ -d $unit ]] || continue
    jq -n --arg unit "$unit" --arg flags "${command% -o *}" \
      '[{directory: $unit, file: "unit.cpp", command: "\($flags) -c unit.cpp"}]' >"$unit/compile_commands.json"
  done < <(jq -r '.[] | .file, .command' "$work/build/compile_commands.json")
  for source in "${!pending[@]}"; do echo "$source: error: no CMake target compiles this file"; done
  ((${#pending[@]} == 0))
}

# Takes files relative to the root. clang-tidy 14 cannot parse CUDA 13, so nvcc's warnings stand in for GPU files.
tidy() (
  mapfile -t files < <(printf '%s\n' "$@" | grep -E '\.[ch]pp$' | grep -v '^cuda/targets/gpu/')
  ((${#files[@]} > 0)) || exit 0
  work=$(mktemp -d) || exit
  trap 'rm -rf "$work"' EXIT
  covering=$(sources_covering "${files[@]}") || exit
  mapfile -t sources <<<"$covering"

  CC=clang CXX=clang++ cmake -S "$PWD" -B "$work/build" -G Ninja -DFUGACITY_CUDA=OFF -DFUGACITY_NATIVE_ONLY=ON -DFUGACITY_PYTHON=ON \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 >"$work/cmake.log" || exit
  if [[ ${sources[*]} == *tests/emulator/* ]] && ! grep -q fugacity_emulator "$work/build/compile_commands.json"; then
    echo "note: clang-tidy skips tests/emulator, which needs x86-64 and the headers of a CUDA toolkit"
    mapfile -t sources < <(grep -v '^tests/emulator/' <<<"$covering")
    ((${#sources[@]} > 0)) || exit 0
  fi
  status=0
  plan_units "${sources[@]}" || status=1

  reported="(^|/)($(IFS='|' && echo "${files[*]}"))\$"
  export reported
  export -f tidy_unit
  # Tests come last in the database and take longest, so they start first.
  # shellcheck disable=SC2016 # The inner shell expands these.
  find "$work" -maxdepth 1 -name 'unit-*' | sort -rV |
    xargs -r -d '\n' -n 1 -P "$(job_count)" bash -c 'mapfile -t sources <"$0/sources"; tidy_unit "$0" "${sources[@]}"' ||
    status=1
  exit $status
)
