// A lossless compressor for 6 interleaved channels of signed 16-bit samples, with the rice codec
// and AXI4-Stream ports.
//
// Made by ricemill, and yours to use, with no conditions:
//     ricemill generate --codec=rice --width=16 --signed --channels=6 --lanes=1 --packet=4096
//     --framing=crc --bounded --out-width=32 --reset=sync --name=imu_tx --predictor=switch
//     --weights='65536;32768,-98304,131072;65536,-196608,196608' --offset=0 --warm-up=1
//     --switch-rate=4 --baseline-rate=4 --k=adaptive --k-rule=mean --k-rate=2 --k-start=0
//     --dead-bits=8 --plain-grid --rails --runs --escape=9 -o DIR

// This file has no delays, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module imu_tx (
    input  wire         aclk,
    input  wire         aresetn,  // active low, synchronous

    // AXI4-Stream input
    input  wire [15:0]  s_axis_tdata,   // one signed 16-bit sample
    input  wire         s_axis_tvalid,
    output wire         s_axis_tready,
    input  wire         s_axis_tlast,   // ends the packet with this frame

    // AXI4-Stream output
    output wire [31:0]  m_axis_tdata,   // the first byte is lowest; its first bit is highest
    output wire [3:0]   m_axis_tkeep,   // a bit a byte; partial only with tlast
    output wire         m_axis_tvalid,
    input  wire         m_axis_tready,
    output wire         m_axis_tlast    // a packet's last word
);

    // From u_intake
    wire         intake_port_ready;
    wire         intake_final_channel_q;
    wire         intake_fills_packet;
    wire         intake_accept;
    wire         intake_ends_packet;

    // From u_input
    wire         input_codec_ready;
    wire [15:0]  input_sample_q;
    wire         input_valid_q;
    wire         input_first_frame_q;
    wire         input_moves_q;
    wire         input_full_q;
    wire         input_last_q;
    wire         input_frame_end_q;
    wire         input_on_probation;

    // From u_history
    wire [47:0]  history_past;

    // From u_predict0
    wire [15:0]  predict0_back6_s4_q;
    wire [15:0]  predict0_back6_q;

    // From u_predict1
    wire         predict1_valid_s2_q;
    wire         predict1_valid_s3_q;
    wire         predict1_valid_q;
    wire [16:0]  predict1_sum_q;
    wire [15:0]  predict1_sample_q;
    wire         predict1_first_frame_q;
    wire [16:0]  predict1_sum_s8_q;
    wire         predict1_last_q;
    wire         predict1_full_q;
    wire         predict1_first_frame_s2_q;
    wire [15:0]  predict1_sample_s2_q;

    // From u_predict2
    wire [15:0]  predict2_sum_q;
    wire [15:0]  predict2_sum_s8_q;

    // From u_baseline
    wire [19:0]  baseline_rounded_mean_s4_q;
    wire [19:0]  baseline_rounded_mean_s8_q;

    // From u_switch
    wire         switch_valid_s5_q;
    wire         switch_valid_s6_q;
    wire         switch_valid_s7_q;
    wire         switch_valid_s8_q;
    wire         switch_valid_q;
    wire [15:0]  switch_prediction_q;
    wire         switch_first_frame_q;
    wire [15:0]  switch_sample_q;
    wire         switch_last_q;
    wire         switch_full_q;

    // From u_rails
    wire         rails_after_saturation_s12_q;
    wire         rails_after_saturation_s13_q;
    wire         rails_stays_saturated_s14_q;

    // From u_dead_bits
    wire [15:0]  dead_bits_cleared_sample_q;
    wire [7:0]   dead_bits_wasted_mask_s11_q;
    wire [3:0]   dead_bits_wasted_count_s12_q;
    wire         dead_bits_loses_bits_s13_q;
    wire [3:0]   dead_bits_wasted_count_s13_q;

    // From u_map
    wire         map_valid_s10_q;
    wire         map_valid_q;
    wire [15:0]  map_mapped_q;
    wire         map_first_frame_q;
    wire [15:0]  map_sample_q;
    wire         map_last_q;
    wire         map_full_q;
    wire [15:0]  map_mapped_s12_q;

    // From u_choose_k
    wire         choose_k_valid_q;
    wire [3:0]   choose_k_k_q;
    wire         choose_k_first_frame_q;
    wire [15:0]  choose_k_sample_q;
    wire         choose_k_last_q;
    wire         choose_k_full_q;

    // From u_code
    wire         code_valid_s13_q;
    wire         code_valid_s14_q;
    wire         code_valid_q;
    wire [16:0]  code_usual_value_q;
    wire [5:0]   code_usual_length_q;
    wire [15:0]  code_sample_q;
    wire [5:0]   code_usual_length_s16_q;
    wire [16:0]  code_usual_value_s16_q;
    wire         code_last_q;
    wire         code_full_q;

    // From u_modes
    wire         modes_valid_q;
    wire         modes_has_code;
    wire         modes_has_code_q;
    wire [22:0]  modes_value_q;
    wire [5:0]   modes_length_q;
    wire         modes_last_code_q;

    // From u_checksum
    wire         checksum_open;
    wire [31:0]  checksum_result_q;

    // From u_frame
    wire         frame_next_advance;
    wire         frame_advance;
    wire         frame_crc_sent;
    wire         frame_valid_q;
    wire [22:0]  frame_value_q;
    wire [5:0]   frame_length_q;
    wire         frame_last_q;
    wire         frame_next_valid;

    // From u_pack
    wire         pack_moves_q;
    wire [1:0]   pack_final_byte_q;
    wire         pack_flush_q;
    wire [31:0]  pack_word;
    wire         pack_word_valid_q;

    // From u_output
    wire         output_valid_q;
    wire [31:0]  output_data_q;
    wire [3:0]   output_keep_q;
    wire         output_last_q;
    wire         output_advance;
    wire         output_next_advance;

    // Takes input beats, and finds where frames and packets end.
    imu_tx_intake u_intake (
        .aclk(aclk),
        .aresetn(aresetn),
        .s_axis_tvalid(s_axis_tvalid),
        .s_axis_tlast(s_axis_tlast),
        .input_codec_ready(input_codec_ready),
        .checksum_open(checksum_open),
        .port_ready(intake_port_ready),
        .final_channel_q(intake_final_channel_q),
        .fills_packet(intake_fills_packet),
        .accept(intake_accept),
        .ends_packet(intake_ends_packet)
    );

    // Registers each input beat, and keeps track of its place in the packet.
    imu_tx_input u_input (
        .aclk(aclk),
        .aresetn(aresetn),
        .s_axis_tdata(s_axis_tdata),
        .intake_accept(intake_accept),
        .intake_final_channel_q(intake_final_channel_q),
        .intake_ends_packet(intake_ends_packet),
        .intake_fills_packet(intake_fills_packet),
        .predict1_valid_s2_q(predict1_valid_s2_q),
        .predict1_valid_s3_q(predict1_valid_s3_q),
        .predict1_valid_q(predict1_valid_q),
        .switch_valid_s5_q(switch_valid_s5_q),
        .switch_valid_s6_q(switch_valid_s6_q),
        .switch_valid_s7_q(switch_valid_s7_q),
        .switch_valid_s8_q(switch_valid_s8_q),
        .switch_valid_q(switch_valid_q),
        .map_valid_s10_q(map_valid_s10_q),
        .map_valid_q(map_valid_q),
        .choose_k_valid_q(choose_k_valid_q),
        .code_valid_s13_q(code_valid_s13_q),
        .code_valid_s14_q(code_valid_s14_q),
        .code_valid_q(code_valid_q),
        .modes_valid_q(modes_valid_q),
        .modes_has_code(modes_has_code),
        .modes_has_code_q(modes_has_code_q),
        .frame_advance(frame_advance),
        .frame_next_advance(frame_next_advance),
        .codec_ready(input_codec_ready),
        .sample_q(input_sample_q),
        .valid_q(input_valid_q),
        .first_frame_q(input_first_frame_q),
        .moves_q(input_moves_q),
        .full_q(input_full_q),
        .last_q(input_last_q),
        .frame_end_q(input_frame_end_q),
        .on_probation(input_on_probation)
    );

    // Remembers the past samples that predictions are made from.
    imu_tx_history u_history (
        .aclk(aclk),
        .input_valid_q(input_valid_q),
        .input_sample_q(input_sample_q),
        .input_first_frame_q(input_first_frame_q),
        .frame_advance(frame_advance),
        .past(history_past)
    );

    // Predicts each sample as a weighted sum of past ones.
    imu_tx_predict0 u_predict0 (
        .aclk(aclk),
        .input_moves_q(input_moves_q),
        .history_past(history_past),
        .back6_s4_q(predict0_back6_s4_q),
        .back6_q(predict0_back6_q)
    );

    // Predicts each sample as a weighted sum of past ones.
    imu_tx_predict1 u_predict1 (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_valid_q(input_valid_q),
        .input_moves_q(input_moves_q),
        .input_sample_q(input_sample_q),
        .input_last_q(input_last_q),
        .input_full_q(input_full_q),
        .input_first_frame_q(input_first_frame_q),
        .history_past(history_past),
        .valid_s2_q(predict1_valid_s2_q),
        .valid_s3_q(predict1_valid_s3_q),
        .valid_q(predict1_valid_q),
        .sum_q(predict1_sum_q),
        .sample_q(predict1_sample_q),
        .first_frame_q(predict1_first_frame_q),
        .sum_s8_q(predict1_sum_s8_q),
        .last_q(predict1_last_q),
        .full_q(predict1_full_q),
        .first_frame_s2_q(predict1_first_frame_s2_q),
        .sample_s2_q(predict1_sample_s2_q)
    );

    // Predicts each sample as a weighted sum of past ones.
    imu_tx_predict2 u_predict2 (
        .aclk(aclk),
        .input_moves_q(input_moves_q),
        .history_past(history_past),
        .sum_q(predict2_sum_q),
        .sum_s8_q(predict2_sum_s8_q)
    );

    // Keeps a running mean of each channel's samples, as a prediction.
    imu_tx_baseline u_baseline (
        .aclk(aclk),
        .input_valid_q(input_valid_q),
        .input_moves_q(input_moves_q),
        .input_sample_q(input_sample_q),
        .input_first_frame_q(input_first_frame_q),
        .frame_advance(frame_advance),
        .rounded_mean_s4_q(baseline_rounded_mean_s4_q),
        .rounded_mean_s8_q(baseline_rounded_mean_s8_q)
    );

    // Keeps a running mean of each candidate's error, and picks the candidate with the least.
    imu_tx_switch u_switch (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_moves_q(input_moves_q),
        .predict0_back6_s4_q(predict0_back6_s4_q),
        .predict0_back6_q(predict0_back6_q),
        .predict1_sum_q(predict1_sum_q),
        .predict1_sample_q(predict1_sample_q),
        .predict1_valid_q(predict1_valid_q),
        .predict1_first_frame_q(predict1_first_frame_q),
        .predict1_sum_s8_q(predict1_sum_s8_q),
        .predict1_last_q(predict1_last_q),
        .predict1_full_q(predict1_full_q),
        .predict2_sum_q(predict2_sum_q),
        .predict2_sum_s8_q(predict2_sum_s8_q),
        .baseline_rounded_mean_s4_q(baseline_rounded_mean_s4_q),
        .baseline_rounded_mean_s8_q(baseline_rounded_mean_s8_q),
        .frame_advance(frame_advance),
        .valid_s5_q(switch_valid_s5_q),
        .valid_s6_q(switch_valid_s6_q),
        .valid_s7_q(switch_valid_s7_q),
        .valid_s8_q(switch_valid_s8_q),
        .valid_q(switch_valid_q),
        .prediction_q(switch_prediction_q),
        .first_frame_q(switch_first_frame_q),
        .sample_q(switch_sample_q),
        .last_q(switch_last_q),
        .full_q(switch_full_q)
    );

    // Finds saturation (--rails): samples that stay at an end of their range.
    imu_tx_rails u_rails (
        .aclk(aclk),
        .input_moves_q(input_moves_q),
        .input_sample_q(input_sample_q),
        .history_past(history_past),
        .predict1_first_frame_s2_q(predict1_first_frame_s2_q),
        .after_saturation_s12_q(rails_after_saturation_s12_q),
        .after_saturation_s13_q(rails_after_saturation_s13_q),
        .stays_saturated_s14_q(rails_stays_saturated_s14_q)
    );

    // Learns each channel's wasted bits (--dead-bits), and clears them.
    imu_tx_dead_bits u_dead_bits (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_valid_q(input_valid_q),
        .input_moves_q(input_moves_q),
        .input_sample_q(input_sample_q),
        .input_frame_end_q(input_frame_end_q),
        .input_last_q(input_last_q),
        .input_first_frame_q(input_first_frame_q),
        .input_on_probation(input_on_probation),
        .predict1_sample_s2_q(predict1_sample_s2_q),
        .frame_advance(frame_advance),
        .cleared_sample_q(dead_bits_cleared_sample_q),
        .wasted_mask_s11_q(dead_bits_wasted_mask_s11_q),
        .wasted_count_s12_q(dead_bits_wasted_count_s12_q),
        .loses_bits_s13_q(dead_bits_loses_bits_s13_q),
        .wasted_count_s13_q(dead_bits_wasted_count_s13_q)
    );

    // Maps each residual, which is the sample less its prediction, to a number with no sign.
    imu_tx_map u_map (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_moves_q(input_moves_q),
        .switch_prediction_q(switch_prediction_q),
        .switch_valid_q(switch_valid_q),
        .switch_first_frame_q(switch_first_frame_q),
        .switch_sample_q(switch_sample_q),
        .switch_last_q(switch_last_q),
        .switch_full_q(switch_full_q),
        .dead_bits_cleared_sample_q(dead_bits_cleared_sample_q),
        .valid_s10_q(map_valid_s10_q),
        .valid_q(map_valid_q),
        .mapped_q(map_mapped_q),
        .first_frame_q(map_first_frame_q),
        .sample_q(map_sample_q),
        .last_q(map_last_q),
        .full_q(map_full_q),
        .mapped_s12_q(map_mapped_s12_q)
    );

    // Chooses k, the number of low bits that each code sends as they are.
    imu_tx_choose_k u_choose_k (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_moves_q(input_moves_q),
        .dead_bits_wasted_mask_s11_q(dead_bits_wasted_mask_s11_q),
        .map_mapped_q(map_mapped_q),
        .map_valid_q(map_valid_q),
        .map_first_frame_q(map_first_frame_q),
        .map_sample_q(map_sample_q),
        .map_last_q(map_last_q),
        .map_full_q(map_full_q),
        .frame_advance(frame_advance),
        .valid_q(choose_k_valid_q),
        .k_q(choose_k_k_q),
        .first_frame_q(choose_k_first_frame_q),
        .sample_q(choose_k_sample_q),
        .last_q(choose_k_last_q),
        .full_q(choose_k_full_q)
    );

    // Makes each sample's Rice code: the quotient as a run of zeros, a one, and the k bits of the
    // remainder.
    imu_tx_code u_code (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_moves_q(input_moves_q),
        .rails_after_saturation_s12_q(rails_after_saturation_s12_q),
        .rails_after_saturation_s13_q(rails_after_saturation_s13_q),
        .rails_stays_saturated_s14_q(rails_stays_saturated_s14_q),
        .dead_bits_wasted_count_s12_q(dead_bits_wasted_count_s12_q),
        .dead_bits_loses_bits_s13_q(dead_bits_loses_bits_s13_q),
        .dead_bits_wasted_count_s13_q(dead_bits_wasted_count_s13_q),
        .map_mapped_s12_q(map_mapped_s12_q),
        .choose_k_k_q(choose_k_k_q),
        .choose_k_first_frame_q(choose_k_first_frame_q),
        .choose_k_sample_q(choose_k_sample_q),
        .choose_k_valid_q(choose_k_valid_q),
        .choose_k_last_q(choose_k_last_q),
        .choose_k_full_q(choose_k_full_q),
        .valid_s13_q(code_valid_s13_q),
        .valid_s14_q(code_valid_s14_q),
        .valid_q(code_valid_q),
        .usual_value_q(code_usual_value_q),
        .usual_length_q(code_usual_length_q),
        .sample_q(code_sample_q),
        .usual_length_s16_q(code_usual_length_s16_q),
        .usual_value_s16_q(code_usual_value_s16_q),
        .last_q(code_last_q),
        .full_q(code_full_q)
    );

    // Counts the one-bit codes of a quiet stretch (--runs), and caps the length of the codes while
    // a packet has spent too many bits (--bounded).
    imu_tx_modes u_modes (
        .aclk(aclk),
        .aresetn(aresetn),
        .input_moves_q(input_moves_q),
        .code_usual_value_q(code_usual_value_q),
        .code_usual_length_q(code_usual_length_q),
        .code_sample_q(code_sample_q),
        .code_usual_length_s16_q(code_usual_length_s16_q),
        .code_usual_value_s16_q(code_usual_value_s16_q),
        .code_valid_q(code_valid_q),
        .code_last_q(code_last_q),
        .code_full_q(code_full_q),
        .frame_advance(frame_advance),
        .valid_q(modes_valid_q),
        .has_code(modes_has_code),
        .has_code_q(modes_has_code_q),
        .value_q(modes_value_q),
        .length_q(modes_length_q),
        .last_code_q(modes_last_code_q)
    );

    // Works out the CRC-32 of each packet's samples, and holds it for the framer.
    imu_tx_checksum u_checksum (
        .aclk(aclk),
        .aresetn(aresetn),
        .s_axis_tdata(s_axis_tdata),
        .intake_accept(intake_accept),
        .intake_ends_packet(intake_ends_packet),
        .frame_crc_sent(frame_crc_sent),
        .open(checksum_open),
        .result_q(checksum_result_q)
    );

    // Frames each packet.
    imu_tx_frame u_frame (
        .aclk(aclk),
        .aresetn(aresetn),
        .modes_value_q(modes_value_q),
        .modes_length_q(modes_length_q),
        .modes_has_code_q(modes_has_code_q),
        .modes_last_code_q(modes_last_code_q),
        .checksum_result_q(checksum_result_q),
        .output_advance(output_advance),
        .output_next_advance(output_next_advance),
        .next_advance(frame_next_advance),
        .advance(frame_advance),
        .crc_sent(frame_crc_sent),
        .valid_q(frame_valid_q),
        .value_q(frame_value_q),
        .length_q(frame_length_q),
        .last_q(frame_last_q),
        .next_valid(frame_next_valid)
    );

    // Packs codes into words.
    imu_tx_pack u_pack (
        .aclk(aclk),
        .aresetn(aresetn),
        .frame_valid_q(frame_valid_q),
        .frame_value_q(frame_value_q),
        .frame_length_q(frame_length_q),
        .frame_last_q(frame_last_q),
        .frame_next_valid(frame_next_valid),
        .output_advance(output_advance),
        .output_next_advance(output_next_advance),
        .moves_q(pack_moves_q),
        .final_byte_q(pack_final_byte_q),
        .flush_q(pack_flush_q),
        .word(pack_word),
        .word_valid_q(pack_word_valid_q)
    );

    // Drives the output port.
    imu_tx_output u_output (
        .aclk(aclk),
        .aresetn(aresetn),
        .m_axis_tready(m_axis_tready),
        .pack_moves_q(pack_moves_q),
        .pack_final_byte_q(pack_final_byte_q),
        .pack_flush_q(pack_flush_q),
        .pack_word(pack_word),
        .pack_word_valid_q(pack_word_valid_q),
        .valid_q(output_valid_q),
        .data_q(output_data_q),
        .keep_q(output_keep_q),
        .last_q(output_last_q),
        .advance(output_advance),
        .next_advance(output_next_advance)
    );

    assign s_axis_tready = aresetn & intake_port_ready;
    assign m_axis_tdata = output_data_q;
    assign m_axis_tkeep = output_keep_q;
    assign m_axis_tvalid = aresetn & output_valid_q;
    assign m_axis_tlast = output_last_q;

endmodule

`default_nettype wire
