// A self-checking testbench for {{ bench.top }}. Run it from the bundle's folder, as
// `make sim-icarus` does. +seed=N changes the stalls, and +vcd=FILE writes waveforms.
// Icarus Verilog leaves out the long replays, unless +long is given.
//
// {{ bench.notice }}

// Its delays may have any unit, so it sets a timescale only if RICEMILL_TIMESCALE is defined.
/* verilator lint_off TIMESCALEMOD */
`ifdef RICEMILL_TIMESCALE
`timescale 1ns / 1ps
`endif
`default_nettype none

module {{ bench.top }}_tb;

    parameter INPUT_FILE    = "{{ bench.input_file() }}";
    parameter EXPECTED_FILE = "{{ bench.expected_file() }}";

    localparam BEATS_IN  = {{ bench.vectors.input.len() }};
    localparam BEATS_OUT = {{ bench.vectors.expected.len() }};
    // Only the replays play any beats of the input file after the vectors.
    localparam ALL_IN    = {{ bench.all_beats }};
    // The runs with stalls play only the first packets.
    localparam FIRST_IN  = {{ bench.vectors.first_beats.0 }};
    localparam FIRST_OUT = {{ bench.vectors.first_beats.1 }};
    // From reset until the last beat has left, with no stalls.
    localparam CYCLES    = {{ bench.vectors.cycles }};

    // How the source and the sink behave.
    localparam FULL_THROTTLE = 0;
    localparam RANDOM_STALLS = 1;
    // The sink stops until the core is full. Then it runs a while, but only after it sees tvalid.
    localparam BACK_PRESSURE = 2;

    reg aclk, aresetn;
{%- for port in bench.part.core.ports() %}
    {% if port.is_input %}reg {% else %}wire{% endif %} {% if port.width > 1 || port.name.ends_with("tkeep") %}[{{ port.width - 1 }}:0] {% endif %}{{ port.name }};
{%- endfor %}

    {{ bench.top }} dut (
        .aclk(aclk),
        .aresetn(aresetn)
{%- for port in bench.part.core.ports() %},
        .{{ port.name }}({{ port.name }})
{%- endfor %}
    );

    reg [{{ bench.input.last_bit() + 3 }}:0] beats_in  [0:ALL_IN-1];
    reg [{{ bench.output.last_bit() + 3 }}:0] beats_out [0:BEATS_OUT-1];

    wire [{{ bench.output.data_bits + bench.output.keep_bits }}:0] payload = {m_axis_tlast, {% if bench.output.keep_bits > 0 %}m_axis_tkeep, {% endif %}m_axis_tdata};
    reg  [{{ bench.output.data_bits + bench.output.keep_bits }}:0] payload_before;
    reg  [1:0] handshakes_before;

    reg [8*1024-1:0] vcd_file;
    integer seed, cycle, sent, received, index;
    // The beats of the run in hand.
    integer to_send, to_receive;
    reg plays_long;
    // Clocks since a beat moved, and clocks that the sink will still run for under back-pressure.
    integer quiet, running;
    // A beat was on show at the last edge, and was not taken.
    reg input_waiting, output_waiting;
{%- if bench.is_decoder() %}
    // The beat on offer keeps no byte, and the core must skip it.
    reg null_beat;
    // The beat on offer leaves its tlast to a beat with no byte; and that beat is due.
    reg defers_last, owes_last;
{%- endif %}
{%- if bench.flag() == Some("overflow") %}
    reg overflowed;
{%- endif %}
{%- if bench.has_control_ports() %}
    // A beat went in without its tlast, and a flush must follow before the next beat.
    reg owes_flush;
    // idle was high at the last edge, and nothing came in.
    reg left_idle;
{%- endif %}

    task fail(input [8*80-1:0] why);
        begin
            $display("FAIL: %0s", why);
            $display("  on cycle %0d, after %0d of %0d beats in and %0d of %0d out",
                cycle, sent, BEATS_IN, received, BEATS_OUT);
`ifdef __ICARUS__
            $fatal(1);
`else
            $stop;
`endif
            $finish;
        end
    endtask

    // While tvalid is low the rest of the port is unknown, and the core must ignore it.
    task offer(input valid);
        reg [{{ bench.input.last_bit() + 3 }}:0] beat;
        begin
            beat = valid ? beats_in[sent] : {{ bench.input.last_bit() + 4 }}'bx;
            s_axis_tvalid = valid;
            s_axis_tdata  = beat[{{ bench.input.data_bits - 1 }}:0];
{%- if bench.input.keep_bits > 0 %}
            s_axis_tkeep  = beat[{{ bench.input.data_bits }} +: {{ bench.input.keep_bits }}];
{%- endif %}
            s_axis_tlast  = beat[{{ bench.input.last_bit() }}];
        end
    endtask

    task check_beat;
        reg [{{ bench.output.last_bit() + 3 }}:0] beat;
        begin
            if (received == to_receive) fail("a beat too many");
            beat = beats_out[received];
            if (m_axis_tlast !== beat[{{ bench.output.last_bit() }}]) fail("m_axis_tlast is wrong");
{%- if bench.output.keep_bits > 0 %}
            if (m_axis_tkeep !== beat[{{ bench.output.data_bits }} +: {{ bench.output.keep_bits }}]) fail("m_axis_tkeep is wrong");
{%- endif %}
            for (index = 0; index < {{ bench.output.data_bits / 8 }}; index = index + 1) begin
                if ({% if bench.output.keep_bits > 0 %}m_axis_tkeep[index] && {% endif %}m_axis_tdata[8*index +: 8] !== beat[8*index +: 8]) begin
                    $display("expected %h, found %h", beat[{{ bench.output.data_bits - 1 }}:0], m_axis_tdata);
                    fail("m_axis_tdata is wrong");
                end
            end
        end
    endtask

    task check_outputs;
        begin
            if (^{s_axis_tready, m_axis_tvalid} === 1'bx) fail("a handshake is unknown");
            if ({s_axis_tready, m_axis_tvalid} !== handshakes_before || payload !== payload_before)
                fail("an output follows an input with no register between");
            if (output_waiting && !m_axis_tvalid) fail("m_axis_tvalid fell before m_axis_tready");
            if (m_axis_tvalid) check_beat;
{%- if bench.flag() == Some("overflow") %}
            if (overflow !== overflowed) fail("overflow is wrong");
{%- else if bench.flag().is_some() %}
            if (error !== 1'b0) fail("error is not low");
            if (m_axis_tvalid && m_axis_tuser !== 1'b0) fail("m_axis_tuser is not low");
{%- endif %}
{%- if bench.has_control_ports() %}
            if (idle !== 1'b0 && (idle !== 1'b1 || m_axis_tvalid || !s_axis_tready)) fail("idle is wrong");
            if (left_idle && !idle) fail("idle was high while the core had work");
{%- endif %}
            if (quiet > CYCLES + 1000) fail("the core hangs, or a beat is missing");
        end
    endtask

    // Inputs change as the clock falls, and outputs are checked just before it rises.
    task clock(input integer manner);
        reg source_willing;
        begin
            {handshakes_before, payload_before} = {s_axis_tready, m_axis_tvalid, payload};
            aclk = 1'b0;
            source_willing = manner != RANDOM_STALLS || {$random(seed)} % 100 >= 30;
{%- if bench.has_control_ports() %}
            // With stalls, a flush stands in for tlast. Under back-pressure it waits for idle.
            flush = owes_flush && (manner == BACK_PRESSURE ? left_idle : source_willing);
            offer(input_waiting || (source_willing && sent < to_send && !owes_flush));
            if (manner != FULL_THROTTLE && s_axis_tvalid{% if bench.input.keep_bits > 0 %} && &s_axis_tkeep{% endif %}) begin
                owes_flush   = s_axis_tlast && s_axis_tready;
                s_axis_tlast = 1'b0;
            end
            if (flush) owes_flush = 1'b0;
{%- else %}
            offer(input_waiting || (source_willing && sent < to_send));
{%- endif %}
{%- if bench.is_decoder() %}
            if (!input_waiting) begin
                null_beat   = manner == RANDOM_STALLS && {$random(seed)} % 100 < 10;
                defers_last = manner != FULL_THROTTLE && {$random(seed)} % 100 < 70 && s_axis_tlast && !owes_last;
            end
            if (s_axis_tvalid && (null_beat || owes_last)) s_axis_tkeep = 0;
            if (s_axis_tvalid && (null_beat || defers_last)) s_axis_tlast = 1'b0;
{%- endif %}
            running = running > 0 ? running - 1 : quiet >= 100 ? 400 : 0;
            case (manner)
                FULL_THROTTLE: m_axis_tready = 1'b1;
                RANDOM_STALLS: m_axis_tready = {$random(seed)} % 100 >= 30;
                default:       m_axis_tready = running > 0 && output_waiting;
            endcase
            #4 check_outputs;

            input_waiting  = s_axis_tvalid && !s_axis_tready;
            output_waiting = m_axis_tvalid && !m_axis_tready;
{%- if bench.flag() == Some("overflow") %}
            if (input_waiting) overflowed = 1'b1;
{%- endif %}
{%- if bench.has_control_ports() %}
            left_idle = idle && !s_axis_tvalid && !flush;
{%- endif %}
            cycle = cycle + 1;
            quiet = quiet + 1;
{%- if bench.is_decoder() %}
            if (s_axis_tvalid && s_axis_tready && !null_beat) owes_last = defers_last;
{%- endif %}
            if (s_axis_tvalid && s_axis_tready{% if bench.is_decoder() %} && !null_beat && !defers_last{% endif %}) begin
                sent  = sent + 1;
                quiet = 0;
            end
            if (m_axis_tvalid && m_axis_tready) begin
                received = received + 1;
                quiet    = 0;
            end
            #1 aclk = 1'b1;
            #5;
        end
    endtask

    // Both neighbours are out of reset already, and willing. No beat may move, since the core
    // would lose it.
    task reset(input integer clocks);
        begin
            {input_waiting, output_waiting{% if bench.is_decoder() %}, owes_last{% endif %}} = 0;
            {cycle, sent, received, quiet, running} = 0;
{%- if bench.flag() == Some("overflow") %}
            overflowed = 1'b0;
{%- endif %}
{%- if bench.has_control_ports() %}
            {flush, owes_flush, left_idle} = 0;
{%- endif %}
            repeat (clocks) begin
                // A ready sink or a tlast may clear a register that the reset itself forgets.
                offer(1'b0);
                {aclk, aresetn, s_axis_tvalid, m_axis_tready} = {3'b001, $random(seed) < 0};
                #4;
                if (s_axis_tready !== 1'b0) fail("s_axis_tready is not low in reset");
                if (m_axis_tvalid !== 1'b0) fail("m_axis_tvalid is not low in reset");
                #1 aclk = 1'b1;
                #4;
            end
            aresetn = 1'b1;
            #1;
        end
    endtask

    task run(input integer manner, input integer reset_clocks);
        begin
            to_send    = manner == FULL_THROTTLE ? BEATS_IN : FIRST_IN;
            to_receive = manner == FULL_THROTTLE ? BEATS_OUT : FIRST_OUT;
            reset(reset_clocks);
            while (received < to_receive) clock(manner);
            if (manner == FULL_THROTTLE && cycle != CYCLES)
                fail("the run took a different number of cycles than the model");
            repeat (64) clock(FULL_THROTTLE);
            if (sent != to_send) fail("the core did not take all of its input");
{%- if bench.has_control_ports() %}
            if (idle !== 1'b1) fail("idle does not rise");
{%- endif %}
        end
    endtask

    function [31:0] scrambled(input [31:0] number);
        begin
            scrambled = number;
            repeat (2) begin
                scrambled = scrambled * 32'h9e3779b1;
                scrambled = scrambled ^ scrambled >> 15;
            end
        end
    endfunction

{% if bench.is_decoder() %}    task make_ragged(input [31:0] number);
        reg [31:0] dice;
        begin
            dice = scrambled(number);
            for (index = 0; index < {{ bench.input.keep_bits }}; index = index + 1)
                if (s_axis_tlast && dice[31] && s_axis_tkeep >> index >> 1 == 0)
                    s_axis_tdata[8*index +: 8] = s_axis_tdata[8*index +: 8] ^ 8'd1 << dice[30:28];
            if (dice[27:23] == 0) begin
                s_axis_tkeep = dice[22] ? ~{{ bench.input.keep_bits }}'d0 >> {27'd0, dice[21:17]} % {{ bench.input.keep_bits }} >> 1 : dice[{{ bench.input.keep_bits - 1 }}:0];
                s_axis_tlast = s_axis_tlast ^ (dice[16:15] == 0);
            end
        end
    endtask

{% endif %}    // Plays the input vectors round and round. The signature of what the ports show on every clock
    // must be the model's.
    task replay(
        input integer clocks,
        input integer stall_clocks,  // The sink stops for so many clocks at first.
        input [11:0]  gaps,          // In 4096ths: how often the source has no beat,
        input [11:0]  stalls,        // and how often the sink is busy.
        input         waits,         // The source offers a refused beat again.
        input integer last_every,    // Every so many beats have tlast. With 0, the vectors say which.
        input integer damage_every,  // Every so many beats have a wrong bit. With 0, none has.
        input         is_ragged,     // Some beats get another tkeep or tlast, and some packets a wrong last byte.
        input integer vary_every,    // After every so many beats, other bits are inverted. With 0, none are.
        input [23:0]  reset_odds,    // A reset comes on about one clock in so many. With 0, none does.
        input integer first_beat,    // It starts with this beat of the vectors.
        input [31:0]  expected,
        input [8*80-1:0] why
    );
        reg [31:0] noise, inverted, signature;
        reg [255:0] inverted_bits;
        integer beats, elapsed;
        begin
            reset(1);
            {noise, signature, beats} = {32'd1, 32'd0, first_beat};
            for (elapsed = 0; elapsed < clocks; elapsed = elapsed + 1) begin
                noise = noise * 32'd1664525 + 32'd1013904223;
                if (reset_odds > 0 && noise[31:8] % reset_odds == 0) begin
                    reset(1);
                    while (beats > 0 && !beats_in[(beats - 1) % ALL_IN][{{ bench.input.last_bit() }}]) beats = beats + 1;
                end
                aclk  = 1'b0;
                sent  = beats % ALL_IN;
                offer(input_waiting || noise[31:20] >= gaps);
                inverted      = vary_every > 0 ? scrambled(beats / vary_every) : 32'd0;
                inverted_bits = {8{inverted}};
                if (damage_every > 0 && (beats + 1) % damage_every == 0)
                    inverted_bits[beats / damage_every * 7 % {{ bench.input.data_bits }}] = 1'b1;
                s_axis_tdata = s_axis_tdata ^ inverted_bits[{{ bench.input.data_bits - 1 }}:0];
                if (last_every > 0) s_axis_tlast = (beats + 1) % last_every == 0;
{%- if bench.is_decoder() %}
                if (is_ragged) make_ragged(beats);
{%- endif %}
                m_axis_tready = elapsed >= stall_clocks && noise[27:16] >= stalls;
{%- if bench.has_control_ports() %}
                flush = gaps > 0 && noise[23:16] == 0;
{%- endif %}
                #4 signature = 31 * signature + {28'd0, s_axis_tready, m_axis_tvalid, {{ bench.flag().unwrap_or("1'b0") }}, {% if bench.has_control_ports() %}idle{% else %}1'b0{% endif %}};
                if (m_axis_tvalid) begin
                    for (index = 0; index < {{ bench.output.data_bits / 8 }}; index = index + 1)
                        {% if bench.output.keep_bits > 0 %}if (m_axis_tkeep[index]) {% endif %}signature = 31 * signature + {24'd0, m_axis_tdata[8*index +: 8]};
                    signature = 31 * signature + {30'd0, {% if bench.is_decoder() %}m_axis_tuser{% else %}1'b0{% endif %}, m_axis_tlast};
                end
                input_waiting = waits && s_axis_tvalid && !s_axis_tready;
                if (s_axis_tvalid && !input_waiting) beats = beats + 1;
                #1 aclk = 1'b1;
                #5;
            end
            if (signature !== expected) fail(why);
        end
    endtask

    initial begin
        if (!$value$plusargs("seed=%d", seed)) seed = 1;
        if ($value$plusargs("vcd=%s", vcd_file)) begin
            $dumpfile(vcd_file);
            $dumpvars(0, dut);
        end
        {cycle, sent, received} = 0;
        $readmemh(INPUT_FILE, beats_in);
        $readmemh(EXPECTED_FILE, beats_out);
        for (index = 0; index < ALL_IN; index = index + 1)
            if (^beats_in[index] === 1'bx) fail("the input vectors are missing or damaged");
        for (index = 0; index < BEATS_OUT; index = index + 1)
            if (^beats_out[index] === 1'bx) fail("the expected vectors are missing or damaged");

        // One clock of reset must be enough, at power-up too.
        run(RANDOM_STALLS, 1);
        // Leave the core in mid-packet, with a beat on offer, for the next reset to clear.
        reset(1);
        while (sent <= FIRST_IN / 2 && sent < 100) clock(RANDOM_STALLS);
        while (!m_axis_tvalid && received < FIRST_OUT) clock(RANDOM_STALLS);
        run(FULL_THROTTLE, 1);
        run(BACK_PRESSURE, 3);
`ifdef __ICARUS__
        plays_long = $test$plusargs("long");
`else
        plays_long = 1'b1;
`endif
{%- for run in bench.replays %}
        {% if run.is_long() %}if (plays_long) {% endif %}replay({{ run.clocks }}, {{ run.stall_clocks }}, {{ run.gaps }}, {{ run.stalls }}, 1'b{{ u8::from(*run.waits) }}, {{ run.last_every }}, {{ run.damage_every }}, 1'b{{ u8::from(*run.is_ragged) }}, {{ run.vary_every }}, {{ run.reset_odds }}, {{ run.first_beat }}, 32'h{{ "{:08x}"|format(run.signature) }},
            "{{ run.failure }}");
{%- endfor %}
        $display("PASS: {{ bench.top }}, %0d beats in and %0d out", BEATS_IN, BEATS_OUT);
        $finish;
    end

endmodule

`default_nettype wire
