// Parts that the statements share.
//
// In every module, `running` is low on the first clock, which is the reset, and high from then on.
// The state before that clock is free, so that one reset stands for every reset.

// A value, some moves of the pipeline later.
module delay #(parameter BITS = 1, MOVES = 1) (
    input clock, running,
    input [BITS-1:0] in,
    output [BITS-1:0] out
);
    reg [BITS*MOVES-1:0] line;
    always @(posedge clock) line <= running ? {line, in} : 0;
    assign out = line[BITS*MOVES-1 -: BITS];
endmodule

// What has gone into a stage and has not yet come out, in its order. No stage holds more than two.
module queue #(parameter BITS = 1) (
    input clock, running, push, pop,
    input [BITS-1:0] in,
    output reg [1:0] count,
    output reg [BITS-1:0] oldest, second
);
    wire [1:0] left = count - pop;
    always @(posedge clock) begin
        count <= running ? left + push : 0;
        if (pop) oldest <= second;
        if (push && left == 0) oldest <= in;
        if (push && left == 1) second <= in;
    end
    always @* if (running) begin
        nothing_comes_from_nowhere: assert (!pop || count != 0);
        nothing_is_written_over: assert (count <= 2 && !(push && left == 2));
    end
endmodule

// A RAM of which one word is watched. The address is free, so what holds for it holds for each
// word. Any other read gives any value, and so does a read that meets a write of its word.
module watched_ram #(parameter BITS = 1, ADDRESS_BITS = 1) (
    input write_clock, read_clock, write_enable, read_enable,
    input [ADDRESS_BITS-1:0] write_address, read_address,
    input [BITS-1:0] write_data,
    output reg [BITS-1:0] read_data
);
    reg [ADDRESS_BITS-1:0] address;
    reg [BITS-1:0] word;
    (* anyseq *) wire [BITS-1:0] anything;
    wire is_written = write_enable && write_address == address;
    always @(posedge write_clock) begin
        address <= address;
        if (is_written) word <= write_data;
    end
    always @(posedge read_clock)
        if (read_enable) read_data <= read_address == address && !is_written ? word : anything;
endmodule

module never (input clock, running, happens);
    always @* if (running) it_never_happens: assert (!happens);
endmodule

// The one enable of a pipeline's registers. It may fall while the pipeline is empty, to save power.
module shared_enable (input clock, running, advance, moves, is_busy, has_leftovers, ready, is_open);
    always @* if (running) begin
        a_stall_stops_it: assert (advance || !moves);
        it_rests_only_when_empty: assert (moves || !advance || !(is_busy || has_leftovers));
        it_is_ready_when_open: assert (ready == (advance && is_open));
        it_moves: cover (moves);
    end
endmodule

// The enable is high for as long as a beat is on its way. So a statement that follows one beat from the
// first stage on may hold the enable high.
module beats_keep_moving #(parameter STAGES = 1) (input clock, running, accept, moves);
    reg [STAGES-1:0] beats;
    always @(posedge clock) beats <= running ? {beats, accept} : 0;
    always @* if (running) no_beat_rests: assert (moves || beats == 0);
endmodule

// `goes` is never 0 for more than MOST of the clocks on which `next_goes` is high.
module bounded_wait #(parameter MOST = 1) (input clock, running, next_goes, input [127:0] goes);
    reg [$clog2(MOST + 2)-1:0] waited;
    always @(posedge clock) waited <= !running || goes ? 0 : waited + next_goes;
    always @* if (running) begin
        the_wait_ends: assert (waited <= MOST);
        it_goes_on: cover (goes);
    end
endmodule

// The rules of a stream of codes. The stage that sends them proves them, and the next assumes them.
module sound_codes #(parameter VALUE_BITS = 1) (
    input clock, running, valid, advance,
    input [VALUE_BITS-1:0] value,
    input [15:0] length, longest
);
    always @* if (running && valid && advance) begin
        the_code_fits_its_length: assert (value >> length == 0);
        the_code_is_short_enough: assert (length <= longest);
    end
endmodule

// A packet's last code comes after its last beat. The codec proves this, and the framing assumes it.
// The induction needs the number of MOVES between the two.
module packet_ends #(parameter MOVES = 0) (
    input clock, running, accept, ends, valid, last, advance,
    output reg [7:0] owed
);
    reg [MOVES:0] on_the_way;
    always @(posedge clock) begin
        owed <= running ? owed + (accept && ends) - (valid && last && advance) : 0;
        on_the_way <= running ? {on_the_way, accept && ends} : 0;
    end
    reg [7:0] count;
    integer at;
    always @* begin
        count = 0;
        for (at = 0; at < MOVES; at = at + 1) count = count + on_the_way[at];
    end
    always @* if (running) begin
        no_packet_ends_early: assert (!(valid && last && advance) || owed != 0);
        if (MOVES != 0) the_count_is_right: assert (owed == count);
    end
endmodule

// The intake waits only for a few moves of the codec, or for a packet's end to pass through the codec.
module intake_progress (input clock, running, ready, accept, ends, valid, last, advance);
    wire [7:0] owed;
    packet_ends assumed_ends (clock, running, accept, ends, valid, last, advance, owed);
    `include "settings.vh"
    if (FRAMED) begin : framed
        always @* if (running) two_crcs_are_enough: assert (owed <= 2);
    end
    bounded_wait #(8) intake (clock, running, advance, ready || owed != 0);
endmodule

// A code stays as it is until it is taken.
module steady_codes #(parameter VALUE_BITS = 1) (
    input clock, running, valid, last, advance,
    input [VALUE_BITS-1:0] value,
    input [15:0] length
);
    reg waited;
    reg [VALUE_BITS+16:0] earlier;
    always @(posedge clock) {waited, earlier} <= {running && valid && !advance, last, length, value};
    always @* if (running && waited) the_code_stays: assert (valid && earlier == {last, length, value});
endmodule
