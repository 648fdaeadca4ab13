{%- let spec = core.spec() %}{% let bits = spec.out_width() -%}
module harness$ (
    input aclk,
    input aresetn
{%- for port in core.ports() if port.is_input %},
    input [{{ port.width - 1 }}:0] {{ port.name }}
{%- endfor %}
);
    localparam BITS = {{ bits }}, BYTES = BITS / 8;
{%- for port in core.ports() if !port.is_input %}
    wire [{{ port.width - 1 }}:0] {{ port.name }};
{%- endfor %}
{%- if spec.is_serial() %}
    wire [{{ bits.ilog2() - 1 }}:0] filled;
    wire full, shift, send, working, has_bit, code_valid, code_last;
{%- else %}
    wire [BYTES-1:0] skid_keep{% if bits == 8 %} = m_axis_tkeep{% endif %};
    wire skid_empty, skid_last;
{%- endif %}

    {{ core.top() }} core (
{%- for port in core.ports() %}
        .{{ port.name }}({{ port.name }}),
{%- endfor %}
{%- if spec.is_serial() %}
{%- if let Some(input) = core.packer_input() %}
        .\{{ input.wires[2].0 }} (code_valid), .\{{ input.wires[3].0 }} (code_last),
{%- endif %}
        .\u_pack.filled_q (filled), .\u_pack.full_q (full), .\u_pack.shift (shift),
        .\u_pack.send (send), .\u_pack.working (working), .\u_pack.has_bit (has_bit),
{%- else %}
{%- if bits > 8 %}
        .\u_output.skid_keep_q (skid_keep),
{%- endif %}
        .\u_output.skid_last_q (skid_last), .\u_output.skid_empty_q (skid_empty),
{%- endif %}
        .aclk(aclk), .aresetn(aresetn)
    );

    function is_sound(input [BYTES-1:0] keep, input last);
        is_sound = keep[0] && (keep & (keep + 1'b1)) == 0 && (last || &keep);
    endfunction

    reg was_reset = 1'b0;
    reg waited;
    reg [BITS+BYTES:0] earlier_beat;
    wire [BITS+BYTES:0] beat = {m_axis_tlast, m_axis_tkeep, m_axis_tdata};
    always @(posedge aclk) begin
        was_reset <= 1'b1;
        waited <= aresetn && m_axis_tvalid && !m_axis_tready;
        earlier_beat <= beat;
    end
    always @* if (!was_reset) assume (!aresetn);
{% if counts_bits %}
    reg [15:0] held;
    always @(posedge aclk) held <= !aresetn ? 0 : held + shift - (send ? BITS : 0);

    always @* if (was_reset && aresetn) begin
        no_overflow: assert (held <= BITS);
        no_word_is_written_over: assert (!(shift && (m_axis_tvalid || held == BITS)));
        the_count_is_right: assert (held == {full, filled});
    end
{%- else %}
{%- if spec.is_serial() && bits > 8 %}
    // Each byte that is begun pushes its bit of tkeep in from the top. Once one is padding, so are
    // the rest, and the packet ends.
    wire [7:0] begun = full ? BYTES : (filled + 7) / 8;
    wire [BYTES-2:0] is_known = ~({(BYTES-1){1'b1}} >> begun);
    wire [BYTES-2:0] is_padding = ~m_axis_tkeep[BYTES-1:1] & is_known;
{%- endif %}
    always @* if (was_reset && aresetn) begin
        if (waited) the_beat_holds: assert (m_axis_tvalid && beat == earlier_beat);
        if (m_axis_tvalid) tkeep_is_sound: assert (is_sound(m_axis_tkeep, m_axis_tlast));

        // The induction needs these too.
{%- if spec.is_serial() %}
        if (working) the_code_stays: assert (code_valid);
        if (full || m_axis_tvalid) the_word_is_whole: assert (filled == 0 && !(full && m_axis_tvalid));
{%- if bits > 8 %}
        if (is_padding) padding_ends_the_packet: assert (working && !has_bit && code_last);
        padding_comes_last: assert (((is_padding << 1) & ~is_padding & is_known) == 0);
{%- endif %}
{%- else %}
        if (!skid_empty) the_skid_is_sound: assert (m_axis_tvalid && is_sound(skid_keep, skid_last));
{%- endif %}
    end
{%- endif %}
endmodule
