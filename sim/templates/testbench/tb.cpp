// A self-checking Verilator testbench for {{ bench.top }}. Run it from the bundle's folder, as
// `make sim` does. +seed=N changes the stalls and the state that the core powers up in.
//
// {{ bench.notice }}

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "Vcore.h"
#include "verilated.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

namespace {

// From reset until the last beat has left, with no stalls.
const uint64_t CYCLES = {{ bench.vectors.cycles }};

// Only the replays play any beats of the input file after these.
const size_t VECTORS_IN = {{ bench.vectors.input.len() }};

// The runs with stalls play only the first packets.
const size_t FIRST_IN = {{ bench.vectors.first_beats.0 }}, FIRST_OUT = {{ bench.vectors.first_beats.1 }};

// A run that plays the input vectors round and round. The signature of what the ports show on every
// clock must be the model's.
struct Replay {
    uint64_t clocks;
    uint64_t stall_clocks;  // The sink stops for so many clocks at first.
    uint32_t gaps, stalls;  // In 4096ths: how often the source has no beat, and the sink is busy.
    bool waits;             // The source offers a refused beat again.
    uint64_t last_every;    // Every so many beats have tlast. With 0, the vectors say which.
    uint64_t damage_every;  // Every so many beats have a wrong bit. With 0, none has.
    bool is_ragged;         // Some beats get another tkeep or tlast, and some packets a wrong last byte.
    uint64_t vary_every;    // After every so many beats, other bits are inverted. With 0, none are.
    uint32_t reset_odds;    // A reset comes on about one clock in so many. With 0, none does.
    uint64_t first_beat;    // It starts with this beat of the vectors.
    uint32_t signature;
    const char* failure;
};

const Replay REPLAYS[] = {
{%- for run in bench.replays %}
    { {{- run.clocks }}, {{ run.stall_clocks }}, {{ run.gaps }}, {{ run.stalls }}, {{ run.waits }}, {{ run.last_every }}, {{ run.damage_every }}, {{ run.is_ragged }}, {{ run.vary_every }}, {{ run.reset_odds }}, {{ run.first_beat }}, {{ "{:#010x}"|format(run.signature) }},
     "{{ run.failure }}"},
{%- endfor %}
};

// How the source and the sink behave. Under back-pressure the sink stops until the core is full.
// Then it runs a while, but only after it sees tvalid.
enum Manner { FULL_THROTTLE, RANDOM_STALLS, BACK_PRESSURE };

template <size_t BYTES>
struct Beat {
    uint8_t data[BYTES];  // the lowest byte first
    uint32_t keep;
    bool last;

    bool operator!=(const Beat& other) const {
        return !std::equal(data, data + BYTES, other.data) || keep != other.keep || last != other.last;
    }

    void print(const char* label) const {
        std::printf("%s ", label);
        for (size_t at = BYTES; at-- > 0;) std::printf("%02x", data[at]);
        std::printf("\n");
    }
};

using BeatIn = Beat<{{ bench.input.data_bits / 8 }}>;
using BeatOut = Beat<{{ bench.output.data_bits / 8 }}>;

// Verilator makes a port an integer up to 64 bits, and an array of 32-bit words beyond.
template <typename Port>
uint8_t byte_of(const Port& port, size_t at) { return static_cast<uint8_t>(port >> 8 * at); }

template <size_t WORDS>
uint8_t byte_of(const VlWide<WORDS>& port, size_t at) { return byte_of(port[at / 4], at % 4); }

template <typename Port>
void set_bytes(Port& port, const uint8_t* bytes, size_t count) {
    uint64_t value = 0;
    while (count-- > 0) value = value << 8 | bytes[count];
    port = static_cast<Port>(value);
}

template <size_t WORDS>
void set_bytes(VlWide<WORDS>& port, const uint8_t* bytes, size_t) {
    for (size_t at = 0; at < WORDS; at++) set_bytes(port[at], bytes + 4 * at, 4);
}

template <size_t BYTES>
void load(std::vector<Beat<BYTES>>& beats, const char* path, size_t count, size_t keep_digits) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        line = line.substr(0, line.find_first_of("/\r"));
        line.erase(std::remove(line.begin(), line.end(), '_'), line.end());
        if (line.empty()) continue;
        if (line.size() != 1 + keep_digits + 2 * BYTES) break;
        if (line.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos) break;
        auto field = [&](size_t from, size_t digits) {
            return static_cast<uint32_t>(std::strtoul(line.substr(from, digits).c_str(), nullptr, 16));
        };
        Beat<BYTES> beat;
        beat.last = field(0, 1) & 1;
        beat.keep = keep_digits > 0 ? field(1, keep_digits) : ~0u;
        for (size_t at = 0; at < BYTES; at++) {
            beat.data[at] = static_cast<uint8_t>(field(line.size() - 2 * at - 2, 2));
        }
        beats.push_back(beat);
    }
    if (beats.size() != count) {
        std::printf("FAIL: the vectors in %s are missing or damaged\n", path);
        std::exit(EXIT_FAILURE);
    }
}

class Bench {
  public:
    Bench(VerilatedContext& context, uint32_t seed) : core(&context), random(seed) {
        load(beats_in, "{{ bench.input_file() }}", {{ bench.all_beats }}, {{ bench.input.keep_digits() }});
        load(beats_out, "{{ bench.expected_file() }}", {{ bench.vectors.expected.len() }}, {{ bench.output.keep_digits() }});
    }

    void run_all() {
        // One clock of reset must be enough, at power-up too.
        run(RANDOM_STALLS, 1);
        // Leave the core in mid-packet, with a beat on offer, for the next reset to clear.
        reset(1);
        while (sent <= FIRST_IN / 2 && sent < 100) clock(RANDOM_STALLS);
        while (!core.m_axis_tvalid && received < FIRST_OUT) clock(RANDOM_STALLS);
        run(FULL_THROTTLE, 1);
        run(BACK_PRESSURE, 3);
        for (const Replay& each : REPLAYS) replay(each);
        core.final();
        std::printf("PASS: {{ bench.top }}, %zu beats in and %zu out\n", VECTORS_IN, beats_out.size());
    }

  private:
    Vcore core;
    std::mt19937 random;
    std::vector<BeatIn> beats_in;
    std::vector<BeatOut> beats_out;
    size_t sent = 0, received = 0;
    // The beats of the run in hand.
    size_t to_send = 0, to_receive = 0;
    // Clocks since reset; since a beat moved; and that the sink will still run for under back-pressure.
    uint64_t cycle = 0, quiet = 0, running = 0;
    // A beat was on show at the last edge, and was not taken.
    bool input_waiting = false, output_waiting = false;
{%- if bench.is_decoder() %}
    // The beat on offer keeps no byte, and the core must skip it.
    bool null_beat = false;
    // The beat on offer leaves its tlast to a beat with no byte; and that beat is due.
    bool defers_last = false, owes_last = false;
{%- endif %}
{%- if bench.flag() == Some("overflow") %}
    bool overflowed = false;
{%- endif %}
{%- if bench.has_control_ports() %}
    // A beat went in without its tlast, and a flush must follow before the next beat.
    bool owes_flush = false;
    // idle was high at the last edge, and nothing came in.
    bool left_idle = false;
{%- endif %}

    void fail(const char* why) const {
        std::printf("FAIL: %s\n  on cycle %llu, after %zu of %zu beats in and %zu of %zu out\n", why,
                    static_cast<unsigned long long>(cycle), sent, VECTORS_IN, received,
                    beats_out.size());
        std::exit(EXIT_FAILURE);
    }

    BeatIn noise() {
        BeatIn beat;
        for (uint8_t& byte : beat.data) byte = static_cast<uint8_t>(random());
        beat.keep = static_cast<uint32_t>(random()) >> (32 - sizeof beat.data);
        beat.last = random() & 1;
        return beat;
    }

    // While tvalid is low the rest of the port carries noise, and the core must ignore it.
    void offer(bool valid) { offer(valid, valid ? beats_in[sent] : noise()); }

    void offer(bool valid, const BeatIn& beat) {
        core.s_axis_tvalid = valid;
        set_bytes(core.s_axis_tdata, beat.data, sizeof beat.data);
{%- if bench.input.keep_bits > 0 %}
        core.s_axis_tkeep = beat.keep;
{%- endif %}
        core.s_axis_tlast = beat.last;
    }

    BeatOut payload() const {
        BeatOut beat;
        for (size_t at = 0; at < sizeof beat.data; at++) beat.data[at] = byte_of(core.m_axis_tdata, at);
        beat.keep = {% if bench.output.keep_bits > 0 %}core.m_axis_tkeep{% else %}~0u{% endif %};
        beat.last = core.m_axis_tlast;
        return beat;
    }

    int handshakes() const { return core.s_axis_tready << 1 | core.m_axis_tvalid; }

    void check_beat() const {
        if (received == to_receive) fail("a beat too many");
        const BeatOut expected = beats_out[received], found = payload();
        if (found.last != expected.last) fail("m_axis_tlast is wrong");
        if (found.keep != expected.keep) fail("m_axis_tkeep is wrong");
        for (size_t at = 0; at < sizeof found.data; at++) {
            if ((found.keep >> at & 1) && found.data[at] != expected.data[at]) {
                expected.print("expected");
                found.print("found   ");
                fail("m_axis_tdata is wrong");
            }
        }
    }

    void check_outputs(int handshakes_before, const BeatOut& payload_before) const {
        if (handshakes() != handshakes_before || payload() != payload_before) {
            fail("an output follows an input with no register between");
        }
        if (output_waiting && !core.m_axis_tvalid) fail("m_axis_tvalid fell before m_axis_tready");
        if (core.m_axis_tvalid) check_beat();
{%- if bench.flag() == Some("overflow") %}
        if (core.overflow != overflowed) fail("overflow is wrong");
{%- else if bench.flag().is_some() %}
        if (core.error) fail("error is not low");
        if (core.m_axis_tvalid && core.m_axis_tuser) fail("m_axis_tuser is not low");
{%- endif %}
{%- if bench.has_control_ports() %}
        if (core.idle && (core.m_axis_tvalid || !core.s_axis_tready)) fail("idle is wrong");
        if (left_idle && !core.idle) fail("idle was high while the core had work");
{%- endif %}
        if (quiet > CYCLES + 1000) fail("the core hangs, or a beat is missing");
    }

    void set_clock(bool high) {
        core.aclk = high;
        core.eval();
    }

    // Inputs change as the clock falls, and outputs are checked just before it rises.
    void clock(Manner manner) {
        const int handshakes_before = handshakes();
        const BeatOut payload_before = payload();
        auto willing = [&] { return manner != RANDOM_STALLS || random() % 100 >= 30; };
{%- if bench.has_control_ports() %}
        // With stalls, a flush stands in for tlast. Under back-pressure it waits for idle.
        core.flush = owes_flush && (manner == BACK_PRESSURE ? left_idle : willing());
        offer(input_waiting || (willing() && sent < to_send && !owes_flush));
        if (manner != FULL_THROTTLE && core.s_axis_tvalid{% if bench.input.keep_bits > 0 %} && core.s_axis_tkeep >> {{ bench.input.keep_bits - 1 }}{% endif %}) {
            owes_flush = core.s_axis_tlast && core.s_axis_tready;
            core.s_axis_tlast = 0;
        }
        if (core.flush) owes_flush = false;
{%- else %}
        offer(input_waiting || (willing() && sent < to_send));
{%- endif %}
{%- if bench.is_decoder() %}
        if (!input_waiting) {
            null_beat = manner == RANDOM_STALLS && random() % 100 < 10;
            defers_last = manner != FULL_THROTTLE && random() % 100 < 70 && core.s_axis_tlast && !owes_last;
        }
        if (null_beat || owes_last) core.s_axis_tkeep = 0;
        if (null_beat || defers_last) core.s_axis_tlast = 0;
{%- endif %}
        running = running > 0 ? running - 1 : quiet >= 100 ? 400 : 0;
        core.m_axis_tready = manner == BACK_PRESSURE ? running > 0 && output_waiting : willing();
        set_clock(false);
        check_outputs(handshakes_before, payload_before);

        input_waiting = core.s_axis_tvalid && !core.s_axis_tready;
        output_waiting = core.m_axis_tvalid && !core.m_axis_tready;
{%- if bench.flag() == Some("overflow") %}
        if (input_waiting) overflowed = true;
{%- endif %}
{%- if bench.has_control_ports() %}
        left_idle = core.idle && !core.s_axis_tvalid && !core.flush;
{%- endif %}
{%- if bench.is_decoder() %}
        const bool counts = core.s_axis_tvalid && core.s_axis_tready && !null_beat;
        const bool goes_in = counts && !defers_last;
        if (counts) owes_last = defers_last;
{%- else %}
        const bool goes_in = core.s_axis_tvalid && core.s_axis_tready;
{%- endif %}
        const bool goes_out = core.m_axis_tvalid && core.m_axis_tready;
        sent += goes_in;
        received += goes_out;
        quiet = goes_in || goes_out ? 0 : quiet + 1;
        cycle++;
        set_clock(true);
    }

    // Both neighbours are out of reset already, and willing. No beat may move, since the core
    // would lose it.
    void reset(int clocks) {
        cycle = quiet = running = sent = received = 0;
        input_waiting = output_waiting = {% if bench.flag() == Some("overflow") %}overflowed = {% endif %}{% if bench.is_decoder() %}owes_last = {% endif %}false;
{%- if bench.has_control_ports() %}
        core.flush = owes_flush = left_idle = false;
{%- endif %}
        core.aresetn = 0;
        // A ready sink or a tlast may clear a register that the reset itself forgets.
        core.m_axis_tready = random() & 1;
        offer(true, noise());
        while (clocks-- > 0) {
            set_clock(false);
            if (core.s_axis_tready) fail("s_axis_tready is not low in reset");
            if (core.m_axis_tvalid) fail("m_axis_tvalid is not low in reset");
            set_clock(true);
        }
        core.aresetn = 1;
        core.eval();
    }

    void run(Manner manner, int reset_clocks) {
        to_send = manner == FULL_THROTTLE ? VECTORS_IN : FIRST_IN;
        to_receive = manner == FULL_THROTTLE ? beats_out.size() : FIRST_OUT;
        reset(reset_clocks);
        while (received < to_receive) clock(manner);
        if (manner == FULL_THROTTLE && cycle != CYCLES) {
            fail("the run took a different number of cycles than the model");
        }
        for (int extra = 0; extra < 64; extra++) clock(FULL_THROTTLE);
        if (sent != to_send) fail("the core did not take all of its input");
{%- if bench.has_control_ports() %}
        if (!core.idle) fail("idle does not rise");
{%- endif %}
    }

    static uint32_t scrambled(uint64_t number) {
        uint32_t value = static_cast<uint32_t>(number);
        for (int round = 0; round < 2; round++) {
            value *= 0x9e3779b1u;
            value ^= value >> 15;
        }
        return value;
    }

    BeatIn replayed_beat(const Replay& run, uint64_t beats) const {
        BeatIn beat = beats_in[beats % beats_in.size()];
        const uint32_t inverted = run.vary_every > 0 ? scrambled(beats / run.vary_every) : 0;
        for (size_t at = 0; at < sizeof beat.data; at++) beat.data[at] ^= byte_of(inverted, at % 4);
        if (run.last_every > 0) beat.last = (beats + 1) % run.last_every == 0;
        if (run.damage_every > 0 && (beats + 1) % run.damage_every == 0) {
            const size_t bit = beats / run.damage_every * 7 % (8 * sizeof beat.data);
            beat.data[bit / 8] ^= 1 << bit % 8;
        }
{%- if bench.is_decoder() %}
        if (run.is_ragged) make_ragged(beat, beats);
{%- endif %}
        return beat;
    }
{%- if bench.is_decoder() %}

    static void make_ragged(BeatIn& beat, uint64_t number) {
        const uint32_t dice = scrambled(number);
        const uint32_t bytes = sizeof beat.data, whole = ~0u >> (32 - bytes);
        for (uint32_t at = 0; at < bytes; at++) {
            if (beat.last && dice >> 31 && beat.keep >> at >> 1 == 0) beat.data[at] ^= 1 << (dice >> 28 & 7);
        }
        if ((dice >> 23 & 31) == 0) {
            beat.keep = dice >> 22 & 1 ? whole >> (dice >> 17 & 31) % bytes >> 1 : dice & whole;
            beat.last ^= (dice >> 15 & 3) == 0;
        }
    }
{%- endif %}

    void replay(const Replay& run) {
        uint32_t dice = 1, signature = 0;
        auto sign = [&](uint32_t value) { signature = 31 * signature + value; };
        reset(1);
        for (uint64_t elapsed = 0, beats = run.first_beat; elapsed < run.clocks; elapsed++) {
            dice = dice * 1664525u + 1013904223u;
            if (run.reset_odds > 0 && (dice >> 8) % run.reset_odds == 0) {
                reset(1);
                while (beats > 0 && !beats_in[(beats - 1) % beats_in.size()].last) beats++;
            }
            const bool valid = input_waiting || dice >> 20 >= run.gaps;
            offer(valid, valid ? replayed_beat(run, beats) : noise());
            core.m_axis_tready = elapsed >= run.stall_clocks && (dice >> 16 & 4095) >= run.stalls;
{%- if bench.has_control_ports() %}
            core.flush = run.gaps > 0 && (dice >> 16 & 255) == 0;
{%- endif %}
            set_clock(false);
            sign(handshakes() << 2{% if let Some(flag) = bench.flag() %} | core.{{ flag }} << 1{% endif %}{% if bench.has_control_ports() %} | core.idle{% endif %});
            if (core.m_axis_tvalid) {
                const BeatOut beat = payload();
                for (size_t at = 0; at < sizeof beat.data; at++) {
                    if (beat.keep >> at & 1) sign(beat.data[at]);
                }
                sign({% if bench.is_decoder() %}core.m_axis_tuser << 1 | {% endif %}beat.last);
            }
            input_waiting = run.waits && valid && !core.s_axis_tready;
            beats += valid && !input_waiting;
            set_clock(true);
        }
        if (signature != run.signature) fail(run.failure);
    }
};

}  // namespace

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    unsigned seed = 1;
    std::sscanf(context.commandArgsPlusMatch("seed="), "+seed=%u", &seed);
#if !VM_COVERAGE
    // Verilator has no unknown value, so registers and RAMs power up random. For coverage they
    // start at zero, since leaving a random value would count as a toggle.
    context.randReset(2);
#endif
    context.randSeed(static_cast<int>(seed % 0x7fffffff) + 1);
    Bench bench(context, seed);
    bench.run_all();
#if VM_COVERAGE
    const std::string program = argv[0];
    context.coveragep()->write((program.substr(0, program.rfind('/') + 1) + "coverage.dat").c_str());
#endif
    return EXIT_SUCCESS;
}
