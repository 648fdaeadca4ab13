// A self-checking testbench for {{ spec.name() }}. It prints PASS, or FAIL and the reason.
// {{ NOTICE }}
//
// It follows a script: it sends frames, writes registers, and compares each word of DATA with the
// golden model's. It lets the FIFO overflow, and gives each reset alone. Replays follow, in which
// the sensor and the host do not wait for each other. Run it from the bundle's folder.
//
// +seed=N changes the period of pclk. Icarus Verilog leaves out the long runs, unless +long is
// given. With RICEMILL_SET_COUNTERS defined, it writes to the long counters inside the block, so
// that they wrap. That does not compile with a netlist.

`default_nettype none

module {{ spec.name() }}_tb;

    localparam SCRIPT_STEPS = {{ script_steps }};
    localparam STEPS = {{ all_steps }};  // The steps of the replays follow the script.
    localparam WORDS = {{ words }};  // Of later words, only the signatures are kept.
    localparam CHANNELS = {{ spec.channels() }};
    localparam FIFO_WORDS = {{ spec.host_fifo().unwrap_or_default() }};
    localparam MIN_FRAME_CLOCKS = {{ TimingModel::min_frame_clocks(spec) }};
    localparam DATA_BITS = {{ spec.in_width() }};
    localparam [31:0] TIMESTAMP_STEP = 32'd{{ TIMESTAMP_STEP }};

    localparam [7:0] LEVEL = 8'h10, DATA = 8'h14, DROPPED = 8'h1C, STATUS = 8'h20;

    // A step is one of these, then an offset, then a value.
    localparam [7:0]
        SAMPLE        = 8'd0,   // The offset is sample_first.
        WRITE         = 8'd1,
        READ          = 8'd2,   // In the script, the register must hold the value.
        REFUSED_READ  = 8'd3,
        REFUSED_WRITE = 8'd4,
        SERVE         = 8'd5,   // Reads the words of `value` frames. With offset 1, only one by one from a full FIFO.
        FINISH        = 8'd6,   // Reads all words after a flush. The value signs those since the last.
        OVERFLOW      = 8'd7,
        RESET         = 8'd8,   // In the script, the offset is 0 for aresetn, and 1 for presetn.
        REST          = 8'd9,   // The value is a number of clocks.
        STOP          = 8'd10,  // As REST, and the clock has no edges.
        ONLY_IF       = 8'd11,  // Skips past step `value`, unless it plays long runs (0) or sets counters (1).
        SET           = 8'd12;  // The offset names a counter.

    reg aclk = 1'b0, aresetn = 1'b0, pclk = 1'b0, presetn = 1'b0;
    reg [DATA_BITS-1:0] sample_data;
    reg sample_valid = 1'b0, sample_first;
    reg [31:0] timestamp;
    reg scan_mode = 1'b0;
    reg psel = 1'b0, penable = 1'b0, pwrite;
    reg [7:0] paddr;
    reg [31:0] pwdata;
    wire [31:0] prdata;
    wire pready, pslverr, irq;

    {{ spec.name() }} dut (
        .aclk(aclk),
        .aresetn(aresetn),
        .pclk(pclk),
        .presetn(presetn)
{%- for port in part.core.ports() %},
        .{{ port.name }}({{ port.name }})
{%- endfor %}
    );

    reg [47:0] script [0:STEPS-1];
    reg [31:0] expected [0:WORDS-1];
    reg [7:0] kind, offset;
    reg [31:0] value, answer, signature = 32'd1;
    reg plays_long, clocks_run = 1'b1;
    integer step = 0, words = 0, seed, half_period, level, tries, count;

    initial forever #50 if (clocks_run) aclk = !aclk;
    initial begin
        if (!$value$plusargs("seed=%d", seed)) seed = 1;
        half_period = 23 + (seed & 255) * 37 % 100;
        forever #(half_period) if (clocks_run) pclk = !pclk;
    end

`ifdef RICEMILL_SET_COUNTERS
    localparam SETS_COUNTERS = 1'b1;
    always @(negedge aclk) begin
        if (kind == SET) begin
            case (offset)
                8'd0: dut.u_admit.frame_number_q <= value;
                8'd1: dut.u_admit.dropped_q <= value;
                8'd2: begin
                    dut.u_pad.sequence_q <= value[15:0];
                    dut.u_frame.sequence_q <= value[15:0];
                end
{%- if spec.packet_frames().is_none() %}
                8'd3: dut.u_admit.frames_in_packet_q <= value[15:0];
{%- endif %}
                default: ;
            endcase
        end
    end
`else
    localparam SETS_COUNTERS = 1'b0;
`endif

    task fail(input [8*60-1:0] reason);
        begin
            $display("FAIL: %0s, in step %0d, after %0d words", reason, step, words);
            $stop;
            $finish;
        end
    endtask

    // Inputs change, and outputs are read, on falling edges.
    task transfer(input writes, input [7:0] address, input [31:0] data, input is_refused);
        integer waits;
        begin
            @(negedge pclk);
            {psel, penable, pwrite, paddr, pwdata} = {2'b10, writes, address, data};
            @(negedge pclk);
            penable = 1'b1;
            for (waits = 0; pready !== 1'b1; waits = waits + 1) begin
                if (waits > 100) fail("pready stays low");
                @(negedge pclk);
            end
            answer = prdata;
            if (pslverr !== is_refused) fail("pslverr is wrong");
            if (!writes && ^answer === 1'bx) fail("prdata is unknown");
            @(negedge pclk);
            {psel, penable} = 2'b00;
        end
    endtask

    task read(input [7:0] address);
        transfer(1'b0, address, 32'd0, 1'b0);
    endtask

    task send(input first, input [DATA_BITS-1:0] data);
        begin
            @(negedge aclk);
            {sample_valid, sample_first, sample_data} = {1'b1, first, data};
            timestamp = step * TIMESTAMP_STEP;
        end
    endtask

    task rest(input integer clocks);
        begin
            @(negedge aclk);
            {sample_valid, sample_first, sample_data} = {1'b0, 1'bx, {DATA_BITS{1'bx}}};
            timestamp = 32'bx;
            repeat (clocks) @(negedge aclk);
        end
    endtask

    task take_words(input is_lazy);
        begin
            read(LEVEL);
            level = answer;
            if (answer > FIFO_WORDS) fail("LEVEL is too high");
            repeat (!is_lazy ? level : level == FIFO_WORDS ? 1 : 0) begin
                read(DATA);
                if (words < WORDS && answer !== expected[words]) fail("a word of DATA is wrong");
                signature = 31 * signature + answer;
                words = words + 1;
            end
        end
    endtask

    // A full FIFO may have held the core up.
    task serve(input is_lazy, input integer frames);
        begin
            level = FIFO_WORDS;
            for (count = 0; level == FIFO_WORDS; count = count + 1) begin
                if (count > 100 * CHANNELS) fail("the FIFO does not run empty");
                rest(frames * MIN_FRAME_CLOCKS + 10);
                take_words(is_lazy);
            end
        end
    endtask

    task finish_packet;
        begin
            read(STATUS);
            for (tries = 0; answer != 0; tries = tries + 1) begin
                if (tries > 20) fail("STATUS does not go to 0");
                serve(1'b0, 1);
                read(STATUS);
            end
            take_words(1'b0);
            if (signature != value) fail("the words up to a flush are not the golden model's");
            signature = 32'd1;
            if (irq !== 1'b0) fail("irq is high, and the FIFO is empty");
        end
    endtask

    // Each frame is a packet of more than seven words, and the host reads none of them.
    task overflow;
        begin
            repeat (FIFO_WORDS / 7 + 8) begin
                for (count = 0; count < CHANNELS; count = count + 1) send(count == 0, 0);
                rest(MIN_FRAME_CLOCKS + 10);
            end
            read(LEVEL);
            if (answer != FIFO_WORDS) fail("the FIFO is not full");
            if (irq !== 1'b1) fail("irq is low, and the FIFO is full");
            read(DROPPED);
            if (answer == 0 || answer > FIFO_WORDS / 7 + 8) fail("DROPPED is wrong");
        end
    endtask

    task reset(input resets_bus);
        begin
            if (resets_bus) begin
                @(negedge pclk) presetn = 1'b0;
                @(negedge pclk) presetn = 1'b1;
            end else begin
                @(negedge aclk) aresetn = 1'b0;
                @(negedge aclk) aresetn = 1'b1;
            end
            rest(100);
        end
    endtask

    // One edge of aclk or of pclk.
    task tick(input [1:0] clocks);
        begin
            {aclk, pclk} = clocks;
            #1 {aclk, pclk} = 2'b00;
        end
    endtask

    // Moves one side of a replay on by a clock. A rest or a stop lasts for several.
    task play(input integer from, input integer to, inout integer at, inout integer played);
        begin
            {kind, offset, value} = script[at];
            played = played + 1;
            if ((kind != REST && kind != STOP) || played == value) begin
                at = at + 1 == to ? from : at + 1;
                played = 0;
            end
        end
    endtask

    // Each side plays its own steps round and round, and the clocks tick in an irregular order. The
    // signature of what the bus shows must be that of the circuit that ricemill generated.
    task replay(
        input integer edges,
        input [3:0]   sensor_share,  // In sixteenths: the share of the edges that aclk has.
        input integer sensor_from, input integer sensor_to,
        input integer host_from, input integer host_to,
        input [31:0]  wanted
    );
        reg [31:0] noise;
        reg in_transfer, ends;
        integer sensor_at, sensor_played, host_at, host_played;
        begin
            {aresetn, presetn, sample_valid, psel} = 4'b0000;
            repeat (4) begin
                #1 tick(2'b10);
                #1 tick(2'b01);
            end
            {sensor_at, sensor_played, host_at, host_played} = {sensor_from, 32'd0, host_from, 32'd0};
            {noise, signature, in_transfer} = {32'd1, 32'd0, 1'b0};
            repeat (edges) begin
                noise = noise * 32'd1664525 + 32'd1013904223;
                if (noise[31:28] < sensor_share) begin
                    play(sensor_from, sensor_to, sensor_at, sensor_played);
                    {aresetn, sample_valid, timestamp} = {kind != RESET, kind == SAMPLE, noise};
                    sample_first = sample_valid ? offset[0] : noise[27];
                    sample_data = sample_valid ? value[DATA_BITS-1:0] : noise[DATA_BITS-1:0];
                    #1 tick({kind != STOP, 1'b0});
                end else begin
                    if (!in_transfer) begin
                        play(host_from, host_to, host_at, host_played);
                        {presetn, psel} = {kind != RESET, kind == READ || kind == WRITE};
                        {penable, pwrite, paddr} =
                            psel ? {1'b0, kind == WRITE, offset} : {noise[27:26], noise[23:16] & 8'h3C};
                        pwdata = kind == WRITE ? value : noise;
                    end else penable = 1'b1;
                    #1 ends = in_transfer && pready;
                    answer = ends && !pwrite ? prdata : 32'd0;
                    signature = 31 * signature + {29'd0, irq && presetn, ends, ends && pslverr};
                    signature = 31 * signature + (answer ^ answer >> 16);
                    tick({1'b0, in_transfer || kind != STOP});
                    in_transfer = psel && !ends;
                end
            end
            if (signature !== wanted) fail("in a replay, the bus does not show what it should");
        end
    endtask

    initial begin
`ifdef __ICARUS__
        plays_long = $test$plusargs("long");
`else
        plays_long = 1'b1;
`endif
        $readmemh("{{ part.path("tb", "_input.hex") }}", script);
        $readmemh("{{ part.path("tb", "_expected.hex") }}", expected);
        rest(1);
        scan_mode = 1'b1;
        rest(10);
        scan_mode = 1'b0;
        rest(1);
        aresetn = 1'b1;
        @(negedge pclk) presetn = 1'b1;
        for (step = 0; step < SCRIPT_STEPS; step = step + 1) begin
            {kind, offset, value} = script[step];
            case (kind)
                SAMPLE: send(offset[0], value[DATA_BITS-1:0]);
                WRITE: transfer(1'b1, offset, value, 1'b0);
                READ: begin
                    read(offset);
                    if (answer != value) fail("a register holds the wrong value");
                end
                REFUSED_READ: transfer(1'b0, offset, value, 1'b1);
                REFUSED_WRITE: transfer(1'b1, offset, value, 1'b1);
                SERVE: serve(offset[0], value);
                FINISH: finish_packet;
                OVERFLOW: overflow;
                RESET: reset(offset[0]);
                REST: rest(value);
                ONLY_IF: if (!(offset[0] ? SETS_COUNTERS : plays_long)) step = value;
                SET: rest(1);
                default: fail("the script cannot be read");
            endcase
        end
        if (words < WORDS) fail("words are missing");
        clocks_run = 1'b0;
        #1 {aclk, pclk} = 2'b00;
{%- for run in replays %}
        {% if run.is_long() %}if (plays_long) {% endif %}replay({{ run.edges }}, {{ run.sensor_share }}, {{ run.sensor.start }}, {{ run.sensor.end }}, {{ run.host.start }}, {{ run.host.end }}, 32'h{{ "{:08x}"|format(run.signature) }});
{%- endfor %}
`ifdef RICEMILL_COVERAGE
        $c("Verilated::threadContextp()->coveragep()->write(\"build/coverage-encoder/coverage.dat\");");
`endif
        $display("PASS: %0d words", words);
        $finish;
    end

endmodule

`default_nettype wire
