// Registers each input beat, and keeps track of its place in the packet.
//
// Made by ricemill; the top module has the command. Yours to use, with no conditions.

// This file has no delays, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module imu_tx_input (
    input  wire         aclk,
    input  wire         aresetn,

    // From the core's ports
    input  wire [15:0]  s_axis_tdata,  // one signed 16-bit sample

    // From u_intake
    input  wire         intake_accept,           // a beat is taken on this clock
    input  wire         intake_final_channel_q,  // the beat ends its frame
    input  wire         intake_ends_packet,      // the beat ends its packet
    input  wire         intake_fills_packet,     // the packet has all of its frames

    // From u_predict1
    input  wire         predict1_valid_s2_q,  // the stage holds a beat
    input  wire         predict1_valid_s3_q,  // the stage holds a beat
    input  wire         predict1_valid_q,     // the stage holds a beat

    // From u_switch
    input  wire         switch_valid_s5_q,  // the stage holds a beat
    input  wire         switch_valid_s6_q,  // the stage holds a beat
    input  wire         switch_valid_s7_q,  // the stage holds a beat
    input  wire         switch_valid_s8_q,  // the stage holds a beat
    input  wire         switch_valid_q,     // the stage holds a beat

    // From u_map
    input  wire         map_valid_s10_q,  // the stage holds a beat
    input  wire         map_valid_q,      // the stage holds a beat

    // From u_choose_k
    input  wire         choose_k_valid_q,  // the stage holds a beat

    // From u_code
    input  wire         code_valid_s13_q,  // the stage holds a beat
    input  wire         code_valid_s14_q,  // the stage holds a beat
    input  wire         code_valid_q,      // the stage holds a beat

    // From u_modes
    input  wire         modes_valid_q,     // the stage holds a beat
    input  wire         modes_has_code,    // the stage holds a code
    input  wire         modes_has_code_q,  // the stage holds a code

    // From u_frame
    input  wire         frame_advance,       // the pipeline moves on this clock
    input  wire         frame_next_advance,  // what advance will be on the next clock

    // To u_intake
    output wire         codec_ready,  // the codec can take a beat

    // To u_history, u_predict1, u_baseline, u_rails, u_dead_bits
    output reg  [15:0]  sample_q,  // the sample

    // To u_history, u_predict1, u_baseline, u_dead_bits
    output reg          valid_q,        // the stage holds a beat
    output reg          first_frame_q,  // the beat is in the first frame after a fresh start

    // To u_predict0, u_predict1, u_predict2, u_baseline, u_switch, u_rails, u_dead_bits, u_map,
    // u_choose_k, u_code, u_modes
    output reg          moves_q,  // the pipeline moves on this clock, and may hold a beat

    // To u_predict1
    output reg          full_q,  // with last: the packet has all of its frames

    // To u_predict1, u_dead_bits
    output reg          last_q,  // the beat ends its packet

    // To u_dead_bits
    output reg          frame_end_q,   // the beat ends its frame
    output wire         on_probation   // it is too soon after a fresh start to trust the wasted bits
);

    localparam [2:0] OLDEST_AGE = 3'd4;

    reg  [2:0]   age_q;
    reg          open_q;
    reg          ready_q;

    assign codec_ready = ready_q;

    always @(posedge aclk) begin
        if (intake_accept) begin
            sample_q <= s_axis_tdata;
            frame_end_q <= intake_final_channel_q;
            last_q <= intake_ends_packet;
            full_q <= intake_fills_packet;
        end
    end

    wire frame_leaves = valid_q & frame_end_q;

    // The end of each frame decides whether the next frame is a first one.
    always @(posedge aclk) begin
        if (!aresetn) begin
            first_frame_q <= 1'b1;
        end else if (moves_q) begin
            first_frame_q <= (frame_leaves & last_q) | (~frame_leaves & first_frame_q);
        end
    end

    // The beats of a channel since the fresh start, up to the most that matters.
    always @(posedge aclk) begin
        if (!aresetn) begin
            age_q <= 3'd0;
        end else if (frame_advance && valid_q && frame_end_q) begin
            if (last_q) age_q <= 3'd0;
            else        age_q <= age_q + {2'd0, age_q != OLDEST_AGE};
        end
    end

    // The age is below 4.
    assign on_probation = age_q < 3'd4;
    wire next_open = frame_advance ? ~(intake_accept & intake_ends_packet) : open_q;

    // The input closes for one clock after a packet. The end mark travels in that place.
    always @(posedge aclk) begin
        if (!aresetn) begin
            open_q <= 1'b0;
        end else begin
            open_q <= next_open;
        end
    end

    // This is worked out one clock ahead, so that it comes from a register.
    always @(posedge aclk) begin
        if (!aresetn) begin
            ready_q <= 1'b0;
        end else begin
            ready_q <= frame_next_advance & next_open;
        end
    end

    wire next_valid = frame_advance ? intake_accept : valid_q;

    always @(posedge aclk) begin
        if (!aresetn) begin
            valid_q <= 1'b0;
        end else begin
            valid_q <= next_valid;
        end
    end

    wire next_has_beats = valid_q | predict1_valid_s2_q | predict1_valid_s3_q
        | predict1_valid_q | switch_valid_s5_q | switch_valid_s6_q | switch_valid_s7_q
        | switch_valid_s8_q | switch_valid_q | map_valid_s10_q | map_valid_q | choose_k_valid_q
        | code_valid_s13_q | code_valid_s14_q | code_valid_q | modes_valid_q | modes_has_code
        | modes_has_code_q;

    // This is worked out one clock ahead, so that it comes from a register.
    always @(posedge aclk) begin
        if (!aresetn) begin
            moves_q <= 1'b0;
        end else begin
            moves_q <= frame_next_advance & (next_valid | next_has_beats);
        end
    end

`ifndef SYNTHESIS
    // Assertions. They apply on every clock after a reset. Synthesis leaves them out.

    reg          has_beats_q;

    // If this fails: The register differs from the logic that it stands for.
    wire moves_is_right = moves_q == (frame_advance & (valid_q | has_beats_q));

    // If this fails: The register differs from the logic that it stands for.
    wire ready_is_right = ready_q == (frame_advance & open_q);

    // Some stage held a beat on the clock before.
    always @(posedge aclk) begin
        if (!aresetn) begin
            has_beats_q <= 1'b0;
        end else begin
            has_beats_q <= next_has_beats;
        end
    end

`ifdef FORMAL
    reg aclk_was_reset = 1'b0;
`else
    reg aclk_was_reset;
`endif

    always @(posedge aclk) begin
        if (!aresetn) begin
            aclk_was_reset <= 1'b1;
`ifndef FORMAL
        end else if (aclk_was_reset) begin
            if (moves_is_right !== 1'b1)
                $display("ERROR: %m.moves_is_right failed. ",
                    "The register differs from the logic that it stands for.");
            if (ready_is_right !== 1'b1)
                $display("ERROR: %m.ready_is_right failed. ",
                    "The register differs from the logic that it stands for.");
`endif
        end
    end

`ifdef FORMAL
    always @* begin
        if (aresetn && aclk_was_reset) begin
            assert_moves_is_right: assert (moves_is_right);
            assert_ready_is_right: assert (ready_is_right);
        end
    end
`endif
`endif

endmodule

`default_nettype wire
