#!/bin/sh
# Runs weft-bench on tiny inputs, and against a stand-in for GAP whose times and answers are known.
# WEFT_TEST_MKL may name MKL's libmkl_rt.
set -eu
bench=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# expect STATUS ARGUMENT... runs the benchmark into the file "out".
expect() {
    want=$1
    shift
    status=0
    "$bench" "$@" >out 2>&1 || status=$?
    [ "$status" = "$want" ] || { cat out; echo "status $status, not $want: $*"; exit 1; }
}

has() {
    grep -qF -- "$2" "$1" || { cat "$1"; echo "missing from $1: $2"; exit 1; }
}

# Every job but the two that are large whatever the input. SuiteSparse checks the answers where it is installed.
jobs=$("$bench" --help | sed -n 's/^  \([a-z0-9-]*\)  *all.*/\1/p' | grep -vxE "bandwidth|programs" | paste -sd,)
set -- ${WEFT_TEST_MKL:+--mkl "$WEFT_TEST_MKL"}
expect 0 "$@" --jobs "$jobs" --scale 8 --trials 1 --searches 2 --threads 2 --json all.json rmat:7 ratings:60x40:400
for job in $(echo "$jobs" | tr , ' '); do
    has all.json "\"job\": \"$job\""
done
if grep -q 'SuiteSparse [0-9]' out; then
    has out 'answers agree in 69 of 69 rows'
    has out 'answers agree in 51 of 51 rows'
else
    echo 'skipped: the comparison with SuiteSparse, which is not installed'
fi

# compared JOB PEER: that job's row in all.json has agreeing answers, and a ratio to that peer.
compared() {
    "$bench" --from all.json --jobs "$1" >row
    has row "x $2"
    has row 'answers agree'
}
for job in match match-5-cliques match-4-cycles match-diamonds; do
    compared "$job" 'plain C'
done
compared triangles-textbook built-in
compared sssp-textbook built-in

# compared_if_supplied JOB PEER: the same, or else the row says that the peer was skipped.
compared_if_supplied() {
    if "$bench" --from all.json --jobs "$1" | grep -q "^  $2  *skipped"; then
        echo "skipped: $1 beside $2, which is not installed"
    else
        compared "$1" "$2"
    fi
}
for job in spmv spmv-fp32 spgemm project-weighted; do
    compared_if_supplied "$job" MKL
done
compared_if_supplied similar sparse_dot_topn
compared_if_supplied project-csv pyarrow

# The complete graph on 70 vertices needs rows of two words. It has C(70,4) 4-cliques, each of which holds
# three 4-cycles and six diamonds, and C(70,5) 5-cliques.
awk 'BEGIN { for (i = 0; i < 70; i++) for (j = 0; j < i; j++) print i, j }' >k70.txt
expect 0 --jobs patterns --trials 1 --threads 3 k70.txt
for count in 916895 2750685 5501370 12103014; do
    has out "answers agree: matches $count"
done

# A stencil of side s has (3s - 2)^3 entries, and its square (5s - 6)^3.
expect 0 --jobs spgemm --peers none --trials 1 stencil:4
has out '(64 rows, 1000 entries)'
has out 'entries 2744,'
expect 1 stencil:1
has out 'with a side from 2'

expect 0 --jobs programs,small-calls --only worklist,assembly,vxm_few --scale 8 --trials 1 --json programs.json
parts=$(sed -n 's/.*"part": "\(.*\)".*/\1/p' programs.json | paste -sd,)
[ "$parts" = assembly,worklist,vxm_few ] || { echo "--only ran $parts"; exit 1; }
if grep -q 'SuiteSparse [0-9]' out; then
    has out 'answers agree in 2 of 2 rows'
    has out 'answers agree in 1 of 1 rows'
fi
expect 1 --jobs programs --only nothing
has out 'no program is named'

# Ratios of 1/2, 2 and 27 have a geometric mean of 3.
row() {
    printf '{"job": "programs", "part": "%s", "runs": [{"ratios": {"SuiteSparse": %s}}]}' "$1" "$2"
}
echo "{\"version\": 1, \"machine\": {}, \"results\": [$(row a 27), $(row b 0.5), $(row c 2)]}" >ratios.json
expect 0 --from ratios.json
has out 'geometric mean 3.00x, median 2.00x, lowest 0.50x'

# Each trial has a twin on one thread, though the first run counts as slow.
expect 0 --jobs triangles --peers none --gain --trials 3 --slow 0 --threads 2 --json gain.json rmat:7
has out '  gain '
twins=$(sed -n '/"one_thread_trials"/,/\]/p' gain.json | grep -c '[0-9]')
[ "$twins" = 3 ] || { echo "$twins trials on one thread, not 3"; exit 1; }
expect 0 --jobs arithmetic --gain --trials 2 --threads 2 --json machine.json
twins=$(sed -n '/"one_thread_trials"/,/\]/p' machine.json | grep -c '[0-9]')
[ "$twins" = 2 ] || { echo "$twins trials of arithmetic on one thread, not 2"; exit 1; }
expect 0 --jobs sssp,load --peers none --copies --trials 3 --threads 2 --json copies.json rmat:7
has out ' (copies '
copies=$(sed -n '/"copies_trials"/,/\]/p' copies.json | grep -c '[0-9]')
[ "$copies" = 6 ] || { echo "$copies trials as copies, not 6"; exit 1; }

# The complete graph on four vertices has four triangles.
graph='k4 <&>.txt'
printf '1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n' >"$graph"
mkdir gap
cat >gap/tc <<'END'
#!/bin/sh
[ -z "${STALL:-}" ] || exec sleep 30
printf 'Trial Time: %s\n' 2.5 9 1 2
printf '%s triangles\nAverage Time: 1\n' "$COUNT"
END
chmod +x gap/tc
cp gap/tc gap/bfs
set -- --jobs triangles --peers gap --gap gap --work kept "$graph"

export COUNT=4
expect 0 --json right.json "$@"
has out 'answers agree: triangles 4'
has right.json '"seconds": 2.0'
has right.json '"first_seconds": 2.5'
expect 0 --from right.json --chart chart.svg
has chart.svg 'triangles, k4 &#60;&#38;&#62;.txt'

export COUNT=5
expect 3 --json wrong.json "$@"
has out 'triangles is 4 for Weft cpu and 5 for GAP'
expect 1 --from wrong.json --chart chart.svg

# A changed file is prepared afresh: this adds a fifth triangle.
printf '1 5\n2 5\n' >>"$graph"
expect 0 "$@"

export STALL=1
expect 1 --timeout 2 "$@"
has out 'timed out after 2 s'

echo '1 1' >loop.txt
expect 1 loop.txt
has out 'has no edges'
expect 1 missing.txt
expect 1 --from "$graph"
expect 2 --jobs nothing
expect 2 --trials 0
expect 2 --scale 2
expect 2 --mkl missing.so
expect 2 --jobs project rmat:5
