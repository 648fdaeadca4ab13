module harness$ (input aclk);
    localparam WIDTH = {{ spec.sample().width() }}, SAMPLES = {{ samples }}, LANES = {{ spec.lanes() }};
    (* anyconst *) reg [WIDTH*SAMPLES-1:0] samples;
    (* anyconst *) reg [3:0] count;
    always @* assume (count >= 1 && count <= SAMPLES && count % {{ spec.channels() }} == 0);

    reg [15:0] clocks = 0;
    reg [3:0] sent = 0, received = 0;
    reg wrong = 1'b0;
    wire aresetn = clocks != 0;
    wire [WIDTH*LANES-1:0] beat = samples >> (WIDTH * sent);
    wire [7:0] word, restored;
    wire offers = aresetn && sent < count;
    wire takes, word_keep, word_valid, word_ready, word_last, gives, is_last, error;

    {{ spec.name() }} encoder (
        .aclk(aclk), .aresetn(aresetn),
{%- if spec.lanes() > 1 %}
        .s_axis_tdata({beat[WIDTH +: WIDTH], {(8-WIDTH){1'b0}}, beat[0 +: WIDTH]}),
        .s_axis_tkeep({sent + 4'd1 < count, 1'b1}),
{%- else %}
        .s_axis_tdata(beat),
{%- endif %}
        .s_axis_tvalid(offers), .s_axis_tready(takes), .s_axis_tlast(sent + LANES >= count),
        .m_axis_tdata(word), .m_axis_tkeep(word_keep), .m_axis_tvalid(word_valid),
        .m_axis_tready(word_ready), .m_axis_tlast(word_last)
    );
    {{ spec.name() }}_decoder decoder (
        .aclk(aclk), .aresetn(aresetn),
        .s_axis_tdata(word), .s_axis_tkeep(word_keep), .s_axis_tvalid(word_valid),
        .s_axis_tready(word_ready), .s_axis_tlast(word_last),
        .m_axis_tdata(restored), .m_axis_tvalid(gives), .m_axis_tready(1'b1),
        .m_axis_tlast(is_last), .m_axis_tuser(), .error(error)
    );

    wire [WIDTH-1:0] expected = samples >> (WIDTH * received);
    always @(posedge aclk) begin
        clocks <= clocks + 1;
        if (offers && takes) sent <= sent + LANES;
        if (aresetn && gives) begin
            received <= received + 1;
            if (restored != expected || received >= count || is_last != (received + 1 == count)) wrong <= 1'b1;
        end
    end

    always @* if (clocks == {{ clocks }}) begin
        the_samples_are_right: assert (!wrong && !error);
        all_samples_come_back: assert (received == count);
    end
endmodule
