// Predicts each sample as a weighted sum of past ones. Each weight is a few shifted copies of its
// sample, added in a tree, one level a clock. The weights, oldest first, in units of 2^-16: 65536.
//
// Made by ricemill; the top module has the command. Yours to use, with no conditions.

`default_nettype none

module imu_tx_predict (
    input  wire         aclk,
    input  wire         output_advance,
    input  wire         input_first_frame_q,
    output reg          first_frame_s2_q
);

    // What travels on with each beat. A name in _sN is its value in stage N.
    always @(posedge aclk) begin
        if (output_advance) begin
            first_frame_s2_q <= input_first_frame_q;
        end
    end

endmodule

`default_nettype wire
