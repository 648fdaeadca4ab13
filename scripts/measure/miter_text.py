"""The Verilog that puts the sound core and the faulty one side by side."""

from measure.opened import Box, Cores

SELECTOR_BITS = 12
# These inputs are this rarely active, so that a simulation reaches deep states. No run is lost.
RARITY_BITS = {"aresetn": 11, "presetn": 11, "flush": 6, "sample_first": 3}
SHAPED = {
    "s_axis_tdata": "data",
    "s_axis_tvalid": "valid",
    "s_axis_tlast": "last",
    "m_axis_tready": "ready",
    "sample_data": "data",
    "sample_valid": "valid",
}
FROM_THE_MASTER = ["psel", "penable", "pwrite", "paddr", "pwdata"]


def source(name: str, width: int, has_bus: bool) -> str:
    """What drives an input of both cores. They get a reset first."""
    if name in FROM_THE_MASTER:
        return f"wire [{width - 1}:0] {name};"
    rarity = RARITY_BITS.get(name, 1)
    value = f"&any_{name}" if rarity > 1 else f"any_{name}"
    if name.endswith("resetn"):
        value = f"started && !({value})"
    elif name.endswith("clk"):
        value = f"!started || {value}" if has_bus else "1"
    elif name.endswith("tkeep"):
        value = f"is_shaped && !shaped_last ? ~0 : {value}"
    elif name in SHAPED:
        value = f"is_shaped ? shaped_{SHAPED[name]} : {value}"
    return f"""(* anyseq *) wire [{rarity * width - 1}:0] any_{name};
        wire [{width - 1}:0] {name} = {value};"""


def instance(cores: Cores, name: str, *joined: str) -> str:
    shown = cores.registers + cores.flags if name == "sound" else cores.registers
    ports = cores.outputs | {register.port: register.width for register in shown}
    ports |= {f"{box.name}_{port}": n for box in cores.boxes for port, n in box.widths.items()}
    wires = "".join(f"wire [{width - 1}:0] {name}_{port};\n" for port, width in ports.items())
    own = [f".{port}({name}_{port})" for port in ports]
    given = [f".{port}({port})" for port in cores.inputs]
    return f"{wires}{name} u_{name} ({', '.join([*given, *own, *joined])});"


def box_text(box: Box) -> str:
    """A box may give anything. It gives both cores the same while they have given it the same."""
    name = box.name

    def same(*ports: str) -> str:
        return " && ".join(f"sound_{name}_{port} == faulty_{name}_{port}" for port in ports)

    if "Y" in box.widths:
        result, state, agree = "Y", "", same("A", "B")
    else:
        result, agree = "RD_DATA", f"{same('RD_ADDR')} && !{name}_parted"
        writes = f"{same('WR_EN')} && (sound_{name}_WR_EN == 0 || {same('WR_ADDR', 'WR_DATA')})"
        state = f"""reg {name}_parted = 0;
            always @(posedge sound_{name}_WR_CLK) if (!({writes})) {name}_parted <= 1;"""
    return f"""{state}
        (* anyseq *) wire [{box.widths[result] - 1}:0] {name}_one, {name}_other;
        assign sound_{name}_{result} = {name}_one;
        assign faulty_{name}_{result} = {agree} ? {name}_one : {name}_other;"""


def difference(name: str, outputs: dict[str, int]) -> str:
    """Only what counts on a bus is compared."""
    sound, faulty, ends = f"sound_{name}", f"faulty_{name}", "psel && penable && sound_pready"
    counts = {"pready": "psel && penable", "pslverr": ends, "prdata": f"{ends} && !pwrite"}
    if name.startswith("m_axis") and name != "m_axis_tvalid":
        counts[name] = "sound_m_axis_tvalid"
    if name == "m_axis_tdata" and "m_axis_tkeep" in outputs:
        bytes_ = reversed(range(outputs["m_axis_tkeep"]))
        kept = ", ".join(f"{{8{{sound_m_axis_tkeep[{at}]}}}}" for at in bytes_)
        sound, faulty = f"({sound} & {{{kept}}})", f"({faulty} & {{{kept}}})"
    return f"({counts.get(name, 1)} && {sound} != {faulty})"


def miter_text(cores: Cores) -> str:
    """The first value of `choices` picks the fault, the source, and the registers to share.

    Bit 0 of `shown` is high when the ports differ, or a shared register. Bit 1 is low only before
    the first reset. Then come each register's difference, each one's OR, and each flag.
    """
    count, has_bus = len(cores.registers), "pclk" in cores.inputs
    data_bits = cores.inputs["sample_data" if has_bus else "s_axis_tdata"]
    # A shared register is read from the sound core. What it would hold must then be the same.
    reads = (f".read{at}(shared[{at}] ? sound_q{at} : faulty_q{at})" for at in range(count))
    parted = (f"sound_q{at} != faulty_q{at}" for at in reversed(range(count)))
    values = (f"|sound_{it.port}" for it in reversed(cores.registers + cores.flags))
    differences = ["|(parted & shared)", *(difference(it, cores.outputs) for it in cores.outputs)]
    lines = [
        *(source(name, width, has_bus) for name, width in cores.inputs.items()),
        instance(cores, "sound"),
        instance(cores, "faulty", ".fault(fault)", *reads),
        *map(box_text, cores.boxes),
        "apb_master master (.pready(sound_pready), .*);" if has_bus else "",
    ]
    return f"""module miter (output [{2 * count + len(cores.flags) + 1}:0] shown);
        wire now = 1;
        reg started = 0;
        reg [{SELECTOR_BITS + count}:0] choices = 0;
        always @(posedge now) {{started, choices}} <= {{1'b1, choices}};
        wire [{SELECTOR_BITS - 1}:0] fault;
        wire is_shaped;
        wire [{count - 1}:0] shared;
        assign {{shared, is_shaped, fault}} = choices;
        wire [{data_bits - 1}:0] shaped_data;
        wire shaped_valid, shaped_ready, shaped_last;
        shaped_source #({data_bits}) shaper (
            now, shaped_data, shaped_valid, shaped_ready, shaped_last);
        {chr(10).join(lines)}
        wire [{count - 1}:0] parted = {{{", ".join(parted)}}};
        wire differs = {" || ".join(differences)};
        assign shown = {{{", ".join(values)}, parted, started, differs}};
        endmodule
"""
