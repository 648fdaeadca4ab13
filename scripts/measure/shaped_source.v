// Random samples and stalls whose manner lasts for a while, so that a simulation reaches the
// states that white noise never would: a small k, long runs, saturation, a full pipeline.
module shaped_source #(parameter WIDTH = 16) (
    input now,
    output [WIDTH-1:0] data,
    output valid, ready, last
);
    localparam LANE = WIDTH % 16 == 0 ? 16 : 8;
    (* anyseq *) wire [WIDTH-1:0] noise, other_noise, signs;
    (* anyseq *) wire [LANE-1:0] any_level;
    (* anyseq *) wire [22:0] any_manner;
    (* anyseq *) wire [9:0] changes;
    (* anyseq *) wire [7:0] jumps, blips, gaps, stalls, ends;

    reg [LANE-1:0] level = 0;
    reg [3:0] quietness = 0;
    reg [2:0] wasted = 0, rarity = 0, length = 0;
    reg [1:0] gappiness = 0, busyness = 0, place = 0;
    reg wastes = 0, walks = 0, is_sparse = 0, is_fast = 0;

    function one_in(input [7:0] dice, input [2:0] log_odds);
        one_in = &(dice | 8'hFF << log_odds);
    endfunction

    genvar at;
    for (at = 0; at < WIDTH; at = at + LANE) begin : lanes
        wire [LANE-1:0] size = noise[at +: LANE] >> (&jumps[5:0] ? other_noise[at +: 4] : quietness);
        wire [LANE-1:0] step = one_in(blips, rarity) ? size ^ {LANE{signs[at]}} : 0;
        wire [LANE-1:0] sample = (level + step) & {LANE{1'b1}} << (wastes ? wasted : 0);
        // A decoder's long codes need many zeros.
        assign data[at +: LANE] = is_sparse && wastes ? noise[at +: LANE] & other_noise[at +: LANE] : sample;
    end
    assign valid = one_in(gaps, gappiness) || gappiness == 3;
    assign ready = one_in(stalls, busyness) || busyness == 3;
    assign last = one_in(ends, length) && ends[7] && length != 7;

    always @(posedge now) begin
        if (walks) level <= data[LANE-1:0];
        // The loudest noise lasts longest, so that it can fill a packet.
        if (is_fast ? &changes[3:0] : quietness == 0 ? &changes : &changes[7:0]) begin
            {quietness, wasted, rarity, length, gappiness, busyness, place, wastes, walks, is_sparse, is_fast}
                <= any_manner;
            if (place != 0) level <= place == 1 ? any_level : {any_level[0], {LANE-1{any_level[1]}}};
        end
    end
endmodule
