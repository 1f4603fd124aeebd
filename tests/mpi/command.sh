#!/bin/bash
# command.sh WEFT WEFT-MPI: the two commands must write the same files and the same keys.
set -euo pipefail
weft=$1 weft_mpi=$2 launch=$(dirname "$(realpath "$0")")/launch
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "failed at line $LINENO" >&2' ERR
cd "$scratch"

spread() { "$launch" 3 "$weft_mpi" "$@" </dev/null; }
keys() { grep -oE '"(vertices|edges|records|source|reached|depth|triangles|dimension|entries|sum)": [^,}]+' "$1"; }

# same COLUMNS ARGUMENT...
same() {
    "$weft" "${@:2}" --json -o one.tsv >one.json
    spread "${@:2}" --json -o many.tsv >many.json
    keys one.json >one.keys # which fails if there are none
    diff one.keys <(keys many.json)
    cmp <(cut -f "$1" one.tsv) <(cut -f "$1" many.tsv)
}

# refused STATUS TEXT ARGUMENT...: one message, and no output.
refused() {
    local status=0
    spread "${@:3}" >out 2>err || status=$?
    [[ $status == "$1" && ! -s out && $(grep -c '^weft-mpi: ' err) == 1 ]] && grep -qF -- "$2" err && return
    cat err >&2
    false
}

"$weft" convert rmat:9 ids.el -q
gzip -k ids.el
printf 'from,to\nann,bo\nbo,cy\nbo,di\ned,ann\n' >labels.csv
same 1,2 bfs ids.el --trials 2
same 1-3 bfs labels.csv --source ann
"$weft" convert labels.csv labels.weft -q
same 1-3 bfs labels.weft --source ann
printf '1 2 3\n2 1 3\n2 3 5\n3 2 5\n3 3 1\n' >twice.el
same 1-3 project twice.el --undirected
printf '1 2 9007199254740993\n1 3 9007199254740995\n1 2 -9007199254740992\n1 3 -9007199254740990\n' >large.el
same 1-3 project large.el
grep -qx $'2\t3\t5' many.tsv
sed 's/^/u/' large.el >large-labels.el
same 1-3 project large-labels.el
printf '# Nodes: 4 Edges: 5\n0 1\n1 2\n' >cut.el
same 1,2 bfs cut.el --partial --source 0
if spread bfs cut.el 2>cut.err || ! grep -q 'cut off' cut.err; then exit 1; fi
same 1,2 triangles ids.el.gz
same 1-3 project labels.csv --onto rows
same 1-3 project ids.el --weight jaccard --num-chunks 7
spread project ids.el --weight jaccard --parts -o part.tsv -q
cmp <(tail -n +2 one.tsv) <(tail -qn +2 part.{0,1,2}.tsv)
spread graph500 9 --trials 4 --json | grep -q '"validated": 4, "teps": {"harmonic_mean": [1-9]'

echo '1 2 3 4 x' | gzip >>ids.el.gz
head -c -9 ids.el.gz >cut.gz
refused 1 cut.gz bfs cut.gz -o never.tsv
[[ ! -e never.tsv ]]
refused 1 "'zed' is not a vertex" bfs labels.csv --source zed
printf '%%%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 2 5\n2 1 5\n3 1 6\n' >both.mtx
refused 1 'equal mirror' project both.mtx
refused 1 nowhere triangles rmat:4 -o nowhere/counts.tsv
refused 2 'does not take --list' triangles rmat:4 --list
