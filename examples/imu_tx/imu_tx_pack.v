// Packs codes into words. A full word waits for the next bit or for the packet's end, since only
// then is its tlast known.
//
// Made by ricemill; the top module has the command. Yours to use, with no conditions.

// This file has no delays, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module imu_tx_pack (
    input  wire         aclk,
    input  wire         aresetn,

    // From u_frame
    input  wire         frame_valid_q,     // the stage holds a code
    input  wire [22:0]  frame_value_q,     // the code, less its leading zeros
    input  wire [5:0]   frame_length_q,    // the code's length in bits
    input  wire         frame_last_q,      // the code is its packet's last
    input  wire         frame_next_valid,  // what valid_q will be on the next clock

    // From u_output
    input  wire         output_advance,       // the pipeline moves on this clock
    input  wire         output_next_advance,  // what advance will be on the next clock

    // To u_output
    output reg          moves_q,       // the pipeline moves on this clock, and may hold a beat
    output reg  [1:0]   final_byte_q,  // with flush: the last byte that holds a bit
    output reg          flush_q,       // the word is its packet's last
    output wire [31:0]  word,          // a word, with its first bit highest
    output reg          word_valid_q   // the word is complete
);

    localparam [4:0] WORD_IS_FULL = 5'd31;

    reg  [4:0]   place_q;
    reg  [4:0]   code_end_q;
    reg  [22:0]  value_q;
    reg  [29:0]  shifted3_q;
    reg  [53:0]  shifted5_q;
    reg  [31:0]  filling_q;
    reg          in_packet_q;
    reg          starts_word_s2_q;
    reg          last_s2_q;
    reg          valid_s2_q;
    reg          starts_word_s3_q;
    reg          last_s3_q;
    reg          valid_s3_q;
    reg          starts_word_s4_q;
    reg          last_s4_q;
    reg          valid_s4_q;
    reg  [4:0]   code_end_s3_q;
    reg  [4:0]   code_end_s4_q;

    // The place of this code's last bit in its word. A carry starts a new word.
    wire [5:0] after = {1'b0, place_q} + frame_length_q;

    always @(posedge aclk) begin
        if (!aresetn) begin
            place_q <= WORD_IS_FULL;
        end else if (output_advance && frame_valid_q) begin
            if (frame_last_q) place_q <= WORD_IS_FULL;
            else              place_q <= after[4:0];
        end
    end

    // An idle clock becomes zeros, so that nothing unknown reaches the word.
    always @(posedge aclk) begin
        if (moves_q) begin
            if (frame_valid_q) begin
                code_end_q <= after[4:0];
                value_q <= frame_value_q;
            end else begin
                code_end_q <= 5'd0;
                value_q <= 23'd0;
            end

            shifted3_q <= {7'd0, value_q} << ~code_end_q[2:0];
            shifted5_q <= {24'd0, shifted3_q} << {~code_end_s3_q[4:3], 3'd0};
        end
    end

    // The open word gathers the codes. It is cleared when a code starts the next word.
    always @(posedge aclk) begin
        if (moves_q) begin
            filling_q <= shifted5_q[31:0] | (starts_word_s4_q ? 32'd0 : filling_q);
            final_byte_q <= code_end_s4_q[4:3];
        end
    end

    always @(posedge aclk) begin
        if (!aresetn) begin
            in_packet_q <= 1'b0;
            flush_q <= 1'b0;
        end else if (moves_q) begin
            if (last_s4_q)             in_packet_q <= 1'b0;
            else if (starts_word_s4_q) in_packet_q <= 1'b1;

            flush_q <= last_s4_q;
        end
    end

    // What a code has above the new word finishes the old one. A packet's first has none.
    assign word = filling_q | {10'd0, shifted5_q[53:32]};

    // This is worked out one stage ahead, since the stall of the whole core follows it.
    always @(posedge aclk) begin
        if (!aresetn) begin
            word_valid_q <= 1'b0;
        end else if (moves_q) begin
            word_valid_q <= last_s4_q | (starts_word_s3_q & (starts_word_s4_q | in_packet_q));
        end
    end

    wire next_has_beats = frame_valid_q | valid_s2_q | valid_s3_q | valid_s4_q | flush_q;

    // This is worked out one clock ahead, so that it comes from a register.
    always @(posedge aclk) begin
        if (!aresetn) begin
            moves_q <= 1'b0;
        end else begin
            moves_q <= output_next_advance & (frame_next_valid | next_has_beats);
        end
    end

    // These values travel on with each beat. A name with _sN holds the value for the beat in stage
    // N, counted from the start of this pipeline.
    always @(posedge aclk) begin
        if (!aresetn) begin
            starts_word_s2_q <= 1'b0;
            last_s2_q <= 1'b0;
            valid_s2_q <= 1'b0;
            starts_word_s3_q <= 1'b0;
            last_s3_q <= 1'b0;
            valid_s3_q <= 1'b0;
            starts_word_s4_q <= 1'b0;
            last_s4_q <= 1'b0;
            valid_s4_q <= 1'b0;
        end else if (moves_q) begin
            starts_word_s2_q <= frame_valid_q & after[5];
            last_s2_q <= frame_valid_q & frame_last_q;
            valid_s2_q <= frame_valid_q;
            starts_word_s3_q <= starts_word_s2_q;
            last_s3_q <= last_s2_q;
            valid_s3_q <= valid_s2_q;
            starts_word_s4_q <= starts_word_s3_q;
            last_s4_q <= last_s3_q;
            valid_s4_q <= valid_s3_q;
        end
    end

    always @(posedge aclk) begin
        if (moves_q) begin
            code_end_s3_q <= code_end_q;
            code_end_s4_q <= code_end_s3_q;
        end
    end

    // The logic has no need of these bits.
    wire unused_bits = &{1'b0, code_end_s4_q[2:0]};

`ifndef SYNTHESIS
    // Assertions. They apply on every clock after a reset. Synthesis leaves them out.

    localparam [5:0] MAX_CODE_BITS = 6'd32;

    reg          has_beats_q;

    // If this fails: The code writes over bits of the code before it.
    wire code_fits_its_length = ~frame_valid_q | ~(|(frame_value_q >> frame_length_q));

    // If this fails: Some bits of the code are lost.
    wire code_is_short_enough = ~frame_valid_q | (MAX_CODE_BITS >= frame_length_q);

    // If this fails: The register differs from the logic that it stands for.
    wire moves_is_right = moves_q == (output_advance & (frame_valid_q | has_beats_q));

    // If this fails: A word is sent twice.
    wire flush_ends_the_packet = ~(flush_q & in_packet_q);

    // If this fails: A packet of no bits gets a word.
    wire packet_has_a_word = ~last_s4_q | (in_packet_q | starts_word_s4_q);

    // If this fails: A word is lost, or made up.
    wire word_valid_is_right = word_valid_q == (flush_q | (starts_word_s4_q & in_packet_q));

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
            if (code_fits_its_length !== 1'b1)
                $display("ERROR: %m.code_fits_its_length failed. ",
                    "The code writes over bits of the code before it.");
            if (code_is_short_enough !== 1'b1)
                $display("ERROR: %m.code_is_short_enough failed. ",
                    "Some bits of the code are lost.");
            if (moves_is_right !== 1'b1)
                $display("ERROR: %m.moves_is_right failed. ",
                    "The register differs from the logic that it stands for.");
            if (flush_ends_the_packet !== 1'b1)
                $display("ERROR: %m.flush_ends_the_packet failed. ",
                    "A word is sent twice.");
            if (packet_has_a_word !== 1'b1)
                $display("ERROR: %m.packet_has_a_word failed. ",
                    "A packet of no bits gets a word.");
            if (word_valid_is_right !== 1'b1)
                $display("ERROR: %m.word_valid_is_right failed. ",
                    "A word is lost, or made up.");
`endif
        end
    end

`ifdef FORMAL
    always @* begin
        if (aresetn && aclk_was_reset) begin
            assert_code_fits_its_length: assert (code_fits_its_length);
            assert_code_is_short_enough: assert (code_is_short_enough);
            assert_moves_is_right: assert (moves_is_right);
            assert_flush_ends_the_packet: assert (flush_ends_the_packet);
            assert_packet_has_a_word: assert (packet_has_a_word);
            assert_word_valid_is_right: assert (word_valid_is_right);
        end
    end
`endif
`endif

endmodule

`default_nettype wire
