// Drives the output port. A skid register catches the word that is already on its way when tready
// falls, so that the stall reaches the pipeline from a register.
//
// Made by ricemill; the top module has the command. Yours to use, with no conditions.

// This file has no delays, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module imu_tx_output (
    input  wire         aclk,
    input  wire         aresetn,

    // From the core's ports
    input  wire         m_axis_tready,

    // From u_pack
    input  wire         pack_moves_q,       // the pipeline moves on this clock, and may hold a beat
    input  wire [1:0]   pack_final_byte_q,  // with flush: the last byte that holds a bit
    input  wire         pack_flush_q,       // the word is its packet's last
    input  wire [31:0]  pack_word,          // a word, with its first bit highest
    input  wire         pack_word_valid_q,  // the word is complete

    // To the core's ports
    output reg          valid_q,  // the output port offers a beat
    output reg  [31:0]  data_q,   // tdata
    output reg  [3:0]   keep_q,   // tkeep
    output reg          last_q,   // tlast

    // To u_frame, u_pack
    output wire         advance,       // the pipeline moves on this clock
    output wire         next_advance   // what advance will be on the next clock
);

    reg  [31:0]  skid_data_q;
    reg  [3:0]   skid_keep_q;
    reg          skid_last_q;
    reg          skid_empty_q;

    assign advance = skid_empty_q;
    wire port_free = m_axis_tready | ~valid_q;

    always @(posedge aclk) begin
        if (!aresetn) begin
            valid_q <= 1'b0;
        end else begin
            valid_q <= ~port_free | pack_word_valid_q | ~skid_empty_q;
        end
    end

    // Only a packet's last word has bytes that are not kept.
    wire [3:0] word_keep = {~pack_flush_q | (pack_final_byte_q >= 2'd3),
        ~pack_flush_q | (pack_final_byte_q >= 2'd2), ~pack_flush_q | (pack_final_byte_q >= 2'd1),
        1'b1};

    // The first byte is the lowest.
    wire [31:0] word_data = {pack_word[7:0], pack_word[15:8], pack_word[23:16],
        pack_word[31:24]};
    wire refills = port_free & (pack_moves_q | ~skid_empty_q);
    wire [31:0] oldest_data = skid_empty_q ? word_data : skid_data_q;
    wire [3:0] oldest_keep = skid_empty_q ? word_keep : skid_keep_q;
    wire oldest_last = skid_empty_q ? pack_flush_q : skid_last_q;

    always @(posedge aclk) begin
        if (pack_moves_q) begin
            skid_data_q <= oldest_data;
            skid_keep_q <= oldest_keep;
            skid_last_q <= oldest_last;
        end
    end

    always @(posedge aclk) begin
        if (refills) begin
            data_q <= oldest_data;
            keep_q <= oldest_keep;
            last_q <= oldest_last;
        end
    end

    wire next_skid_empty = port_free | (skid_empty_q & ~pack_word_valid_q);

    // The skid register takes a beat that comes while the port is busy.
    always @(posedge aclk) begin
        if (!aresetn) begin
            skid_empty_q <= 1'b1;
        end else begin
            skid_empty_q <= next_skid_empty;
        end
    end

    assign next_advance = next_skid_empty;

`ifndef SYNTHESIS
    // Assertions. They apply on every clock after a reset. Synthesis leaves them out.

    // If this fails: A beat waits in the skid register while the port offers none.
    wire skid_fills_behind_the_port = skid_empty_q | valid_q;

    // This can happen: The skid register holds a beat.
    wire skid_is_used = ~skid_empty_q;
    wire unused_in_simulation = &{1'b0, skid_is_used};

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
            if (skid_fills_behind_the_port !== 1'b1)
                $display("ERROR: %m.skid_fills_behind_the_port failed. ",
                    "A beat waits in the skid register while the port offers none.");
`endif
        end
    end

`ifdef FORMAL
    always @* begin
        if (aresetn && aclk_was_reset) begin
            assert_skid_fills_behind_the_port: assert (skid_fills_behind_the_port);
            cover_skid_is_used: cover (skid_is_used);
        end
    end
`endif
`endif

endmodule

`default_nettype wire
