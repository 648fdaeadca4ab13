// Lets ricemill drive a Verilated core through three C functions.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>

#include "Vcore.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))

// One direction of the core's ports. `flag` is reset on the way in, and the sticky flag on the way out.
struct Side {
    uint8_t data[32];
    uint32_t keep;
    uint8_t last, valid, ready, flag, user;
};

struct Model {
    VerilatedContext context;
    std::unique_ptr<Vcore> core;
#if VM_TRACE
    VerilatedVcdC vcd;
#endif

    void settle(uint8_t clock) {
        core->aclk = clock;
        core->eval();
#if VM_TRACE
        vcd.dump(context.time());
#endif
        context.timeInc(5);
    }
};

EXPORT Model* model_new(uint32_t seed, const char* vcd_path) {
    auto* model = new Model;
    model->context.threads(1);
    model->context.randReset(2);
    model->context.randSeed(static_cast<int>(seed % 0x7fffffff) + 1);
    model->context.traceEverOn(VM_TRACE);
    model->core = std::make_unique<Vcore>(&model->context);
#if VM_TRACE
    model->core->trace(&model->vcd, 99);
    model->vcd.open(vcd_path);
#endif
    static_cast<void>(vcd_path);
    return model;
}

EXPORT void model_clock(Model* model, const Side* in, Side* out) {
    Vcore& core = *model->core;
    core.aresetn = !in->flag;
    std::memcpy(&core.s_axis_tdata, in->data, std::min(sizeof core.s_axis_tdata, sizeof in->data));
{%- if core.has_port("s_axis_tkeep") %}
    core.s_axis_tkeep = in->keep;
{%- endif %}
    core.s_axis_tlast = in->last;
    core.s_axis_tvalid = in->valid;
    core.m_axis_tready = in->ready;
    model->settle(0);
    std::memcpy(out->data, &core.m_axis_tdata, std::min(sizeof core.m_axis_tdata, sizeof out->data));
{%- if core.has_port("m_axis_tkeep") %}
    out->keep = core.m_axis_tkeep;
{%- endif %}
    out->last = core.m_axis_tlast;
    out->valid = core.m_axis_tvalid;
    out->ready = core.s_axis_tready;
{%- if core.has_port("m_axis_tuser") %}
    out->user = core.m_axis_tuser;
{%- endif %}
{%- for flag in ["overflow", "error"] if core.has_port(flag) %}
    out->flag = core.{{ flag }};
{%- endfor %}
    model->settle(1);
}

EXPORT void model_free(Model* model) {
    model->core->final();
#if VM_TRACE
    model->vcd.close();
#endif
    delete model;
}
