#!/bin/sh
# Sums up the line and toggle coverage of one core, and explains its holes.
# {{ notice }}
#
#     sh tb/coverage.sh FOLDER TOP FILE.v...
#
# FOLDER holds Verilator's coverage.dat. A bit is covered if it both rose and fell. For each other
# bit, Yosys and ABC try to prove that no inputs could make it do so. It exits with 1 if a hole is
# neither explained nor in tb/waivers.txt. FOLDER/holes.txt lists every hole.
set -eu
folder=$1 top=$2
shift 2

# A row for each point: its kind, its count, its place, and its net in the flattened core.
LC_ALL=C awk -F '\001' -v top="$top" '/^C/ {
    for (at = 2; at <= NF; at++) { split($at, pair, "\002"); point[pair[1]] = pair[2] }
    count = path = point["h"]; sub(/.* /, "", count); sub(/. [0-9]+$/, "", path)
    file = point["f"]; sub(/.*\//, "", file)
    if (file ~ /_tb\.v$/) next
    sub("^(TOP\\.)?" top "(_tb\\.dut)?\\.?", "", path)
    kind = point["page"] ~ /^v_toggle/ ? "toggle" : "line"
    net = (path == "" ? "" : path ".") point["o"]
    # Newer Verilator has a point for each direction.
    if (sub(/:[01]->[01]$/, "", net)) count = count > 0
    key = kind " " file ":" point["l"] " " net (kind == "line" ? "@" point["n"] : "")
    if (!(key in counts)) keys[++points] = key
    counts[key] += count
} END { for (at = 1; at <= points; at++) print keys[at], counts[keys[at]] }' "$folder/coverage.dat" >"$folder/points.txt"

# Each bit that did not toggle and is not waived goes to the solver.
: >"$folder/waived.txt"
awk -v waived="$folder/waived.txt" '
    FILENAME ~ /waivers.txt$/ { if (!/^#/ && NF > 2) rule[++rules] = $0; next }
    $1 != "toggle" { next }
    { net = $3; sub(/\[[0-9]+\]$/, "", net); bit = substr($3, length(net) + 2) + 0 }
    !is_second_pass { if (bit > top[net]) top[net] = bit; next }
    $4 < 2 && net !~ /unused_bits$/ {
        for (at = 1; at <= rules; at++) {
            split(rule[at], words)
            if (net !~ words[1] || top[net] - bit >= words[2] + 0) continue
            reason = rule[at]; sub(/^ *[^ ]+ +[^ ]+ +/, "", reason)
            print $3, reason >waived
            next
        }
        print
    }' tb/waivers.txt "$folder/points.txt" is_second_pass=1 "$folder/points.txt" >"$folder/still.txt"
bits=$(($(wc -l <"$folder/still.txt")))

: >"$folder/abc.log"
if [ $bits -gt 0 ]; then
    # All registers start at zero, as in the run. A bit that never changed must stay as it is,
    # and one that rose once must never fall.
    rose=$(awk '{ text = $4 text } END { print text }' "$folder/still.txt")
    cat >"$folder/watch.v" <<EOF
module watch (input now, input [$bits-1:0] still, output [$bits:0] moves);
    reg started = 0;
    reg [$bits-1:0] earlier = 0;
    always @(posedge now) {started, earlier} <= {1'b1, still};
    assign moves = started ? {1'b1, earlier & ~still | ~$bits'b$rose & ~earlier & still} : 0;
endmodule
EOF
    inputs=$(sed -n 's/^ *input  *wire *\(\[[^]]*\]\)\{0,1\} *\([a-z_]*\).*/\1 \2/p' "$1")
    {
        printf 'module watched (output [%d:0] moves' $bits
        printf '%s\n' "$inputs" | sed 's/^/, input /'
        printf ');\nwire now = 1, started = moves[%d];\nwire [%d:0] still;\nwatch u_watch (now, still, moves);\n' $bits $((bits - 1))
        printf '%s dut (.still(still)' "$top"
        printf '%s\n' "$inputs" | awk '{
            print ", ." $NF "(" $NF ($NF ~ /resetn$/ ? " & started" : $NF ~ /clk$/ ? " | ~started" : "") ")" }'
        printf ');\nendmodule\n'
    } >>"$folder/watch.v"
    {
        echo "read_verilog -DSYNTHESIS $*; hierarchy -top $top; proc -noopt -norom; flatten; async2sync"
        echo "add -output still $bits"
        awk '{ print "connect -nounset -set still[" NR - 1 "] " $3 }' "$folder/still.txt"
        echo "read_verilog $folder/watch.v; hierarchy -top watched; proc -noopt; flatten; memory_collect"
        # A RAM and a multiplier may give anything.
        echo "cutpoint t:\$mem_v2 t:\$mul; opt_clean; dffunmap"
        # Each clock may or may not have an edge at each instant.
        echo "setundef -undriven -anyseq; setundef -zero -init; techmap -D ANY_CLOCKS -map proof/registers.map"
        echo "techmap; aigmap; opt_clean; write_aiger $folder/watch.aig"
    } >"$folder/watch.ys"
    "${YOSYS:-yosys}" -q "$folder/watch.ys"
    prove() { "${ABC:-yosys-abc}" -c "$1" >>"$folder/abc.log"; }
    prove "read $folder/watch.aig; strash; scleanup; scorr; write_aiger $folder/small.aig; print_supp -v; pdr -a -T 10; print_status"
    # One hard bit leaves all undecided. So each is then tried alone, up to a limit.
    awk -v bits=$bits '
        /Supp = +0\./ { is_known[$1] = 1 }
        $1 == "Output" && $3 == "was" { is_known[$2] = 1 }
        /Undecided = 0/ { bits = 0 }
        END { for (at = 0; at < bits && tries < 60; at++) if (!(at in is_known)) { print at; tries++ } }' "$folder/abc.log" >"$folder/undecided.txt"
    while read -r bit; do
        prove "echo Alone $bit; read $folder/small.aig; cone -s -O $bit; scleanup; pdr -T 5" </dev/null
    done <"$folder/undecided.txt"
fi

# The output after the bits says that the run has started. Without that, ABC could prove anything.
awk -v bits=$bits -v holes="$folder/holes.txt" -v rows="${ROWS:-/dev/null}" '
    function following(place, parts) { split(place, parts, ":"); return parts[1] ":" parts[2] + 1 }
    FILENAME ~ /abc.log$/ {
        if ($1 == "Alone") alone = $2
        if (alone != "") { if (/Property proved/) is_constant[alone] = 1; next }
        if ($1 == "Output" && $3 == "was") can_move[$2] = 1
        if (/Supp = +0\./) is_constant[$1] = 1
        if (/Undecided = 0/) is_settled = 1
        next
    }
    FILENAME ~ /waived.txt$/ { waiver[$1] = "waived: " substr($0, length($1) + 2); next }
    FILENAME !~ /points.txt$/ { file = FILENAME; sub(/.*\//, "", file); source[file ":" FNR] = $0; next }
    { total[$1]++ }
    $4 >= ($1 == "toggle" ? 2 : 1) { covered[$1]++; next }
    {
        hole[++count] = $1 " " $2 " " $3
        if ($3 ~ /unused_bits$/) reason[count] = "it only tells lint tools of unread bits"
        else if ($3 in waiver) reason[count] = waiver[$3]
        else if ($1 == "toggle") {
            at = bit++ + 0
            is_stuck[$3] = (bits in can_move) && !(at in can_move) && (is_settled || (at in is_constant))
            if (is_stuck[$3]) reason[count] = "it is proved that it cannot toggle"
        } else if (source[$2] ~ /default: ;/) reason[count] = "it is an empty default"
        else if (source[$2] ~ /default: begin/ && source[following($2)] ~ /<= [0-9]+.d1 << /)
            reason[count] = "it only brings a one-hot state back from an upset"
        else if (match(source[$2], /if \([^ ()]+\)/)) {
            stage = $3; sub(/[^.]*$/, "", stage)
            condition[count] = stage substr(source[$2], RSTART + 4, RLENGTH - 5)
        }
    }
    END {
        printf "" >holes
        for (at = 1; at <= count; at++) {
            if (is_stuck[condition[at]]) reason[at] = "it is proved that its condition cannot change"
            split(hole[at], words)
            if (words[3] in waiver) waived[words[1]]++
            else if (at in reason) explained[words[1]]++
            else { open[words[1]]++; print "open:", hole[at] }
            print hole[at] ": " (at in reason ? reason[at] : "OPEN") >holes
        }
        split("line toggle", kinds)
        for (at = 1; at <= 2; at++) {
            kind = kinds[at]
            text = sprintf("%d of %d covered, %d explained, ", covered[kind], total[kind], explained[kind])
            text = text (waived[kind] ? waived[kind] " waived, " : "") open[kind] + 0 " open"
            print kind " points: " text
            print "| Its " kind " points | | " text " |" >rows
        }
        exit total["line"] == 0 || open["line"] + open["toggle"] > 0
    }' "$folder/abc.log" "$folder/waived.txt" "$@" "$folder/points.txt"
