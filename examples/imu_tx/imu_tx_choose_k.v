// Chooses k, the number of low bits that each code sends as they are.
//
// Made by ricemill; the top module has the command. Yours to use, with no conditions.

// This file has no delays, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module imu_tx_choose_k (
    input  wire         aclk,
    input  wire         aresetn,

    // From u_input
    input  wire         input_moves_q,  // the pipeline moves on this clock, and may hold a beat

    // From u_dead_bits
    input  wire [7:0]   dead_bits_wasted_mask_s11_q,  // ones at the wasted bits

    // From u_map
    input  wire [15:0]  map_mapped_q,       // the mapped residual
    input  wire         map_valid_q,        // the stage holds a beat
    input  wire         map_first_frame_q,  // the beat is in the first frame after a fresh start
    input  wire [15:0]  map_sample_q,       // the sample
    input  wire         map_last_q,         // the beat ends its packet
    input  wire         map_full_q,         // with last: the packet has all of its frames

    // From u_frame
    input  wire         frame_advance,  // the pipeline moves on this clock

    // To u_input, u_code
    output reg          valid_q,  // the stage holds a beat

    // To u_code
    output reg  [3:0]   k_q,            // the Rice parameter
    output reg          first_frame_q,  // the beat is in the first frame after a fresh start
    output reg  [15:0]  sample_q,       // the sample
    output reg          last_q,         // the beat ends its packet
    output reg          full_q          // with last: the packet has all of its frames
);

    localparam [17:0] FIRST_RESIDUAL_TOTAL = 18'd4;

    reg  [107:0] residual_total_q;
    reg  [1:0]   scale_place;

    // The channels' states are in a shift register. This beat's state is lowest, and its new state
    // goes in at the top.
    wire [17:0] residual_total = residual_total_q[17:0];

    // A running mean, times 4. The warm-up gives it its first value.
    wire [17:0] next_residual_total = map_first_frame_q ? FIRST_RESIDUAL_TOTAL
        : (residual_total - {2'd0, residual_total[17:2]} + {2'd0, map_mapped_q});

    always @(posedge aclk) begin
        if (frame_advance && map_valid_q) begin
            residual_total_q <= {next_residual_total, residual_total_q[107:18]};
        end
    end

    wire [15:0] scale = residual_total[17:2] | {7'd0, dead_bits_wasted_mask_s11_q, 1'b0};

    // The highest one is found by its nibble, and then by its place in that nibble.
    wire [3:0] scale_nibbles = {|scale[15:12], |scale[11:8], |scale[7:4], |scale[3:0]};
    wire [1:0] scale_nibble = {|scale_nibbles[3:2], (|scale_nibbles[3:2]) ? scale_nibbles[3]
        : scale_nibbles[1]};
    wire [1:0] scale_place0 = {|scale[3:2], (|scale[3:2]) ? scale[3] : scale[1]};
    wire [1:0] scale_place1 = {|scale[7:6], (|scale[7:6]) ? scale[7] : scale[5]};
    wire [1:0] scale_place2 = {|scale[11:10], (|scale[11:10]) ? scale[11] : scale[9]};
    wire [1:0] scale_place3 = {|scale[15:14], (|scale[15:14]) ? scale[15] : scale[13]};

    always @* begin
        if (|scale_nibbles[3:2]) begin
            if (scale_nibbles[3]) scale_place = scale_place3;
            else                  scale_place = scale_place2;
        end else if (scale_nibbles[1]) begin
            scale_place = scale_place1;
        end else begin
            scale_place = scale_place0;
        end
    end

    always @(posedge aclk) begin
        if (input_moves_q) begin
            k_q <= {scale_nibble, scale_place};
        end
    end

    // These values travel on with each beat.
    always @(posedge aclk) begin
        if (!aresetn) begin
            valid_q <= 1'b0;
        end else if (input_moves_q) begin
            valid_q <= map_valid_q;
        end
    end

    always @(posedge aclk) begin
        if (input_moves_q) begin
            first_frame_q <= map_first_frame_q;
            sample_q <= map_sample_q;
            last_q <= map_last_q;
            full_q <= map_full_q;
        end
    end

    // The logic has no need of these bits.
    wire unused_bits = &{1'b0, scale_nibbles[0]};

endmodule

`default_nettype wire
