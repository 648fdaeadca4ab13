// Makes any transfers that APB allows. Between them, the bus may carry anything.
module apb_master (
    input pclk, presetn, pready, is_shaped,
    output psel, penable, pwrite,
    output [7:0] paddr,
    output [31:0] pwdata
);
    (* anyseq *) wire wants, enables;
    (* anyseq *) wire [40:0] any_request;
    (* anyseq *) wire [7:0] dice;
    // For a simulation: mostly reads of DATA, and writes of small numbers that keep the block enabled.
    wire [31:0] number = any_request[31:0] >> (dice[7] ? 0 : 28) | !dice[6];
    wire [40:0] usual_request = &dice[1:0] ? {&dice[5:2], any_request[39:32] & 8'h3C, number} : 41'h14 << 32;
    reg accesses = 0;
    reg [40:0] request = 0;

    assign psel = presetn && (accesses || wants);
    assign penable = psel ? accesses : enables;
    assign {pwrite, paddr, pwdata} = accesses ? request : is_shaped ? usual_request : any_request;

    always @(posedge pclk) begin
        accesses <= psel && !(accesses && pready);
        request <= {pwrite, paddr, pwdata};
    end
endmodule
